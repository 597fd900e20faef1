"""Gephi's GEXF and Cytoscape's XGMML. Both keep values in XML attributes, not in text."""

import io
import re

from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.attributed import Document, Element
from cavity.formats.markup import PROLOGUE, parse_xml
from cavity.formats.options import GraphOptions

GEXF = re.compile(PROLOGUE + rb"gexf[\s>/]", re.S)
XGMML = re.compile(PROLOGUE + rb"graph(?:\s++[\w:]++\s*=|>\s*+<)", re.S)
_DIRECTED = dict.fromkeys(("directed", "1", "true"), True)
_DIRECTED |= dict.fromkeys(("undirected", "mutual", "0", "false"), False)


class _Reader:
    def __init__(self, name: str) -> None:
        self.document = Document(name)
        self._open: list[tuple[str, Element | None]] = []
        self._titles: dict[tuple[str, str], str] = {}
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._class = self._title = ""

    def start(self, tag: str, given: dict[str, str], line: int) -> None:
        element = None
        if tag in ("gexf", "graph") and len(self._open) < 2:
            stated = given.get("defaultedgetype", given.get("directed", ""))
            self.document.directed = (
                False if tag == "gexf" else _DIRECTED.get(stated, self.document.directed)
            )
        elif tag in ("node", "edge") and self._open[-1][0] in ("nodes", "edges", "graph"):
            element = self._element(tag, given, line)
        elif tag == "attributes":
            self._class = given.get("class", "")
        elif tag == "attribute":
            self._title = given.get("title", "")
            self._titles[self._class, given.get("id", "")] = self._title
        elif tag in ("att", "attvalue") and len(self._open) > 1 and "value" in given:
            kind, owner = self._open[-1 if tag == "att" else -2]
            key = given.get("name") or given.get("for") or given.get("id", "")
            if owner:
                owner.attributes[self._titles.get((kind, key), key)] = given["value"]
        self._open.append((tag, element))

    def _element(self, tag: str, given: dict[str, str], line: int) -> Element | None:
        if "xlink:href" in given:
            return None  # a group's mention of a node that stands elsewhere
        ends = (given.get("source"), given.get("target"))
        own = {key: given[key] for key in ("label", "name", "weight", "kind") if key in given}
        element = Element(
            f"Line {line}",
            ends if tag == "edge" else (given.get("id", given.get("label")),),
            self._defaults[tag] | own,
            _DIRECTED.get(given.get("cy:directed", given.get("type", ""))),
        )
        self.document.add(element)
        return element

    def text(self, text: str) -> None:
        defaults = self._defaults.get(self._class, {})
        if self._open[-1][0] == "default" and len(defaults) < 30:
            defaults[self._title] = text

    def end(self, tag: str) -> None:
        self._open.pop()


def read_xml_graph(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    reader = _Reader(name)
    parse_xml(name, io.BytesIO(text.lstrip()), reader.start, reader.end, reader.text, "utf-8")
    edges = [edge.attributes for edge in reader.document.edges]
    if not GEXF.match(text) and all(own.get("weight") == "0" for own in edges):
        for own in edges:
            del own["weight"]  # XGMML's default
    labels = ("label", "name") if GEXF.match(text) else ("name", "label", "shared name")
    return reader.document.links(labels, options, notes)
