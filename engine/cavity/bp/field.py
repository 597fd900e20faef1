"""What clues say about a match before any edge is looked at, in the form that kernels read.

A clue gives each pair of nodes a grade, and each grade has a log-likelihood ratio. Most clues are
distances between vectors: the distance falls in a band, and the node says what grade that is.
"""

from typing import NamedTuple

import numpy as np

from cavity.kernels.arrays import Bytes, Floats, Ints
from cavity.kernels.jit import borrowing
from cavity.kernels.simd import WIDTH, lane_sum, load, splat

BINS = 512
"""Sixteen to each doubling of a squared distance. The first is none, the last a missing value."""
_FIRST_BIN = (127 - 22) << 4


class Vectors(NamedTuple):
    """The clues that can grade any pair. Clue c is columns `limit[c]:limit[c + 1]`."""

    ours: Floats  # (N, D)
    theirs: Floats  # (N', D)
    limit: Ints  # multiples of the vector width
    band: Bytes  # (clues, BINS)
    grade: Bytes  # (N, clues, bands)


class Panel(NamedTuple):
    """For each node, the targets that some clue likes best and a sample of the others."""

    start: Ints
    column: Ints
    others: Floats  # how many targets outside the panel an entry stands for
    bonus: Floats  # a fixed addition to its log-odds
    grade: Bytes  # (entries, clues): the vectors' clues, then those whose grade elsewhere is 0


class Field(NamedTuple):
    vectors: Vectors
    panel: Panel
    log_ratio: Floats  # (clues, grades)
    fading: Floats  # (clues,): how much of a clue is lost once a node's neighbours have spoken
    pinned: Ints  # (N,): the known partner, or -1
    our_group: Ints  # (N,): matches stay within a group; -1 is in every group
    their_group: Ints  # (N',)


@borrowing
def squared_distance(x: Floats, y: Floats, i: int, a: int, low: int, high: int) -> np.float32:
    """Between columns `low:high` of `x[i]` and `y[a]`."""
    total, here, there = splat(0.0), i * x.shape[1], a * y.shape[1]
    for at in range(low, high, WIDTH):
        step = load(x, here + at) - load(y, there + at)
        total = total + step * step
    return np.float32(lane_sum(total))


@borrowing
def bin_of(distance: np.float32) -> int:
    if distance != distance:
        return BINS - 1
    return min(max(int(np.float32(distance).view(np.int32) >> 19) - _FIRST_BIN, 0), BINS - 2)


@borrowing
def band_of(vectors: Vectors, clue: int, i: int, a: int) -> int:
    low, high = vectors.limit[clue], vectors.limit[clue + 1]
    distance = squared_distance(vectors.ours, vectors.theirs, i, a, low, high)
    return int(vectors.band[clue, bin_of(distance)])


@borrowing
def together(ours: int, theirs: int) -> bool:
    """Whether nodes of these groups may be matched."""
    return ours == theirs or ours < 0 or theirs < 0
