"""Array types shared by the engine."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from scipy import sparse

Bytes = NDArray[np.uint8]
Ints = NDArray[np.int32]
Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]


class Rows(NamedTuple):
    """A sparse matrix as kernels take it: row i is `start[i]:start[i + 1]` of the other two."""

    start: Ints
    column: Ints
    value: Floats

    @property
    def size(self) -> int:
        """The number of rows."""
        return len(self.start) - 1

    def owners(self) -> Ints:
        """The row of each entry."""
        return np.repeat(np.arange(self.size, dtype=np.int32), np.diff(self.start))

    def reverse(self) -> Ints:
        """For a symmetric matrix with sorted rows, where each entry's mirror image is."""
        from scipy import sparse

        entries = np.arange(len(self.column), dtype=np.int32), self.column, self.start
        return np.asarray(sparse.csr_array(entries, shape=(self.size, self.size)).tocsc().data)


def no_rows(size: int) -> Rows:
    return Rows(np.zeros(size + 1, np.int32), np.zeros(0, np.int32), np.zeros(0, np.float32))


def to_rows(matrix: "sparse.csr_array") -> Rows:
    """A SciPy matrix in the kernels' form, with each row's columns in order."""
    matrix = matrix.sorted_indices()
    return Rows(
        matrix.indptr.astype(np.int32),
        matrix.indices.astype(np.int32),
        matrix.data.astype(np.float32),
    )


def to_matrix(rows: Rows, columns: int | None = None) -> "sparse.csr_array":
    """The reverse of `to_rows`; square unless `columns` is given."""
    from scipy import sparse

    shape = (rows.size, rows.size if columns is None else columns)
    return sparse.csr_array((rows.value, rows.column, rows.start), shape=shape)
