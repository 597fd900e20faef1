"""Accuracy, calibration, speed and memory of `cavity pair`. Name the parts to run, or get all."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import cavity
from benchmarks.common import DATA, print_table, seconds
from cavity.analyses.pair.generators import Families, families
from cavity.core.monitor import available_cores
from cavity.formats.kinds import PAIRS

SETS = ("hkrr-500", "hkrr-2546", "hkrr-5064", "hkrr-crowded")
# From Bradde et al., on their own data: known pairs, then k = 3, 6 and 9.
PUBLISHED = {
    2000: (88.7, 89.8, 90.5),
    1000: (76.2, 78.7, 79.6),
    500: (67.4, 73.1, 75.0),
    0: (48.1, 58.9, 64.7),
}
SIMULATED = {
    "The example": {},
    "60 pairs": {"pairs": 60, "paralogs": 4},
    "Two paralogs, 40 columns": {"paralogs": 2, "columns": 40, "divergence": 0.8},
    "60 paralogs": {"pairs": 1500, "paralogs": 60, "divergence": 0.2},
    "Near-identical strains": {"divergence": 0.02, "columns": 40},
    "Ancestry alone, 200 columns": {"contacts": 0, "columns": 200, "divergence": 0.6},
    "Mostly coevolution": {"pairs": 1500, "paralogs": 5, "divergence": 3, "contacts": 0.3},
    "A quarter of proteins lost": {"pairs": 1000, "missing": 0.25},
    "Almost no signal": {"paralogs": 3, "divergence": 10, "contacts": 0},
}
COLUMNS = [
    "Chance",
    "Accuracy",
    "Expected",
    "Pairs at ≥ 0.9",
    "Right of those",
    "Calibration error",
]


def real(name):
    folder = DATA / "pairing" / name
    return {"a": folder / "a.fasta", "b": folder / "b.fasta", "truth": folder / "truth.tsv"}


def marked(pairs, truth):
    """Marks the table itself, with none of the engine's code."""
    true = set(PAIRS.load(truth).rows)
    return np.array([(x.split("|")[0], y.split("|")[0]) in true for x, y, *_ in pairs]), len(true)


def scores(files, **settings):
    result = cavity.pair(files["a"], files["b"], **settings)
    right, total = marked(result.table.rows, files["truth"])
    sure = np.array(result.table.column("confidence"))
    bins = np.digitize(sure, np.arange(1, 10) / 10)
    error = sum(abs((sure - right)[bins == n].sum()) for n in range(10)) / len(sure)
    high = right[sure >= 0.9]
    shares = (
        result.summary["chance"],
        right.sum() / total,
        sure.sum() / total,
        len(high) / len(sure),
    )
    return [
        *(f"{x:.1%}" for x in shares),
        f"{high.mean():.1%}" if len(high) else "–",
        f"{error:.3f}",
    ]


def accuracy(options):
    rows = ([name, *scores(real(name), seed=options.seed)] for name in SETS)
    print_table(["Set", *COLUMNS], rows)


def simulated(options):
    def row(name):
        files = families(Families(**SIMULATED[name], seed=100 + options.seed))
        return [name, *scores(files), scores(files, method="paper")[1]]

    print_table(["Simulated families", *COLUMNS, "Paper's method"], map(row, SIMULATED))


def paper(options):
    files = real("hkrr-2546")
    true = PAIRS.load(files["truth"]).rows
    order = np.random.default_rng(options.seed).permutation(len(true))

    def row(count):
        def run(**settings):
            known = [true[at] for at in order[:count]] or None
            return 100 * cavity.pair(**files, known=known, **settings).summary["accuracy"]

        theirs = zip((3, 6, 9), PUBLISHED[count], strict=True)
        cells = [f"{run(method='paper', neighbours=k):.1f} ({x})" for k, x in theirs]
        return [f"{count:,}", *cells, f"{run():.1f}"]

    print_table(["Known pairs", "k = 3", "k = 6", "k = 9", "Default"], map(row, PUBLISHED))


def speed(options):
    """Both read the files and use the same number of threads; neither's imports are timed."""
    files, threads = real("hkrr-500"), options.threads
    results, began = [cavity.pair(files["a"], files["b"])], time.process_time()
    wall = median(
        seconds(lambda: results.append(cavity.pair(files["a"], files["b"], threads=threads)))
        for _ in range(5)
    )
    cpu = (time.process_time() - began) / 5
    runs = {"Cavity": {"pairs": results[-1].table.rows, "seconds": wall, "cpu": cpu}}
    script = Path(__file__).with_name("pairing_diffpass.py")
    command = [options.diffpass, script, files["a"], files["b"], str(threads)]
    peer = subprocess.run(command, stdout=subprocess.PIPE, check=False)
    if peer.returncode:
        print("DiffPaSS did not run. Name an interpreter that has it with --diffpass.\n")
    else:
        runs["DiffPaSS"] = json.loads(peer.stdout.splitlines()[-1])
    print_table(
        [f"hkrr-500, threads: {threads}", "Accuracy", "Seconds", "CPU seconds", "Against Cavity"],
        (
            [
                name,
                f"{marked(run['pairs'], files['truth'])[0].mean():.1%}",
                f"{run['seconds']:.2f}",
                f"{run['cpu']:.2f}",
                f"{run['seconds'] / wall:.0f}×",
            ]
            for name, run in runs.items()
        ),
    )


def scale(options):
    """The whole command, in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        paths = {slot: Path(folder, slot) for slot in ("a", "b", "truth")}
        for slot, source in families(
            Families(pairs=options.pairs, paralogs=11, columns=200)
        ).items():
            paths[slot].write_bytes(source.data)
        command = [sys.executable, "-m", "cavity_cli", "pair", paths["a"], paths["b"], "--json"]
        command += ["--truth", paths["truth"], "--threads", str(options.threads)]
        process = subprocess.Popen(command, stdout=subprocess.PIPE)
        summary = json.loads(process.stdout.read())
        peak = os.wait4(process.pid, 0)[2].ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print_table(
        ["Pairs of 200 + 200 columns", "Accuracy", "Seconds", "Peak memory"],
        [
            [
                f"{options.pairs:,}",
                f"{summary['accuracy']:.1%}",
                f"{summary['seconds']:.0f}",
                f"{peak / 1e9:.2f} GB",
            ]
        ],
    )


def main() -> None:
    parts = {part.__name__: part for part in (accuracy, simulated, paper, speed, scale)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=", ".join(parts))
    parser.add_argument("--diffpass", default=sys.executable, help="A Python that has DiffPaSS.")
    parser.add_argument("--threads", type=int, default=available_cores(), help="For speed, scale.")
    parser.add_argument("--pairs", type=int, default=50_000, help="For scale.")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"no such part: {', '.join(unknown)}")
    for name in options.parts or parts:
        parts[name](options)
        print()


if __name__ == "__main__":
    main()
