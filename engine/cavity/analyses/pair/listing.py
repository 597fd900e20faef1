"""An inference in the users' own names: the table of pairs, and what the page needs besides."""

from typing import Any

import numpy as np

from cavity.analyses.pair.inference import Inference
from cavity.analyses.pair.metrics import Marker
from cavity.analyses.pair.roster import Roster
from cavity.core.result import Cell, Table
from cavity.kernels.arrays import Doubles, Ints

_MOST_CANDIDATES = 8
_ALWAYS_KEPT = 3

Candidates = dict[str, list[list[Any]]]
"""For a sequence of the first family, its likeliest partners and their beliefs, best first."""


def candidates(roster: Roster, found: Inference, hurried: bool) -> Candidates:
    """When `hurried`, only as many as give each pair a runner-up."""
    most = 2 if hurried else _MOST_CANDIDATES
    listed: Candidates = {}
    for ours, theirs, beliefs in found.problem.open_blocks(found.evidence.belief):
        names = [roster.b.names[row] for row in found.b_rows[theirs].tolist()]
        best = np.argsort(-beliefs, axis=1, kind="stable")[:, :most]
        values = np.take_along_axis(beliefs, best, axis=1).round(3).tolist()
        for row, order, top in zip(found.a_rows[ours], best.tolist(), values, strict=True):
            listed[roster.a.names[row]] = [
                [names[at], value]
                for rank, (at, value) in enumerate(zip(order, top, strict=True))
                if rank < _ALWAYS_KEPT or value >= 0.01
            ]
    return listed


def pair_table(roster: Roster, pairs: Ints, confidence: Doubles, listed: Candidates) -> Table:
    """Surest first. Refuses a pairing that is not one to one, or that strays from a species."""
    known = np.isin(pairs[:, 0], roster.known[:, 0])
    ours, theirs = (roster.species[side][pairs[:, side]] for side in range(2))
    if (ours != theirs)[~known].any() or any(len(set(side)) < len(side) for side in pairs.T):
        raise RuntimeError("The solver returned a pairing that is not allowed.")
    labels = [*roster.labels, ""]
    rows: list[list[Any]] = []
    columns = (values.tolist() for values in (pairs, confidence, ours, known))
    for (i, j), sure, kind, given in zip(*columns, strict=True):
        x, y = roster.a.names[i], roster.b.names[j]
        other = next((name for name, _ in listed.get(x, ()) if name != y), "")
        rows.append([x, y, sure, labels[kind], other, "known" if given else "predicted"])
    rows.sort(key=lambda row: (-row[2], row[0]))
    return Table(["a", "b", "confidence", "species", "runner_up", "source"], rows)


def _members(roster: Roster) -> list[list[int]]:
    return [np.bincount(s[s >= 0], minlength=len(roster.labels)).tolist() for s in roster.species]


def unpaired(roster: Roster, pairs: Ints) -> list[list[Cell]]:
    """Rows of file (a or b), name, species and reason."""
    members, rows = _members(roster), []
    for side, (alignment, kinds) in enumerate(
        zip((roster.a, roster.b), roster.species, strict=True)
    ):
        for row in np.setdiff1d(np.arange(len(kinds)), pairs[:, side]):
            kind = kinds[row]
            if kind < 0:
                reason = "No species is named"
            elif not (there := members[1 - side][kind]):
                reason = "Its species is not in the other file"
            else:
                here = members[side][kind]
                reason = f"Surplus: its species has {here:,} here and {there:,} in the other file"
            label = roster.labels[kind] if kind >= 0 else ""
            rows.append(("ab"[side], alignment.names[row], label, reason))
    return [list(row) for row in sorted(rows)]


def species_rows(
    roster: Roster, pairs: Ints, confidence: Doubles, marker: Marker | None
) -> list[list[Cell]]:
    """Rows of species, members on each side, predicted pairs, their mean confidence, accuracy."""
    kinds, size = roster.species[0], len(roster.labels)

    def tally(rows: Ints, weights: Any = None) -> list[Any]:
        return list(np.bincount(kinds[rows] + 1, weights, size + 1)[1:].tolist())

    counts, sums = tally(pairs[:, 0]), tally(pairs[:, 0], confidence)
    ours, theirs = _members(roster)
    rows: list[list[Cell]] = [
        [label, ours[at], theirs[at], counts[at], _share(sums[at], counts[at])]
        for at, label in enumerate(roster.labels)
    ]
    if marker:
        right, total = tally(pairs[marker.right(pairs), 0]), tally(np.unique(marker.truth[:, 0]))
        for row, some, every in zip(rows, right, total, strict=True):
            row.append(_share(some, every))
    return [rows[at] for at in sorted(range(size), key=lambda at: -counts[at])]


def _share(some: float, every: int) -> float | None:
    return round(some / every, 3) if every else None
