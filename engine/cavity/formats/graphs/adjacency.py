"""Rows of a node and all its neighbours, with nothing to announce them: `a b c` or `a: b, c`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cavity.core.errors import InputError
from cavity.formats.cells import at_line, is_number, weight_at
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.lines import lines
from cavity.formats.options import GraphOptions
from cavity.formats.tables import headings
from cavity.formats.tables.header import is_header, is_sure_header, usual_width
from cavity.formats.tables.splitting import Delimited

_Rows = list[list[str]]
_Support = tuple[float, float] | None
"""For lists of neighbours and for lists of groups' members, where a table has 0."""

_SURE, _EITHER = (8, -8), (2, 2)
_WITH_COLON = re.compile(r"([^\s,;:]++|[^\t,;:]++(?=:\s*+[\[{])) ?:(?:\s++|$)(.*)")
_WITH_SIGN = re.compile(r"([^\s,;:]{1,200}?) ?(?::|->|=>|→)\s*+([^:]*+)")
_WEIGHED = re.compile(r"([^\s,:]++):?((?:\s++[^\s,:]++[,:][-\d.]++)*+)")
_HEADING = re.compile(r"neighbou?rs|targets|partners|interactors|adjacen|successors|friends", re.I)
_MOST_ROWS = 20_000


@dataclass(frozen=True)
class _Style:
    line: re.Pattern[str] | None = None
    """Finds the node and its list in a line. Without it, they are a table's cells."""
    inner: str | None = None
    """What divides the neighbours, if they share a cell."""

    def rows(self, body: Delimited) -> Iterator[tuple[int, list[str]]]:
        if self.line is None:
            for row in body.records():
                if not row.comment:
                    yield row.line, self._cells(row.cells[0], *row.cells[1:])
            return
        for at, (line, content) in enumerate(lines(body.text, ("#",))):
            if found := self.line.fullmatch(content):
                yield line, self._cells(found[1].strip("'\""), found[2])
            elif at:
                raise at_line(body.name, line, "should hold a node and its neighbours. Correct it.")

    def _cells(self, node: str, *others: str) -> list[str]:
        if self.inner is None:
            return [node, *others]
        parts = (x.strip(" \t'\"[]{}") for cell in others for x in re.split(self.inner, cell))
        return [node, *filter(None, parts)]

    def first_rows(self, body: Delimited, count: int) -> _Rows:
        rows = []
        try:
            for _, row in islice(self.rows(body), count):
                rows.append(row)
        except InputError:
            pass  # reading will say so
        return rows


def _styles(body: Delimited, sample: _Rows) -> Iterator[_Style]:
    """The ways other than a cell each in which the first lines could list neighbours."""
    top = [content for _, content in islice(lines(body.text, ("#",)), 50)]
    for pattern in (_WEIGHED, _WITH_COLON, _WITH_SIGN):
        if len(top) > 1 and all(map(pattern.fullmatch, top[len(top) > 3 :])):
            found = [x[2] for x in map(pattern.fullmatch, top) if x]
            marked = pattern is not _WEIGHED and re.search("[,;]", "".join(found))
            yield _Style(pattern, "[,;]" if marked else r"\s")
    if max(map(len, sample)) == 2:
        cells = "".join(cell for row in sample for cell in row[1:])
        yield from (_Style(None, mark) for mark in ("[,;|]", " ") if re.search(mark, cells))


def _likeliest_style(body: Delimited, sample: _Rows) -> tuple[_Style, _Support]:
    """One that is borne out by the neighbours' having rows of their own, or else a cell each."""
    for style in _styles(body, sample):
        rows = style.first_rows(body, 500)
        widths = {len(row) for row in rows[1:]}
        if style.line is _WITH_COLON:
            if not any(is_number(x) and not x.isdigit() for row in rows[:50] for x in row):
                return style, _SURE
        elif len(widths) > 1 and len({row[0] for row in rows}) == len(rows):
            rows = style.first_rows(body, _MOST_ROWS)
            heads = {row[0] for row in rows}
            lists = [row[1:200] for row in rows[:500] if len(row) > 2]
            if style.line is _WEIGHED:
                lists = [[re.split("[,:]", cell)[0] for cell in own] for own in lists]
            listed = [cell for own in lists for cell in own]
            distinct = all(len(set(own)) == len(own) for own in lists)
            if distinct and 2 * sum(cell in heads for cell in listed) > len(listed) > 3:
                return style, _SURE
    return _Style(), None


def _opening(rows: _Rows, size: int) -> int:
    """How many rows come before the lists: headings, or a count of the `size` rows in all."""
    top = rows[0]
    if len(top) < 3 and top[0] == str(size - 1) and all(map(str.isdigit, top)):
        ids = {row[0] for row in rows[1:]}
        return int(top[0] in ids or not any(top[0] in row for row in rows[1:]))
    named = any(row[0] in top or top[0] in row for row in rows[1:500])
    return int(len(top) == 2 and bool(_HEADING.search(top[1])) and not named)


