"""Check by their contents the columns that position and headings propose as names and weights."""

import re
from itertools import combinations, pairwise

from cavity.core.errors import SettingError
from cavity.core.notes import Caution, WeightCaution
from cavity.core.text import quoted
from cavity.formats.choice import Reading, likeliest
from cavity.formats.tables import headings
from cavity.formats.tables.columns import holds_measures
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.header import column_of, holds_fractions, mostly_numbers

Ends = tuple[int, int]

_ROW_KEY = re.compile(
    r"(edge|interaction|synapse|connect\w*|link|pair|row|record|entry|event|contact|relation\w*|ppi)"
    r"(id|identifier|no|nr|number|index|key|ac|accession)?|id|no|index|key|uuid|suid"
)
_GROUP = re.compile(r"complex|cluster|module|pathway|geneset")
_MEMBERS = re.compile(r"subunits|members|components|participants|molecules|genes|proteins|accs")
_LIST = re.compile(r"(?:[A-Za-z][\w.:-]+|\d{3,}) ?(?:[;,] ?(?:[A-Za-z][\w.:-]+|\d{3,}))+;?")
_COUNTS = re.compile(r"count|^n(um\w*)?$|number(of|$)|synapses|freq|amount|flow|capacity|sign")
_PUBLICATION = re.compile(r"\d{7,8}([;,|] ?\d+)*")
_MOST_COLUMNS = 16


def _heading(table: TextTable, at: int) -> str:
    return table.headings[at] if at < len(table.headings) else ""


def checked_ends(
    table: TextTable, proposed: Ends, layer: int | None, one_network: bool, notes: list[str]
) -> Ends:
    """The proposed columns of names, unless another two are better supported."""
    cells = {
        at: column_of(table.sample, at) for at in range(table.skip, table.width)[:_MOST_COLUMNS]
    }
    weight = headings.weight_heading(table.headings)
    usable = [
        at
        for at, own in cells.items()
        if at not in (layer, weight) and len(own) == len(table.sample) and not holds_fractions(own)
    ]
    rivals = [pair for pair in combinations(usable, 2) if set(pair) != set(proposed)]
    if not rivals or not set(proposed) <= set(usable):
        return proposed
    paired = {frozenset(pair): pair for pair in headings.paired(table.headings, wider=True)}
    if frozenset(proposed) in paired:
        return paired[frozenset(proposed)]

    def reading(pair: Ends, prior: float) -> Reading[Ends]:
        own = [cells[at] for at in pair]
        support = prior + 4 * (frozenset(pair) in paired) + one_network * _sharing(*own)
        for at, ours, theirs in zip(pair, own, own[::-1], strict=True):
            support -= _key_signs(
                _heading(table, at), ours, theirs, one_network and at == usable[0]
            )
        pair = paired.get(frozenset(pair), pair)
        what = f"names in columns {table.label(pair[0])} and {table.label(pair[1])}"
        return Reading(f"a table with {what}", support, f"{pair[0] + 1},{pair[1] + 1}", pair)

    first = reading(proposed, 3)
    rival = max((reading(pair, 0) for pair in rivals), key=lambda reading: reading.support)
    ends = likeliest(table.name, "columns", (first, rival), notes)
    others = [at for at in usable if at not in ends and not mostly_numbers(cells[at])]
    varied = any(2 * len(set(cells[at])) > len(table.sample) > 3 for at in others)
    if one_network and varied and ends == proposed and (first.support, rival.support) == (3, 0):
        notes.append(
            Caution(
                "Nothing but their place shows which columns hold the names. If they are others, "
                "set the columns option."
            )
        )
    return ends


def _sharing(first: list[str], second: list[str]) -> float:
    """The two ends of a network's edges draw on the same names. So do small numbers, by chance."""
    ours, theirs = set(first), set(second)
    if min(len(ours), len(theirs)) < 2 or sum(map(str.__eq__, first, second)) > len(first) / 2:
        return 0
    if len(ours | theirs) ** 2 < len(first):
        return 0  # too few to make so many edges: kinds, not names
    share = len(ours & theirs) / min(len(ours), len(theirs))
    if mostly_numbers(first[:50]):
        return float(share > 0.3 and len(first) >= 10)
    return 3.0 * (share > 0.02)


