"""`align`, `pair` and `count` on one thread and on two, and the cores that one thread uses.

Each run is the real command, in a process of its own. Name the analyses to run, or get all.
"""

import json
import os
import resource
import subprocess
import sys
import time
from statistics import median

from benchmarks.common import DATA, print_table

ROUNDS = 3
CASES = {
    "align": ("yeast-25", [DATA / f"alignment/yeast-25/{side}.tsv" for side in "ab"]),
    "pair": ("hkrr-2546", [DATA / f"pairing/hkrr-2546/{side}.fasta" for side in "ab"]),
    "count": ("cycle:6 in yeast-05", ["cycle:6", DATA / "alignment/yeast-05/a.tsv"]),
}
# Holding the libraries' pools is the command's own job.
ENVIRONMENT = {name: value for name, value in os.environ.items() if "NUM_THREADS" not in name}


def processor_seconds() -> float:
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def run(name: str, threads: int) -> tuple[float, float, str]:
    """The solver's seconds, the whole command's cores, and the table."""
    flags = ["--threads", threads, "--json", "-o", "/dev/stdout"]
    command = [sys.executable, "-m", "cavity_cli", name, *CASES[name][1], *flags]
    began, used = time.perf_counter(), processor_seconds()
    done = subprocess.run(
        list(map(str, command)), env=ENVIRONMENT, capture_output=True, text=True, check=True
    )
    cores = (processor_seconds() - used) / (time.perf_counter() - began)
    table, _, summary = done.stdout.rstrip().rpartition("\n")
    return json.loads(summary)["seconds"], cores, table


def compare(name: str) -> list[object]:
    single, double = zip(*((run(name, 1), run(name, 2)) for _ in range(ROUNDS)), strict=True)
    one, two = (median(seconds for seconds, *_ in runs) for runs in (single, double))
    return [
        f"`{name}`, {CASES[name][0]}",
        f"{one:.2f} s",
        f"{two:.2f} s",
        f"{one / two:.2f}",
        f"{max(cores for _, cores, _ in single):.2f}",
        "yes" if len({table for *_, table in single + double}) == 1 else "no",
    ]


if __name__ == "__main__":
    print_table(
        ["Case", "One thread", "Two", "Speed-up", "Cores used by one", "Same table"],
        map(compare, sys.argv[1:] or CASES),
    )
