"""What the command spends outside the solver, beside importing the libraries that it needs."""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.common import DATA, print_table

PYTHON = [sys.executable]
CAVITY = [sys.executable, "-m", "cavity_cli"]


def timed(command: list[object]) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    return time.perf_counter() - began, done.stdout


def turn(output: Path) -> tuple[float, float, float, float]:
    case = DATA / "alignment/email-10"
    whole, said = timed([*CAVITY, "align", case / "a.tsv", case / "b.tsv", "-o", output, "--json"])
    solver = json.loads(said)["seconds"]
    imports, _ = timed([*PYTHON, "-c", "import numba, scipy.sparse"])
    return solver, whole - solver, imports, timed([*CAVITY, "--help"])[0]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        turns = [turn(Path(folder, "out.tsv")) for _ in range(1 + 7)][1:]  # the first may compile
    solver, outside, imports, usage = (median(times) for times in zip(*turns, strict=True))
    print_table(
        ["Solver", "Outside it", "`import numba, scipy.sparse`", "Ratio", "`cavity --help`"],
        [
            [
                *(f"{seconds:.2f} s" for seconds in (solver, outside, imports)),
                f"{outside / imports:.2f}",
                f"{usage:.2f} s",
            ]
        ],
    )
