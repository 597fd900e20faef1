"""From named alignments to a checked result. The truth stops here: the search never receives it."""

from functools import cache
from typing import Any

import numpy as np

from cavity.analyses.pair import listing
from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.generators import Families, families
from cavity.analyses.pair.holdout import FEWEST_HIDDEN, held_out, hidden_pairs
from cavity.analyses.pair.inference import infer
from cavity.analyses.pair.metrics import Marker, by_threshold, calibration_error
from cavity.analyses.pair.roster import Roster, enrol
from cavity.analyses.pair.solver.confidence import orphan_rate
from cavity.analyses.pair.solver.couplings import strongest_couplings
from cavity.analyses.pair.solver.search import Snapshot
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result
from cavity.formats.sequences.kind import ALIGNMENT


def solve(inputs: Inputs, params: PairSettings, monitor: Monitor) -> Result:
    roster = enrol(inputs)
    a, b, notes = roster.a, roster.b, list(roster.notes)
    marker = _marker(inputs, roster, notes)
    hidden = hidden_pairs(roster, 0 if marker else params.hold_out, params.seed)
    if len(roster.known) and params.hold_out and not marker and not hidden.any():
        notes.append(f"Estimating the accuracy takes more than {FEWEST_HIDDEN} known pairs.")
    share = 0.55 if hidden.any() else 0.95

    def observe(now: Snapshot) -> None:
        accuracy = marker.accuracy(now.mapping) if marker and now.mapping is not None else None
        done = share * now.fraction
        monitor.report(now.stage, done, change=now.change, belief=now.belief, accuracy=accuracy)

    found = infer(roster, params, monitor, observe)
    guessed = ~np.isin(found.pairs[:, 0], roster.known[:, 0])
    confidence = np.where(guessed, found.confidence.round(3).clip(0, 0.999), 1.0)
    pairs, sure = found.pairs[guessed], confidence[guessed]
    listed = listing.candidates(roster, found, hurried=monitor.stopped == "cancelled")
    details: dict[str, Any] = {
        "candidates": listed,
        "unpaired": listing.unpaired(roster, found.pairs),
        "species": listing.species_rows(roster, pairs, sure, marker),
        "curves": by_threshold(sure, None),
        "couplings": strongest_couplings(
            a.codes[found.pairs[:, 0]], b.codes[found.pairs[:, 1]], confidence, monitor.should_stop
        ),
        "queries": all(kinds[0] < 0 for kinds in roster.species),
        "sequences": [len(a.names), len(b.names)],
        "ragged": orphan_rate(found.problem) > 0.05,
        "twins": int((found.problem.ceiling(found.mapping) < 1).sum()),
    }
    summary: dict[str, Any] = {
        "pairs": len(found.pairs),
        "known": len(roster.known),
        "confident": int((sure >= 0.9).sum()),
        "unpaired": len(details["unpaired"]),
        "species": len(set(roster.species[0][found.pairs[:, 0]].tolist()) - {-1}),
        "agreement": None if monitor.stopped else found.agreement,
        "method": params.method,
        "neighbours": found.neighbours,
        "notes": notes,
    }
    if len(pairs):
        summary["expected_accuracy"] = float(sure.mean())
        summary["chance"] = float(found.problem.chance[found.mapping >= 0][guessed].mean())
    if marker:
        judged, right = marker.judged(pairs), marker.right(pairs)
        summary["accuracy"], summary["chance"] = marker.accuracy(pairs), marker.chance
        summary["calibration_error"] = calibration_error(sure[judged], right[judged])
        details["curves"] = by_threshold(sure[judged], right[judged])
    table = listing.pair_table(roster, found.pairs, confidence, listed)
    del found

    def hiding(now: Snapshot) -> None:
        monitor.report("Looking for hidden known pairs", share + 0.4 * now.fraction)

    wanted = hidden.any() and not monitor.should_stop()
    if wanted and (estimate := held_out(roster, hidden, params, monitor, hiding)):
        summary["held_out"] = estimate
    monitor.report("Done", 1.0, accuracy=summary.get("accuracy"))
    return Result(summary, table, details)


def _marker(inputs: Inputs, roster: Roster, notes: list[str]) -> Marker | None:
    if "truth" not in inputs:
        return None
    truth, remarks = inputs["truth"].locate(roster.a.index, roster.b.index)
    notes += remarks
    if (marker := Marker(roster, truth)).total:
        return marker
    notes.append("Every true pair involves a known pair, so the true pairs measure nothing.")
    return None


@cache
def warm() -> None:
    files = families(Families(pairs=24, paralogs=3, columns=10))
    with Monitor(threads=1) as monitor:
        solve({s: ALIGNMENT.load(files[s]) for s in "ab"}, PairSettings(effort="fast"), monitor)
