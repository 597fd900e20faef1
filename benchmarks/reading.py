"""Read long edge lists, against pandas.read_csv with text columns. Takes the number of rows."""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil

from benchmarks.common import print_table

READERS = ("cavity", "str", "object")
"""pandas has two kinds of text column; the faster one counts."""
CASES = {
    "STRING-like, 20,000 nodes": ("9606.ENSP{:011d} 9606.ENSP{:011d} {}\n", lambda rows: 20_000),
    "Tabs, a node per 10 rows": ("n{}\tn{}\t0.{}\n", lambda rows: rows // 10),
}


def write(path: Path, pattern: str, nodes: int, rows: int) -> None:
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        for done in range(0, rows, 100_000):
            block = rng.integers([0, 0, 150], [nodes, nodes, 1000], (min(100_000, rows - done), 3))
            file.writelines(pattern.format(*row) for row in block.tolist())


def measure(reader: str, path: str, warm_up: str) -> None:
    """Print the processor seconds and the added peak memory of one read, after loading the code."""
    if reader == "cavity":
        from cavity.api import read_graph as read
    else:
        import pandas

        with open(path) as file:
            separator = "\t" if "\t" in file.readline() else " "

        def read(path: str) -> object:
            return pandas.read_csv(path, sep=separator, header=None, dtype=reader, na_filter=False)

    read(warm_up)
    before, began = psutil.Process().memory_info().rss / 1e6, time.process_time()
    read(path)
    print(time.process_time() - began, _peak() - before)


def _peak() -> float:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6


def best_of_two(reader: str, path: Path, warm_up: Path) -> tuple[float, float]:
    command = [sys.executable, "-m", "benchmarks.reading", reader, path, warm_up]
    runs = (subprocess.check_output(command, text=True).split() for _ in range(2))
    seconds, memory = np.array(list(runs), float).min(axis=0)
    return seconds, memory


def results(most: int, folder: Path):
    path, warm_up = folder / "edges", folder / "warm-up"
    for title, (pattern, nodes) in CASES.items():
        write(warm_up, pattern, 100, 2**21 // len(pattern.format(0, 0, 150)) + 1)
        for rows in (most // 10, most):
            write(path, pattern, nodes(rows), rows)
            (ours, memory), *theirs = (best_of_two(reader, path, warm_up) for reader in READERS)
            fastest = min(theirs)[0]
            yield [
                *(title, f"{rows:,}", f"{ours:.2f} s", f"{fastest:.2f} s", f"{ours / fastest:.2f}"),
                *(f"{ours / rows * 1e6:.2f}", f"{memory:.0f} MB", f"{memory / rows * 1e6:.0f}"),
            ]


def main() -> None:
    if sys.argv[1:2] and sys.argv[1] in READERS:
        return measure(*sys.argv[1:])
    with tempfile.TemporaryDirectory() as folder:
        print_table(
            ["File", "Rows", "Cavity", "pandas", "Ratio", "µs a row", "Memory", "Bytes a row"],
            results(int(sys.argv[1]) if sys.argv[1:] else 5_000_000, Path(folder)),
        )


if __name__ == "__main__":
    main()
