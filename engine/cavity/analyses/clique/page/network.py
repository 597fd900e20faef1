"""A clique or dense group drawn within its neighbourhood."""

from cavity.analyses.common.page.drawing import drawing
from cavity.core.graph import Graph
from cavity.core.result import Inputs, Result
from cavity.views.models import Metric, Network, Node, Selection


def neighbourhood(result: Result, inputs: Inputs, selection: Selection) -> Network:
    graph: Graph = inputs["graph"]
    names = result.table.column("node")
    focus = selection.row if selection.row in names else None
    # Missing edges are worth drawing only while they are the exception.
    gaps = result.summary.get("missing_edges", 0) <= result.summary["edges"]
    network = drawing(
        graph,
        [Node(id=name, label=name, row=name) for name in names],
        focus,
        lambda x, y, joined: "main" if joined else "first" if gaps else None,
        {"main": "Within the group", "first": "Missing"},
    )
    if focus is not None:
        partners = {graph.names[other] for other in graph.neighbours(graph.index[focus])}
        network.facts = [
            Metric(label="Node", value=focus),
            Metric(label="Belief", value=f"{dict(result.details['beliefs'])[focus]:.2f}"),
            Metric(label="Partners in the group", value=f"{len(partners.intersection(names)):,}"),
            Metric(label="Partners outside", value=f"{len(partners.difference(names)):,}"),
        ]
    return network
