"""Which nodes of a graph could be the image of which nodes of a pattern."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.subgraph.solver.plan import Adjacency, as_sets
from cavity.kernels.arrays import Rows
from cavity.kernels.bits import ONE, Words
from cavity.kernels.jit import kernel

_MOST_WORK = 3 * 10**8


def domains(pattern: Adjacency, graph: Rows, should_stop: Callable[[], bool]) -> Adjacency:
    """A row for each node of the graph and a column for each of the pattern.

    An image needs as many edges and triangles as its node, and neighbours that can take the
    node's neighbours. No embedding is ever excluded.
    """
    degrees = np.diff(graph.start).astype(np.int64)
    possible = degrees[:, None] >= pattern.sum(axis=1)
    triangles = ((pattern.astype(int) @ pattern) * pattern).sum(axis=1) // 2
    if triangles.any():
        possible &= _triangles(graph, int(triangles.max()))[:, None] >= triangles
    allowed = as_sets(possible)
    for _ in range(min(_MOST_WORK // (len(pattern) * len(graph.column) + 1), 20)):
        if should_stop() or not _prune(graph, as_sets(pattern), pattern.sum(axis=1), allowed):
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
def _prune(graph: Rows, neighbours: Words, degrees: NDArray[np.int64], allowed: Words) -> bool:
    changed = False
    for image in range(len(allowed)):
        around = graph.column[graph.start[image] : graph.start[image + 1]]
        for node in range(len(neighbours)):
            if allowed[image] >> np.uint64(node) & ONE:
                covered, useful = np.uint64(0), 0
                for other in around:
                    covered |= allowed[other] & neighbours[node]
                    useful += (allowed[other] & neighbours[node]) != 0
                if covered != neighbours[node] or useful < degrees[node]:
                    allowed[image] ^= ONE << np.uint64(node)
                    changed = True
    return changed
