"""A clique or dense group drawn within its neighbourhood."""

import re
from bisect import bisect_left
from functools import partial
from itertools import combinations
from typing import Any

from cavity.analyses.common.page.drawing import drawing, edges_within
from cavity.core.graph import Graph
from cavity.core.result import Inputs, Result
from cavity.views.models import Edge, Metric, Network, Node, Selection


def neighbourhood(result: Result, inputs: Inputs, selection: Selection) -> Network:
    graph: Graph = inputs["graph"].simple
    if "cliques" in result.summary:
        return _one_of_many(result, graph, selection.row)
    names = result.table.column("node")
    focus = selection.row if selection.row in names else None
    # Missing edges are worth drawing only while they are the exception.
    gaps = result.summary.get("missing_edges", 0) <= result.summary["edges"]

    def among(shown: list[str]) -> list[Edge]:
        edges = edges_within(graph, shown)
        joined = {frozenset((edge.source, edge.target)) for edge in edges}
        apart = [pair for pair in combinations(shown, 2) if gaps and frozenset(pair) not in joined]
        return edges + [Edge(source=x, target=y, role="first") for x, y in apart]

    nodes = [Node(id=name, label=name, row=name) for name in names]
    network = drawing(graph, nodes, focus, among, {"main": "Within the group", "first": "Missing"})
    if focus is not None:
        partners = {graph.names[other] for other in graph.neighbours(graph.index[focus])}
        network.facts = [
            Metric(label="Node", value=focus),
            Metric(label="Partners in the group", value=f"{len(partners.intersection(names)):,}"),
            Metric(label="Partners outside", value=f"{len(partners.difference(names)):,}"),
        ]
        if "beliefs" in result.details:
            belief = dict(result.details["beliefs"])[focus]
            network.facts.insert(1, Metric(label="Belief", value=f"{belief:.2f}"))
    return network


def _one_of_many(result: Result, graph: Graph, row: str | None) -> Network:
    rows: list[list[Any]] = result.table.rows
    if not rows:
        return Network(caption="No clique to draw.")
    number = int(row) if row and re.fullmatch("[1-9][0-9]{0,8}", row) else 1
    number = min(number, result.summary["cliques"])
    first, end = (bisect_left(rows, at, key=lambda row: int(row[0])) for at in (number, number + 1))
    nodes = [Node(id=name, label=name) for _, name in rows[first:end]]
    network = drawing(
        graph, nodes, None, partial(edges_within, graph), {"main": "Within the clique"}
    )
    network.facts = [
        Metric(label="Clique", value=f"{number:,}"),
        Metric(label="Nodes", value=f"{len(nodes):,}"),
    ]
    return network
