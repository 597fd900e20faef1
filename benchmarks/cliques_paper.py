"""The first experiment of Bradde et al., on graphs with edge probability N^−α. Draws its plots."""

import math
from pathlib import Path

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import cavity
from benchmarks.common import print_table
from cavity.analyses.clique.declaration import CLIQUE
from cavity.analyses.common.generators import RandomGraph, random_graph
from cavity.bp.symmetric import SymmetricBP
from cavity.core.graph import Graph
from cavity.formats.kinds import GRAPH
from cavity.views.plots import COLOURS

IMAGES = Path(__file__).parent.parent / "docs/images"
NODES = (50, 100, 200, 400, 800, 1600)
REPEATS = 10


def graphs(nodes: int, alpha: float) -> list[Graph]:
    settings = (RandomGraph(nodes=nodes, alpha=alpha, seed=seed) for seed in range(REPEATS))
    return [GRAPH.load(random_graph(each)["graph"]) for each in settings]


def bethe_entropy(graph: Graph) -> float:
    """What `count clique:4` reports, without the counting."""
    bp = SymmetricBP(graph.adjacency, 4)
    bp.converge(500, lambda: False)
    return bp.entropy()


def entropies(axes: Axes) -> None:
    rows = []
    for alpha, colour in zip((0.2, 0.4, 0.6), COLOURS, strict=False):
        expected = [math.log(math.comb(n, 4)) - 6 * alpha * math.log(n) for n in NODES]
        bethe = np.array([[bethe_entropy(graph) for graph in graphs(n, alpha)] for n in NODES])
        axes.plot(NODES, expected, color=colour)
        axes.errorbar(
            NODES, bethe.mean(1), bethe.std(1), fmt="o", color=colour, label=f"α = {alpha}"
        )
        pairs = zip(bethe.mean(1), expected, strict=True)
        rows.append([alpha, *(f"{ours:.2f} ({theirs:.2f})" for ours, theirs in pairs)])
    print_table(["α", *(f"N = {n:,}" for n in NODES)], rows)
    axes.set(xscale="log", xlabel="Nodes", ylabel="Bethe entropy (dots), ln expected (lines)")
    axes.set_xticks(NODES, map(str, NODES))
    axes.minorticks_off()


def window(alpha: float, nodes: int = 100) -> tuple[int, int]:
    log = math.log(nodes)
    k0 = 2 / alpha + 2 * (math.log(alpha) + math.log(math.e / 2)) / (alpha * log) + 1
    return math.floor(k0 - 2 * math.log(log) / log), math.floor(k0 + 2 * math.log(log) / log)


def sizes(axes: Axes) -> None:
    alphas, rows, means = CLIQUE.presets[0].values, [], []
    for alpha in alphas:
        cases, (low, high) = graphs(100, alpha), window(alpha)
        bp = np.array([cavity.clique(graph, method="bp").summary["size"] for graph in cases])
        full = [cavity.clique(graph).summary for graph in cases]
        assert all(summary["proven"] for summary in full)
        exact = np.array([summary["size"] for summary in full])
        means.append((bp.mean(), exact.mean()))
        within = [int(((low <= found) & (found <= high)).sum()) for found in (bp, exact)]
        rows.append([alpha, f"{low}–{high}", *means[-1], *within, int((bp == exact).sum())])
    columns = ["α", "Window", "BP, mean", "Maximum, mean", "BP within", "Maximum within"]
    print_table([*columns, "BP is maximum"], rows)
    fine = np.linspace(alphas[0], alphas[-1], 200)
    edges = np.transpose([window(alpha) for alpha in fine])
    axes.fill_between(fine, *edges, color=COLOURS[-1], alpha=0.35, label="Asymptotic window")
    bp_means, exact_means = np.transpose(means)
    axes.plot(alphas, exact_means, "s", color=COLOURS[1], mfc="none", ms=9, label="Proven maximum")
    axes.plot(alphas, bp_means, "o", color=COLOURS[0], ms=4, label="BP alone")
    axes.set(xlabel="α", ylabel="Clique size among 100 nodes")


def main() -> None:
    rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "cavity"})
    for name, draw in (("entropy", entropies), ("sizes", sizes)):
        figure = Figure(figsize=(5.5, 3.6), layout="constrained")
        draw(axes := figure.subplots())
        axes.legend(frameon=False)
        figure.savefig(IMAGES / f"clique-{name}.svg", metadata={"Date": None})
        print()


if __name__ == "__main__":
    main()
