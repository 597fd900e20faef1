"""The paper's second experiment: 80 nodes and 140 edges, of which M_rand are random.

Arguments: pairs of graphs, and runs on each, per point (30 and 5). Draws docs/images/.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import matplotlib.pyplot as plt
import numpy as np

import cavity
from benchmarks.common import print_table
from cavity.analyses.align.generators import PlantedPair, planted_pair
from cavity.views.plots import COLOURS

RANDOM_EDGES = (0, 10, 20, 30, 50)
METHODS = {
    "paper's": (0, {"method": "bp"}),
    "paper's, 10 favoured, c = 1": (10, {"method": "bp", "known_strength": 1}),
    "paper's, 10 favoured, c = 10": (10, {"method": "bp", "known_strength": 10}),
    "default": (0, {}),
}


def run(case: tuple[str, int, int, int]) -> tuple[int, float]:
    method, random_edges, pair, seed = case
    known, settings = METHODS[method]
    files = planted_pair(PlantedPair(random_edges=random_edges, known_pairs=known, seed=pair))
    summary = cavity.align(**files, **settings, seed=seed, threads=1).summary
    return summary["conserved_edges"], summary["accuracy"]


def draw(found: np.ndarray) -> None:
    plt.rcParams |= {"svg.fonttype": "none", "font.size": 8}
    figure, axes = plt.subplots(1, len(METHODS), figsize=(10, 2.8), sharey=True, layout="tight")
    for axis, name, runs, colour in zip(axes, METHODS, found, COLOURS, strict=False):
        for x, point in zip(RANDOM_EDGES, runs, strict=True):
            edges, counts = np.unique(point[:, 0], return_counts=True)
            axis.barh(edges, 8 * counts / counts.max(), 1, left=x, color=colour)
        axis.plot(RANDOM_EDGES, 140 - np.array(RANDOM_EDGES), ":", color="grey", label="planted")
        axis.set(title=name, xlabel="random edges")
    axes[0].set_ylabel("conserved edges (histogram of runs)")
    axes[0].legend(frameon=False)
    figure.savefig("docs/images/noisy-graphs.svg", metadata={"Date": None})


def main(pairs: int = 30, runs: int = 5) -> None:
    cases = product(METHODS, RANDOM_EDGES, range(pairs), range(runs))
    with ProcessPoolExecutor() as pool:
        found = np.array(list(pool.map(run, cases, chunksize=5)))
    found = found.reshape(len(METHODS), len(RANDOM_EDGES), -1, 2)
    draw(found)
    cells = [[f"{p[:, 0].mean():.1f}, {(p[:, 1] > 0.5).mean():.0%}" for p in row] for row in found]
    print_table(["Random edges", *METHODS], zip(RANDOM_EDGES, *cells, strict=True))
    exact = (found[:, 0, :, 0] == 140).mean(axis=1)
    print("\nIsomorphisms at 0:", *(f"{m}: {x:.0%};" for m, x in zip(METHODS, exact, strict=True)))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