def adjacency_support(body: Delimited, sample: _Rows) -> _Support:
    if support := _likeliest_style(body, sample)[1]:
        return support
    if max(map(len, sample)) < 3 or len(sample) < 2:
        return None
    if _opening(sample, -1):
        return _SURE
    titles = next(at for at, row in enumerate(sample) if len(row) > 1)
    for at in range(titles, min(titles + 3, len(sample) - 1)):
        top, below = sample[at], sample[at + 1 :]
        named = sum(headings.is_naming(cell) and len(cell) > 2 for cell in top[:40]) > 1
        if (named and is_header(top, below)) or is_sure_header(top, below):
            return None
    widths = {len(row) for row in sample[len(sample) > 3 :]}
    if titles and len(set(map(len, sample[titles:]))) == 1:
        return None  # a table below its title
    if len({row[0] for row in sample}) < len(sample) - 1 and len(widths) < 3:
        return None
    rows = _Style().first_rows(body, _MOST_ROWS if len(widths) > 2 else 500)
    rows = rows[_opening(rows, len(rows)) :]
    if _gives_degrees(rows):
        return _SURE
    return _support(rows, whole=len(rows) < 499 or (len(widths) > 2 and len(rows) < _MOST_ROWS - 1))


def _support(rows: _Rows, whole: bool) -> _Support:
    heads = {row[0] for row in rows}
    further = [cell for row in rows[:500] for cell in row[2:200]]
    numbered = all(cell.isdigit() for row in rows for cell in row[:2])
    if not further or not all(all(row) and len(set(row[1:])) == len(row) - 1 for row in rows[:500]):
        return None
    if not all(map(str.isdigit, further)) if numbered else any(map(is_number, further[:500])):
        return None
    arcs = {(row[0], cell) for row in rows[:2000] for cell in row[1:200]}
    near = {row[0] for row in rows[:2000] if len(row) <= 200}
    inside = [(x, y) for x, y in arcs if y in near and x != y]
    once = len(heads) == len(rows)
    enough = len(inside) >= (max(len(arcs) - 1, 4) if whole and len(rows) <= 2000 else 20)
    if once and enough and all((y, x) in arcs for x, y in inside):
        return _SURE
    widths = {len(row) for row in rows}
    named = heads | {row[1] for row in rows if len(row) > 1}
    known = sum(cell in named for cell in further) / len(further)
    closed = sum(cell in heads for cell in further) / len(further)
    if len(widths) == 1:  # nearest neighbours, or more columns about each edge
        alike = once and closed > 0.9 and len(rows) > 5 and (usual_width(rows) > 4 or not numbered)
        return (0, -8) if alike else None
    if widths == {2, 3} and 4 * sum(len(row) > 2 for row in rows[numbered:]) <= len(rows):
        return None  # an edge list with a stray weight, or the separator inside a name
    groups = 4 if len(rows) < 10 and closed < 1 and 1 not in widths else -8  # too few to tell
    if numbered and once and (known >= 0.5 or not whole or (max(widths) > 3 and closed >= 0.3)):
        return (0, -8) if widths <= {2, 3} else (6, groups)  # or a weight in some rows only
    if once and not numbered and (closed >= 0.5 or (1 in widths and known >= 0.5)):
        return 6, groups
    varied = len(widths) > 2 and 10 * len(set(further)) > len(rows[:500])
    if varied and max(widths) > 4 and not any(" " in cell for cell in further):
        return _EITHER
    coded = len(widths) > 2 and all(re.fullmatch(r"\S*\d\S*", cell) for cell in further)
    return _EITHER if not numbered and (known >= 0.2 or coded) else None


def _gives_degrees(rows: _Rows) -> bool:
    """As in `NODE COUNT NEIGHBOURS…`."""
    return len(set(map(len, rows))) > 1 and all(row[1:2] == [str(len(row) - 2)] for row in rows)


def read_adjacency(
    body: Delimited, sample: _Rows, options: GraphOptions, notes: list[str]
) -> EdgeRows:
    style, support = _likeliest_style(body, sample)
    if not support:  # the user's word. A blank may be part of a name.
        marked = (own for own in _styles(body, sample) if own.inner == "[,;|]" or own.line)
        style = next((own for own in marked if own.line is not _WEIGHED), style)
    links, top = EdgeRows(body.name, notes), style.first_rows(body, _MOST_ROWS)
    size = len(top) if len(top) < _MOST_ROWS else sum(1 for _ in style.rows(body))
    skip = _opening(top, size) if options.header is None and top else int(bool(options.header))
    if skip:
        notes.append("The first row is a header.")
    first = 1 + _gives_degrees(top[skip:])
    for line, cells in islice(style.rows(body), skip, None):
        if not cells[0]:
            raise at_line(body.name, line, "names no node before its neighbours. Complete it.")
        source = links.node(cells[0])
        for cell in filter(None, cells[first:]):
            other, weight = re.split("[,:]", cell) if style.line is _WEIGHED else (cell, "")
            links.add(source, links.node(other), weight_at(body.name, line, weight))
    return links
