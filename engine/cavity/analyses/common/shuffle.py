"""Random graphs with the degrees of a given one: the null model of every significance test."""

from collections.abc import Callable

import numpy as np

from cavity.analyses.common.solver.rewiring import rewired
from cavity.analyses.common.solver.ties import tied
from cavity.core.graph import Graph, build_graph


def shuffled(
    graph: Graph, rng: np.random.Generator, should_stop: Callable[[], bool] = lambda: False
) -> Graph:
    """Each node keeps its in-degree, out-degree and mutual edges, in every layer.

    All edges between two nodes move together, with their weights. If told to stop it returns a
    graph that is shuffled too little to be used.
    """
    ties, tie = tied(len(graph.names), graph.edges, graph.layer, graph.directed)
    ends = rewired(ties, None, rng, should_stop).pairs[tie]
    sources, targets = np.where(graph.edges[:, :1] > graph.edges[:, 1:], ends[:, ::-1], ends).T
    return build_graph(
        graph.names,
        sources,
        targets,
        graph.weights,
        directed=graph.directed,
        layers=graph.layers,
        layer=graph.layer,
    )
