"""Random graphs with the degrees of a given one: the null model of every significance test."""

from collections.abc import Callable

import numpy as np

from cavity.core.graph import Graph, build_graph
from cavity.kernels.arrays import Ints
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import kernel_seed, uniform

_TRIES_PER_EDGE = 20
_TRIES_PER_ROUND = 500_000


def shuffled(
    graph: Graph, rng: np.random.Generator, should_stop: Callable[[], bool] = lambda: False
) -> Graph:
    """Exchange the ends of random pairs of edges, never making a loop or a repeat.

    If told to stop it returns a graph that is shuffled too little to be used.
    """
    edges, nodes = graph.edges.copy(), len(graph.names)
    present, tries = _keys(edges, nodes), _TRIES_PER_EDGE * len(edges)
    for done in range(0, tries, _TRIES_PER_ROUND):
        if should_stop():
            break
        _rewire(edges, nodes, present, min(_TRIES_PER_ROUND, tries - done), kernel_seed(rng))
    return build_graph(graph.names, edges[:, 0], edges[:, 1], graph.weights)


@inlined
def _key(i: int, j: int, nodes: int) -> int:
    return min(i, j) * nodes + max(i, j)


@kernel
def _keys(edges: Ints, nodes: int) -> dict[int, bool]:
    return {_key(edges[at, 0], edges[at, 1], nodes): True for at in range(len(edges))}


@kernel
def _rewire(
    edges: Ints, nodes: int, present: dict[int, bool], tries: int, state: np.uint64
) -> None:
    for _ in range(tries):
        state, x = uniform(state)
        state, y = uniform(state)
        first, (second, end) = int(x * len(edges)), divmod(int(y * 2 * len(edges)), 2)
        i, j, k, m = edges[first, 0], edges[first, 1], edges[second, end], edges[second, 1 - end]
        if i == m or k == j or _key(i, m, nodes) in present or _key(k, j, nodes) in present:
            continue
        del present[_key(i, j, nodes)], present[_key(k, m, nodes)]
        present[_key(i, m, nodes)] = present[_key(k, j, nodes)] = True
        edges[first, 1], edges[second, 1 - end] = m, j
