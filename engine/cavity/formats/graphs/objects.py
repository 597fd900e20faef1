"""Other libraries' graphs."""

from typing import Any

import numpy as np
from scipy import sparse

from cavity.core.errors import InputError
from cavity.core.graph import Graph, build_graph


def convert_graph(value: Any) -> Graph:
    """From a NetworkX or igraph graph, or a SciPy sparse matrix. Node names become text."""
    if isinstance(value, Graph):
        return value
    names: Any
    ends: Any
    if sparse.issparse(value):
        if value.ndim != 2 or value.shape[0] != value.shape[1]:
            raise InputError(f"An adjacency matrix must be square; this one is {value.shape}.")
        matrix = sparse.coo_array(value, copy=True)
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        names, ends, weights = range(value.shape[0]), np.column_stack(matrix.coords), matrix.data
    elif hasattr(value, "get_edgelist"):
        names = value.vs["name"] if "name" in value.vs.attributes() else range(value.vcount())
        ends = value.get_edgelist()
        weights = [edge.attributes().get("weight") for edge in value.es]
    elif hasattr(value, "adj"):
        names = list(value)
        index = {node: at for at, node in enumerate(names)}
        ends = [(index[u], index[v]) for u, v in value.edges()]
        weights = [weight for *_, weight in value.edges(data="weight")]
    else:
        raise InputError(
            f"Cannot use {type(value).__name__} as a graph. Give a path, a NetworkX or igraph "
            "graph, or a SciPy sparse matrix."
        )
    labels = [str(name) for name in names]
    if len(set(labels)) < len(labels):
        raise InputError("Two nodes have the same name when written as text. Rename one.")
    try:
        numbers = np.array([1 if w is None else w for w in weights], np.float64)
    except (TypeError, ValueError):
        numbers = np.array([np.nan])
    if not np.isfinite(numbers).all():
        raise InputError("Every edge weight must be a finite number.")
    ends = np.array(ends, np.int64).reshape(-1, 2)
    return build_graph(labels, ends[:, 0], ends[:, 1], numbers)
