"""GML: nested lists of keys and values, with `node` and `edge` lists inside a `graph`."""

import html
import re
from collections.abc import Iterator
from typing import Any

from cavity.core.notes import Caution
from cavity.core.text import quoted
from cavity.formats import limits
from cavity.formats.cells import at_line
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.attributed import Document, Element
from cavity.formats.options import GraphOptions

OPENING = re.compile(
    rb'(?:\s*+(?:#[^\n]*+|(?!graph\b)[A-Za-z]\w*+[ \t]++(?:"[^"]*+"|[\d.]++))){0,200}+'
    rb"\s*+graph\s*+\["
)
AFTER_PROSE = re.compile(rb"(?:[^\n]*+\n){1,50}?(?=graph\s*+\[\s*+\w++[ \t\n]++[\[\"\d])")
_TOKEN = re.compile(r'#[^\n]*+|"[^"]*+"?|[\[\]]|[^\s\[\]"]++')
_KEY = re.compile(r"[^\W\d][\w.:-]*")
_ENTITY = re.compile(r"&#?\w{1,32};")


def _tokens(text: str) -> Iterator[tuple[int, str]]:
    line, at = 1, 0
    for token in _TOKEN.finditer(text):
        line += text.count("\n", at, token.start())
        at = token.start()
        if not token[0].startswith("#"):
            yield line, token[0]


def read_gml(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    if not OPENING.match(text, 0, 2**22) and (prose := AFTER_PROSE.match(text)):
        notes.append("Skipped the text before the graph.")
        text = b"\n" * prose[0].count(b"\n") + text[prose.end() :]
    document = Document(name, directed=False)
    path: list[tuple[str, int, dict[str, Any]]] = []
    tokens, graphs, line = _tokens(text.decode()), 0, 1
    for line, key in tokens:
        if key == "]" and path:
            kind, start, own = path.pop()
            if graphs == 1 and len(path) == 1 and path[0][0] == "graph":
                _add(document, kind, f"Line {start}", own)
            continue
        _, value = next(tokens, (line, "]"))
        unclosed = value[0] == '"' and (len(value) == 1 or value[-1] != '"')
        if not _KEY.fullmatch(key) or value == "]" or unclosed:
            raise at_line(name, line, f"is not GML at {quoted(key)}: a key and its value are due.")
        if value == "[":
            graphs += key == "graph" and not path
            path.append((key, line, {}))
            limits.within(name, len(path), limits.MOST_DEPTH, "levels of nesting")
        elif len(path) == 1 and key == "directed" and graphs == 1:
            document.directed = value == "1"
        elif len(path) == 2:
            plain = _ENTITY.sub(lambda entity: html.unescape(entity[0]), value.strip('"'))
            path[-1][2].setdefault(key, plain)
    if path:
        raise at_line(name, line, "ends inside a list. If it was cut short, export it again.")
    if graphs > 1:
        notes.append(Caution(f"Only the first of {graphs:,} graphs is read."))
    return document.links(("label", "name"), options, notes)


def _add(document: Document, kind: str, where: str, own: dict[str, Any]) -> None:
    if kind == "node":
        document.add(Element(where, (own.pop("id", None),), own))
    elif kind == "edge":
        document.add(Element(where, (own.pop("source", None), own.pop("target", None)), own))
