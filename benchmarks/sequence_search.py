"""The share of blastp's reciprocal best hits that each route of sequence search recovers.

python -m benchmarks.sequence_search [A.faa B.faa]; needs blastp and makeblastdb.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.common import DATA
from cavity.analyses.align.biology.ranks import ranks_within
from cavity.analyses.align.biology.search import embedded, programs, routes
from cavity.analyses.align.biology.search.hits import Hits
from cavity.core.monitor import Monitor
from cavity.formats.biology.kinds import PROTEINS


def blastp(queries: list[str], targets: list[str]) -> Hits:
    with tempfile.TemporaryDirectory() as folder:
        for name, sequences in (("q", queries), ("t", targets)):
            Path(folder, name).write_text("".join(f">s{n}\n{x}\n" for n, x in enumerate(sequences)))
        for command in (
            ["makeblastdb", "-in", "t", "-dbtype", "prot"],
            [
                "blastp",
                "-query",
                "q",
                "-db",
                "t",
                "-evalue",
                "1e-3",
                "-outfmt",
                "6 qseqid sseqid bitscore",
            ],
        ):
            printed = subprocess.check_output(command, cwd=folder, text=True)
    rows = np.array(printed.replace("s", "").split(), float).reshape(-1, 3)
    return Hits(rows[:, :2].astype(np.int32), rows[:, 2])


def best(hits: Hits, side: int) -> set[tuple[int, ...]]:
    return set(map(tuple, hits.pairs[ranks_within(hits.pairs[:, side], hits.bits) == 1].tolist()))


def main() -> None:
    paths = sys.argv[1:] or sorted((DATA / "proteomes").glob("*.faa"))
    a, b = (PROTEINS.load(path).sequences for path in paths)
    began = time.perf_counter()
    forward = blastp(a, b)
    seconds = time.perf_counter() - began
    wanted = best(forward, 0) & {pair[::-1] for pair in best(blastp(b, a), 0)}
    print(f"blastp: {len(wanted)} reciprocal best hits; {seconds:.1f} s one way")
    with Monitor(threads=1) as monitor:
        embedded.search(a[:2], a[:2], monitor)
        for route in ("embedded", *programs.installed()):
            began = time.perf_counter()
            hits, _ = routes.search(route, a, b, monitor, [])
            seconds = time.perf_counter() - began
            listed = len(wanted & set(map(tuple, hits.pairs.tolist()))) / len(wanted)
            mutual = len(wanted & best(hits, 0) & best(hits, 1)) / len(wanted)
            print(
                f"{route}: {listed:.1%} listed, {mutual:.1%} reciprocal best again; "
                f"{len(hits.bits)} hits; {seconds:.1f} s"
            )


if __name__ == "__main__":
    main()
