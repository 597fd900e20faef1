"""`align` with default settings, beside SciPy's FAQ and IsoRank.

Parts: `peers` (the five cases), `others` (generated networks), `large`, `scale`.
"""

import resource
import sys
import time
from collections.abc import Callable
from statistics import fmean
from typing import Any

import networkx as nx
import numpy as np
from scipy.optimize import quadratic_assignment

import cavity
from benchmarks.common import DATA, apart, print_table, seconds
from cavity.analyses.align.generators import PlantedPair, as_files, planted_pair
from cavity.analyses.align.metrics import Overlap
from cavity.core.graph import Graph
from cavity.formats.kinds import GRAPH, PAIRS

CASES = ("yeast-05", "yeast-25", "school-80", "email-10", "roads-05")
SEEDS = range(3)


def load(name: str) -> dict[str, Any]:
    folder = DATA / "alignment" / name
    inputs = {slot: GRAPH.load(folder / f"{slot}.tsv") for slot in "ab"}
    truth = folder / "truth.tsv"
    return inputs | ({"truth": PAIRS.load(truth).rows} if truth.exists() else {})


def calibration(result: cavity.Result, truth: dict[str, str]) -> tuple[float, float]:
    """The share right among matches of 0.9 or more, and the error over ten equal bins."""
    stated = np.array(result.table.column("confidence"))
    right = np.array([truth.get(x) == y for x, y in result.mapping.items()])
    bins = np.minimum(stated * 10, 9).astype(int)
    error = np.abs(np.bincount(bins, stated - right)).sum() / len(stated)
    return float(right[stated >= 0.9].mean()) if (stated >= 0.9).any() else np.nan, float(error)


def faq(a: Graph, b: Graph, truth: dict[str, str]) -> tuple[float, int, float]:
    """Accuracy, conserved edges and seconds. It has no randomness, so it runs once."""
    if len(a.names) > len(b.names):
        return faq(b, a, {y: x for x, y in truth.items()})
    first, second = (
        np.pad(a.adjacency.toarray(), (0, len(b.names) - len(a.names))),
        b.adjacency.toarray(),
    )
    found: list[Any] = []
    took = seconds(
        lambda: found.append(quadratic_assignment(first, second, options={"maximize": True}))
    )
    mapping = found[0].col_ind[: len(a.names)]
    right = sum(truth.get(x) == b.names[y] for x, y in zip(a.names, mapping, strict=True))
    return right / len(truth), int(Overlap(a, b).conserved(mapping)[0].sum()), took


def mean(runs: list[cavity.Result], key: str) -> float:
    return fmean(run.summary[key] for run in runs)


def peers() -> None:
    def row(name: str) -> list[object]:
        inputs = load(name)
        truth = dict(inputs["truth"])
        # Each timing is the best of three, taken in turn, since the same seed does the same work.
        runs = [
            [[cavity.align(**inputs, seed=s, threads=t) for t in (2, 1)] for _ in range(3)]
            for s in SEEDS
        ]
        two, one = (
            [min((r[t] for r in own), key=lambda r: r.summary["seconds"]) for own in runs]
            for t in (0, 1)
        )
        sure, error = np.mean([calibration(run, truth) for run in two], axis=0)
        accuracy, edges, took = faq(inputs["a"], inputs["b"], truth)
        iso = cavity.align(**inputs, method="isorank").summary
        worst = min(run.summary["accuracy"] for run in two)
        return [
            name,
            f"{mean(two, 'accuracy'):.1%} ({worst:.1%})",
            f"{mean(two, 'conserved_edges'):,.1f}",
            f"{mean(two, 'seconds'):.2f}",
            f"{mean(two, 'seconds') / took:.2f}",
            f"{mean(one, 'seconds') / mean(two, 'seconds'):.2f}",
            f"{sure:.1%}",
            f"{error:.3f}",
            f"{accuracy:.1%}, {edges:,}, {took:.1f} s",
            f"{iso['accuracy']:.1%}, {iso['conserved_edges']:,}",
        ]

    columns = ["Case", "Accuracy (worst seed)", "Edges", "Seconds", "Of FAQ's time", "Two threads"]
    columns += ["Right at ≥ 0.9", "Calibration error", "FAQ", "IsoRank"]
    print_table(columns, map(row, CASES))


