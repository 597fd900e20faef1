"""Which columns of a table hold the two names and the number."""

import re

from cavity.core.errors import SettingError
from cavity.core.text import quoted
from cavity.formats.cells import is_number
from cavity.formats.tables import headings
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.header import column_of, holds_fractions, mostly_numbers

_TIMESTAMP = re.compile(r"[89]\d{8}|1\d{9}|1\d{12}")
_PUBMED_ID = re.compile(r"\d{7,8}")
_ARROW = re.compile(r"<?[-=]+>?|[:→↔]")
_MOST_CANDIDATES = 60


def stated_column(table: TextTable, wanted: str, option: str) -> int:
    """The column that a user named by its heading, or by its number from 1."""
    wanted = wanted.strip()
    width = max(table.width, *map(len, table.sample))
    if re.fullmatch("[0-9]{1,6}", wanted) and 1 <= int(wanted) <= width:
        return int(wanted) - 1
    if (at := headings.find(table.headings, wanted)) is not None:
        return at
    listed = ", ".join(map(table.label, range(min(width, 40))))
    raise SettingError(
        f"{table.name} has no column {quoted(wanted)}. Choose from {listed}.", option
    )


def layer_column(table: TextTable, stated: str | None) -> int | None:
    return None if stated is None else stated_column(table, stated, "layer")


def name_columns(table: TextTable, stated: str | None, layer: int | None = None) -> tuple[int, int]:
    if stated is not None:
        ends = [stated_column(table, part, "columns") for part in stated.split(",")]
        if len(ends) != 2 or ends[0] == ends[1]:
            raise SettingError("Give two different columns of names, such as 1,2.", "columns")
        return ends[0], ends[1]
    usable = [
        at
        for at in range(table.skip, min(table.width, _MOST_CANDIDATES))
        if at != layer and not holds_fractions(column_of(table.sample[:50], at))
    ]
    for first, second in headings.paired(table.headings):
        named = headings.is_naming(table.headings[first])
        if {first, second} <= set(usable) and (named or first in usable[:2]):
            return first, second
    if offset := headings.second_record(table.headings[table.skip :]):
        return table.skip, table.skip + offset
    if _has_ids_beside_names(table):
        return table.skip, table.skip + 2
    weight = headings.weight_heading(table.headings)
    usable = [at for at in usable if at != weight and _is_used(table, at)]
    worded = [at for at in usable if not mostly_numbers(column_of(table.sample, at))]
    if len(usable) > 1 and (table.header or worded[:2] == usable[:2]):
        if len(usable) > 2 and table.header and headings.is_relation(table.headings[usable[1]]):
            del usable[1]
        return usable[0], usable[1]
    if len(worded) == 2 and set.intersection(*({*column_of(table.sample, at)} for at in worded)):
        return worded[0], worded[1]  # a number before or between the names
    first, second, *_ = (at for at in range(table.skip, table.skip + 3) if at != layer)
    return first, second


def _is_used(table: TextTable, at: int) -> bool:
    """Whether a column holds more than nothing, or than the arrow in `a -> b`."""
    cells = column_of(table.sample, at)
    if table.width > table.skip + 2 and all(map(_ARROW.fullmatch, cells)):
        return False
    return at < len(table.headings) if table.header else bool(cells)


def _has_ids_beside_names(table: TextTable) -> bool:
    """As in HIPPIE, without a header: a name, its number, the other name, and its number."""
    rows = [row[table.skip : table.skip + 4] for row in table.sample]
    if table.header or any(len(row) < 4 for row in rows):
        return False
    known = [(row[at], row[at + 1]) for row in rows for at in (0, 2) if row[at] and row[at + 1]]
    names, numbers = {name for name, _ in known}, {number for _, number in known}
    if mostly_numbers(list(names)) or sum(map(str.isdigit, numbers)) < 0.9 * len(numbers):
        return False
    return len(known) > 3 and min(len(names), len(numbers)) > 0.9 * len(set(known))


def number_column(
    table: TextTable, ends: tuple[int, int], stated: str | None, layer: int | None = None
) -> int | None:
    """The column of weights or scores. Without a header it may be one that only later rows fill."""
    if stated is not None:
        if (at := stated_column(table, stated, "weight")) in ends:
            raise SettingError(f"Column {at + 1} of {table.name} holds names.", "weight")
        return at
    free = [
        at
        for at in range(table.skip, min(table.width, _MOST_CANDIDATES))
        if at not in (*ends, layer)
    ]
    titles = [table.headings[at] if at < len(table.headings) else "" for at in free]
    if (named := headings.weight_heading(titles)) is not None:
        cells = column_of(table.sample, free[named])
        if "weight" in titles[named].lower() or not cells or any(map(is_number, cells)):
            return free[named]
    numeric = [
        at
        for at, title in zip(free, titles, strict=True)
        if headings.may_be_weight(title) and holds_measures(column_of(table.sample, at))
    ]
    following = max(ends) + 1 + (layer == max(ends) + 1)
    if not table.header:
        beside = _has_ids_beside_names(table)
        numeric = [
            at
            for at in numeric
            if not (beside and at - 1 in ends)
            and (at == following or not all(map(_PUBMED_ID.fullmatch, column_of(table.sample, at))))
        ]
        if beside:
            return numeric[0] if numeric else None
    if following in numeric or len(numeric) == 1:
        return following if following in numeric else numeric[0]
    cells = column_of(table.sample, following)
    return None if table.header or (cells and not holds_measures(cells)) else following


def holds_measures(cells: list[str]) -> bool:
    return mostly_numbers(cells) and not all(map(_TIMESTAMP.fullmatch, cells))
