"""Take away what surrounds a table's cells. Every line keeps its number."""

import re
from dataclasses import replace
from itertools import islice

from cavity.core.text import counted, quoted
from cavity.formats.lines import lines
from cavity.formats.tables.splitting import Delimited

_QUOTED_ROW = re.compile(rb'^"((?=[^\n]*[,;\t])(?:[^"\n]++|"")*+)"[\t;,]*+$', re.M)
_TUPLE = re.compile(rb"^\[?\(([^(),\n]++,[^()\n]++)\)[,\]]?$", re.M)
_RULE = re.compile(rb"(?<=\n)\|?(?: *+:?-{3,}+:? *+[|\t]?){2,}+(?=\n)")
_GAP = re.compile(rb"\n[ \t,;]*+\n(?=[ \t,;]*+[^\n])")
_FOOTNOTE = re.compile(r"[*†‡§]+ ?\w+ \w|(notes?|source|abbreviations?|legend): ", re.I)
_NEAR = 2**12


def unwrapped(text: bytes, notes: list[str]) -> bytes:
    """Without Markdown's rule, and the quotes or brackets around each whole row."""
    if rule := _RULE.search(text, 0, _NEAR):
        text = text[: rule.start()] + text[rule.end() :]
    top = [content.encode() for _, content in islice(lines(text), 50)]
    if len(top) > 1 and all(map(_QUOTED_ROW.fullmatch, top)):
        notes.append("Each row is one quoted cell, which was split.")
        return _QUOTED_ROW.sub(lambda row: row[1].replace(b'""', b'"'), text)
    if top and all(map(_TUPLE.fullmatch, top)):
        notes.append("Each row is in brackets, which were removed.")
        return _TUPLE.sub(lambda row: row[1].replace(b"'", b'"'), text)
    return text


def without_legend(text: bytes, notes: list[str]) -> bytes:
    """BioGRID's TAB1 files open with a page that describes their columns."""
    if (end := text.find(b"\nINTERACTOR_A\tINTERACTOR_B\t", 0, 4 * _NEAR)) < 0:
        return text
    if text.startswith(b"INTERACTOR_A"):
        return text
    notes.append("Skipped the description above the header.")
    return b"\n" * text.count(b"\n", 0, end) + text[end:]


def without_footnotes(body: Delimited, notes: list[str]) -> Delimited:
    """Footnotes stand below the last empty row. Each is marked as one, or is a lone sentence."""
    gaps = list(_GAP.finditer(body.text, max(len(body.text) - _NEAR, 0)))
    if not gaps:
        return body
    end = gaps[-1].start() + 1
    rows = [row.cells for row in replace(body, text=body.text[end:]).records() if not row.comment]
    if not rows or not all(map(_is_footnote, rows)):
        return body
    above = replace(body, text=body.text[:end])
    if not any(len(row.cells) > 1 for row in islice(above.records(), 100) if not row.comment):
        return body
    notes.append(f"Skipped {counted(len(rows), 'line')} of footnotes: {quoted(' '.join(rows[0]))}.")
    return above


def _is_footnote(cells: list[str]) -> bool:
    sentence = len(cells) == 1 and cells[0].count(" ") > 3
    return sentence or bool(_FOOTNOTE.match(" ".join(cells)))
