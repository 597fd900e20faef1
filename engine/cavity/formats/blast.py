"""BLAST's tabular output: outfmt 6, and outfmt 7, which names its fields in a comment."""

import re
from dataclasses import replace

from cavity.formats.cells import is_number
from cavity.formats.tables.delimited import TextTable

_STANDARD = [
    *("qseqid", "sseqid", "pident", "length", "mismatch", "gapopen"),
    *("qstart", "qend", "sstart", "send", "evalue", "bitscore"),
]
_MADE_UP = re.compile(r"([VX]|Column ?)?\d*")
"""The headings that R, pandas and Excel give to a table that had none."""
_SPELLED_OUT = {"query": "qseqid", "subject": "sseqid"}


def as_blast(table: TextTable) -> TextTable | None:
    """The table with BLAST's short names as its headings, if BLAST wrote it."""
    if not all(map(_MADE_UP.fullmatch, table.headings)):
        return None
    for comment in reversed(table.preamble):
        if comment.startswith("Fields:"):
            fields = [field.strip() for field in comment.removeprefix("Fields:").split(",")]
            return replace(table, header=(0, list(map(_short, fields))), skip=0)
    skip = table.skip if table.header else 0
    if all(_is_standard(row[skip:]) for row in table.sample[:20]):
        extra = [""] * (table.width - skip - len(_STANDARD))
        return replace(table, header=(0, [""] * skip + _STANDARD + extra), skip=skip)
    return None


def _short(field: str) -> str:
    if side := re.fullmatch(r"(query|subject) (id|acc\.?|acc\.ver|gi)", field, re.I):
        return _SPELLED_OUT[side[1].lower()]
    return "raw" if field == "score" else field


def _is_standard(row: list[str]) -> bool:
    if len(row) < len(_STANDARD) or not all(map(is_number, row[2:12])):
        return False
    counts = [cell.removesuffix(".0") for cell in row[3:10]]
    return all(map(str.isdigit, counts)) and "0" not in (counts[0], *counts[3:])
