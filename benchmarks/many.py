"""`align-many` beside the pairwise runs of `align` on the same networks, in one run."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

import cavity
from benchmarks.common import DATA, print_table
from cavity.analyses.many.generators import Family, family
from cavity.formats.kinds import GRAPH, SIMILARITY
from cavity.formats.source import Source


def napa() -> dict[str, Source]:
    files = {slot: slot for slot in (*"abcde", "similarity")} | {"truth": "groups"}
    return {slot: Source.from_path(DATA / f"species/napa-5/{x}.tsv") for slot, x in files.items()}


def compare(name: str, files: dict[str, Source]) -> list[object]:
    truth = dict(line.split("\t") for line in files["truth"].data.decode().splitlines()[1:])
    graphs = [GRAPH.load(source) for slot, source in sorted(files.items()) if len(slot) == 1]
    similarity = SIMILARITY.load(files["similarity"])

    def true(x: Any, y: Any) -> bool:
        return x in truth and truth[x] == truth.get(y)

    pairwise = [cavity.align(a, b, similarity=similarity) for a, b in combinations(graphs, 2)]
    many = cavity.align_many(*graphs, similarity=similarity)
    groups = defaultdict(list)
    for group, _, node, confidence in many.table.rows:
        groups[group].append((node, confidence))
    pairs = [pair for members in groups.values() for pair in combinations(members, 2)]
    sure = [true(x, y) for (x, p), (y, q) in pairs if min(p, q) >= 0.9]
    return [
        name,
        f"{sum(true(x, y) for (x, _), (y, _) in pairs):,}",
        f"{sum(true(x, y) for run in pairwise for x, y in run.mapping.items()):,}",
        f"{np.mean(sure):.1%} of {len(sure):,}",
        f"{many.summary['seconds'] / sum(run.summary['seconds'] for run in pairwise):.2f}",
    ]


if __name__ == "__main__":
    cases = {
        "napa-5": napa(),
        "generated, 5 × 1,000 nodes": family(Family(networks=5, nodes=1000, noise=0.5, loss=0.25)),
    }
    print_table(
        ["Case", "True pairs", "By pairwise runs", "Right at ≥ 0.9", "Of their time"],
        (compare(*case) for case in cases.items()),
    )
