"""From a named pattern and graph to a checked copy, or the nearest thing to one."""

from functools import cache

import numpy as np

from cavity.analyses.clique import solve as cliques
from cavity.analyses.common.settings import BP_TRIES
from cavity.analyses.common.solver.budget import WORK, Budget
from cavity.analyses.subgraph.declaration import FindSettings
from cavity.analyses.subgraph.query import query_of
from cavity.analyses.subgraph.setup import prepared
from cavity.analyses.subgraph.solver.beam import beam_search
from cavity.analyses.subgraph.solver.find import Finder
from cavity.core.errors import LimitError
from cavity.core.graph import ring
from cavity.core.monitor import Monitor
from cavity.core.result import Cell, Inputs, Result, Table


def solve(inputs: Inputs, params: FindSettings, monitor: Monitor) -> Result:
    query = query_of(inputs, params.same)
    pattern, graph, notes = query.pattern, query.graph, query.notes
    rng = np.random.default_rng(params.seed)
    problem, nodes, images = prepared(query, params.induced, rng, monitor)
    finder = Finder(problem, params.beta, params.fixing, rng, Budget(monitor, WORK[params.effort]))
    too_small = len(graph.names) < problem.size
    finder.none |= too_small
    finder.believe()
    if finder.beliefs is None:
        if params.method == "bp":
            raise LimitError("Belief propagation needs too much memory here. Use the full method.")
        notes.append("Belief propagation would need too much memory, so there are no beliefs.")
    if params.method == "bp":
        finder.run_bp(2**62 if params.time_limit else BP_TRIES[params.effort])
    elif not finder.optimal:
        finder.run()

    position = np.argsort(nodes)
    chosen = images[finder.mapping[position]]
    faults = query.faults(chosen, params.induced)
    if len(faults.missing + faults.extra) + len(faults.mislabelled) != finder.faults:
        raise RuntimeError("The search and the check disagree about the copy.")
    found = finder.faults == 0 and not too_small
    summary = {
        "found": found,
        "proven": found or finder.none,
        "found_by": finder.found_by,
        "pattern_edges": len(pattern.edges),
        "missing_edges": [query.named(arc) for arc in faults.missing],
        "extra_edges": [query.named(arc) for arc in faults.extra],
        "wrong_labels": [pattern.names[node] for node in faults.mislabelled],
        "notes": notes,
    }
    placed = np.flatnonzero(chosen >= 0).tolist()
    placed.sort(key=lambda i: (len(pattern.names[i]), pattern.names[i]))
    rows: list[list[Cell]] = [[pattern.names[i], graph.names[chosen[i]]] for i in placed]
    beliefs = []
    if finder.beliefs is not None:
        # Summed over the pattern's nodes, since its symmetries share a node's belief among them.
        member = np.minimum(finder.beliefs.sum(axis=0), 1)[finder.mapping[position]]
        beliefs = [[pattern.names[i], round(float(member[i]), 4)] for i in placed]
    details = {"beliefs": beliefs, "optimal": finder.optimal, "honoured": query.honoured}
    details |= params.model_dump(include={"induced", "method", "fixing"})
    monitor.report("Done", 1.0, matched_edges=len(pattern.edges) - finder.faults)
    return Result(summary, Table(["a", "b"], rows), details)


@cache
def warm() -> None:
    cliques.warm()
    with Monitor(threads=1) as monitor:
        for size in (3, 5):
            inputs = {"pattern": ring(size), "graph": ring(8)}
            solve(inputs, FindSettings(effort="fast"), monitor)
        rng = np.random.default_rng(0)
        problem = prepared(query_of(inputs, None), False, rng, monitor)[0]
        beam_search(problem, 2, None, rng, Budget(monitor, 1))
