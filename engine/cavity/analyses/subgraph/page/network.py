"""A copy of a pattern drawn within its neighbourhood."""

from collections.abc import Mapping

from cavity.analyses.common.page.drawing import drawing, edges_within
from cavity.analyses.subgraph.query import graphs_of
from cavity.core.result import Inputs, Result
from cavity.views.models import Edge, Metric, Network, Node, Selection


def _key(edge: Edge) -> tuple[str, ...]:
    ends = [edge.source, edge.target]
    return (*(ends if edge.directed else sorted(ends)), edge.label)


def _copy(mapping: Mapping[str, str], inputs: Inputs, induced: bool, row: str | None) -> Network:
    pattern, graph = graphs_of(inputs, [])

    def among(shown: list[str]) -> list[Edge]:
        edges = {_key(edge): edge for edge in edges_within(graph, shown)}
        for edge in edges.values():
            edge.role = "second" if induced else "context"
        for edge in edges_within(pattern, [name for name in mapping if mapping[name] in shown]):
            edge.source, edge.target = mapping[edge.source], mapping[edge.target]
            edge.role = "main" if _key(edge) in edges else "first"
            edges[_key(edge)] = edge
        return list(edges.values())

    return drawing(
        graph,
        [Node.joining(image, (name, "→", image), name) for name, image in mapping.items()],
        None if row is None else mapping.get(row),
        among,
        {"main": "Edge of the pattern", "first": "Missing", "second": "Not in the pattern"},
    )


def found_copy(result: Result, inputs: Inputs, selection: Selection) -> Network:
    row, beliefs = selection.row, dict(result.details["beliefs"])
    network = _copy(result.mapping, inputs, result.details["induced"], row)
    if row in result.mapping:
        missing = sum(row in edge[:2] for edge in result.summary["missing_edges"])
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
