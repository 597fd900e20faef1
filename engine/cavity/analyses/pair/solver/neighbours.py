"""Each family's graph of nearest neighbours."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from cavity.analyses.pair.solver.problem import Codes, Side
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Floats, Ints, Rows, to_rows
from cavity.kernels.jit import kernel

_COMPARISONS_PER_ROUND = 2e8
_REDUNDANT = 0.85  # sequences more alike than this share one vote
_FEWEST_SPECIES = 4  # with fewer, neighbours from a sequence's own species are needed too
_TILE = 2048


class Nearest(NamedTuple):
    """Rows are sorted, the most alike first; -1 fills a row that has too few neighbours."""

    other: Ints  # (N, k)
    likeness: Floats  # (N, k)
    weight: Floats  # (N,): 1 / the number of near copies


def nearest(
    side: Side, most: int, monitor: Monitor, *, hamming: bool, visitors: Codes | None = None
) -> Nearest:
    """By Hamming distance (as a negative likeness), or by correlation and outside the species.

    The correlation is that of centred one-hot rows, so that sequences near the consensus are not
    everyone's neighbours. Gaps count as missing, so that fragments do not attract each other:

        (matches − e_i c_j − e_j c_i + ē c_i c_j) / (norm_i · norm_j)

    with e_i the matches that i expects with a random row and c_i its share of the columns.

    With `visitors`, the result is for those sequences, and their neighbours are the family's.
    """
    codes = side.codes if visitors is None else np.concatenate([side.codes, visitors])
    size, among, begin = len(codes), side.size, 0 if visitors is None else side.size
    present = (codes > 0).sum(axis=1).astype(np.float32)
    if hamming:
        codes, present = codes + np.uint8(1), np.full(size, codes.shape[1], np.float32)
        expected, cover = np.zeros(size, np.float32), np.zeros(size, np.float32)
        scale = np.ones(size, np.float32)
    else:
        expected = np.zeros(size, np.float32)
        for column in codes.T:
            share = np.bincount(column[:among], minlength=21) / among
            share[0] = 0
            expected += share[column]
        cover = present / max(present[:among].mean(), 1)
        expected -= expected[:among].mean() * cover / 2
        scale = 1 / np.sqrt(np.maximum(present - 2 * expected * cover, 1))
    apart = not hamming and len(np.unique(side.species)) >= _FEWEST_SPECIES
    group = np.full(size, -2, np.int32)
    group[:among] = side.species if apart else np.arange(among)
    found = Nearest(
        np.full((size, most), -1, np.int32),
        np.full((size, most), -np.inf, np.float32),
        np.ones(size, np.float32),
    )
    by_column = np.ascontiguousarray(codes.T)
    terms = np.array([present, expected, cover, scale], np.float32)
    step = max(1, int(_COMPARISONS_PER_ROUND / (among * (codes.shape[1] + 50))))

    def some(first: int) -> None:
        if not monitor.should_stop():
            _search(by_column, terms, group, among, first, min(first + step, size), found)

    monitor.map(some, range(begin, size, step))
    if hamming:
        found.likeness[:] -= codes.shape[1]
    return Nearest(found.other[begin:], found.likeness[begin:], found.weight[begin:])


def paper_graph(found: Nearest) -> Rows:
    """w = exp(−d² / d_k²), with d_k the mean distance to the k-th neighbour."""
    distance = np.where(found.other >= 0, -found.likeness, 0)
    reach = max(float(distance.max(axis=1).mean()), 1.0)
    matrix = _directed(found.other, np.exp(-((distance / reach) ** 2)), len(distance))
    return to_rows(matrix.maximum(matrix.T))


def ranked_graph(found: Nearest, k: int) -> Rows:
    """The weights by rank, averaged over an edge's two ends."""
    matrix = by_rank(found, k, len(found.other))
    return to_rows((matrix + matrix.T) / 2)


def by_rank(found: Nearest, k: int, among: int) -> sparse.csr_array:
    """w = 1 − ln(rank) / ln(k + 1).

    This is the sum of the graphs of every size up to k, with the small ones counting most. Ranks
    need no scale of distance, and equally near neighbours share their weight.
    """
    index, likeness = found.other[:, :k], found.likeness[:, :k]
    falling = np.tile(1 - np.log(np.arange(1, k + 1)) / np.log(k + 1), len(index))
    fresh = np.ones(index.shape, bool)
    fresh[:, 1:] = likeness[:, 1:] != likeness[:, :-1]
    tie = np.cumsum(fresh) - 1
    weights = (np.bincount(tie, falling) / np.bincount(tie))[tie].reshape(index.shape)
    return _directed(index, np.where(likeness > 0, weights, 0), among)


def _directed(index: Ints, weights: Floats, among: int) -> sparse.csr_array:
    rows, ranks = np.nonzero((index >= 0) & (weights > 0))
    ends = (rows, index[rows, ranks])
    return sparse.csr_array((weights[rows, ranks], ends), shape=(len(index), among))


@kernel
def _search(
    by_column: Codes, terms: Floats, group: Ints, among: int, first: int, last: int, found: Nearest
) -> None:
    """Fill rows `first:last`. Matches are counted in bytes, a tile of sequences at a time."""
    columns = len(by_column)
    present, expected, cover, scale = terms[0], terms[1], terms[2], terms[3]
    index, likeness, weight = found
    most = index.shape[1]
    small, matches = np.empty(_TILE, np.uint8), np.empty(_TILE, np.float32)
    copies = np.zeros(last - first)
    for low in range(0, among, _TILE):
        width = min(_TILE, among - low)
        for i in range(first, last):
            matches[:] = 0
            for begin in range(0, columns, 255):
                small[:] = 0
                for column in range(begin, min(begin + 255, columns)):
                    letter, row = by_column[column, i], by_column[column, low : low + width]
                    if letter:
                        for n in range(width):
                            small[n] += np.uint8(row[n] == letter)
                for n in range(width):
                    matches[n] += small[n]
            enough = _REDUNDANT * present[i]
            for n in range(width):
                j = low + n
                if matches[n] > enough:
                    copies[i - first] += 1
                value = matches[n] - expected[i] * cover[j] - expected[j] * cover[i]
                value *= scale[i] * scale[j]
                if value > likeness[i, most - 1] and group[j] != group[i]:
                    at = most - 1
                    while at > 0 and likeness[i, at - 1] < value:
                        likeness[i, at], index[i, at] = likeness[i, at - 1], index[i, at - 1]
                        at -= 1
                    likeness[i, at], index[i, at] = value, j
    for i in range(first, last):
        weight[i] = 1 / max(copies[i - first], 1.0)
