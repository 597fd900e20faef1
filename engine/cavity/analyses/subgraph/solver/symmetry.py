"""A pattern's automorphisms, and the order conditions that leave one embedding of each copy.

With the earlier places held fixed, the places that a place can be mapped to are its orbit. Asking
that it has the lowest image in its orbit breaks every symmetry (Grochow and Kellis), and the
orbits' sizes multiply to the number of automorphisms.
"""

import numpy as np
from scipy import sparse

from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.plan import Adjacency, Plan, as_sets, plan_for
from cavity.kernels.arrays import Ints, to_rows


def once_each(pattern: Adjacency, order: Ints, induced: bool) -> tuple[Plan, int]:
    """A plan that meets each copy once, and the number of automorphisms."""
    placed, size = pattern[np.ix_(order, order)], len(order)
    above, automorphisms = np.zeros((size, size), bool), 1
    colours = np.zeros(size, np.int64)
    for place in range(size):
        colours = _refined(placed, colours)
        for other in np.flatnonzero(colours == colours[place])[1:]:
            above[other, place] = _exchangeable(placed, colours, place, int(other))
        automorphisms *= 1 + int(above[:, place].sum())
        colours[place] = size
    tail = 1
    while not induced and tail < size - 1 and (placed[-1] == placed[-1 - tail]).all():
        tail += 1
    plan = plan_for(pattern, order, induced)._replace(above=as_sets(above), tail=tail)
    return plan, automorphisms


def _refined(pattern: Adjacency, colours: np.ndarray) -> np.ndarray:
    """Split colours by those of the neighbours. Their numbers do not depend on the nodes' order."""
    while True:
        kinds = np.unique(colours)
        seen = np.column_stack([colours, pattern.astype(int) @ (colours[:, None] == kinds)])
        rows = [row.tobytes() for row in seen]
        number = {row: at for at, row in enumerate(sorted(set(rows)))}
        colours = np.array([number[row] for row in rows])
        if len(number) == len(kinds):
            return colours


def _exchangeable(pattern: Adjacency, colours: np.ndarray, place: int, other: int) -> bool:
    """Whether an automorphism that keeps the colours takes `place` to `other`."""
    size = len(pattern)
    if set(np.flatnonzero(pattern[place] != pattern[other])) <= {place, other}:
        return True
    nodes = np.arange(size, dtype=np.int32)
    before, after = (_refined(pattern, np.where(nodes == x, size, colours)) for x in (place, other))
    if sorted(before) != sorted(after):
        return False
    fits = (after[:, None] == before) & (colours[:, None] == colours)
    fits[:, place] = nodes == other
    graph = to_rows(sparse.csr_array(pattern))
    matcher = Matcher(graph, plan_for(pattern, nodes, True), as_sets(fits), nodes, lanes=1)
    matcher.advance(2**62, None, first_only=True)
    return matcher.copy is not None
