"""`find` on planted patterns, beside igraph's LAD and VF2, all on one thread."""

import multiprocessing
import sys
from itertools import product

import igraph

import cavity
from benchmarks.common import print_table, seconds
from cavity.analyses.subgraph.generators import PlantedPattern, planted_pattern
from cavity.core.graph import Graph
from cavity.formats.kinds import GRAPH

LIMIT = 10


def peer(method: str, pattern: Graph, graph: Graph) -> str:
    """Timed in a process of its own, since igraph has no time limit."""
    small, large = (igraph.Graph(len(g.names), g.edges.tolist()) for g in (pattern, graph))
    context = multiprocessing.get_context("fork")
    receiver, sender = context.Pipe(duplex=False)
    process = context.Process(
        target=lambda: sender.send(seconds(lambda: getattr(large, method)(small)))
    )
    process.start()
    answer = f"{receiver.recv():.2f}" if receiver.poll(LIMIT) else f"over {LIMIT}"
    process.kill()
    process.join()
    return answer


def row(nodes: int, size: int, degree: int) -> list[object]:
    def case(missing: int) -> tuple[Graph, Graph]:
        settings = PlantedPattern(
            nodes=nodes, degree=10, pattern_nodes=size, pattern_degree=degree, missing=missing
        )
        files = planted_pattern(settings)
        return GRAPH.load(files["pattern"]), GRAPH.load(files["graph"])

    whole = case(0)
    s, damaged = (cavity.find(*graphs, threads=1).summary for graphs in (whole, case(2)))
    peers = [peer(f"subisomorphic_{name}", *whole) for name in ("lad", "vf2")]
    ours = ["yes" if s["found"] else "no", f"{s['seconds']:.2f}"]
    return [f"{nodes:,}", size, degree, *ours, *peers, len(damaged["missing_edges"])]


if __name__ == "__main__":
    cases = product(map(int, sys.argv[1:] or (1000, 10_000)), (10, 25, 50), (3, 6))
    columns = ["Graph nodes", "Pattern nodes", "Pattern degree", "Found", "Seconds", "LAD", "VF2"]
    print_table([*columns, "Missing, with 2 removed"], (row(*case) for case in cases))
