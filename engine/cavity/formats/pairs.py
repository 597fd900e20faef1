"""Two-column tables of names: the truth, and known pairs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.core.errors import InputError
from cavity.core.text import counted, quoted
from cavity.formats import limits
from cavity.formats.cells import tidy
from cavity.formats.frames import rows_of
from cavity.formats.options import TableOptions
from cavity.formats.source import Source
from cavity.formats.tables.columns import name_columns
from cavity.formats.tables.delimited import open_table
from cavity.formats.tables.header import may_be_numbered
from cavity.formats.tables.layouts import note_unused
from cavity.formats.tables.scan import Layout, scan
from cavity.kernels.arrays import Ints


@dataclass(frozen=True)
class Pairs:
    """The first row may be a header in unusual words: only the inputs' names can tell."""

    name: str
    rows: list[tuple[str, str]]
    notes: tuple[str, ...] = ()

    def locate(self, a: Mapping[str, int], b: Mapping[str, int]) -> tuple[Ints, list[str]]:
        """The distinct pairs whose names both exist, as indices of shape (n, 2), and notes."""
        rows, notes = self.rows, []
        if len(rows) > 1 and all((_indices(rows[0], side) < 0).all() for side in (a, b)):
            notes.append(f"The first row of {self.name} names nothing in the inputs: a header.")
            rows = rows[1:]
        names = [name for row in rows for name in row]
        ends = np.arange(len(names), dtype=np.int32).reshape(-1, 2)
        pairs, _, more = located(self.name, names, ends, a, b)
        return np.unique(pairs, axis=0), notes + more


def _indices(names: Sequence[str], side: Mapping[str, int]) -> Ints:
    """−1 for an unknown name. Tables tidy their names, which other inputs may not have done."""
    tidied = {tidy(name): at for name, at in side.items() if not name.isascii()}
    return np.array([side.get(name, tidied.get(name, -1)) for name in names], np.int32)


def located(
    name: str, names: Sequence[str], ends: Ints, a: Mapping[str, int], b: Mapping[str, int]
) -> tuple[Ints, NDArray[np.bool_], list[str]]:
    """The rows of `names[ends]` that are in `a` and `b`, as their indices; which rows; notes."""
    in_a, in_b = _indices(names, a), _indices(names, b)
    pairs, swapped = (np.column_stack([in_a[x], in_b[y]]) for x, y in (ends.T, ends.T[::-1]))
    kept, kept_swapped = (np.asarray(rows.min(axis=1) >= 0) for rows in (pairs, swapped))
    notes = []
    if kept_swapped.sum() > 2 * kept.sum():
        notes.append(f"The columns of {name} are swapped; it was read the other way.")
        pairs, kept = swapped, kept_swapped
    if not kept.any():
        raise InputError(
            f"No row of {name} names something in both inputs: {quoted(names[ends[0, 0]])} and "
            f"{quoted(names[ends[0, 1]])}, for example. Use the same names as the two inputs do."
        )
    if unknown := int((~kept).sum()):
        notes.append(
            f"Left out {counted(unknown, 'row')} of {name} with a name that is not in the inputs."
        )
    return pairs[kept], kept, notes


def read_pairs(source: Source, options: TableOptions) -> Pairs:
    notes: list[str] = []
    table = open_table(source, options, notes)
    first, second = name_columns(table, options.columns)
    if not (table.header or table.skip or options.columns) and may_be_numbered(table.sample):
        notes.append("Column 1 holds row numbers.")  # pairs have no use for a third number
        first, second, table = 1, 2, replace(table, skip=1)
    notes.append(f"Names: columns {table.label(first)} and {table.label(second)}.")
    loose = table.body.separator in ", " and options.columns is None
    partial = table.body.separator != " "  # lists of orthologues keep the genes that have none
    layout = Layout(first, second, widest=table.width if loose else None, partial=partial)
    note_unused(table, layout, notes)
    links = scan(table, layout, notes)
    if not len(links.ends):
        raise InputError(
            f"No row of {source.name} has names in both columns {first + 1} and {second + 1}. "
            "Complete the rows, or set the columns option."
        )
    if links.passed:
        notes.append(f"Left out {counted(links.passed, 'row')} with an empty cell for a name.")
    limits.within(source.name, len(links.ends), limits.MOST_ROWS, "rows")
    rows = [(links.names[x], links.names[y]) for x, y in links.ends.tolist()]
    return Pairs(source.name, rows, tuple(notes))


def describe_pairs(pairs: Pairs) -> dict[str, Any]:
    return {
        "rows": len(pairs.rows),
        "notes": list(pairs.notes),
        "text": counted(len(pairs.rows), "row"),
        "preview": {"columns": ["first", "second"], "rows": [list(r) for r in pairs.rows[:8]]},
    }


def convert_pairs(value: Any) -> Pairs:
    """From a dictionary, or a list, array or frame of pairs."""
    if isinstance(value, Pairs):
        return value
    try:
        items = value.items() if isinstance(value, Mapping) else rows_of(value)
        rows = [(str(x), str(y)) for x, y in items]
    except (TypeError, ValueError):
        rows = []
    if not rows:
        raise InputError("Give pairs as a path, a dictionary or a list of (name, name).")
    return Pairs("the given pairs", rows)
