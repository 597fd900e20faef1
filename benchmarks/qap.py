"""`qap` beside SciPy's FAQ and 2-opt, which restart from random points for as long as we took."""

import time
from itertools import product

import numpy as np
from scipy.optimize import quadratic_assignment

import cavity
from benchmarks.common import print_table
from cavity.analyses.qap.declaration import Layout, layout
from cavity.formats.qaplib import QAPLIB
from cavity.kernels.arrays import Doubles


def instance(kind: str, size: int) -> tuple[Doubles, Doubles]:
    rng = np.random.default_rng(size)
    if kind == "grid":
        made = QAPLIB.load(layout(Layout(size=size))["instance"])
        return made.flow, made.distance
    flow, distance = rng.integers(0, 100, (2, size, size)).astype(float)
    if kind == "symmetric":
        return flow + flow.T, distance + distance.T
    if kind == "planted":
        order = rng.permutation(size)
        distance = 100 - flow[np.ix_(order, order)] + distance
    return flow, distance


def peer(method: str, matrices: tuple[Doubles, Doubles], limit: float) -> float:
    """The last start may overrun, which favours the peer."""
    began, options, costs = time.perf_counter(), {"rng": np.random.default_rng(0)}, []
    while time.perf_counter() - began < limit:
        costs.append(quadratic_assignment(*matrices, method, options).fun)
        options |= {"P0": "randomized"} if method == "faq" else {}
    return min(costs)


def row(kind: str, size: int) -> list[object]:
    matrices = instance(kind, size)
    s = cavity.quadratic_assignment(matrices, threads=1).summary
    peers = [peer(method, matrices, s["seconds"]) for method in ("faq", "2opt")]
    excess = [f"{cost / s['objective'] - 1:+.2%}" for cost in peers]
    return [kind, size, f"{s['objective']:,.0f}", f"{s['seconds']:.1f}", *excess]


if __name__ == "__main__":
    cases = product(("asymmetric", "symmetric", "grid", "planted"), (25, 50, 100))
    print_table(
        ["Instance", "Size", "Our cost", "Seconds", "FAQ", "2-opt"], (row(*c) for c in cases)
    )
