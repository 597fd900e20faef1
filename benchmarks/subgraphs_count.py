"""`count` on the yeast network: exact counts against igraph, and the coverage of intervals."""

import sys
from collections.abc import Iterator
from statistics import median

import igraph
import networkx as nx

import cavity
from benchmarks.common import DATA, print_table
from cavity.core.graph import Graph
from cavity.formats.kinds import GRAPH

PATTERNS = {
    "path:5": "path:5",
    "cycle:5": "cycle:5",
    "house (5)": nx.house_graph(),
    "clique:5": "clique:5",
    "cycle:6": "cycle:6",
    "wheel:6": "wheel:6",
    "two joined stars (7)": nx.Graph([(0, 1), (0, 2), (0, 3), (1, 4), (1, 5), (1, 6)]),
    "clique:7": "clique:7",
    "K2,6 (8)": nx.complete_bipartite_graph(2, 6),
    "clique:8": "clique:8",
}


def against_igraph(graph: Graph) -> Iterator[list[object]]:
    peer = igraph.Graph(len(graph.names), graph.edges.tolist())
    for size in (3, 4):
        for number, theirs in enumerate(peer.motifs_randesu(size)):
            if (shape := igraph.Graph.Isoclass(size, number)).is_connected():
                ours = cavity.count(shape, graph, induced=True).summary["count"]
                degrees = "".join(map(str, sorted(shape.degree())))
                yield [f"induced, degrees {degrees}", f"{ours:,}", f"{theirs:,}"]
    ours = cavity.count("clique:5", graph).summary["count"]
    yield ["clique:5", f"{ours:,}", f"{len(peer.cliques(5, 5)):,}"]


def coverage(name: str, graph: Graph, seeds: int) -> list[object]:
    truth = cavity.count(PATTERNS[name], graph, time_limit=900).summary
    assert truth["exact"]
    runs = [
        cavity.count(PATTERNS[name], graph, sample=True, effort="fast", seed=seed).summary
        for seed in range(seeds)
    ]
    covered = sum(run["low"] <= truth["count"] <= run["high"] for run in runs)
    width = median((run["high"] - run["low"]) / 2 / truth["count"] for run in runs)
    logs = [f"{truth[key]:.1f}" for key in ("log_count", "bethe_entropy")]
    return [name, f"{truth['count']:,}", *logs, f"{covered} of {seeds}", f"±{width:.1%}"]


if __name__ == "__main__":
    yeast = GRAPH.load(DATA / "alignment/yeast-05/a.tsv")
    seeds = int(sys.argv[1]) if sys.argv[1:] else 30
    print_table(["Pattern", "Cavity", "igraph"], against_igraph(yeast))
    print()
    print_table(
        ["Pattern", "Exact count", "Its log", "Bethe entropy", "Covered", "Median width"],
        (coverage(name, yeast, seeds) for name in PATTERNS),
    )
