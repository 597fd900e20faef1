"""Check by their contents the two columns that position and headings propose as names."""

import re
from itertools import combinations, pairwise

from cavity.core.errors import SettingError
from cavity.core.notes import Caution
from cavity.core.text import quoted
from cavity.formats.choice import Reading, likeliest
from cavity.formats.tables import headings
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.header import column_of, holds_fractions, mostly_numbers

Ends = tuple[int, int]

_ROW_KEY = re.compile(
    r"(id)?(edge|interaction|synapse|connect\w*|link|pair|row|rec(ord)?|entry|event|contact|ppi|"
    r"relation\w*)(id|identifier|no|nr|number|index|key|ac|accession)?|(o|u|uu|su)?id|no|nr|index|key"
)
_GROUP = re.compile(r"complex|cluster|module|pathway|geneset")
_MEMBERS = re.compile(r"subunits|members|components|participants|molecules|genes|proteins|accs")
_NAME = r"(?:[A-Za-z][\w.:-]++|\d{3,}+)(?:\(\d++\))?"
_CODE = r"[A-Z][A-Z\d.-]{2,}+"
_LIST = re.compile(rf"{_NAME} ?(?:[;,] ?{_NAME})++;?")
_CODES = re.compile(rf"{_CODE}(?:\(\d++\))?(?:[;,| ] ?{_CODE}(?:\(\d++\))?)++;?")
_MOST_COLUMNS = 16


def _columns(table: TextTable) -> dict[int, list[str]]:
    """Those that are filled in every row, and hold no fractions."""
    cells = {
        at: column_of(table.spread, at) for at in range(table.skip, table.width)[:_MOST_COLUMNS]
    }
    full = {at: own for at, own in cells.items() if len(own) == len(table.spread)}
    return {at: own for at, own in full.items() if not holds_fractions(own[:100])}


