"""From a named graph to a checked clique or dense group."""

import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from cavity.analyses.clique.declaration import CliqueSettings
from cavity.analyses.clique.solve_all import all_cliques
from cavity.analyses.clique.solve_heaviest import heaviest_of
from cavity.analyses.clique.solver.densest import DensestSearch, default_beta
from cavity.analyses.clique.solver.search import CliqueSearch
from cavity.analyses.common.anonymity import anonymised
from cavity.analyses.common.settings import BP_TRIES
from cavity.analyses.common.solver.budget import ROUND, WORK, Budget
from cavity.analyses.common.structure import bare, edges_among, weight_notes
from cavity.bp.symmetric import SymmetricBP
from cavity.core.errors import SettingError
from cavity.core.graph import Graph, ring
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result, Table
from cavity.core.text import counted
from cavity.kernels.arrays import Ints, Rows, to_matrix

_LEAST_BELIEF = 0.001
_MOST_DENSE_SIZE = 500


def solve(inputs: Inputs, params: CliqueSettings, monitor: Monitor) -> Result:
    graph: Graph = inputs["graph"].simple
    monitor.require_memory(
        200 * len(graph.edges) + 200 * len(graph.names), "Keep only the stronger edges."
    )
    rng = np.random.default_rng(params.seed)
    if params.all:
        return all_cliques(graph, params, rng, monitor)
    if params.heaviest:
        return heaviest_of(graph, params, rng, monitor)
    if params.size and (params.dense or params.beta):
        return _densest(graph, params.size, params, rng, Budget(monitor, WORK[params.effort] / 2))
    rows, order = bare(graph, rng)
    search = CliqueSearch(
        rows, params.size, params.fixing, rng, Budget(monitor, WORK[params.effort])
    )
    if params.method == "bp":
        search.run_bp(BP_TRIES[params.effort])
    else:
        search.run()
    nodes = search.clique[: params.size]
    size, edges = len(nodes), len(edges_among(graph, order[nodes])[0])
    if edges != math.comb(size, 2):
        raise RuntimeError("The search returned nodes that are not a clique.")
    summary = {
        "size": size,
        "proven": size == search.upper_bound,
        "found_by": search.found_by,
        "upper_bound": search.upper_bound,
        "edges": edges,
        "notes": weight_notes(graph),
    }
    if params.size:
        summary["found"] = size == params.size
    result = _result(graph, rows, order, nodes, math.inf, summary, params)
    monitor.report("Done", 1.0, size=size, upper_bound=search.upper_bound)
    return result


def _densest(
    graph: Graph, size: int, params: CliqueSettings, rng: np.random.Generator, budget: Budget
) -> Result:
    if size > min(len(graph.names), _MOST_DENSE_SIZE):
        raise SettingError(
            f"Cannot use 'size': the network has {counted(len(graph.names), 'node')}, and a dense "
            f"group may have at most {_MOST_DENSE_SIZE:,}. Choose a smaller size.",
            "size",
        )
    rows, order = anonymised(graph, rng)
    unit = float(np.abs(graph.weights).max() / np.abs(rows.value).max()) if len(rows.value) else 1
    beta = params.beta or default_beta(rows)
    search = DensestSearch(rows, size, unit, rng, budget)
    if params.method == "bp":
        tries = 2**62 if params.time_limit else BP_TRIES[params.effort]
        search.run_bp(beta, params.fixing, tries)
    else:
        search.run_bp(beta, params.fixing, 1)
        search.run_local()
    weights = edges_among(graph, order[search.nodes])[1]
    weight = math.fsum(weights)
    summary = {
        "size": size,
        "proven": search.proven,
        "found_by": search.found_by,
        "upper_bound": weight if search.proven else max(search.upper_bound, weight),
        "edges": len(weights),
        "missing_edges": math.comb(size, 2) - len(weights),
        "weight": weight,
        "notes": [],
    }
    result = _result(graph, rows, order, search.nodes, beta, summary, params)
    result.details |= {"beta": beta, "weighted": bool((graph.weights != 1).any())}
    budget.monitor.report("Done", 1.0, weight=weight)
    return result


def _result(
    graph: Graph,
    rows: Rows,
    order: Ints,
    nodes: Ints,
    beta: float,
    summary: dict[str, Any],
    params: CliqueSettings,
) -> Result:
    """Add the beliefs of plain BP, without reinforcement, about groups of the size found."""
    bp = SymmetricBP(to_matrix(rows), len(nodes), beta)
    bp.converge(int(np.clip(2 * ROUND // bp.work, 5, 100)), lambda: False)
    belief = bp.membership()
    shown = np.union1d(np.flatnonzero(belief >= _LEAST_BELIEF), nodes)
    shown = shown[np.argsort(-belief[shown], kind="stable")]
    details = {
        "beliefs": [[graph.names[order[node]], round(float(belief[node]), 4)] for node in shown],
        "wanted": params.size,
        "method": params.method,
        "fixing": params.fixing,
    }
    names = sorted(graph.names[node] for node in order[nodes])
    return Result(summary, Table(["node"], [[name] for name in names]), details)


@cache
def warm() -> None:
    graph = ring(7)  # no colouring proves this graph's clique, so every stage runs
    with Monitor(threads=1) as monitor:
        for settings in ({}, {"method": "bp", "effort": "fast"}, {"size": 3, "dense": True}):
            solve({"graph": graph}, CliqueSettings.checked(settings), monitor)
        graph = replace(graph, weights=np.arange(7.0))
        for question in ("all", "heaviest"):
            solve({"graph": graph}, CliqueSettings.checked({question: True}), monitor)
