"""Part of a graph in a new order, in linear time."""

import numpy as np

from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.jit import kernel


def renumbered(start: Ints, column: Ints, order: Ints) -> tuple[Rows, Rows]:
    """The edges among `order` in a symmetric matrix, and their lower triangle; without weights."""
    position = np.full(len(start) - 1, -1, np.int32)
    position[order] = np.arange(len(order))
    parts = _renumbered(start, column, order, position)
    whole, lower = (Rows(*own, np.ones(len(own[1]), np.float32)) for own in parts)
    return whole, lower


@kernel
def _renumbered(
    start: Ints, column: Ints, order: Ints, position: Ints
) -> tuple[tuple[Ints, Ints], tuple[Ints, Ints]]:
    """Each node in turn enters itself in its neighbours' rows, which so come out sorted."""
    size = len(order)
    whole_start, lower_start = np.zeros(size + 1, np.int32), np.zeros(size + 1, np.int32)
    for node in range(size):
        kept = earlier = 0
        for edge in range(start[order[node]], start[order[node] + 1]):
            kept += position[column[edge]] >= 0
            earlier += 0 <= position[column[edge]] < node
        whole_start[node + 1] = whole_start[node] + kept
        lower_start[node + 1] = lower_start[node] + earlier
    whole, lower = np.empty(whole_start[size], np.int32), np.empty(lower_start[size], np.int32)
    filled = np.zeros(size, np.int32)
    for node in range(size):
        for edge in range(start[order[node]], start[order[node] + 1]):
            other = position[column[edge]]
            if other > node:
                lower[lower_start[other] + filled[other]] = node
            if other >= 0:
                whole[whole_start[other] + filled[other]] = node
                filled[other] += 1
    return (whole_start, whole), (lower_start, lower)
