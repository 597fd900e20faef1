"""Found nodes drawn within their neighbourhood."""

from collections import Counter
from collections.abc import Callable

from cavity.core.graph import Graph
from cavity.views.models import Edge, Network, Node, Role

_MOST_NODES = 36
_MOST_CONTEXT = 14
_MOST_CONTEXT_EDGES = 60


def drawing(
    graph: Graph,
    found: list[Node],
    focus: str | None,
    role_of: Callable[[str, str, bool], Role | None],
    legend: dict[Role, str],
) -> Network:
    """`found` and the outsiders most joined to them, or to `focus`. Ids are the graph's names.

    `role_of` is given two found nodes and whether they are joined; None draws no edge.
    """
    everyone = {node.id for node in found}
    around: dict[str, set[str]] = {}
    nodes: list[Node] = []
    edges: list[Edge] = []
    for node in sorted(found, key=lambda node: node.id != focus):
        if len(nodes) == _MOST_NODES:
            break
        partners = {graph.names[other] for other in graph.neighbours(graph.index[node.id])}
        for other in around:
            if role := role_of(node.id, other, other in partners):
                edges.append(Edge(source=other, target=node.id, role=role))
        around[node.id] = partners
        nodes.append(node)
    links = Counter(name for partners in around.values() for name in partners - everyone)
    near = around.get(focus or "", set())
    room = len(edges) + _MOST_CONTEXT_EDGES
    for name in sorted(links, key=lambda x: (x not in near, -links[x], x))[:_MOST_CONTEXT]:
        if len(edges) < room and len(nodes) < _MOST_NODES:
            nodes.append(Node(id=name, label=name, role="context"))
            edges += [
                Edge(source=x, target=name, role="context") for x in around if name in around[x]
            ]
    part = "The" if len(around) == len(found) else f"{len(around)} of the {len(found)}"
    roles = {edge.role for edge in edges}
    legend = legend | {"context": "Other edge"}
    return Network(
        caption=f"{part} found nodes, and the neighbours most closely tied to them.",
        nodes=nodes,
        edges=edges,
        focus=focus,
        node_legend={"main": "Found", "context": "Neighbour"},
        edge_legend={role: text for role, text in legend.items() if role in roles},
    )
