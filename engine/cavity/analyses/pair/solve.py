"""From named alignments to a checked result. The truth stops here: the search never receives it."""

from functools import cache
from typing import Any

import numpy as np

from cavity.analyses.pair import listing
from cavity.analyses.pair.assembly import Assembly, assemble
from cavity.analyses.pair.chains import families_of, slots_of, to_fold
from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.generators import Families, families
from cavity.analyses.pair.holdout import FEWEST_HIDDEN, held_out, hidden_pairs
from cavity.analyses.pair.metrics import Marker, by_threshold, calibration_error
from cavity.analyses.pair.roster import Roster, enrol, located_rows
from cavity.analyses.pair.solver.couplings import strongest_couplings
from cavity.analyses.pair.solver.search import Snapshot
from cavity.analyses.pair.solver.signal import ANSWERS
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result
from cavity.formats.sequences.kind import ALIGNMENT


def solve(inputs: Inputs, params: PairSettings, monitor: Monitor) -> Result:
    fold, slots = to_fold(families_of(inputs), params.queries, params.copies), slots_of(inputs)
    roster = enrol(inputs, monitor, params.uniprot)
    (a, b, *_), known, notes = roster.families, roster.known_whole, list(roster.notes)
    marker = _marker(inputs, roster, notes)
    hidden = hidden_pairs(roster, 0 if marker else params.hold_out, params.seed)
    if len(known) and params.hold_out and not marker and not hidden.any():
        notes.append(f"Estimating the accuracy takes more than {FEWEST_HIDDEN} known pairs.")
    share = 0.55 if hidden.any() else 0.95

    def observe(now: Snapshot) -> None:
        accuracy = marker.accuracy(now.mapping()) if marker and now.mapping else None
        done = share * now.fraction
        monitor.report(now.stage, done, change=now.change, belief=now.belief, accuracy=accuracy)

    found = assemble(roster, params, monitor, observe)
    guessed = ~np.isin(found.rows[:, 0], known[:, 0])
    confidence = np.where(guessed, found.confidence.round(3).clip(0, 0.999), 1.0)
    rows, sure = found.rows[guessed], confidence[guessed]
    listed = listing.candidates(roster, found.choices, hurried=monitor.stopped == "cancelled")
    details: dict[str, Any] = {
        "candidates": listed,
        "unpaired": listing.unpaired(roster, slots, found.rows),
        "species": listing.species_rows(roster, rows, sure, marker),
        "curves": by_threshold(sure, None),
        "couplings": strongest_couplings(
            a.codes[found.rows[:, 0]], b.codes[found.rows[:, 1]], confidence, monitor
        ),
        "queries": all(kinds[0] < 0 for kinds in roster.species),
        "fold": fold,
        "molecules": [family.molecule for family in roster.families],
        "sequences": [len(family.names) for family in roster.families],
        "warnings": roster.warnings,
        "ragged": found.last.orphans > 0.05,
        "twins": int((found.last.pairs.ceiling < 1).sum()),
        "set_aside": found.last.set_aside,
        "signals": {slots[at]: own._asdict() for at, own in found.signals.items() if own},
    }
    summary: dict[str, Any] = {
        "pairs": len(found.rows),
        "known": len(known),
        "confident": int((sure >= 0.9).sum()),
        "unpaired": len(details["unpaired"]),
        "species": len(set(roster.species[0][found.rows[:, 0]].tolist()) - {-1}),
        "agreement": None if monitor.stopped else _agreement(found),
        "coevolution": _answer(found),
        "chains": len(slots),
        "method": params.method,
        "neighbours": found.last.neighbours,
        "beta": found.last.beta,
        "notes": roster.warnings + notes,
    }
    if len(rows):
        summary["expected_accuracy"] = float(sure.mean())
        summary["chance"] = float(found.chance[guessed].mean())
    table, order = listing.pair_table(roster, slots, found.rows, confidence, listed)
    if marker:
        judged, right = marker.judged(found.rows) & guessed, marker.right(found.rows)
        summary["accuracy"], summary["chance"] = marker.accuracy(rows), marker.chance
        summary["calibration_error"] = calibration_error(confidence[judged], right[judged])
        details["curves"] = by_threshold(confidence[judged], right[judged])
        details["marks"] = "".join(np.select([~guessed, ~judged, right], list("k-y"), "n")[order])
        details["with_known"] = (int(right.sum()) + len(known)) / (marker.total + len(known))
    del found

    def hiding(now: Snapshot) -> None:
        monitor.report("Looking for hidden known pairs", share + 0.4 * now.fraction)

    wanted = hidden.any() and not monitor.should_stop()
    if wanted and (estimate := held_out(roster, hidden, params, monitor, hiding)):
        summary["held_out"] = estimate
    monitor.report("Done", 1.0, accuracy=summary.get("accuracy"))
    return Result(summary, table, details)


def _agreement(found: Assembly) -> float | None:
    """The probes' mean belief in the pairs that had rivals."""
    beliefs = found.last.pairs.probe[found.last.pairs.chance < 1]
    return float(beliefs.mean()) if len(beliefs) else None


def _answer(found: Assembly) -> str | None:
    """Whether every family coevolves with the others; None if that was not tested."""
    answers = [own.answer for own in found.signals.values() if own]
    return min(answers, key=ANSWERS.index) if len(answers) == len(found.signals) else None


def _marker(inputs: Inputs, roster: Roster, notes: list[str]) -> Marker | None:
    if "truth" not in inputs:
        return None
    if (marker := Marker(roster, located_rows(inputs["truth"], roster.families, notes))).total:
        return marker
    notes.append("Every true pair involves a known pair, so the true pairs measure nothing.")
    return None


@cache
def warm() -> None:
    files = families(Families(pairs=24, paralogs=3, columns=10))
    with Monitor(threads=1) as monitor:
        solve({s: ALIGNMENT.load(files[s]) for s in "ab"}, PairSettings(effort="fast"), monitor)
