"""A pattern's automorphisms, and the order conditions that leave one embedding of each copy.

With the earlier places held fixed, the places that a place can be mapped to are its orbit. Asking
that it has the lowest image in its orbit breaks every symmetry (Grochow and Kellis), and the
orbits' sizes multiply to the number of automorphisms.
"""

import numpy as np
from scipy import sparse

from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.plan import Plan, as_sets, plan_for
from cavity.kernels.arrays import Ints, to_rows


def once_each(ties: Ints, labels: Ints, costs: Ints, order: Ints) -> tuple[Plan, int]:
    """A plan that meets each copy once, and the number of automorphisms that keep the labels."""
    placed, size = ties[np.ix_(order, order)], len(order)
    above, automorphisms = np.zeros((size, size), bool), 1
    colours = labels[order].astype(np.int64)
    for place in range(size):
        colours = _refined(placed, colours)
        for other in np.flatnonzero(colours == colours[place])[1:]:
            above[other, place] = _exchangeable(placed, colours, place, int(other))
        automorphisms *= 1 + int(above[:, place].sum())
        colours[place] = size
    tail, traits = 1, np.column_stack([placed, labels[order]])
    while not costs[0].any() and tail < size - 1 and (traits[-1] == traits[-1 - tail]).all():
        tail += 1
    return plan_for(ties, costs, order)._replace(above=as_sets(above), tail=tail), automorphisms


def _refined(ties: Ints, colours: np.ndarray) -> np.ndarray:
    """Split colours by those of the neighbours. Their numbers do not depend on the nodes' order."""
    while True:
        kinds = np.unique(colours)
        around = np.sort(ties * (int(kinds[-1]) - int(kinds[0]) + 1) + colours, axis=1)
        seen = np.column_stack([colours, around])
        rows = [row.tobytes() for row in seen]
        number = {row: at for at, row in enumerate(sorted(set(rows)))}
        colours = np.array([number[row] for row in rows])
        if len(number) == len(kinds):
            return colours


def _exchangeable(ties: Ints, colours: np.ndarray, place: int, other: int) -> bool:
    """Whether an automorphism that keeps the colours takes `place` to `other`."""
    size = len(ties)
    nodes = np.arange(size, dtype=np.int32)
    swapped = np.where(nodes == place, other, np.where(nodes == other, place, nodes))
    if (ties[np.ix_(swapped, swapped)] == ties).all():
        return True
    before, after = (_refined(ties, np.where(nodes == x, size, colours)) for x in (place, other))
    if sorted(before) != sorted(after):
        return False
    fits = (after[:, None] == before) & (colours[:, None] == colours)
    fits[:, place] = nodes == other
    plan = plan_for(ties, 1 - np.eye(ties.max() + 1, dtype=np.int32), nodes)
    matcher = Matcher(to_rows(sparse.csr_array(ties)), plan, as_sets(fits), nodes, lanes=1)
    matcher.advance(2**62, None, until_kept=True)
    return matcher.copy is not None
