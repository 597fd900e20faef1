"""Whitened coordinates of a family's sequences, in which coevolution is a cross-covariance.

A sequence is its centred one-hot row. A gap is the column's mean, so it says nothing either way.
The rows are never written out: multiplying by them is adding up one table entry for each residue.
"""

import numpy as np
from scipy import linalg

from cavity.analyses.pair.solver.problem import Codes
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Floats
from cavity.kernels.jit import kernel

MOST_DIMENSIONS = 1024
MOST_LETTERS = 8192  # of all columns together; past it the least variable are dropped
_PER_VARIANCE = 6  # dimensions for each unit of the family's total variance
_MOST_TRAINING = 6000  # sequences that the directions are found from
_STRIP = 64  # dimensions at a time, so that their table stays in the cache
_ROWS_PER_ROUND = 4096


def ridge(sequences: int) -> float:
    """Few sequences give a noisy covariance, and whitening by it would magnify the noise."""
    return float(np.clip(0.3 * (1500 / sequences) ** 2, 0.3, 2))


class Embedding:
    """Rows times (covariance + ridge)^−½, along the covariance's leading directions.

    Long or diverse families get more of them. They come from subspace iteration, so time and
    memory grow linearly with the input.
    """

    def __init__(
        self, codes: Codes, weight: Floats, rng: np.random.Generator, monitor: Monitor
    ) -> None:
        self._monitor = monitor
        counts = np.array([np.bincount(column, weight, 21) for column in codes.T])
        counts[:, 0] = 0
        share = counts / np.maximum(counts.sum(axis=1, keepdims=True), 1e-9)
        variance = (counts * (1 - share)).ravel() / weight.sum()
        kept = np.argsort(-variance, kind="stable")[:MOST_LETTERS]
        self._kept = np.sort(kept[variance[kept] > 1e-10])
        self._share = share.astype(np.float32)[:, :, None]
        wanted = max(int(_PER_VARIANCE * variance.sum()), min(len(codes) // 8, 512), 256)
        size = min(wanted, MOST_DIMENSIONS, len(self._kept), len(codes))
        self._basis = rng.standard_normal((len(self._kept), size), np.float32)
        training = np.sort(rng.permutation(len(codes))[:_MOST_TRAINING])
        if size:
            self._learn(codes[training], (weight[training] / weight[training].sum())[:, None])

    def _learn(self, codes: Codes, votes: Floats) -> None:
        stop = self._monitor.should_stop
        for _ in range(2):
            image = self._transposed(codes, votes * self.of(codes))
            if stop():
                return
            self._basis = linalg.qr(image, mode="economic", check_finite=False)[0]
        sample = self.of(codes)
        if not stop():
            covariance = (sample * votes).T @ sample + ridge(len(codes)) * np.eye(sample.shape[1])
            root = linalg.cholesky(covariance.astype(np.float32), lower=True)
            self._basis = linalg.solve_triangular(root, self._basis.T, lower=True).T

    def of(self, codes: Codes) -> Floats:
        """The coordinates of any sequences with the family's columns; zeros if told to stop."""
        coordinates = np.zeros((len(codes), self._basis.shape[1]), np.float32)

        def fill(strip: slice) -> None:
            table = np.zeros((codes.shape[1], 21, strip.stop - strip.start), np.float32)
            table.reshape(-1, table.shape[2])[self._kept] = self._basis[:, strip]
            table -= (self._share * table).sum(axis=1, keepdims=True)
            for first in range(0, len(codes), _ROWS_PER_ROUND):
                if self._monitor.should_stop():
                    return
                rows = slice(first, first + _ROWS_PER_ROUND)
                coordinates[rows, strip] = _gathered(codes[rows], table)

        self._monitor.map(fill, self._strips())
        return coordinates

    def _transposed(self, codes: Codes, values: Floats) -> Floats:
        """The transposed one-hot rows, times `values`."""
        image = np.zeros(self._basis.shape, np.float32)

        def fill(strip: slice) -> None:
            if not self._monitor.should_stop():
                table = _scattered(codes, np.ascontiguousarray(values[:, strip]))
                table -= self._share * table.sum(axis=1, keepdims=True)
                image[:, strip] = table.reshape(-1, table.shape[2])[self._kept]

        self._monitor.map(fill, self._strips())
        return image

    def _strips(self) -> list[slice]:
        size = self._basis.shape[1]
        return [slice(at, min(at + _STRIP, size)) for at in range(0, size, _STRIP)]


@kernel
def _gathered(codes: Codes, table: Floats) -> Floats:
    """For each sequence, the sum of `table[column, letter]` over its residues."""
    sums = np.zeros((len(codes), table.shape[2]), np.float32)
    for n in range(len(codes)):
        total = sums[n]
        for column in range(codes.shape[1]):
            if codes[n, column]:
                entry = table[column, codes[n, column]]
                for d in range(len(total)):
                    total[d] += entry[d]
    return sums


@kernel
def _scattered(codes: Codes, values: Floats) -> Floats:
    """For each column and letter, the sum of the values of the sequences that have it."""
    table = np.zeros((codes.shape[1], 21, values.shape[1]), np.float32)
    for n in range(len(codes)):
        own = values[n]
        for column in range(codes.shape[1]):
            if codes[n, column]:
                entry = table[column, codes[n, column]]
                for d in range(len(own)):
                    entry[d] += own[d]
    return table
