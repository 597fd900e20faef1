"""From a named graph to the table of its maximal cliques."""

import numpy as np

from cavity.analyses.clique.declaration import CliqueSettings
from cavity.analyses.clique.solver.cores import peel
from cavity.analyses.clique.solver.maximal import Cliques, maximal_cliques
from cavity.analyses.clique.solver.renumbering import renumbered
from cavity.analyses.common.solver.budget import WORK, Budget
from cavity.analyses.common.structure import node_order, weight_notes
from cavity.core.column_table import ColumnTable
from cavity.core.errors import LimitError
from cavity.core.graph import Graph
from cavity.core.monitor import Monitor
from cavity.core.result import Result
from cavity.kernels.arrays import Ints, Rows

MOST_ROWS = 10_000_000
_BYTES_A_ROW = 200


def by_core(graph: Graph, rng: np.random.Generator) -> tuple[Ints, Ints]:
    """The nodes from the innermost core outwards, and their core numbers."""
    order = node_order(graph, rng)
    peeled, cores = peel(_among(graph, order)[0])
    return order[peeled], cores


def _among(graph: Graph, order: Ints) -> tuple[Rows, Rows]:
    matrix = graph.adjacency
    return renumbered(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), order)


def all_cliques(
    graph: Graph, params: CliqueSettings, rng: np.random.Generator, monitor: Monitor
) -> Result:
    least = params.size or 1
    order, cores = by_core(graph, rng)
    order = order[cores >= least - 1]
    (whole, lower), budget = _among(graph, order), Budget(monitor, 2 * WORK[params.effort])
    most = min(MOST_ROWS, monitor.memory_limit // _BYTES_A_ROW)
    found = maximal_cliques(lower, whole, least, most, budget)
    if len(found.members) > most:
        raise LimitError(
            f"The maximal cliques would fill more than the limit of {most:,} rows. Some have "
            f"{found.sizes.max():,} nodes: ask for a larger size, or keep only the stronger edges."
        )
    held = np.bincount(found.members, minlength=len(order))
    summary = {
        "size": int(found.sizes.max(initial=0)),
        "cliques": len(found.sizes),
        "complete": found.complete,
        "proven": found.complete,
        "nodes": int(np.count_nonzero(held)),
        "notes": weight_notes(graph),
    }
    top = np.argsort(-held, kind="stable")[: min(20, np.count_nonzero(held))]
    details = {
        "wanted": least,
        "sizes": np.bincount(found.sizes).tolist(),
        "shared": [[graph.names[order[node]], int(held[node])] for node in top],
    }
    table = _table(found, np.array(graph.names, object)[order])
    monitor.report("Done", 1.0)
    return Result(summary, table, details)


def _table(found: Cliques, names: np.ndarray) -> ColumnTable:
    """The largest clique first."""
    ranked = np.argsort(-found.sizes, kind="stable")
    sizes = found.sizes[ranked]
    shift = found.sizes.cumsum()[ranked] - sizes.cumsum()
    numbers = np.array([f"{number}" for number in range(1, len(sizes) + 1)], object)
    members = found.members[np.arange(len(found.members)) + np.repeat(shift, sizes)]
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return ColumnTable({"clique": numbers[owners], "node": names[members]})
