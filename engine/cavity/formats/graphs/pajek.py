"""Pajek: `*Vertices N` and their labels, then sections of edges, arcs, lists or a matrix."""

import re

import numpy as np

from cavity.core.notes import Caution
from cavity.core.text import quoted
from cavity.formats.cells import tidy, weight_at
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.lines import lines
from cavity.formats.options import GraphOptions

OPENING = re.compile(rb"(?:\s*+[%#][^\n]*+)*+\s*+\*(?:vertices[ \t]+\d|network\b)", re.I)
AFTER_PROSE = re.compile(rb"(?:[^\n]*+\n){1,50}? *+\*(?:vertices[ \t]+\d)", re.I)
_VERTEX = re.compile(r'(\S+)\s*(?:"((?:\\"(?=.*")|[^"])*+)"|(\S*))')
_RELATION = re.compile(r"^(\d+):\s*")
_NAMED_RELATION = re.compile(r':(\d+)\s*(?:"([^"]*)")?')
_NETWORK = re.compile(rb"^\*network", re.I | re.M)
_SECTIONS = ("vertices", "edges", "arcs", "edgeslist", "arcslist", "matrix")
_PROJECT_PARTS = ("partition", "vector", "permutation", "cluster", "hierarchy", "network")


def read_pajek(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    graph = Numbered(name, options, notes)
    labels: dict[int, str] = {}
    section, first_mode, entries = "", 0, 0
    mutual, relation, relations, prose = bytearray(), "", {}, False
    for line, content in lines(text, ("%", "#", "```")):
        if content.startswith("*"):
            _check_matrix(graph, section, first_mode, entries)
            word, *cells = content[1:].lower().split(None, 3) or [""]
            if word in _PROJECT_PARTS and section:
                note = f"Only the first network is read, up to line {line}."
                notes.append(Caution(note) if len(_NETWORK.findall(text)) > 1 else note)
                break
            if word == "vertices" and not section:
                graph.size = graph.count(line, "".join(cells[:1]), "nodes")
                if len(cells) > 1 and cells[1].isdigit():
                    first_mode = min(graph.count(line, cells[1], "nodes"), graph.size)
            elif word in ("description", "title") and not section:
                continue
            elif word != "network" and (word not in _SECTIONS[1:] or not section):
                raise graph.fault(line, f"opens an unexpected section, {quoted(content)}.")
            section, entries = "" if word == "network" else word, 0
            if found := _NAMED_RELATION.search(content):
                relations[found[1]] = tidy(found[2] or found[1])
            relation = found[1] if found else ""
        elif section == "vertices" and (vertex := _VERTEX.match(content)):
            label = vertex[3] if vertex[2] is None else vertex[2].replace('\\"', '"')
            if vertex[1] == "0" and not labels:
                graph.first = 0
            labels[graph.node(line, vertex[1])] = tidy(label.replace("&#34;", '"'))
        elif section in ("edges", "arcs"):
            cells = _RELATION.sub("", content).split(None, 3)
            drawing = len(cells) > 3 and cells[2].isalpha() and len(cells[2]) < 5
            timed = len(cells) > 2 and cells[2].startswith("[")
            graph.edge(line, cells[:2] if drawing or timed else cells)
        elif section.endswith("list"):
            source, *targets = (graph.node(line, cell.lstrip("-")) for cell in content.split())
            for target in targets:
                graph.links.add(source, target)
        elif section == "matrix":
            entries = _matrix_row(graph, line, content, first_mode, entries)
        else:
            notes += [f"Skipped the text before *Vertices, from line {line}."] * (not prose)
            prose = True
        added = len(graph.links.values) - len(mutual)
        mutual += bytes([section.startswith("edges")]) * added
        if options.layer and added:
            own = found[1] if (found := _RELATION.match(content)) else relation
            graph.links.mark([relations.get(own, own)] * added)
    _check_matrix(graph, section, first_mode, entries)
    graph.links.directed, graph.links.mutual = True, np.frombuffer(mutual, bool)
    return graph.named(labels)


def _matrix_size(graph: Numbered, first_mode: int) -> int:
    """In a two-mode network the rows are the first nodes, and the columns the rest."""
    return (first_mode or graph.size) * (graph.size - first_mode)


def _matrix_row(graph: Numbered, line: int, content: str, first_mode: int, entries: int) -> int:
    for cell in content.split():
        if entries >= _matrix_size(graph, first_mode):
            raise graph.fault(line, "is past the end of the matrix. Correct *Vertices.")
        if cell != "0" and (value := weight_at(graph.links.name, line, cell)):
            row, column = divmod(entries, graph.size - first_mode)
            graph.links.add(row, first_mode + column, value)
        entries += 1
    return entries


def _check_matrix(graph: Numbered, section: str, first_mode: int, entries: int) -> None:
    if section == "matrix" and entries < (size := _matrix_size(graph, first_mode)):
        raise graph.cut_short(size, entries, "matrix entries")
