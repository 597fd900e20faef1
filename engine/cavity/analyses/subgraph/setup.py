"""From a named pattern and graph to the solver's problem, and the check of its answer."""

import numpy as np

from cavity.analyses.common.structure import bare, edges_among, weight_notes
from cavity.analyses.subgraph.patterns import MOST_NODES
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.core.errors import InputError, LimitError
from cavity.core.graph import Graph
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs
from cavity.kernels.arrays import Ints, to_matrix

Pair = tuple[int, int]


def prepared(
    inputs: Inputs, induced: bool, rng: np.random.Generator, monitor: Monitor
) -> tuple[Problem, Ints, Ints, list[str]]:
    """The problem, the input's node for each of its pattern's and graph's, and notes.

    A graph smaller than the pattern is filled up with lone nodes, which stand for −1.
    """
    pattern: Graph = inputs["pattern"]
    graph: Graph = inputs["graph"]
    if len(pattern.names) > MOST_NODES:
        raise LimitError(
            f"The pattern has {len(pattern.names):,} nodes and the limit is {MOST_NODES}. Give the "
            "pattern first and the network second; to compare two networks, use align."
        )
    if not len(pattern.edges):
        raise InputError("The pattern has no edges. Give one with at least one edge.")
    needed = 200 * len(graph.edges) + (200 + 60 * len(pattern.names)) * len(graph.names)
    monitor.require_memory(needed, "Keep only the stronger edges.")
    (source, nodes), (rows, images) = bare(pattern, rng), bare(graph, rng)
    spare = max(source.size - rows.size, 0)
    rows = rows._replace(start=np.pad(rows.start, (0, spare), "edge"))
    images = np.pad(images, (0, spare), constant_values=-1)
    problem = Problem(to_matrix(source).toarray() != 0, rows, induced, monitor)
    return problem, nodes, images, weight_notes(pattern, "pattern") + weight_notes(graph)


def checked(inputs: Inputs, images: Ints, induced: bool) -> tuple[list[Pair], list[Pair]]:
    """The missing and the unwanted edges of a map of the input pattern, from the inputs alone."""
    wanted = {(i, j) for i, j in inputs["pattern"].edges.tolist()}
    placed = np.flatnonzero(images >= 0)
    present = {(i, j) for i, j in placed[edges_among(inputs["graph"], images[placed])[0]].tolist()}
    return sorted(wanted - present), sorted(present - wanted) if induced else []
