"""Which nodes of a graph could be the image of which nodes of a pattern."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.subgraph.solver.plan import Adjacency, as_sets
from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import ONE, Words, ones
from cavity.kernels.jit import kernel

_MOST_WORK = 3 * 10**8


def domains(
    ties: Ints, costs: Ints, graph: Rows, fitting: Adjacency, should_stop: Callable[[], bool]
) -> Adjacency:
    """A row for each node of the graph and a column for each of the pattern, as in `fitting`.

    An image needs as many ties of each type and as many triangles as its node, and neighbours that
    can take the node's neighbours. No embedding is ever excluded.
    """
    pattern, fits = ties > 0, (costs == 0) & (np.arange(len(costs)) > 0)[:, None]
    possible = fitting & (np.diff(graph.start)[:, None] >= pattern.sum(axis=1))
    for wanted in range(1, len(costs) if costs[1:, 1:].any() else 0):
        fit = np.concatenate([[0], fits[wanted, graph.value.astype(np.int32)].cumsum()])
        possible &= np.diff(fit[graph.start])[:, None] >= (ties == wanted).sum(axis=1)
    triangles = ((pattern.astype(int) @ pattern) * pattern).sum(axis=1) // 2
    if triangles.any():
        possible &= _triangles(graph, int(triangles.max()))[:, None] >= triangles
    allowed = as_sets(possible)
    served = np.array([as_sets(fits[row].T) for row in ties])
    for _ in range(min(_MOST_WORK // (len(pattern) * len(graph.column) + 1), 200)):
        if should_stop() or not _prune(graph, as_sets(pattern), served, allowed):
            break
    return (allowed[:, None] >> np.arange(len(pattern), dtype=np.uint64) & ONE).astype(bool)


@kernel
def _triangles(graph: Rows, enough: int) -> NDArray[np.int64]:
    """Triangles at each node, counted up to `enough`, which is also assumed once work runs out."""
    start, column, _ = graph
    counts = np.full(len(start) - 1, enough)
    beside = np.full(len(counts), -1)
    work = 0
    for node in range(len(counts) - 1, -1, -1):
        around, twice = column[start[node] : start[node + 1]], 0
        for other in around:
            beside[other] = node
        for other in around:
            if twice < 2 * enough and work < _MOST_WORK:
                for third in column[start[other] : start[other + 1]]:
                    twice += beside[third] == node
                work += start[other + 1] - start[other]
        if work >= _MOST_WORK:
            break
        counts[node] = twice // 2
    return counts


@kernel
def _prune(graph: Rows, neighbours: Words, served: Words, allowed: Words) -> bool:
    """`served[node, type]` are those of a node's neighbours that such a tie could lead to."""
    changed = False
    for image in range(len(allowed)):
        for node in range(len(neighbours)):
            if allowed[image] >> np.uint64(node) & ONE:
                covered, useful = np.uint64(0), 0
                for edge in range(graph.start[image], graph.start[image + 1]):
                    taken = allowed[graph.column[edge]] & served[node, np.uint32(graph.value[edge])]
                    covered |= taken
                    useful += taken != 0
                    if covered == neighbours[node] and useful >= ones(covered):
                        break
                if covered != neighbours[node] or useful < ones(covered):
                    allowed[image] ^= ONE << np.uint64(node)
                    changed = True
    return changed
