"""Check by its contents the column that position and headings propose as weights."""

import re
from itertools import pairwise

from cavity.core.notes import WeightCaution
from cavity.formats.tables import headings
from cavity.formats.tables.columns import holds_measures
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.ends import Ends
from cavity.formats.tables.header import column_of, holds_fractions

_COUNTS = re.compile(r"count|^n(br|um\w*)?$|number(of|$)|synapses|freq|amount|flow|capacity|sign")
_PUBLICATION = re.compile(r"\d{7,8}([;,|] ?\d+)*")
_TAXA = {3702, 4932, 6239, 7227, 7955, 9606, 10090, 10116, 83333, 284812, 511145, 559292}
"""NCBI's numbers for the model organisms."""


def checked_weight(
    table: TextTable, ends: Ends, proposed: int | None, layer: int | None, notes: list[str]
) -> int | None:
    """The proposed column of weights, unless it holds identifiers. A guess earns a caution."""
    if proposed is not None and not column_of(table.sample, proposed):
        return proposed
    free = [at for at in range(table.skip, min(table.width, 60)) if at not in (*ends, layer)]
    numeric = [at for at in free if holds_measures(column_of(table.sample, at))]
    headed = [at for at in numeric if headings.weight_heading([table.heading(at)]) is not None]
    if proposed is not None and headings.weight_heading([table.heading(proposed)]) is not None:
        if len(headed) > 1 and not headings.is_plain_weight(table.heading(proposed)):
            notes.append(_guess(table, proposed, "one of several scores"))
        return proposed
    numeric = [at for at in numeric if headings.may_be_weight(table.heading(at))]
    reasons = {at: _no_weight(table, ends, at) for at in {*numeric, proposed} if at is not None}
    left = [at for at in numeric if not reasons[at]]
    chosen = proposed
    if proposed is None or reasons[proposed]:
        fractions = [at for at in left if holds_fractions(column_of(table.sample, at))]
        chosen = fractions[0] if proposed is not None and len(fractions) == 1 else None
    if chosen is None:
        left = [at for at in left if not set(column_of(table.sample, at)) <= {"0", "1"}]
        if left or (proposed is not None and not table.header):
            at = left[0] if left else proposed or 0
            seems = f", which seems to hold {reasons[at]}," if reasons[at] else ""
            notes.append(
                WeightCaution(
                    f"Column {table.label(at)}{seems} is not used. If it holds weights, set the "
                    f"weight option to {at + 1}."
                )
            )
    elif table.header and not _COUNTS.search(headings.key(table.heading(chosen))):
        notes.append(_guess(table, chosen, "though its heading does not say so"))
    elif len(left) > 1 or chosen != proposed:
        notes.append(_guess(table, chosen, "one of several columns of numbers"))
    return chosen


def _guess(table: TextTable, at: int, why: str) -> str:
    return WeightCaution(
        f"The weights are taken from column {table.label(at)}, {why}. If that is wrong, set the "
        "weight option, or ignore weights."
    )


def _no_weight(table: TextTable, ends: Ends, at: int) -> str | None:
    """What a column of numbers holds instead of weights, if anything."""
    cells, heading = column_of(table.sample, at), table.heading(at)
    paired = any(at in pair for pair in headings.paired(table.headings, wider=True))
    if paired and not re.fullmatch(r"(v|x|col(umn)?)?\d+", headings.key(heading)):
        return "a property of one end"
    if {"x", "y"} <= set(map(headings.key, table.headings)) and headings.key(heading) == "z":
        return "coordinates"
    if _COUNTS.search(headings.key(heading)) and not headings.is_identifier(heading):
        return None
    if sum(map(bool, map(_PUBLICATION.fullmatch, cells))) > 0.8 * len(cells):
        return "publication numbers"
    if not all(re.fullmatch(r"\d{1,18}(\.0)?|-|NA", cell) for cell in cells):
        return None
    numbers = [int(cell.removesuffix(".0")) for cell in cells if cell[0].isdigit()]
    if headings.is_identifier(heading):
        return "identifiers"
    if len(numbers) > 2 and all(1900 <= number <= 2040 for number in numbers):
        return "years"
    if numbers and set(numbers) <= _TAXA:
        return "taxon numbers"
    rising = all(x <= y for x, y in pairwise(numbers)) and len(set(numbers)) > 1
    if at < min(ends) and len(numbers) > 2 and (rising or len(set(numbers)) == len(numbers) > 5):
        return "row ids or times"
    if len(numbers) > 19 and all(y == x + 1 for x, y in pairwise(numbers)):
        return "row numbers"
    if max(numbers, default=0) > 100 and _follows_names(table, ends, at):
        return "the nodes' own numbers"
    return None


def _follows_names(table: TextTable, ends: Ends, at: int) -> bool:
    """Whether each name always has the same number, and no other name has it."""
    views = [[(end, at)] for end in ends]
    views += [[(ends[0], at), (ends[1], at + 1)], [(ends[0], at - 1), (ends[1], at)]]
    for view in views:
        if any(column in ends for _, column in view):
            continue
        seen = [(row[x], row[y]) for row in table.sample for x, y in view if len(row) > max(x, y)]
        seen = [pair for pair in seen if pair[1] not in ("", "-", "NA")]
        distinct = set(seen)
        sizes = [len({pair[side] for pair in distinct}) for side in (0, 1)]
        repeated = len(seen) - len(distinct) >= (3 if len(view) == 1 else 1)
        alike = len(view) == 1 or len(seen) > len(table.sample)
        whole = all(number.removesuffix(".0").isdigit() for _, number in seen)
        if repeated and alike and whole and min(sizes) >= max(0.97 * len(distinct), 3):
            return True
    return False
