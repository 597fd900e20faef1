"""From an instance to its table of items and places."""

import re
from functools import cache

import numpy as np

from cavity.analyses.common.solver.budget import Budget
from cavity.analyses.qap.declaration import QapSettings
from cavity.analyses.qap.solver.problem import Problem, cost
from cavity.analyses.qap.solver.search import search, work_for
from cavity.core.errors import InputError
from cavity.core.monitor import Monitor
from cavity.core.result import Cell, Inputs, Result, Table
from cavity.core.text import quoted
from cavity.formats.cells import is_number
from cavity.formats.pairs import Pairs
from cavity.formats.qaplib import Instance
from cavity.kernels.arrays import Ints


def solve(inputs: Inputs, params: QapSettings, monitor: Monitor) -> Result:
    instance: Instance = inputs["instance"]
    size, sign = len(instance.flow), -1 if params.maximise else 1
    monitor.require_memory(250 * size**2, "Use a smaller instance.")
    fixed = _fixed(inputs["known"], size) if "known" in inputs else np.zeros((0, 2), np.int32)
    problem = Problem(sign * instance.flow, instance.distance, fixed)
    budget = Budget(monitor, work_for(problem.size, params.effort), timed=False)

    def report(lowest: float) -> None:
        budget.report("Tabu search", objective=sign * lowest)

    best, other = map(
        problem.whole, search(problem, np.random.default_rng(params.seed), budget, report)
    )
    summary = {
        "size": size,
        "fixed": len(fixed),
        "objective": cost(instance.flow, instance.distance, best),
        "random_objective": sign * problem.mean_cost(),
    }
    details = {"maximise": params.maximise, "other": cost(instance.flow, instance.distance, other)}
    monitor.report("Done", 1.0, objective=summary["objective"])
    rows: list[list[Cell]] = [[str(i + 1), str(a + 1)] for i, a in enumerate(best.tolist())]
    return Result(summary, Table(["a", "b"], rows), details)


def _fixed(known: Pairs, size: int) -> Ints:
    """No row is left out: a stray 0 would mean that all the others are off by one."""
    header = len(known.rows) > 1 and not any(map(is_number, known.rows[0]))
    pairs = set()
    for row in known.rows[header:]:
        for cell in row:
            if not re.fullmatch(r"[0-9]{1,9}(\.0*)?", cell) or not 1 <= float(cell) <= size:
                raise InputError(
                    f"There is {quoted(cell)} in {known.name}, but items and places are numbered "
                    f"from 1 to {size:,}. Use those numbers."
                )
        pairs.add(tuple(int(float(cell)) - 1 for cell in row))
    fixed = np.array(sorted(pairs), np.int32)
    for what, column in zip(("Item", "Place"), fixed.T, strict=True):
        if len(twice := np.flatnonzero(np.bincount(column) > 1)):
            raise InputError(f"{what} {twice[0] + 1} has two pairs in {known.name}. Keep one.")
    return fixed


@cache
def warm() -> None:
    matrix = np.arange(144.0).reshape(12, 12) ** 2
    with Monitor(threads=1) as monitor:
        solve({"instance": Instance(matrix, matrix)}, QapSettings(effort="fast"), monitor)
