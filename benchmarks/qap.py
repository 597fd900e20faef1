"""`qap` on QAPLIB, at default effort and on one thread, beside SciPy's FAQ and an earlier release.

Arguments: the number of seeds and, if wanted, the Python in which that release is installed.
"""

import json
import os
import subprocess
import sys
import time
from pathlib import Path
from statistics import fmean

import numpy as np
from scipy.optimize import quadratic_assignment

from benchmarks.common import DATA, print_table
from cavity.formats.qaplib import QAPLIB

BEST_KNOWN = {
    "chr25a": 3796,
    "bur26a": 5426670,
    "tai50a": 4938796,
    "tai50b": 458821517,
    "tai100a": 21040996,
    "tai100b": 1185996137,
    "sko100a": 152002,
    "tho150": 8133398,
    "tai256c": 44759294,
}
RUNS = """
import json, sys, time, cavity
cavity.quadratic_assignment(([[0, 1], [1, 0]],) * 2, effort="fast")
for seed in range(int(sys.argv[2])):
    began = time.process_time()
    result = cavity.quadratic_assignment(sys.argv[1], threads=1, seed=seed)
    print(json.dumps([result.summary["objective"], time.process_time() - began]))
"""


def runs(python: str, path: Path, seeds: int) -> tuple[list[float], float]:
    """The cost for each seed, and the mean processor time."""
    isolated = ["-I"] * (python != sys.executable)  # or it might import this checkout
    command = [python, *isolated, "-c", RUNS, str(path), str(seeds)]
    printed = subprocess.check_output(command, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    costs, seconds = zip(*map(json.loads, printed.splitlines()), strict=True)
    return list(costs), fmean(seconds)


def faq(path: Path, seconds: float) -> float:
    """Restarts from random points. The last may overrun, which favours the peer."""
    instance, costs = QAPLIB.load(path), []
    options: dict[str, object] = {"rng": np.random.default_rng(0)}
    began = time.perf_counter()
    while time.perf_counter() - began < seconds:
        costs.append(quadratic_assignment(instance.flow, instance.distance, "faq", options).fun)
        options |= {"P0": "randomized"}
    return float(min(costs))


def row(name: str, seeds: int, release: str | None, gaps: list[float]) -> list[object]:
    path, best = DATA / f"qap/{name}.dat", BEST_KNOWN[name]
    costs, seconds = runs(sys.executable, path, seeds)
    own = [cost / best - 1 for cost in costs]
    gaps += own
    cells = [name, f"{fmean(own):.2%}", f"{max(own):.2%}", f"{seconds:.1f}"]
    cells.append(f"{faq(path, seconds) / best - 1:.2%}")
    if release:
        (cost,), before = runs(release, path, 1)
        cells += [f"{cost / best - 1:.2%}", f"{seconds / before:.2f}"]
    return list(cells)


if __name__ == "__main__":
    seeds, release = int(sys.argv[1]) if sys.argv[1:] else 3, next(iter(sys.argv[2:]), None)
    columns = ["Instance", "Mean excess", "Worst", "Seconds", "FAQ's excess"]
    columns += ["The release's excess", "Our time over its"] * bool(release)
    gaps: list[float] = []
    print_table(columns, (row(name, seeds, release, gaps) for name in BEST_KNOWN))
    print(f"\nMean {fmean(gaps):.2%}, worst {max(gaps):.2%}.")
