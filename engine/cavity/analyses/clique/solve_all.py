"""From a named graph to the table of its maximal cliques."""

import gc

import numpy as np
from scipy import sparse

from cavity.analyses.clique.declaration import CliqueSettings
from cavity.analyses.clique.solver.cores import peel
from cavity.analyses.clique.solver.maximal import Cliques, maximal_cliques
from cavity.analyses.common.solver.budget import WORK, Budget
from cavity.analyses.common.structure import node_order, weight_notes
from cavity.core.errors import LimitError
from cavity.core.graph import Graph
from cavity.core.monitor import Monitor
from cavity.core.result import Cell, Result, Table
from cavity.kernels.arrays import Ints, to_rows

MOST_ROWS = 10_000_000
_BYTES_A_ROW = 200


def by_core(graph: Graph, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The nodes from the innermost core outwards, and their core numbers."""
    order = node_order(graph, rng)
    peeled, cores = peel(to_rows(graph.adjacency[order][:, order]))
    return order[peeled], cores


def all_cliques(
    graph: Graph, params: CliqueSettings, rng: np.random.Generator, monitor: Monitor
) -> Result:
    least = params.size or 1
    order, cores = by_core(graph, rng)
    order = order[cores >= least - 1]
    matrix = graph.adjacency[order][:, order]
    lower, budget = sparse.tril(matrix, format="csr"), Budget(monitor, 2 * WORK[params.effort])
    most = min(MOST_ROWS, monitor.memory_limit // _BYTES_A_ROW)
    found = maximal_cliques(to_rows(lower), to_rows(matrix), least, most, budget)
    if len(found.members) > most:
        raise LimitError(
            f"The maximal cliques would fill more than the limit of {most:,} rows. Some have "
            f"{found.sizes.max():,} nodes: ask for a larger size, or keep only the stronger edges."
        )
    summary = {
        "size": int(found.sizes.max(initial=0)),
        "cliques": len(found.sizes),
        "complete": found.complete,
        "proven": found.complete,
        "nodes": int(np.count_nonzero(np.bincount(found.members))),
        "notes": weight_notes(graph),
    }
    held = np.bincount(found.members, minlength=len(order))
    top = np.argsort(-held, kind="stable")[: min(20, summary["nodes"])]
    details = {
        "wanted": least,
        "sizes": np.bincount(found.sizes).tolist(),
        "shared": [[graph.names[order[node]], int(held[node])] for node in top],
    }
    rows = _rows(found, np.array(graph.names, object)[order])
    monitor.report("Done", 1.0)
    return Result(summary, Table(["clique", "node"], rows), details)


def _rows(found: Cliques, names: np.ndarray) -> list[list[Cell]]:
    """The largest clique first."""
    ranked = np.argsort(-found.sizes, kind="stable")
    sizes = found.sizes[ranked]
    shift = found.sizes.cumsum()[ranked] - sizes.cumsum()
    cells = np.empty((len(found.members), 2), object)
    cells[:, 0] = np.repeat(np.array(list(map(str, range(1, len(sizes) + 1))), object), sizes)
    cells[:, 1] = names[found.members[np.arange(len(cells)) + np.repeat(shift, sizes)]]
    collecting = gc.isenabled()
    gc.disable()  # or it would look through the rows again and again as they are made
    try:
        return cells.tolist()  # type: ignore[no-any-return]
    finally:
        if collecting:
            gc.enable()
