"""From an instance to its table of items and places."""

from functools import cache

import numpy as np

from cavity.analyses.qap.declaration import QapSettings
from cavity.analyses.qap.solver import tabu
from cavity.analyses.qap.solver.search import search
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result, Table
from cavity.formats.qaplib import Instance
from cavity.kernels.arrays import Doubles


def solve(inputs: Inputs, params: QapSettings, monitor: Monitor) -> Result:
    instance: Instance = inputs["instance"]
    sign = -1 if params.maximise else 1
    flow, distance = np.ascontiguousarray(sign * instance.flow), instance.distance
    rng = np.random.default_rng(params.seed)
    best, other = search(flow, distance, sign, params.effort, rng, monitor)
    summary = {
        "size": len(best),
        "objective": tabu.cost(instance.flow, distance, best),
        "random_objective": _mean_cost(instance.flow, distance),
    }
    details = {"maximise": params.maximise, "other": sign * tabu.cost(flow, distance, other)}
    rows = [[str(i + 1), str(a + 1)] for i, a in enumerate(best.tolist())]
    return Result(summary, Table(["a", "b"], [list(row) for row in rows]), details)


def _mean_cost(flow: Doubles, distance: Doubles) -> float:
    size, ours, theirs = len(flow), np.trace(flow), np.trace(distance)
    between = (flow.sum() - ours) * (distance.sum() - theirs) / max(size * (size - 1), 1)
    return float(ours * theirs / size + between)


@cache
def warm() -> None:
    matrix = np.arange(16.0).reshape(4, 4) ** 2
    with Monitor(threads=1) as monitor:
        solve({"instance": Instance(matrix, matrix)}, QapSettings(effort="fast"), monitor)
