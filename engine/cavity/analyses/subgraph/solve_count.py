"""From a named pattern and graph to a count, its Bethe entropy and a motif test."""

import math
from dataclasses import replace
from functools import cache
from statistics import fmean, stdev
from typing import Any

import numpy as np

from cavity.analyses.common.shuffle import shuffled
from cavity.analyses.common.solver.budget import WORK, Budget
from cavity.analyses.subgraph.declaration import CountSettings
from cavity.analyses.subgraph.setup import checked, prepared
from cavity.analyses.subgraph.solver.count import Count, count_copies
from cavity.analyses.subgraph.solver.guides import bethe
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.analyses.subgraph.solver.sampler import FEW_SAMPLES, Sampler
from cavity.core.errors import LimitError
from cavity.core.graph import Graph, build_graph, ring
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result, Table
from cavity.kernels.arrays import to_rows

_MOST_NODES = 32  # keeps every count and probability within a double's range
_TOP_BELIEFS = 30
_COLUMNS = ["count", "exact", "low", "high", "bethe_entropy"]


def solve(inputs: Inputs, params: CountSettings, monitor: Monitor) -> Result:
    pattern: Graph = inputs["pattern"]
    graph: Graph = inputs["graph"]
    if len(pattern.names) > _MOST_NODES:
        raise LimitError(
            f"The pattern has {len(pattern.names):,} nodes and the limit for counting is "
            f"{_MOST_NODES}. Give the pattern first and the network second."
        )
    rng = np.random.default_rng(params.seed)
    problem, nodes, images, notes = prepared(inputs, params.induced, rng, monitor)
    # The count has a quarter of the effort's work; the random graphs, if any, share all of it.
    own_share = 0.2 if params.shuffles else 1.0
    budget = Budget(monitor, WORK[params.effort] / 4 / own_share)
    budget.report("Belief propagation")
    fits = len(graph.names) >= problem.size
    fixed_point = bethe(problem, rng, budget) if fits else None
    guide = fixed_point.guide if fixed_point else None
    until = 0.98 * max(own_share, 0.5 if params.time_limit else 0)
    found = Count(0, 0, 0, None)
    if fits:
        found = count_copies(problem, guide, not params.sample, until, rng, budget, budget.report)

    summary: dict[str, Any] = {
        "count": _rounded(found.value, round),
        "exact": found.samples is None,
        "low": _rounded(found.low, math.floor),
        "high": _rounded(found.high, math.ceil),
        "bethe_entropy": fixed_point.entropy if fixed_point else None,
        "log_count": math.log(found.value) if found.value else None,
        "log_expected": _log_expected(problem),
        "notes": notes,
    }
    details: dict[str, Any] = {
        "induced": params.induced,
        "automorphisms": str(problem.automorphisms),
        "samples": found.samples,
        "few_samples": found.effective_samples < FEW_SAMPLES,
        "converged": bool(fixed_point and fixed_point.converged),
        "beliefs": [],
        "copy": {},
    }
    if fixed_point:
        member = fixed_point.membership
        top = np.argsort(-member, kind="stable")[:_TOP_BELIEFS]
        details["beliefs"] = [[graph.names[images[a]], round(float(member[a]), 4)] for a in top]
    if found.copy is not None:
        chosen = images[found.copy[np.argsort(nodes)]]
        if any(checked(inputs, chosen, params.induced)):
            raise RuntimeError("The count met something that is not a copy.")
        details["copy"] = {x: graph.names[a] for x, a in zip(pattern.names, chosen, strict=True)}
    if params.shuffles and fits:
        details["random_counts"] = counts = _random_counts(problem, params, rng, budget)
        summary |= _motif_test(float(found.value), counts)
        if len(counts) < params.shuffles:
            notes.append(f"Only {len(counts)} of {params.shuffles} random networks were counted.")
    monitor.report("Done", 1.0, **{key: float(summary[key]) for key in ("count", "low", "high")})
    return Result(summary, Table(_COLUMNS, [[summary[key] for key in _COLUMNS]]), details)


def _rounded(number: float, how: Any) -> float:
    """An exact count stays an integer of any length; a huge estimate claims no such digits."""
    return how(number) if number < 2**53 else number


def _log_expected(problem: Problem) -> float | None:
    """ln of the mean count if every pair were joined independently, at the graph's density."""
    nodes, edges = problem.graph.size, int(problem.pattern.sum()) // 2
    density = len(problem.graph.column) / (nodes * (nodes - 1))
    gaps = (math.comb(problem.size, 2) - edges) * problem.induced
    if density == 0 or (gaps and density == 1):
        return None
    maps = math.log(math.perm(nodes, problem.size)) - math.log(problem.automorphisms)
    return maps + edges * math.log(density) + (gaps * math.log1p(-density) if gaps else 0)


def _random_counts(
    problem: Problem, params: CountSettings, rng: np.random.Generator, budget: Budget
) -> list[float]:
    rows = problem.graph
    owners = rows.owners()
    graph = build_graph([""] * rows.size, owners, rows.column, rows.value)
    counts: list[float] = []

    def report(*_: object, **__: object) -> None:
        budget.report("Random networks")

    for left in range(params.shuffles, 0, -1):
        rewired = shuffled(graph, rng, budget.monitor.should_stop)
        if budget.monitor.should_stop():
            break
        null = replace(problem, graph=to_rows(rewired.adjacency))
        until = budget.fraction + (0.98 - budget.fraction) / left
        found = count_copies(null, None, not params.sample, until, rng, budget, report)
        counts.append(float(found.value))
        report()
    return counts


def _motif_test(count: float, counts: list[float]) -> dict[str, Any]:
    """The p-value is one-sided, for an excess; the network itself counts as one of the draws."""
    if not counts:
        return {"shuffles": 0, "random_mean": None, "z_score": None, "p_value": None}
    spread = stdev(counts) if len(counts) > 1 else 0
    return {
        "shuffles": len(counts),
        "random_mean": fmean(counts),
        "z_score": (count - fmean(counts)) / spread if spread else None,
        "p_value": (1 + sum(other >= count for other in counts)) / (1 + len(counts)),
    }


@cache
def warm() -> None:
    with Monitor(threads=1) as monitor:
        for pattern in (ring(3), ring(5)):
            inputs = {"pattern": pattern, "graph": ring(5)}
            solve(inputs, CountSettings(effort="fast", shuffles=1), monitor)
        rng = np.random.default_rng(0)
        Sampler(prepared(inputs, False, rng, monitor)[0], None, rng).advance(100)
