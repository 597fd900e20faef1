"""graspologic's graph matching on one case, printing its pairs and seconds as JSON.

`benchmarks.real_networks` runs this file with an interpreter that has `graspologic` installed.
"""

import csv
import json
import sys
import time
from pathlib import Path

import numpy as np
from graspologic.match import graph_match


def table(path: Path) -> list[list[str]]:
    with path.open(newline="") as lines:
        return list(csv.reader(lines, delimiter="\t"))[1:]


def block(edges: list[list[str]], rows: list[str], columns: list[str]) -> np.ndarray:
    row, column = ({name: at for at, name in enumerate(names)} for names in (rows, columns))
    matrix = np.zeros((len(rows), len(columns)))
    for x, y, *weight in edges:
        if x in row and y in column:
            matrix[row[x], column[y]] += float(weight[0]) if weight else 1
    return matrix


def main(folder: Path, given: list[str]) -> None:
    if "mirror" in given:
        edges, sides = table(folder / "whole.tsv"), table(folder / "sides.tsv")
        a, b = ([x for x, own in sides if own == side] for side in sorted({s for _, s in sides}))
        blocks = {"A": (a, a), "B": (b, b), "AB": (a, b), "BA": (b, a)}
        inputs = {name: block(edges, *ends) for name, ends in blocks.items()}
    else:
        lists = [table(folder / f"{side}.tsv") for side in "ab"]
        a, b = (sorted({x for edge in own for x in edge[:2]}) for own in lists)
        inputs = {"A": block(lists[0], a, a), "B": block(lists[1], b, b)}
        if "connectomes" not in folder.parts:
            inputs = {name: np.maximum(matrix, matrix.T) for name, matrix in inputs.items()}
    if "known" in given:
        known = [(x, y) for x, y in table(folder / "known.tsv") if x in a and y in b]
        inputs["partial_match"] = np.array([(a.index(x), b.index(y)) for x, y in known])
    runs = []
    for seed in (0, 0, 1, 2):  # the first may compile
        began = time.perf_counter()
        first, second, *_ = graph_match(**inputs, rng=seed)
        seconds = time.perf_counter() - began
        pairs = [(a[i], b[j], 1.0) for i, j in zip(first, second, strict=True)]
        runs.append({"rows": pairs, "seconds": seconds})
    print(json.dumps(runs[1:]))


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
