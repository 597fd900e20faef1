"""Similarities given as a matrix: an array, a sparse matrix or a frame with a column per node."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cavity.core.errors import InputError
from cavity.core.graph import Graph
from cavity.formats.frames import as_frame, is_sparse
from cavity.formats.similarity import Similarity


def similarity_matrix(value: Any, a: Graph, b: Graph) -> Similarity | None:
    """None if `value` is no matrix. Without labels, rows and columns follow the graphs' nodes."""
    rows, columns = a.names, b.names
    if (frame := as_frame(value)) is not None:
        if (matrix := frame.matrix()) is None:
            return None
        labels, headings, value = matrix
        named = sum(str(heading) in b.index for heading in headings) > len(headings) / 2
        named |= sum(str(heading) in a.index for heading in headings) > len(headings) / 2
        triples = len(frame.columns) == 3 and value.shape != (len(rows), len(columns))
        if triples and not (named and frame.index is not None):
            return None
        if labels is not None:
            rows = tuple(map(str, labels))
        if named:
            columns = tuple(map(str, headings))
    elif not is_sparse(value):
        if not isinstance(value, np.ndarray) or value.ndim != 2 or value.dtype.kind not in "biuf":
            return None
        if value.shape[1] == 3 and value.shape != (len(rows), len(columns)):
            return None
    if value.shape != (len(rows), len(columns)):
        raise InputError(
            f"The similarity matrix is {value.shape[0]} × {value.shape[1]}, but the networks have "
            f"{len(a.names)} and {len(b.names)} nodes. Give a row for each node of the first and "
            "a column for each node of the second."
        )
    return _scores(value, rows, columns)


def _scores(matrix: Any, rows: Sequence[str], columns: Sequence[str]) -> Similarity:
    """Zeros and NaNs are pairs without a score."""
    from scipy import sparse

    cells = sparse.coo_array(matrix if is_sparse(matrix) else np.asarray(matrix, np.float64))
    cells.sum_duplicates()
    kept = ~np.isnan(cells.data) & (cells.data != 0)
    if not kept.any() or np.isinf(cells.data).any():
        raise InputError("The similarity matrix must hold finite numbers that are not all zero.")
    ends = np.column_stack([cells.row, cells.col + len(rows)])[kept].astype(np.int32)
    scores = cells.data[kept].astype(np.float64)
    return Similarity("the given similarities", [*rows, *columns], ends, scores)
