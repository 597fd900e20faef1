"""From a named graph to the checked clique with the most edge weight."""

import math

import numpy as np
from scipy import sparse

from cavity.analyses.clique.declaration import CliqueSettings
from cavity.analyses.clique.solve_all import by_core
from cavity.analyses.clique.solver.heaviest import Lower, heaviest_clique, memory_needed
from cavity.analyses.clique.solver.search import CliqueSearch
from cavity.analyses.common.solver.budget import WORK, Budget
from cavity.analyses.common.solver.stages import EXACT
from cavity.analyses.common.structure import bare, edges_among
from cavity.core.graph import Graph
from cavity.core.monitor import Monitor
from cavity.core.result import Result, Table


def heaviest_of(
    graph: Graph, params: CliqueSettings, rng: np.random.Generator, monitor: Monitor
) -> Result:
    """A short search for the largest clique gives the first weight to beat, and a bound."""
    rows, order = bare(graph, rng)
    budget = Budget(monitor, WORK[params.effort])
    uniform = len(np.unique(graph.weights)) == 1 and graph.weights[0] > 0
    brief = budget if uniform else Budget(monitor, WORK["fast"] / 4, timed=False)
    largest = CliqueSearch(rows, None, params.fixing, rng, brief)
    largest.run()
    nodes, found_by = order[largest.clique], largest.found_by
    proven = uniform and len(nodes) == largest.upper_bound
    if not uniform:
        if edges_among(graph, nodes)[1].sum() <= 0:
            nodes = nodes[:1]
        order = by_core(graph, rng)[0]
        matrix = sparse.tril(graph.adjacency[order][:, order], format="csr").sorted_indices()
        lower = Lower(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data)
        monitor.require_memory(memory_needed(lower), "Keep only the stronger edges.")
        budget.spent = brief.spent
        better, proven = heaviest_clique(lower, math.fsum(edges_among(graph, nodes)[1]), budget)
        if len(better):
            nodes, found_by = order[better], EXACT
    weights = edges_among(graph, nodes)[1]
    if len(weights) != math.comb(len(nodes), 2):
        raise RuntimeError("The search returned nodes that are not a clique.")
    weight, top = math.fsum(weights), np.sort(graph.weights[graph.weights > 0])[::-1]
    summary = {
        "size": len(nodes),
        "proven": bool(proven),
        "found_by": found_by,
        "upper_bound": weight if proven else math.fsum(top[: math.comb(largest.upper_bound, 2)]),
        "edges": len(weights),
        "weight": weight,
        "notes": ["All edges weigh the same, so the heaviest clique is the largest."]
        * int(uniform),
    }
    monitor.report("Done", 1.0, weight=weight)
    table = Table(["node"], [[name] for name in sorted(graph.names[node] for node in nodes)])
    return Result(summary, table, {"heaviest": True})
