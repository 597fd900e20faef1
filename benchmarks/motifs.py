"""`motifs` on real networks: its counts and speed beside igraph's, and its tests of significance.

Name the parts to run (speed, agreement, significance, coverage), or get all.
"""

import sys
import time
from collections.abc import Iterator
from statistics import median

import igraph
import numpy as np

import cavity
from benchmarks.common import DATA, print_table
from cavity.analyses.common.shuffle import shuffled
from cavity.analyses.subgraph.names import Motif
from cavity.core.graph import Graph
from cavity.formats.kinds import GRAPH
from cavity.formats.source import Source

LARVA, WORM = "connectomes/larva-brain/whole", "connectomes/celegans-herm/whole"
OTHERS = [
    (LARVA, 3),
    (WORM, 3),
    (WORM, 4),
    ("alignment/yeast-05/a", 4),
    ("alignment/email-10/a", 4),
    ("alignment/roads-05/a", 5),
    ("species/mouse-human/a", 5),
]


def network(name: str) -> Graph:
    return GRAPH.read(
        Source.from_path(DATA / f"{name}.tsv"), GRAPH.options(directed="connectomes" in name)
    )


def beside_igraph(name: str, size: int) -> list[object]:
    graph = network(name)
    peer = igraph.Graph(len(graph.names), graph.edges.tolist(), directed=graph.directed)
    began = time.process_time()
    theirs = peer.motifs_randesu(size)
    their_seconds, seconds = time.process_time() - began, []
    for _ in range(3):
        began = time.process_time()
        result = cavity.motifs(graph, size=size, threads=1)
        seconds.append(time.process_time() - began)
    equal, ours = 0, median(seconds)
    for id, count in zip(*map(result.table.column, ("pattern", "count")), strict=True):
        arcs = Motif.of(str(id), graph.directed).arcs
        equal += count == theirs[igraph.Graph(size, arcs, directed=graph.directed).isoclass()]
    counts = [f"{result.summary['subgraphs']:,}", f"{equal} of {len(result.table.rows)}"]
    times = [f"{ours:.3f}", f"{their_seconds:.3f}", f"{their_seconds / ours:.1f}"]
    return [name.partition("/")[2], size, *counts, *times]


def significance(copies: int = 40) -> Iterator[list[object]]:
    worm = network(WORM)
    for size in (3, 4):
        result = cavity.motifs(worm, size=size, shuffles=100)
        table, s = result.to_pandas().set_index("name"), result.summary
        name = "feed-forward loop" if size == 3 else "bi-fan"
        row = table.loc[name]
        verdict = row["verdict"] or "neither"
        said = f"{name}: {verdict}, z = {row['z_score']:.1f}, p = {row['p_corrected']:.2f}"
        randoms = (shuffled(worm, np.random.default_rng(seed)) for seed in range(copies))
        runs = [cavity.motifs(graph, size=size, shuffles=39).summary for graph in randoms]
        false = sum(run["motifs"] + run["anti_motifs"] > 0 for run in runs)
        yield [size, s["motifs"], s["anti_motifs"], said, f"{false} of {copies}"]


def coverage(name: str, size: int, seeds: int = 5) -> list[object]:
    """Of the patterns that occur."""
    graph = network(name)
    exact = cavity.motifs(graph, size=size, effort="thorough")
    assert exact.summary["exact"]
    truth = exact.to_pandas().set_index("pattern")["count"]
    covered, shares = [], []
    for seed in range(seeds):
        result = cavity.motifs(graph, size=size, effort="fast", seed=seed)
        table = result.to_pandas().set_index("pattern").loc[truth.index]
        covered.append(truth.between(table["low"], table["high"])[truth > 0].mean())
        shares.append(result.details["share"])
    cells = [f"{truth.sum():,}", f"{median(shares):.1%}", f"{np.mean(covered):.1%}"]
    return [name.partition("/")[2], size, *cells]


if __name__ == "__main__":
    parts = sys.argv[1:] or ["speed", "agreement", "significance", "coverage"]
    cavity.motifs([("a", "b"), ("b", "c")])  # loads the kernels
    if cases := [(LARVA, 4)] * ("speed" in parts) + OTHERS * ("agreement" in parts):
        print_table(
            ["Network", "Size", "Subgraphs", "Equal counts", "Seconds", "igraph", "Times as fast"],
            (beside_igraph(*case) for case in cases),
        )
    if "significance" in parts:
        columns = ["Size", "Motifs", "Anti-motifs", "For example", "Shuffled copies with either"]
        print_table(columns, significance())
    if "coverage" in parts:
        print_table(
            ["Network", "Size", "Subgraphs", "Share sampled", "Intervals that cover"],
            (coverage(*case) for case in ((LARVA, 5), ("species/yeast-human/a", 5))),
        )
