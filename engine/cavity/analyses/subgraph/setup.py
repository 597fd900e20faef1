"""From a named pattern and graph to the solver's problem."""

import numpy as np

from cavity.analyses.common.structure import node_order, ties_in_order
from cavity.analyses.subgraph.query import Query
from cavity.analyses.subgraph.solver.problem import ANY, Problem, tie_costs
from cavity.core.errors import LimitError
from cavity.core.monitor import Monitor
from cavity.formats.graphs.shapes import MOST_NODES
from cavity.kernels.arrays import Ints, to_matrix


def prepared(
    query: Query, induced: bool, rng: np.random.Generator, monitor: Monitor
) -> tuple[Problem, Ints, Ints]:
    """The problem, and the input's node for each of its pattern's and graph's.

    A graph smaller than the pattern is filled up with lone nodes, which stand for −1.
    """
    pattern, graph = query.pattern, query.graph
    if len(pattern.names) > MOST_NODES:
        raise LimitError(
            f"The pattern has {len(pattern.names):,} nodes and the limit is {MOST_NODES}. Give the "
            "pattern first and the network second; to compare two networks, use align."
        )
    needed = 200 * len(graph.edges) + (300 + 80 * len(pattern.names)) * len(graph.names)
    monitor.require_memory(needed, "Keep only the stronger edges.")
    nodes, images = node_order(pattern, rng), node_order(graph, rng)
    source, network = ties_in_order(pattern, nodes), ties_in_order(graph, images)
    # Labels that the pattern does not use are all alike.
    used = {label: at for at, label in enumerate(sorted(set(query.pattern_labels) - {""}))}
    labels = np.array([used.get(label, ANY) for label in query.pattern_labels], np.int32)[nodes]
    theirs = np.array([used.get(x, len(used)) for x in query.graph_labels], np.int32)[images]
    spare = max(len(nodes) - len(images), 0)
    problem = Problem(
        to_matrix(source.rows()).toarray().astype(np.int32),
        network._replace(nodes=network.nodes + spare),
        tie_costs(source, network, graph.directed, induced),
        labels,
        np.pad(theirs, (0, spare), constant_values=len(used)),
        monitor,
    )
    return problem, nodes, np.pad(images, (0, spare), constant_values=-1)
