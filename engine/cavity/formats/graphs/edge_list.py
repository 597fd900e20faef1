"""Edge lists: two names a row, and perhaps a weight. STRING, SNAP and KONECT files are such."""

import re
from dataclasses import replace
from functools import partial

from cavity.core.text import quoted
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.options import GraphOptions
from cavity.formats.tables.columns import layer_column, name_columns, number_column
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.header import column_of, holds_fractions, may_be_numbered
from cavity.formats.tables.layouts import layout_of, note_unused
from cavity.formats.tables.scan import scan

_SPREADSHEET_ERRORS = ("#N/A", "#REF!", "#VALUE!", "#NAME?")


def read_edge_list(table: TextTable, options: GraphOptions, notes: list[str]) -> EdgeRows:
    if options.header is None:
        table = _without_sizes(table, notes)
    last = table.width - 1
    attributes = last > 1 and any(cell[0] == "{" for cell in column_of(table.sample, last))
    layer = last if attributes and options.layer else layer_column(table, options.layer)
    ends = name_columns(table, options.columns, layer)
    if attributes:
        attribute = options.weight or "weight"
        layout = layout_of(table, ends, None, options, notes)
        layout = replace(layout, value=last, extract=partial(attribute_in, attribute))
        notes.append(f"Weights: the attribute {quoted(attribute)} in column {last + 1}.")
    else:
        value = number_column(table, ends, options.weight, layer)
        layout = layout_of(table, ends, value, options, notes)
        if options.needs_weights and value is not None and column_of(table.sample, value):
            notes.append(f"Weights: column {table.label(value)}.")
    layout = replace(layout, value=layout.value if options.needs_weights else None, layer=layer)
    if attributes and options.layer:
        layout = replace(layout, extract_kind=partial(attribute_in, options.layer))
    note_unused(table, layout, notes)
    if not (table.header or options.columns) and ends == (0, 1) and may_be_numbered(table.sample):
        notes.append("Column 1 counts up. If it holds row numbers, set the columns option to 2,3.")
    links = scan(table, layout, notes)
    for error in filter(links.has, _SPREADSHEET_ERRORS):
        notes.append(f"A node is named {error}, a spreadsheet's error. Check its rows.")
    if any(re.search(r"\d\.0$|e\+\d", cell) for row in table.sample for cell in row[: ends[1] + 1]):
        _note_two_spellings(links)
    if options.columns is None and holds_fractions(column_of(table.sample, ends[1])):
        notes.append(f"Column {ends[1] + 1} holds fractions, but is read as names. Check it.")
    for comment in table.preamble[:5]:
        if re.match(r"Directed graph(?! \(each unordered)|asym\b", comment):
            links.directed = True
        elif re.match(r"Undirected graph|sym\b", comment):
            links.mutual = True
    return links


def _without_sizes(table: TextTable, notes: list[str]) -> TextTable:
    """A first line `NODES EDGES` or `NODES NODES EDGES` that the rest bears out is no edge."""
    first, *below = table.sample
    ids = [cell for row in below for cell in row[:2]]
    if table.header or len(below) < 5 or len(first) not in (2, 3) or len(set(first[:-1])) > 1:
        return table
    if not all(re.fullmatch("[0-9]{1,9}", cell) for cell in (*first, *ids)):
        return table
    nodes, count = int(first[0]), int(first[-1])
    unlike_an_edge = len(first) == 3 or count > nodes or len(first) < len(below[0])
    if max(map(int, ids)) > nodes or not unlike_an_edge:
        return table
    record = next(table.body.records(table.start))
    rows = table.body.text.rstrip().count(b"\n", record.after.offset) + 1
    if count != rows:
        return table
    notes.append(
        f"Line {record.line} counts the nodes and edges. If it is an edge, set the header option "
        "to false."
    )
    return replace(table, start=record.after, sample=below)


def _note_two_spellings(links: EdgeRows) -> None:
    """pandas writes 7 as `7.0` in a column that had a gap, and R writes 100000 as `1e+05`."""
    names = set(links.names)
    for name in links.names:
        if re.fullmatch(r"\d{1,15}\.0|\de\+0\d", name) and (whole := f"{float(name):.0f}") in names:
            links.notes.append(
                f"{quoted(whole)} and {quoted(name)} are different nodes. If they are one, save "
                "the names as text or whole numbers."
            )
            return


def attribute_in(name: str, cell: str) -> str:
    """A value in a Python dictionary as NetworkX prints it; NumPy 2 adds `np.float64(…)`."""
    if not cell.startswith("{"):
        return cell
    pattern = rf"""[{{,]\s*+['"]{re.escape(name)}['"]:\s*+(?:np\.\w++\()?['"]?([^,'")}}]*)"""
    found = re.search(pattern, cell)
    return found[1].strip() if found and found[1] != "None" else ""