def checked_ends(
    table: TextTable, proposed: Ends, layer: int | None, one_network: bool, notes: list[str]
) -> Ends:
    """The proposed columns of names, unless another two are better supported."""
    pairs, keys = (
        headings.paired(table.headings, wider=True),
        list(map(headings.key, table.headings)),
    )
    if min(proposed) > table.skip + 1 and {table.heading(at).lower() for at in proposed} == {
        "x",
        "y",
    }:
        pairs = [pair for pair in pairs if pair != proposed]
        if pairs or "z" in keys:  # then they are coordinates
            proposed = pairs[0] if pairs else (table.skip, table.skip + 1)
    paired = {frozenset(pair): pair for pair in pairs}
    if frozenset(proposed) in paired or table.width < table.skip + 3:
        return paired.get(frozenset(proposed), proposed)
    cells = _columns(table)
    for at in (layer, headings.weight_heading(table.headings)):
        cells.pop(-1 if at is None else at, None)
    if not set(proposed) <= set(cells):
        return proposed

    def merit(pair: Ends) -> float:
        shared = one_network * _sharing(*(cells[at] for at in pair))
        return 6 * (frozenset(pair) in paired) + shared

    def reading(pair: Ends, prior: float, contested: bool) -> Reading[Ends]:
        """A star's hub looks like a kind, and a tree's children like row numbers: such faults
        count only against columns that are `contested` by others with some merit."""
        own = [cells[at] for at in pair]
        support = prior + merit(pair) - 6 * (one_network and _are_aliases(*own))
        support -= 2 * (one_network and contested and _are_kinds(own[0]))
        for at, ours, theirs in zip(pair, own, own[::-1], strict=True):
            odd = ours[0].isdigit() and not theirs[0].isdigit()
            leads = one_network and at == min(cells) and (contested or odd)
            support -= _key_signs(table.heading(at), ours, theirs, leads)
        pair = paired.get(frozenset(pair), pair)
        what = f"names in columns {table.label(pair[0])} and {table.label(pair[1])}"
        return Reading(f"a table with {what}", support, f"{pair[0] + 1},{pair[1] + 1}", pair)

    rivals = [reading(x, 0, True) for x in combinations(cells, 2) if set(x) != set(proposed)]
    rivals = sorted(rivals, key=lambda rival: -rival.support)[:1]
    first = reading(proposed, 3, any(merit(rival.value) for rival in rivals))
    ends = likeliest(table.name, "columns", (first, *rivals), notes)
    numbered = table.skip and table.sample[0][table.skip - 1].isdigit()
    guessed = numbered and not (table.header and headings.is_counter(table.heading(table.skip - 1)))
    if one_network and guessed and cells[ends[0]][0].isdigit() and not merit(ends):
        remedy = f"set the columns option to {table.skip},{table.skip + 1}"
        notes.append(Caution(f"If column {table.skip} holds nodes and not row numbers, {remedy}."))
    others = [at for at in cells if at not in ends and not mostly_numbers(cells[at][:100])]
    varied = any(2 * len(set(cells[at])) > len(table.spread) > 3 for at in others)
    if one_network and varied and [own.support for own in (first, *rivals)] == [3, 0]:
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
    fewer, both = min(len(ours), len(theirs)), ours | theirs
    if fewer < 2 or ours.isdisjoint(theirs) or sum(map(str.__eq__, first, second)) > len(first) / 2:
        return 0
    if len(both) ** 2 < len(first):
        return 0  # too few to make so many edges: kinds, not names
    share = len(ours & theirs) / fewer
    if not mostly_numbers(first[:50]):
        return 4.5 * (share > 0.02)
    if not all(re.fullmatch("[0-9]{1,30}", cell) for cell in both):
        return 0
    low, high = sorted(max(map(int, own)) for own in (ours, theirs))
    chance = len(both) / (sorted(map(int, both))[len(both) // 2] * 2 + 1)
    if share > max(0.1, 10 * chance) and len(ours & theirs) > 1:
        return 4.5
    # Unrelated small numbers would meet in about one row of so many as there are numbers.
    loops = sum(map(str.__eq__, first, second)) > len(first) / len(both) / 3
    return (1.5 if fewer < 4 else 2) * (share > 0.5 and low > 0.7 * high and not loops)


def _are_aliases(first: list[str], second: list[str]) -> bool:
    """Whether each name comes again and again with the same other, as a gene does with its id."""
    pairs = len(set(zip(first, second, strict=True)))
    repeated = len(first) - pairs > max(1, len(first) / 20)
    return repeated and min(len(set(first)), len(set(second))) >= max(0.95 * pairs, 3)


def _are_kinds(cells: list[str]) -> bool:
    return len(set(cells)) <= 3 and len(cells) > 2 * len(set(cells)) + 1


def _key_signs(heading: str, cells: list[str], partner: list[str], leads: bool) -> float:
    """How much a column looks as if it told the rows apart, and named no node."""
    if len(set(cells)) < len(cells):
        return 0
    apart = set(cells).isdisjoint(partner)
    if _ROW_KEY.fullmatch(headings.key(heading)) and (apart or mostly_numbers(partner[:50])):
        return 6 if apart or len(set(cells) & set(partner)) < 0.2 * len(set(partner)) else 2
    if not leads or len(cells) < 3:
        return 0
    numbers = [int(re.sub("[^0-9]", "", cell)[:18] or -1) for cell in cells]
    rising = numbers[0] >= 0 and all(x < y for x, y in pairwise(numbers))
    if not all(re.fullmatch("[0-9]{1,30}", cell) for cell in partner):
        return 2.0 * apart * (rising or len(cells) >= 10)
    # In a tree's list of parents, the first column counts up too, but no further than the second.
    beyond = apart or not 0.8 < max(map(int, partner)) / max(numbers[-1], 1) < 1.1
    return (2.75 if apart else 2) * (rising and beyond and len(cells) > 7 and len(set(partner)) > 3)


def refuse_lists(table: TextTable, ends: Ends, notes: list[str]) -> None:
    """A row of a complex and its subunits is no edge."""
    keys = [headings.key(heading) for heading in table.headings[:60]]
    paired = headings.paired(table.headings, wider=True)
    grouped = any(map(_GROUP.search, keys)) and not paired
    for at in range(min(table.width, 60)):
        cells = column_of(table.sample[:100], at)
        if grouped and at < len(keys) and _MEMBERS.search(keys[at]):
            lists = [cell for cell in cells if re.search(r"\w[)\]'\"]?[;,| ]+['\"]?\w", cell)]
            refused = 2 * len(lists) > len(cells) or (at not in ends and bool(lists))
        else:
            lists = [cell for cell in cells if at in ends and _LIST.fullmatch(cell)]
            refused = 2 * len(lists) > len(cells)
            if not (refused or paired) and (members := _members(table, cells)):
                lists, refused = members, True
        if refused:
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


def _members(table: TextTable, cells: list[str]) -> list[str]:
    """The cells, if they list symbols or accessions beside a key, and no two columns are ends."""
    lists = list(filter(_CODES.fullmatch, cells))
    parts = [re.split("[;,| ]+", cell) for cell in lists]
    if len(lists) < max(3, 0.7 * len(cells)) or len(set(map(len, parts))) < 2:
        return []
    keys, columns = column_of(table.sample, table.skip), _columns(table).values()
    if len(set(keys)) < len(keys) or any(_sharing(*pair) > 2 for pair in combinations(columns, 2)):
        return []
    return lists if 2 * len({part for own in parts for part in own}) > len(lists) else []
