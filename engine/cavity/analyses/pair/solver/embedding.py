"""Whitened coordinates of a family's sequences, in which coevolution is a cross-covariance."""

from collections.abc import Callable, Iterator

import numpy as np
from scipy import linalg, sparse

from cavity.analyses.pair.solver.problem import Codes
from cavity.kernels.arrays import Floats, Ints

RIDGE = 0.3
MOST_DIMENSIONS = 512
_MOST_LETTERS = 8192  # of all columns together; past it the least variable are dropped
_MOST_TRAINING = 6000  # sequences that the directions are found from
_ENTRIES_PER_ROUND = 2e8


class OneHot:
    """The centred one-hot rows. A gap is the column's mean, so it says nothing either way."""

    def __init__(self, codes: Codes, weight: Floats) -> None:
        self._codes = codes
        counts = np.array([np.bincount(column, weight, 21) for column in codes.T])
        counts[:, 0] = 0
        share = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)
        variance = (counts * (1 - share)).ravel()
        kept = np.argsort(-variance, kind="stable")[:_MOST_LETTERS]
        kept = np.sort(kept[variance[kept] > 1e-6])
        self.width = len(kept)
        self._feature = np.full(counts.size, -1, np.int32)
        self._feature[kept] = np.arange(self.width)
        self._means = sparse.csr_array(
            (share.ravel()[kept].astype(np.float32), (kept // 21, np.arange(self.width))),
            shape=(codes.shape[1], self.width),
        )

    def chunks(self, rows: Ints, stop: Callable[[], bool]) -> Iterator[tuple[slice, Floats]]:
        """Dense parts of the matrix for `rows`, each with its place among them."""
        step = max(1, int(_ENTRIES_PER_ROUND / 50 / max(self.width, self._codes.shape[1])))
        for first in range(0, len(rows), step):
            if stop():
                return
            codes = self._codes[rows[first : first + step]]
            dense = np.ascontiguousarray(-((codes > 0).astype(np.float32) @ self._means))
            feature = self._feature[np.arange(codes.shape[1]) * 21 + codes]
            row, column = np.nonzero(feature >= 0)
            dense[row, feature[row, column]] += 1
            yield slice(first, first + len(codes)), dense


def whitened(
    codes: Codes, weight: Floats, rng: np.random.Generator, stop: Callable[[], bool]
) -> Floats:
    """Rows times (covariance + ridge)^−½, along the covariance's leading directions.

    The directions come from subspace iteration, so time and memory grow linearly with the input.
    """
    one_hot = OneHot(codes, weight)
    everyone = np.arange(len(codes), dtype=np.int32)
    training = np.sort(rng.permutation(everyone)[:_MOST_TRAINING])
    votes = (weight[training] / weight[training].sum())[:, None]
    size = min(MOST_DIMENSIONS, max(len(codes) // 8, 256), one_hot.width, len(codes))
    coordinates = np.zeros((len(codes), size), np.float32)
    if not size:
        return coordinates
    basis = rng.standard_normal((one_hot.width, size), np.float32)
    for _ in range(2):
        image = np.zeros_like(basis)
        for at, dense in one_hot.chunks(training, stop):
            image += dense.T @ (votes[at] * (dense @ basis))
        if stop():
            return coordinates
        basis = linalg.qr(image, mode="economic", check_finite=False)[0]
    for at, dense in one_hot.chunks(everyone, stop):
        coordinates[at] = dense @ basis
    sample = coordinates[training]
    variance, directions = np.linalg.eigh((sample * votes).T @ sample)
    return np.asarray(coordinates @ (directions / np.sqrt(variance + RIDGE)), np.float32)
