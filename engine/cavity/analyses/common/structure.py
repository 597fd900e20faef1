"""A graph as the searches see it, and the edges among nodes that they return."""

from dataclasses import replace

import numpy as np

from cavity.analyses.common.anonymity import anonymised
from cavity.analyses.common.solver.ties import Ties, tied
from cavity.core.errors import InputError
from cavity.core.graph import Graph, build_graph
from cavity.kernels.arrays import Doubles, Ints, Rows


def bare(graph: Graph, rng: np.random.Generator) -> tuple[Rows, Ints]:
    """The edges without names, row order or weights, and the graph's node for each row."""
    _require_nodes(graph)
    return anonymised(replace(graph, weights=np.ones(len(graph.edges))), rng)


def node_order(graph: Graph, rng: np.random.Generator) -> Ints:
    """Hubs first. Ties are broken at random, and not by the order of a file's rows."""
    _require_nodes(graph)
    order = rng.permutation(sorted(range(len(graph.names)), key=graph.names.__getitem__))
    return order[np.argsort(-graph.degrees[order], kind="stable")].astype(np.int32)


def _require_nodes(graph: Graph) -> None:
    if not graph.names:
        raise InputError("A network has no nodes, so there is nothing to search.")


def ties_in_order(graph: Graph, order: Ints) -> Ties:
    """The edges with their directions and layers, between nodes numbered as in `order`."""
    position = np.argsort(order).astype(np.int32)
    return tied(len(order), position[graph.edges], graph.layer, graph.directed)[0]


def without_layers(graph: Graph) -> Graph:
    if not graph.layers:
        return graph
    sources, targets = graph.edges.T
    return build_graph(graph.names, sources, targets, graph.weights, directed=graph.directed)


def without_direction(graph: Graph) -> Graph:
    if not graph.directed:
        return graph
    sources, targets = graph.edges.T
    return build_graph(
        graph.names, sources, targets, graph.weights, layers=graph.layers, layer=graph.layer
    )


def weight_notes(graph: Graph, whose: str = "network") -> list[str]:
    if (graph.weights == 1).all():
        return []
    return [f"The {whose}'s weights are ignored: every listed edge counts as present."]


def edges_among(graph: Graph, nodes: Ints) -> tuple[Ints, Doubles]:
    """The edges that join two of `nodes`, as positions in it, and their weights.

    This reads the input's own edge list, so it checks an answer independently of the search.
    """
    position = np.full(len(graph.names), -1, np.int32)
    position[nodes] = np.arange(len(nodes))
    if (position >= 0).sum() != len(nodes):
        raise RuntimeError("The search returned a node twice.")
    ends = position[graph.edges]
    inside = (ends >= 0).all(axis=1)
    return np.sort(ends[inside], axis=1), graph.weights[inside]
