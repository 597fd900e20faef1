"""`align` and `mirror` on real networks with default settings, beside their peers.

Parts: `tuned` and `aside`. GRASPOLOGIC_PYTHON names an interpreter that has graspologic, which
needs an older NumPy than ours.
"""

import json
import os
import resource
import subprocess
import sys
from pathlib import Path
from statistics import fmean

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.alignment import SEEDS
from benchmarks.common import apart, print_table
from benchmarks.real_cases import ASIDE, CASES, Case, Row, table

Score = dict[str, float]


def measured(case: Case) -> tuple[list[tuple[list[Row], float]], float]:
    """Each seed's rows and seconds, and the peak memory in GB."""
    results = (case.run(seed) for seed in SEEDS)
    runs = [([row[:3] for row in r.table.rows], r.summary["seconds"]) for r in results]
    return runs, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20


def graspologic(case: Case) -> str:
    """It holds every pair of nodes and takes no clues, so it runs on the small plain cases."""
    python = os.environ.get("GRASPOLOGIC_PYTHON")
    if not python or not set(case.given) <= {"mirror", "known"}:
        return ""
    if any(len(own.names) > 2000 for slot, own in case.inputs.items() if slot in ("a", "b")):
        return ""
    command = [python, Path(__file__).with_name("real_graspologic.py"), case.path, *case.given]
    runs = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    found = answer(mean([case.score(run["rows"]) for run in runs]))
    return f"{found}, in {fmean(run['seconds'] for run in runs):.2f} s"


def clues_alone(case: Case) -> str:
    """A linear assignment on the similarities, or on the cosines of the attributes."""
    if "similarity" in case.given:
        ours, theirs = (case.inputs[side].index for side in "ab")
        hits = [hit for hit in table(case.path / "similarity.tsv") if hit[0] in ours]
        hits = [hit for hit in hits if hit[1] in theirs]
        (a, rows), (b, columns) = (
            np.unique([hit[side] for hit in hits], return_inverse=True) for side in (0, 1)
        )
        gains = np.zeros((len(a), len(b)))
        gains[rows, columns] = [float(hit[2]) for hit in hits]
    elif "attributes" in case.given:
        sides = [np.array(table(case.path / f"attributes_{side}.tsv.gz")) for side in "ab"]
        (a, b), (x, y) = [own[:, 0] for own in sides], (own[:, 1:].astype(float) for own in sides)
        x, y = (own / (np.linalg.norm(own, axis=1, keepdims=True) + 1e-12) for own in (x, y))
        gains = x @ y.T
    else:
        return ""
    pairs = zip(*linear_sum_assignment(gains, maximize=True), strict=True)
    return answer(case.score([(a[i], b[j], gains[i, j]) for i, j in pairs if gains[i, j] > 0]))


def peers(case: Case) -> tuple[str, str]:
    return graspologic(case), clues_alone(case)


def mean(scores: list[Score]) -> Score:
    return {key: fmean(score[key] for score in scores) for key in scores[0]}


def answer(score: Score) -> str:
    if "function" in score:
        return "{function:.3f}, {process:.3f}, {edges:,.0f} edges".format(**score)
    return f"{score['accuracy']:.1%}" if "accuracy" in score else f"{score['right']:,.0f} right"


def report(cases: dict[str, Case]) -> None:
    unit = fmean(s for _, s in apart(measured, Case("alignment/yeast-25"))[0])

    def row(name: str, case: Case) -> list[object]:
        runs, peak = apart(measured, case)
        score, took = mean([case.score(rows) for rows, _ in runs]), fmean(s for _, s in runs)
        trust = [f"{score['sure']:.1%}", f"{score['error']:.3f}"] if "sure" in score else ["", ""]
        cost = [f"{took:.1f} ({took / unit:.1f})", f"{peak:.2f}"]
        return [name, answer(score), *trust, *cost, *apart(peers, case)]

    columns = ["Case", "Cavity", "Right at ≥ 0.9", "Calibration error", "Seconds (× yeast-25)"]
    columns += ["Peak GB", "graspologic", "Clues alone"]
    print_table(columns, (row(*case) for case in cases.items()))


if __name__ == "__main__":
    parts = {"tuned": CASES, "aside": ASIDE}
    for part in sys.argv[1:] or parts:
        report(parts[part])
        print()