def _key_signs(heading: str, cells: list[str], partner: list[str], leads: bool) -> float:
    """How much a column looks as if it told the rows apart, and named no node."""
    if len(set(cells)) < len(cells):
        return 0
    apart = set(cells).isdisjoint(partner)
    if _ROW_KEY.fullmatch(headings.key(heading)) and (apart or not mostly_numbers(partner)):
        return 6 if apart else 0
    if not (leads and apart and len(cells) > 2):
        return 0
    numbers = [re.sub(r"\D", "", cell)[:18] for cell in cells]
    rising = all(numbers) and all(int(x) < int(y) for x, y in pairwise(numbers))
    if all(map(str.isdigit, partner)):
        return 2.5 * (rising and len(cells) >= 10) * (len(set(partner)) > 5)
    return 2.0 * (rising or len(cells) >= 10)


def refuse_lists(table: TextTable, ends: Ends, notes: list[str]) -> None:
    """A row of a complex and its subunits is no edge."""
    keys = [headings.key(heading) for heading in table.headings[:60]]
    grouped = any(map(_GROUP.search, keys)) and not headings.paired(table.headings, wider=True)
    for at in range(len(keys)) if grouped else ends:
        cells = column_of(table.sample[:100], at)
        if grouped and _MEMBERS.search(keys[at]):
            lists = [cell for cell in cells if re.search(r"\w[)\]'\"]?[;,| ]+['\"]?\w", cell)]
        else:
            lists = [cell for cell in cells if at in ends and _LIST.fullmatch(cell)]
        if 2 * len(lists) > len(cells) or (grouped and at not in ends and lists):
            raise SettingError(
                f"{table.name} looks like a list of complexes or other groups, not of edges: "
                f"column {table.label(at)} holds several names, as in {quoted(lists[0])}. Give a "
                "row for each pair. For a node and its neighbours, set the layout option to "
                "neighbours; to take each cell as one name, set the columns option.",
                "columns",
            )
        if 10 * len(lists) > len(cells):
            notes.append(Caution(f"A cell such as {quoted(lists[0])} is read as one name."))
    if grouped and any(_GROUP.search(keys[at]) for at in ends if at < len(keys)):
        notes.append(
            Caution("Complexes or groups are read as nodes; their members are not joined.")
        )


def checked_weight(
    table: TextTable, ends: Ends, proposed: int | None, layer: int | None, notes: list[str]
) -> int | None:
    """The proposed column of weights, unless it holds identifiers. A guess earns a caution."""
    if proposed is not None and not column_of(table.sample, proposed):
        return proposed
    free = [at for at in range(table.skip, min(table.width, 60)) if at not in (*ends, layer)]
    numeric = [at for at in free if holds_measures(column_of(table.sample, at))]
    headed = [at for at in numeric if headings.weight_heading([_heading(table, at)]) is not None]
    if proposed is not None and headings.weight_heading([_heading(table, proposed)]) is not None:
        if len(headed) > 1 and not headings.is_plain_weight(_heading(table, proposed)):
            notes.append(_guess(table, proposed, "one of several scores"))
        return proposed
    numeric = [at for at in numeric if headings.may_be_weight(_heading(table, at))]
    reasons = {at: _no_weight(table, ends, at) for at in {*numeric, proposed} if at is not None}
    left = [at for at in numeric if not reasons[at]]
    chosen = proposed
    if proposed is None or reasons[proposed]:
        fractions = [at for at in left if holds_fractions(column_of(table.sample, at))]
        chosen = fractions[0] if proposed is not None and len(fractions) == 1 else None
    if chosen is None:
        if left or (proposed is not None and not table.header):
            at = left[0] if left else proposed or 0
            seems = f", which seems to hold {reasons[at]}," if reasons[at] else ""
            notes.append(
                WeightCaution(
                    f"Column {table.label(at)}{seems} is not used. If it holds weights, set the "
                    f"weight option to {at + 1}."
                )
            )
    elif table.header and not _COUNTS.search(headings.key(_heading(table, chosen))):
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
    cells, heading = column_of(table.sample, at), _heading(table, at)
    paired = any(at in pair for pair in headings.paired(table.headings, wider=True))
    if paired and not re.fullmatch(r"(v|x|col(umn)?)?\d+", headings.key(heading)):
        return "a property of one end"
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
        if repeated and alike and min(sizes) >= max(0.97 * len(distinct), 3):
            return True
    return False