def others() -> None:
    """Each side lacks its own share of the edges."""
    models = {
        "random": nx.gnm_random_graph(600, 2400, seed=1),
        "preferential attachment": nx.barabasi_albert_graph(600, 3, seed=1),
        "clustered": nx.powerlaw_cluster_graph(600, 4, 0.7, seed=1),
        "small world": nx.watts_strogatz_graph(600, 8, 0.2, seed=1),
        "geometric": nx.random_geometric_graph(600, 0.08, seed=1),
    }

    def row(name: str, noise: float) -> list[object]:
        rng = np.random.default_rng(0)
        a, b = ([e for e in models[name].edges if rng.random() >= noise] for _ in "ab")
        files = as_files(600, a, b, rng)
        truth = dict(PAIRS.load(files["truth"]).rows)
        result = cavity.align(**files)
        sure, error = calibration(result, truth)
        peer = faq(GRAPH.load(files["a"]), GRAPH.load(files["b"]), truth)
        s, planted = result.summary, len(set(a) & set(b))
        trust = [s["confident"], "" if np.isnan(sure) else f"{sure:.1%}", f"{error:.3f}"]
        edges = f"{s['conserved_edges']:,} of {planted:,}"
        return [name, f"{noise:.0%}", f"{s['accuracy']:.1%}", edges, *trust, f"{peer[0]:.1%}"]

    columns = ["Network", "Noise", "Accuracy", "Edges, of planted", "Matches at ≥ 0.9", "Right"]
    cases = (row(name, noise) for name in models for noise in (0.05, 0.15))
    print_table([*columns, "Calibration error", "FAQ's accuracy"], cases)


def _measured(make: Callable[..., dict[str, Any]], *arguments: Any) -> dict[str, Any]:
    inputs, began = make(*arguments), time.process_time()
    summary = cavity.align(**inputs).summary | {"processor": time.process_time() - began}
    return summary | {"peak": resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**20}


def _case(name: str, known: bool, seed: int) -> dict[str, Any]:
    inputs = load(name) | {"seed": seed}
    if "truth" not in inputs:
        return inputs | {"objective": "edges"}
    return inputs | ({"known": inputs["truth"][seed::10]} if known else {})


def planted(nodes: int) -> dict[str, Any]:
    sizes = PlantedPair.model_construct(  # past what a server would generate
        nodes=nodes, edges=5 * nodes, random_edges=nodes // 4, known_pairs=nodes // 100
    )
    return planted_pair(sizes)


def _report(cases: dict[str, list[dict[str, Any]]], clock: str = "seconds") -> None:
    def row(name: str, runs: list[dict[str, Any]]) -> list[object]:
        took, unit = (fmean(s[clock] for s in each) for each in (runs, next(iter(cases.values()))))
        accuracy = f"{fmean(s['accuracy'] for s in runs):.1%}" if "accuracy" in runs[0] else ""
        edges, peak = fmean(s["conserved_edges"] for s in runs), max(s["peak"] for s in runs)
        return [
            name,
            accuracy,
            f"{edges:,.0f}",
            f"{took:.1f}",
            f"{took / unit:.1f}",
            f"{peak:.2f} GB",
        ]

    columns = ["Case", "Accuracy", "Edges", "Seconds", "Times the first row", "Peak memory"]
    print_table(columns, (row(*case) for case in cases.items()))


def large() -> None:
    cases = [("yeast-25", False), ("acm-dblp", False), ("acm-dblp", True), ("yeast-human", False)]
    _report(
        {
            name + ", 10% known" * known: [
                apart(_measured, _case, name, known, seed) for seed in SEEDS
            ]
            for name, known in cases
        }
    )


def scale() -> None:
    _report(
        {f"{nodes:,} nodes": [apart(_measured, planted, nodes)] for nodes in (10**5, 10**6)},
        "processor",
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (peers, others, large, scale)}
    for name in sys.argv[1:] or parts:
        parts[name]()
        print()
