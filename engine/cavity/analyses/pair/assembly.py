"""Rows with one member of each family, from pairings of two at a time.

Further families join one by one, each paired with the rows so far as if those were one long
sequence. Then each family in turn is taken out and paired again with all the others together, so
that every member is chosen, and given its confidence, on the evidence of the whole complex.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.inference import Inference, Task, infer
from cavity.analyses.pair.roster import Roster
from cavity.analyses.pair.solver.choices import Choices
from cavity.analyses.pair.solver.search import Snapshot
from cavity.analyses.pair.solver.signal import Signal
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints


@dataclass(frozen=True)
class Assembly:
    rows: Ints
    """(n, families), as rows of the files."""
    confidence: Doubles
    chance: Doubles
    choices: Choices
    """Of the first family's members among the second's."""
    last: Inference
    signals: dict[int, Signal | None]
    """For each family that was paired with all the others."""


def assemble(
    roster: Roster, params: PairSettings, monitor: Monitor, observe: Callable[[Snapshot], None]
) -> Assembly:
    """`observe` is given mappings only of whole rows."""
    count = len(roster.families)
    steps = [*range(1, count), *([0, *range(2, count), 1] if count > 2 else ())]
    rows = np.full((len(roster.species[0]), count), -1, np.int32)
    rows[:, 0] = np.arange(len(rows))
    sure, chance = np.ones(rows.shape), np.ones(rows.shape)
    signals: dict[int, Signal | None] = {}
    for turn, family in enumerate(steps):
        joining = turn < count - 1
        if not joining and monitor.should_stop():
            break
        others = [f for f in range(family if joining else count) if f != family]
        own = params.model_copy(update={"effort": "fast"}) if joining and count > 2 else params
        watch = _watcher(observe, rows, family, len(others) == count - 1, turn, len(steps))
        found = infer(_task(roster, rows, others, family), own, monitor, watch)
        if not joining and monitor.stopped:
            break
        if family == 1:
            everyone = np.arange(len(roster.species[1]), dtype=np.int32)
            choices = found.choices.renumbered(rows[:, 0], everyone)
        kept = found.pairs.row
        rows, sure, chance = rows[kept], sure[kept], chance[kept]
        rows[:, family], sure[:, family] = found.pairs.partner, found.confidence
        chance[:, family], last = found.pairs.chance, found
        if len(others) == count - 1:
            signals[family] = found.signal
    # One family's order is given, so the chance of a whole row has one factor fewer.
    by_chance = np.sort(chance, axis=1)[:, : count - 1].prod(axis=1)
    return Assembly(
        rows,
        np.maximum(sure.prod(axis=1), np.minimum(by_chance, sure.min(axis=1))),
        by_chance,
        choices,
        last,
        signals,
    )


def _task(roster: Roster, rows: Ints, others: list[int], family: int) -> Task:
    codes = np.hstack([roster.families[f].codes[rows[:, f]] for f in others])
    anchor, known = others[0], np.zeros((0, 2), np.int32)
    if family < roster.known.shape[1]:
        place = np.full(len(roster.species[anchor]), -1, np.int32)
        place[rows[:, anchor]] = np.arange(len(rows))
        known = np.column_stack([place[roster.known[:, anchor]], roster.known[:, family]])
    species = roster.species[anchor][rows[:, anchor]], roster.species[family]
    return Task((codes, roster.families[family].codes), species, known[known[:, 0] >= 0])


def _watcher(
    observe: Callable[[Snapshot], None], rows: Ints, family: int, whole: bool, turn: int, turns: int
) -> Callable[[Snapshot], None]:
    def watch(now: Snapshot) -> None:
        def filled() -> Ints:
            assert now.mapping
            pairs = now.mapping()
            found = rows[pairs[:, 0]]
            found[:, family] = pairs[:, 1]
            return found

        mapping = filled if whole and now.mapping else None
        observe(replace(now, fraction=(turn + now.fraction) / turns, mapping=mapping))

    return watch
