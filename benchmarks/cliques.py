"""`clique` on the DIMACS graphs beside Cliquer, on other graphs, and on a million edges."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
from itertools import combinations
from pathlib import Path

import networkx as nx

import cavity
from benchmarks.common import DATA, print_table, seconds
from cavity.analyses.clique.generators import PlantedClique, planted_clique
from cavity.formats.kinds import GRAPH

LIMIT = 20
BEST_KNOWN = {
    "C125.9": 34,
    "C250.9": 44,
    "C500.9": 57,
    "DSJC500_5": 13,
    "MANN_a27": 126,
    "brock200_2": 12,
    "brock200_4": 17,
    "brock400_4": 33,
    "gen200_p0.9_44": 44,
    "gen400_p0.9_55": 55,
    "hamming8-4": 16,
    "keller4": 11,
    "keller5": 27,
    "p_hat300-3": 36,
    "p_hat700-2": 44,
    "san200_0.9_3": 44,
}


def dimacs(name: str) -> Path:
    return DATA / "clique" / f"{name}.clq.gz"


def cliquer(path: Path) -> float | None:
    """Its seconds, or None if it does not finish."""
    command, text = ["cliquer", "-u", "-q", "-q", "-"], gzip.decompress(path.read_bytes())
    try:
        return seconds(
            lambda: subprocess.run(
                command, input=text, capture_output=True, timeout=LIMIT, check=True
            )
        )
    except subprocess.TimeoutExpired:
        return None


def challenge(names: list[str]) -> None:
    runs = []

    def row(name: str) -> list[object]:
        s = cavity.clique(GRAPH.load(dimacs(name)), time_limit=LIMIT, threads=1).summary
        peer = cliquer(dimacs(name))
        runs.append((s["size"] >= BEST_KNOWN[name], s["proven"], s["seconds"], peer))
        ours = [s["size"], s["upper_bound"], s["found_by"], f"{s['seconds']:.2f}"]
        return [name, BEST_KNOWN[name], *ours, f"{peer:.2f}" if peer else f"over {LIMIT}"]

    columns = ["Graph", "Best known", "Size", "Upper bound", "Found by", "Seconds", "Cliquer"]
    print_table(columns, map(row, names))
    reached, proven = (sum(run[k] for run in runs) for k in (0, 1))
    print(f"\nBest known size on {reached} of {len(runs)}; proven on {proven}.")
    if shared := [run for run in runs if run[3]]:
        ours, theirs = (sum(run[k] for run in shared) for k in (2, 3))
        print(
            f"On the {len(shared)} that Cliquer finishes: {ours:.2f} s against {theirs:.2f} s, "
            f"{theirs / ours:.1f} times faster.\n"
        )


def others() -> None:
    """Graphs that played no part in choosing the defaults. The codes' sizes are textbook values."""

    def code(words: list[int], distance: int) -> nx.Graph:
        return nx.Graph(
            (x, y) for x, y in combinations(words, 2) if (x ^ y).bit_count() >= distance
        )

    def of_weight(length: int, weight: int) -> list[int]:
        return [word for word in range(2**length) if word.bit_count() == weight]

    hidden = nx.gnp_random_graph(1000, 0.5, seed=0)
    hidden.add_edges_from(combinations(range(20), 2))
    cases = [
        ("hamming10-2", code(list(range(1024)), 2), 512),
        ("hamming10-4", code(list(range(1024)), 4), 40),
        ("johnson8-4-4", code(of_weight(8, 4), 4), 14),
        ("johnson16-2-4", code(of_weight(16, 2), 4), 8),
        ("20 planted in G(1000, 0.5)", hidden, 20),
    ]
    runs = ((name, cavity.clique(g, threads=1).summary, size) for name, g, size in cases)
    print_table(
        ["Graph", "Known", "Size", "Upper bound", "Seconds"],
        ([name, size, s["size"], s["upper_bound"], s["seconds"]] for name, s, size in runs),
    )


def million_edges() -> None:
    """Through the command, so that reading the file counts towards the memory."""
    source = planted_clique(PlantedClique(nodes=100_000, degree=20, planted=10))["graph"]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / source.name
        path.write_bytes(source.data)
        command = [sys.executable, "-m", "cavity_cli", "clique", str(path), "--json"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
            s = json.load(run.stdout)
            peak = os.wait4(run.pid, 0)[2].ru_maxrss / 2**20
    edges = source.data.count(b"\n") - 1
    print()
    print_table(
        ["Edges", "Planted", "Size", "Proven", "Seconds, after reading", "Peak memory"],
        [[f"{edges:,}", 10, s["size"], s["proven"], s["seconds"], f"{peak:.2f} GB"]],
    )


if __name__ == "__main__":
    challenge(sys.argv[1:] or list(BEST_KNOWN))
    if not sys.argv[1:]:
        others()
        million_edges()
