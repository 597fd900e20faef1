"""A `Network` in the formats that Cytoscape, Gephi, yEd and NetworkX open."""

import json
import math
import re
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from cavity.views.models import Edge, Network, Node

_NOT_IN_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def _node_data(network: Network, node: Node) -> dict[str, str]:
    """Cytoscape shows `name`, and Gephi `label`."""
    kind = network.node_legend.get(node.role, node.role)
    return {"name": node.label, "label": node.label, "role": node.role, "kind": kind}


def _edge_data(network: Network, edge: Edge) -> dict[str, str]:
    return {"role": edge.role, "interaction": network.edge_legend.get(edge.role, edge.role)}


def to_graphml(network: Network) -> bytes:
    """Control characters, which XML cannot hold, become U+FFFD."""
    root = Element("graphml", xmlns="http://graphml.graphdrawing.org/xmlns")
    keys = {"node": ("name", "label", "role", "kind"), "edge": ("role", "interaction")}
    for domain, names in keys.items():
        for name in names:
            described = {"for": domain, "attr.name": name, "attr.type": "string"}
            SubElement(root, "key", described, id=f"{domain}_{name}")
    graph = SubElement(root, "graph", id="network", edgedefault="undirected")

    def add(domain: str, attributes: dict[str, str], data: dict[str, str]) -> None:
        element = SubElement(graph, domain, attributes)
        for name, value in data.items():
            SubElement(element, "data", key=f"{domain}_{name}").text = value

    for node in network.nodes:
        add("node", {"id": node.id}, _node_data(network, node))
    for edge in network.edges:
        add("edge", {"source": edge.source, "target": edge.target}, _edge_data(network, edge))
    indent(root)
    text = _NOT_IN_XML.sub("\ufffd", tostring(root, "unicode")).replace("\r", "&#13;")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def to_cytoscape(network: Network) -> bytes:
    """Nodes start on a spiral: without positions, Cytoscape piles them on one point."""
    nodes = []
    for at, node in enumerate(network.nodes):
        radius, angle = 60 * math.sqrt(at), at * _GOLDEN_ANGLE
        position = {
            "x": round(radius * math.cos(angle), 1),
            "y": round(radius * math.sin(angle), 1),
        }
        data = {"id": node.id, "value": node.id} | _node_data(network, node)  # NetworkX needs value
        nodes.append({"data": data, "position": position})
    edges = [
        {
            "data": {"id": f"edge:{at}", "source": e.source, "target": e.target}
            | _edge_data(network, e)
        }
        for at, e in enumerate(network.edges)
    ]
    document = {"data": {"name": network.caption}, "elements": {"nodes": nodes, "edges": edges}}
    return json.dumps(document, ensure_ascii=False).encode()
