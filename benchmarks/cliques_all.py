"""`clique --all` on protein networks beside igraph's `maximal_cliques`, on one thread.

Our time, as a share of igraph's, includes making Python lists: one for each column, or each row.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import Any

import igraph

import cavity
from benchmarks.common import DATA, print_table
from cavity.formats.kinds import GRAPH

NETWORKS = {
    "Yeast, Collins": "alignment/yeast-05/a",
    "Yeast, SANA": "alignment/yeast-human/a",
    "Human, SANA": "alignment/yeast-human/b",
    "Yeast, HINT": "species/yeast-human/a",
    "Human, HINT": "species/yeast-human/b",
    "Fly, IntAct": "species/fly-mouse/a",
}


def fastest(action: Callable[[], Any]) -> tuple[Any, float]:
    """The answer, and the least processor time of five."""
    seconds = []
    for _ in range(5):
        answer, began = None, time.process_time()
        answer = action()
        seconds.append(time.process_time() - began)
    return answer, min(seconds)


def row(title: str) -> list[object]:
    graph = GRAPH.load(DATA / f"{NETWORKS[title]}.tsv")
    peer = igraph.Graph(len(graph.names), graph.edges.tolist())
    theirs, their_seconds = fastest(peer.maximal_cliques)
    run = partial(cavity.clique, graph, all=True, threads=1)
    _, seconds = fastest(lambda: list(map(run().table.column, ("clique", "node"))))
    rows, with_rows = fastest(lambda: run().table.rows)
    ours = [
        sorted(graph.index[node] for _, node in members)
        for _, members in groupby(rows, lambda row: row[0])
    ]
    same = "yes" if sorted(ours) == sorted(map(sorted, theirs)) else "no"
    times = [f"{their_seconds:.3f}", *(f"{x / their_seconds:.2f}" for x in (seconds, with_rows))]
    return [title, f"{len(graph.edges):,}", f"{len(ours):,}", same, *times]


if __name__ == "__main__":
    print_table(
        ["Network", "Edges", "Cliques", "The same", "igraph's seconds", "As columns", "As rows"],
        map(row, NETWORKS),
    )
