"""A copy of a pattern drawn within its neighbourhood."""

from collections.abc import Mapping

from cavity.analyses.common.page.drawing import drawing
from cavity.core.graph import Graph
from cavity.core.result import Inputs, Result
from cavity.views.models import Metric, Network, Node, Role, Selection


def _copy(mapping: Mapping[str, str], inputs: Inputs, induced: bool, row: str | None) -> Network:
    pattern: Graph = inputs["pattern"]
    node_at = {image: pattern.index[name] for name, image in mapping.items()}

    def role_of(x: str, y: str, joined: bool) -> Role | None:
        if node_at[y] in pattern.neighbours(node_at[x]):
            return "main" if joined else "first"
        return ("second" if induced else "context") if joined else None

    return drawing(
        inputs["graph"],
        [Node.joining(image, (name, "→", image), name) for name, image in mapping.items()],
        None if row is None else mapping.get(row),
        role_of,
        {"main": "Edge of the pattern", "first": "Missing", "second": "Not in the pattern"},
    )


def found_copy(result: Result, inputs: Inputs, selection: Selection) -> Network:
    row, beliefs = selection.row, dict(result.details["beliefs"])
    network = _copy(result.mapping, inputs, result.details["induced"], row)
    if row in result.mapping:
        missing = sum(row in edge for edge in result.summary["missing_edges"])
        network.facts = [
            Metric(label="Match", value=f"{row} → {result.mapping[row]}"),
            Metric(label="Missing edges", value=str(missing)),
        ]
        if row in beliefs:
            network.facts.append(Metric(label="Belief", value=f"{beliefs[row]:.2f}"))
    return network


def counted_copy(result: Result, inputs: Inputs, selection: Selection) -> Network:
    if not result.details["copy"]:
        return Network(caption="No copy to draw.")
    network = _copy(result.details["copy"], inputs, result.details["induced"], None)
    network.caption = "One of the copies, and the neighbours most closely tied to it."
    for node in network.nodes:
        node.row = None  # the table of a count has no row for a node
    return network
