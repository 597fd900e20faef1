"""A graph as the searches see it, and the edges among nodes that they return."""

from dataclasses import replace

import numpy as np

from cavity.analyses.common.anonymity import anonymised
from cavity.core.errors import InputError
from cavity.core.graph import Graph
from cavity.kernels.arrays import Doubles, Ints, Rows


def bare(graph: Graph, rng: np.random.Generator) -> tuple[Rows, Ints]:
    """The edges without names, row order or weights, and the graph's node for each row."""
    if not graph.names:
        raise InputError("A network has no nodes, so there is nothing to search.")
    return anonymised(replace(graph, weights=np.ones(len(graph.edges))), rng)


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
