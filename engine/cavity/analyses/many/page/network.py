"""The groups as one network, whose edges say which networks have them."""

import numpy as np

from cavity.analyses.many.networks import members_of, named, networks_of, shared_edges
from cavity.analyses.many.page.explorer import ManyExplorer
from cavity.core.result import Cell, Inputs, Result, Table
from cavity.formats.exports.export import Export
from cavity.formats.exports.tables import to_tsv
from cavity.views.models import Edge, Metric, Network, Node, Role, Selection
from cavity.views.network_files import to_cx2, to_graphml

_MOST_NODES = 14


class _Overlay:
    def __init__(self, result: Result, inputs: Inputs, confidence: float) -> None:
        self.networks = networks_of(inputs)
        self.slots = "".join(self.networks)
        self.members = members_of(result.table, self.networks, confidence)
        self.ends, self.bits = shared_edges(self.members, self.networks)

    def names(self, group: int) -> dict[str, Cell]:
        own = zip(self.networks.items(), self.members[group].tolist(), strict=True)
        return {slot: graph.names[node] for (slot, graph), node in own if node >= 0}

    def drawing(self, groups: list[int], caption: str) -> Network:
        nodes = []
        for group in groups:
            names, id = self.names(group), str(group + 1)
            role: Role = "main" if len(names) == len(self.slots) else "first"
            label = str(next(iter(names.values()), id))
            nodes.append(Node(id=id, label=label, row=id, role=role, data=names))
        inside = np.isin(self.ends, groups).all(axis=1)
        roles: dict[int, Role] = {len(self.slots): "main", 1: "context"}
        edges = [
            Edge(source=str(u + 1), target=str(v + 1), role=roles.get(bits.bit_count(), "first"))
            for (u, v), bits in zip(
                self.ends[inside].tolist(), self.bits[inside].tolist(), strict=True
            )
        ]
        return Network(
            caption=caption,
            nodes=nodes,
            edges=edges,
            node_legend={"main": "Group in all networks", "first": "Group in some"},
            edge_legend={"main": "Edge in all networks", "first": "In some", "context": "In one"},
        )

    def shown(self) -> list[int]:
        return list(map(int, np.flatnonzero((self.members >= 0).any(axis=1))))


def neighbourhood(result: Result, inputs: Inputs, selection: Selection) -> Network:
    """The chosen group, and the neighbours that most networks join it to."""
    overlay = _Overlay(result, inputs, selection.confidence)
    if not len(overlay.members):
        return Network(caption="No nodes were grouped.")
    numbers = {str(group + 1): group for group in range(len(overlay.members))}
    centre = numbers.get(selection.row or "", 0)
    chosen, support = [centre], np.array([bits.bit_count() for bits in overlay.bits.tolist()])
    for group in chosen:
        near = np.flatnonzero((overlay.ends == group).any(axis=1))
        others = overlay.ends[near[np.argsort(-support[near], kind="stable")]].sum(axis=1) - group
        chosen += [x for x in others.tolist() if x not in chosen][: _MOST_NODES - len(chosen)]
    network = overlay.drawing(chosen, f"Group {centre + 1} and the groups nearest to it.")
    network.focus = str(centre + 1)
    network.facts = [
        Metric(label=f"Network {slot}", value=f"{node} ({sure:.2f})")
        for group, slot, node, sure in result.table.rows
        if group == centre + 1
    ]
    return network


def _groups(result: Result, inputs: Inputs, confidence: float) -> bytes:
    overlay = _Overlay(result, inputs, confidence)
    rows = [[group + 1, *map(overlay.names(group).get, overlay.slots)] for group in overlay.shown()]
    return to_tsv(Table(["group", *overlay.slots], rows))


def _edges(result: Result, inputs: Inputs, confidence: float) -> bytes:
    overlay = _Overlay(result, inputs, confidence)
    found = zip((overlay.ends + 1).tolist(), overlay.bits.tolist(), strict=True)
    rows: list[list[Cell]] = [
        [*ends, bits.bit_count(), named(bits, overlay.slots)]
        for ends, bits in sorted(found, key=lambda item: -item[1].bit_count())
    ]
    return to_tsv(Table(["group", "other_group", "count", "networks"], rows))


def _modules(result: Result, inputs: Inputs, confidence: float) -> bytes:
    return to_tsv(ManyExplorer(result, inputs).module_table().above(confidence))


def _graphml(result: Result, inputs: Inputs, confidence: float) -> bytes:
    overlay = _Overlay(result, inputs, confidence)
    return to_graphml(overlay.drawing(overlay.shown(), "The aligned networks"))


def _cx2(result: Result, inputs: Inputs, confidence: float) -> bytes:
    overlay, spots = (
        _Overlay(result, inputs, confidence),
        ManyExplorer(result, inputs).overview().nodes,
    )
    places = {spot.row: (2 * spot.x, 2 * spot.y) for spot in spots}
    return to_cx2(overlay.drawing(overlay.shown(), "The aligned networks"), places)


EXPORTS = (
    Export("groups.tsv", "A row for each group (TSV)", "text/tab-separated-values", _groups),
    Export("edges.tsv", "Edges between groups (TSV)", "text/tab-separated-values", _edges),
    Export("modules.tsv", "Modules (TSV)", "text/tab-separated-values", _modules),
    Export("aligned.graphml", "Aligned network (GraphML)", "application/graphml+xml", _graphml),
    Export(
        "aligned.cx2", "Aligned network (CX2, for Cytoscape and NDEx)", "application/json", _cx2
    ),
)
