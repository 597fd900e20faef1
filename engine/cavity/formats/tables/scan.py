"""Read two columns of names and one of numbers from every row of a table.

Python reads any row. In a large file a kernel takes the plain ones, and hands back at each row
that needs judgement or is at fault, so both give the same result and the same messages.
"""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

from cavity.core.text import quoted
from cavity.formats.cells import at_line, weight_at
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.tables.delimited import TextTable, note_comments
from cavity.formats.tables.splitting import Place

KERNEL_BYTES = 2**21
"""Below this size, Python finishes before numba has loaded."""


@dataclass(frozen=True)
class Layout:
    first: int
    second: int
    value: int | None = None
    decimal: str | None = "."
    widest: int | None = None
    """A row with more cells has a separator inside a name or a number."""
    required: bool = False
    """Whether every row must have a number."""
    partial: bool = False
    """Whether a row that leaves a name's cell empty is passed over."""
    extract: Callable[[str], str] | None = None
    """Finds the number inside a cell that holds more."""
    layer: int | None = None
    extract_kind: Callable[[str], str] = str


def scan(table: TextTable, layout: Layout, notes: list[str]) -> EdgeRows:
    links = EdgeRows(table.name, notes)
    for at, column in enumerate((layout.first, layout.second, layout.value)):
        if column is not None and column < len(table.headings) and table.headings[column]:
            links.headings[at] = table.headings[column]
    place: Place | None = table.start
    comments = len(table.preamble)
    if len(table.body.text) < KERNEL_BYTES or layout.layer is not None:
        comments += _read(table, layout, links, table.start, None)[1]
    else:
        from cavity.formats.tables.scan_kernel import Scanner

        scanner, turn = Scanner(table.body, layout, links), 1
        while place is not None:
            reached = scanner.advance(place)
            turn = 1 if reached.line - place.line > 8 else min(2 * turn, 4096)
            place, skipped = _read(table, layout, links, reached, turn)
            comments += skipped
    note_comments(comments, notes)
    return links


def _read(
    table: TextTable, layout: Layout, links: EdgeRows, place: Place, most: int | None
) -> tuple[Place | None, int]:
    """Read up to `most` rows. Returns where to go on, if anywhere, and the comments passed."""
    after, comments = None, 0
    name, text, last = table.name, table.body.text, max(layout.first, layout.second)
    for record in islice(table.body.records(place), most):
        line, cells, start, after, comment = record
        if comment:
            comments += 1
            continue
        if len(cells) <= last or not (cells[layout.first] and cells[layout.second]):
            if layout.partial and table.body.separator.encode() in text[start : after.offset]:
                links.passed += 1
                continue
            raise at_line(
                name,
                line,
                f"({quoted(' '.join(filter(None, cells)))}) lacks a name: columns "
                f"{layout.first + 1} and {layout.second + 1} must each hold one. "
                "Complete or remove the line.",
            )
        if layout.widest and len(cells) > layout.widest:
            raise at_line(
                name,
                line,
                f"has {len(cells)} columns where the table has {layout.widest}. Put quotes "
                "around a name or number that holds the separator, or set the columns option.",
            )
        ends = cells[layout.first], cells[layout.second]
        if after.line > line + 1 and any(re.search(r"\n.*[\t,;]", end) for end in ends):
            raise at_line(name, line, "opens a quote that swallows the next rows. Close it.")
        value = math.nan
        if layout.value is not None and layout.value < len(cells):
            cell = layout.extract(cells[layout.value]) if layout.extract else cells[layout.value]
            value = weight_at(name, line, cell, layout.decimal)
        if layout.required and math.isnan(value):
            raise at_line(name, line, "has no score. Complete or remove the line.")
        links.add(links.node(ends[0]), links.node(ends[1]), value)
        if layout.layer is not None:
            links.mark([layout.extract_kind("".join(cells[layout.layer : layout.layer + 1]))])
    return after, comments
