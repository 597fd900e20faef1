"""GraphML, as NetworkX, igraph, Gephi, Cytoscape and yEd write it."""

import io
import re

from cavity.core.errors import InputError
from cavity.core.notes import Caution
from cavity.core.text import quoted
from cavity.formats.cells import at_line
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.attributed import Document, Element
from cavity.formats.markup import parse_xml
from cavity.formats.options import GraphOptions

OPENING = re.compile(rb"\s*+<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?graphml[\s>]|gexf[\s>]|graph\s+\w+=)")
_YED_LABEL = "yEd label"
_DIRECTED = {"directed": True, "true": True, "undirected": False, "false": False}


class _Reader:
    def __init__(self, name: str) -> None:
        self.document = Document(name)
        self.graphs = 0
        self._tags: list[str] = []
        self._open: list[Element] = []
        self._key_names: dict[str, str] = {}
        self._key = ("", "")
        self._defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
        self._field = ""
        self._text: list[str] = []

    def start(self, tag: str, given: dict[str, str], line: int) -> None:
        name = self.document.name
        if not self._tags and tag != "graphml":
            raise InputError(
                f"{name} is XML ({quoted(tag)}) but not GraphML, GEXF or XGMML. Export it as one "
                "of those."
            )
        parent = self._tags[-1] if self._tags else ""
        self._tags.append(tag)
        self._text = []
        if tag == "key" and parent == "graphml":
            own = given.get("id", "")
            self._key_names[own] = given.get("attr.name", own)
            self._key = (given.get("for", "all"), self._key_names[own])
        elif tag == "graph":
            self.graphs += parent == "graphml"
            if self.graphs == 1 and parent == "graphml":
                self.document.directed = _DIRECTED.get(given.get("edgedefault", ""))
        elif tag in ("node", "edge") and parent == "graph":
            ids = (
                (given.get("id"),) if tag == "node" else (given.get("source"), given.get("target"))
            )
            self._open.append(
                Element(f"Line {line}", ids, {}, _DIRECTED.get(given.get("directed", "")))
            )
            if self.graphs == 1:
                self.document.add(self._open[-1])
        elif tag == "data":
            self._field = self._key_names.get(given.get("key", ""), given.get("key", ""))
        elif tag in ("hyperedge", "locator") and parent in ("graph", "node"):
            raise at_line(name, line, f"has a {tag}, which is not read. Export plain edges.")

    def text(self, text: str) -> None:
        self._text.append(text)
        if self._tags[-1] == "NodeLabel" and self._open and text.strip():
            self._open[-1].attributes.setdefault(_YED_LABEL, "")
            if not self._open[-1].attributes[_YED_LABEL] or len(self._text) > 1:
                self._open[-1].attributes[_YED_LABEL] = "".join(self._text)

    def end(self, tag: str) -> None:
        self._tags.pop()
        parent = self._tags[-1] if self._tags else ""
        text, self._text = "".join(self._text), []
        if tag == "data" and parent in ("node", "edge") and self._open and text.strip():
            self._open[-1].attributes[self._field] = text
        elif tag == "default" and parent == "key":
            for domain, defaults in self._defaults.items():
                if self._key[0] in (domain, "all") and len(defaults) < 30:
                    defaults[self._key[1]] = text
        elif tag in ("node", "edge") and parent == "graph":
            attributes = self._open.pop().attributes
            attributes |= self._defaults[tag] | attributes


def read_graphml(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    reader = _Reader(name)
    parse_xml(name, io.BytesIO(text.lstrip()), reader.start, reader.end, reader.text, "utf-8")
    if reader.graphs > 1:
        notes.append(Caution(f"Only the first of {reader.graphs:,} graphs is read."))
    return reader.document.links(("name", "label", "shared name", _YED_LABEL), options, notes)
