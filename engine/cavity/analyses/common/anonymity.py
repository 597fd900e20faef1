"""A graph as solvers see it: no names, no row order and no scale of weights."""

import numpy as np

from cavity.core.graph import Graph
from cavity.kernels.arrays import Ints, Rows, to_rows


def anonymous_order(graph: Graph, rng: np.random.Generator) -> Ints:
    """The nodes in order of degree.

    Ties are broken at random, so that two files which list their nodes alike give nothing away.
    The shuffle starts from sorted names, so the order of a file's rows cannot change a result.
    """
    by_name = sorted(range(len(graph.names)), key=graph.names.__getitem__)
    order = rng.permutation(np.array(by_name, np.int32))
    return order[np.argsort(-graph.degrees[order], kind="stable")]


def anonymised(graph: Graph, rng: np.random.Generator) -> tuple[Rows, Ints]:
    """The graph with nodes in anonymous order and weights of unit size, and that order."""
    order = anonymous_order(graph, rng)
    matrix = graph.adjacency[order][:, order]
    matrix.eliminate_zeros()
    if matrix.nnz:
        matrix.data /= np.abs(matrix.data).max()
        matrix.data /= np.sqrt(np.mean(np.sort(matrix.data**2)))
    return to_rows(matrix), order
