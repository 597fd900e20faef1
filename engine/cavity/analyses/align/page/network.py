"""The two networks laid over each other, with a node for each matched pair."""

from collections import deque

from cavity.core.graph import Graph
from cavity.core.result import Inputs, Result
from cavity.core.text import listed
from cavity.views.models import Edge, Metric, Network, Node, Role, Selection

_MOST_NODES = 20
_MOST_EDGES = 110
_NODE_LEGEND: dict[Role, str] = {
    "main": "Matched pair",
    "first": "Unmatched in the first",
    "second": "Unmatched in the second",
}
_EDGE_LEGEND: dict[Role, str] = {
    "main": "Conserved",
    "first": "Only in the first network",
    "second": "Only in the second network",
}

Match = tuple[int, int]
"""A node of each graph; -1 where a node has no partner."""


class Overlay:
    def __init__(self, result: Result, inputs: Inputs, confidence: float) -> None:
        self.a: Graph = inputs["a"]
        self.b: Graph = inputs["b"]
        self._forward = {self.a.index[x]: self.b.index[y] for x, y in result.mapping.items()}
        self._backward = {y: x for x, y in self._forward.items()}
        self._shown = {self.a.index[x] for x in result.table.above(confidence).column("a")}

    def matches(self) -> list[Match]:
        """Every node of the overlay, but for matches below the confidence."""
        every = [self.of_a(x) for x in range(len(self.a.names))]
        every += [(-1, y) for y in range(len(self.b.names)) if y not in self._backward]
        return [match for match in every if self._visible(match)]

    def of_a(self, node: int) -> Match:
        return node, self._forward.get(node, -1)

    def _visible(self, match: Match) -> bool:
        return -1 in match or match[0] in self._shown

    def links(self, match: Match) -> dict[Match, Role]:
        """A match's neighbours, and which of the networks have each edge."""
        x, y = match
        links: dict[Match, Role] = {}
        for node in self.a.neighbours(x) if x >= 0 else ():
            links[self.of_a(node)] = "first"
        for node in self.b.neighbours(y) if y >= 0 else ():
            other = (self._backward.get(node, -1), node)
            links[other] = "main" if other in links else "second"
        return {other: role for other, role in links.items() if self._visible(other)}

    def node(self, match: Match) -> Node:
        x, y = match
        if x < 0:
            return Node(id=_id(match), label=self.b.names[y], role="second")
        if y < 0:
            return Node(id=_id(match), label=self.a.names[x], role="first")
        name = self.a.names[x]
        return Node.joining(_id(match), (name, "→", self.b.names[y]), name)

    def drawing(self, matches: list[Match], caption: str) -> Network:
        inside = set(matches)
        return Network(
            caption=caption,
            nodes=[self.node(match) for match in matches],
            edges=[
                Edge(source=_id(match), target=_id(other), role=role)
                for match in matches
                for other, role in self.links(match).items()
                if other in inside and match < other
            ],
            node_legend=_NODE_LEGEND,
            edge_legend=_EDGE_LEGEND,
        )


def _id(match: Match) -> str:
    return f"{match[0]}_{match[1]}"


def whole_network(result: Result, inputs: Inputs, confidence: float) -> Network:
    overlay = Overlay(result, inputs, confidence)
    return overlay.drawing(overlay.matches(), "The aligned networks")


def neighbourhood(result: Result, inputs: Inputs, selection: Selection) -> Network:
    """The surroundings of the chosen row, or of a sure match with a readable number of edges."""
    overlay = Overlay(result, inputs, selection.confidence)
    a, rows = overlay.a, {str(row[0]): row for row in result.table.rows}
    if not rows:
        return Network(caption="No node was matched.")
    name = selection.row
    if name not in rows:
        name = min(list(rows)[:200], key=lambda x: abs(int(a.degrees[a.index[x]]) - 8))
    centre = overlay.of_a(a.index[name])
    chosen, queue, edges = [centre], deque([centre]), 0
    while queue:
        for other in overlay.links(queue.popleft()):
            if other not in chosen and len(chosen) < _MOST_NODES and edges < _MOST_EDGES:
                edges += len(overlay.links(other).keys() & chosen)
                chosen.append(other)
                queue.append(other)
    network = overlay.drawing(chosen, f"The {len(chosen)} nodes nearest to {name}.")
    roles = list(overlay.links(centre).values())
    others = result.details["runner_ups"].get(name, ())
    network.focus = _id(centre)
    network.facts = [
        Metric(label="Match", value=overlay.node(centre).label),
        Metric(label="Confidence", value=f"{rows[name][2]:.2f}"),
        Metric(label="Edges conserved", value=f"{roles.count('main')} of {len(roles)}"),
        Metric(label="Runner-ups", value=", ".join(f"{x} ({p:.2f})" for x, p in others) or "none"),
    ]
    for member, groups in zip(rows[name][:2], result.details["twins"], strict=True):
        for group in (group for group in groups if member in group):
            twins = listed([other for other in group if other != member])
            network.facts.append(Metric(label=f"Interchangeable with {member}", value=twins))
    return network
