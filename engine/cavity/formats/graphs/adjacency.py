"""Rows of a node and all its neighbours, with nothing to announce them: `a b c` or `a: b, c`."""

import re
from collections.abc import Iterator
from itertools import islice

from cavity.formats.cells import at_line, is_number
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.lines import lines
from cavity.formats.tables.header import is_header, usual_width
from cavity.formats.tables.splitting import Delimited

_Rows = list[list[str]]
_WITH_COLON = re.compile(
    r"([^\s,;:]++|[^\t,;:]++(?=:\s*+[\[{])) ?:(?:\s++|$|(?<=\d:)(?=\d++,))(.*)"
)
_HEADING = re.compile(r"neighbou?rs|targets|partners|adjacen|successors|friends", re.I)
_MOST_ROWS = 20_000


def _has_colons(body: Delimited) -> bool:
    top = [content for _, content in islice(lines(body.text, ("#",)), 50)]
    return len(top) > 1 and all(map(_WITH_COLON.fullmatch, top[len(top) > 3 :]))


def _rows(body: Delimited) -> Iterator[tuple[int, list[str]]]:
    if not _has_colons(body):
        yield from ((row.line, row.cells) for row in body.records() if not row.comment)
        return
    for at, (line, content) in enumerate(lines(body.text, ("#",))):
        if found := _WITH_COLON.fullmatch(content):
            cells = re.split("[,;]" if re.search("[,;]", found[2]) else r"\s", found[2])
            yield line, [cell.strip(" \t'\"[]{}") for cell in (found[1], *cells)]
        elif at:
            raise at_line(body.name, line, "should hold a node, a colon and its neighbours.")


def _opening(rows: _Rows, size: int) -> int:
    """How many rows come before the lists: headings, or a count of the `size` rows in all."""
    top = rows[0]
    if len(top) < 3 and top[0] == str(size - 1) and all(map(str.isdigit, top)):
        ids = {row[0] for row in rows[1:]}
        return int(top[0] in ids or not any(top[0] in row for row in rows[1:]))
    return int(len(top) == 2 and bool(_HEADING.search(top[1])) and is_header(top, rows[1:20]))


def adjacency_support(body: Delimited, sample: _Rows) -> tuple[float, float] | None:
    """For lists of neighbours and for lists of groups' members, where a table has 0."""
    if _has_colons(body):
        cells = [cell for _, row in islice(_rows(body), 50) for cell in row]
        return None if any(is_number(x) and not x.isdigit() for x in cells) else (8, -8)
    if max(map(len, sample)) < 3 or len(sample) < 2:
        return None
    if _opening(sample, -1):
        return 8, -8
    widths = {len(row) for row in sample[len(sample) > 3 :]}
    if len({row[0] for row in sample}) < len(sample) - 1 and len(widths) < 3:
        return None
    rows = list(islice((row for _, row in _rows(body)), _MOST_ROWS if len(widths) > 2 else 500))
    rows = rows[_opening(rows, len(rows)) :]
    if _gives_degrees(rows):
        return 8, -8
    return _support(rows, whole=len(rows) < 499 or (len(widths) > 2 and len(rows) < _MOST_ROWS - 1))


def _support(rows: _Rows, whole: bool) -> tuple[float, float] | None:
    heads = {row[0] for row in rows}
    further = [cell for row in rows[:500] for cell in row[2:200]]
    numbered = all(head.isdigit() for head in heads)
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
        return 8, -8
    widths = {len(row) for row in rows}
    named = heads | {row[1] for row in rows if len(row) > 1}
    known = sum(cell in named for cell in further) / len(further)
    closed = sum(cell in heads for cell in further) / len(further)
    if len(widths) == 1:  # nearest neighbours, or more columns about each edge
        alike = once and known > 0.9 and len(rows) > 5 and (usual_width(rows) > 4 or not numbered)
        return (0, -8) if alike else None
    if numbered:
        if not once or (whole and known < 0.5 and max(widths) < 4):
            return None
        return (0, -8) if widths <= {2, 3} else (6, -8)  # or a weight in some rows only
    if widths == {2, 3} and 4 * sum(len(row) > 2 for row in rows) <= len(rows):
        return None  # an edge list with the separator inside a few names
    if once and (closed >= 0.5 or (1 in widths and known >= 0.5)):
        return 6, 0
    if known >= 0.2 or (len(widths) > 2 and all(re.fullmatch(r"\S*\d\S*", x) for x in further)):
        return 4, 4
    return None


def _gives_degrees(rows: _Rows) -> bool:
    """As in `NODE COUNT NEIGHBOURS…`."""
    return len(set(map(len, rows))) > 1 and all(row[1:2] == [str(len(row) - 2)] for row in rows)


def read_adjacency(body: Delimited, header: bool | None, notes: list[str]) -> EdgeRows:
    links = EdgeRows(body.name, notes)
    top = [row for _, row in islice(_rows(body), _MOST_ROWS)]
    size = len(top) if len(top) < _MOST_ROWS else sum(1 for _ in _rows(body))
    skip = _opening(top, size) if header is None and top else int(bool(header))
    if skip:
        notes.append("The first row is a header.")
    first = 1 + _gives_degrees(top[skip:])
    packed = all(len(row) < 3 for row in top)  # all neighbours in one cell
    for line, cells in islice(_rows(body), skip, None):
        if not cells[0]:
            raise at_line(body.name, line, "names no node before its neighbours. Complete it.")
        source = links.node(cells[0])
        others = re.split("[,;|]", "".join(cells[1:])) if packed else cells[first:]
        for other in filter(None, (x.strip(" '\"[]") if packed else x for x in others)):
            links.add(source, links.node(other))
    return links
