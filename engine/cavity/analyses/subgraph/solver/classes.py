"""Every connected pattern of 3 to 5 nodes, and which of them a numbered subgraph is.

A subgraph's code has a digit for each pair (i, j), i < j, in the order (0, 1), (0, 2), (1, 2),
(0, 3)…, from the lowest. A digit is one bit or, with direction, two: i → j, then j → i.
"""

from functools import cache
from itertools import permutations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints
from cavity.kernels.jit import inlined, kernel

Table = NDArray[np.int64]


class Classes(NamedTuple):
    numbers: NDArray[np.int64]  # by class: the lowest adjacency matrix, read as a binary number
    of_code: NDArray[np.int16]  # the class; −1 if the subgraph is not connected
    turn: NDArray[np.uint8]  # by code: the row of `orders` that leads to the class's own numbering
    orders: Ints  # for each node of the class, a node of the subgraph


@cache
def classes_of(size: int, directed: bool) -> Classes:
    pairs = [(i, j) for j in range(size) for i in range(j)]
    arcs = np.array([arc for i, j in pairs for arc in [(i, j), (j, i)][: 1 + directed]])
    orders = np.array(list(permutations(range(size))), np.int32)
    bit = np.zeros((size, size), np.int64)
    bit[arcs[:, 1], arcs[:, 0]] = np.arange(len(arcs))  # overwritten if that is an arc itself
    bit[arcs[:, 0], arcs[:, 1]] = np.arange(len(arcs))
    # What each arc adds to the code and to the number, once its nodes are renamed by each order.
    tails, heads = orders[:, arcs[:, 0]].T.astype(np.int64), orders[:, arcs[:, 1]].T
    in_code, in_number = 1 << bit[tails, heads], 1 << (size * tails + heads)
    if not directed:
        in_number |= 1 << (size * heads + tails)
    number_of, turn = _numbered(in_code.copy(), in_number.copy(), size)
    numbers = np.unique(number_of)[1:]
    of_code = np.searchsorted(numbers, number_of, side="right") - 1
    return Classes(numbers, of_code.astype(np.int16), turn, orders)


@kernel
def _numbered(in_code: Table, in_number: Table, size: int) -> tuple[Table, NDArray[np.uint8]]:
    """Each code's number, or 0 if it is not connected, and its `turn`."""
    arcs, orders = in_code.shape
    number_of, turn = np.full(1 << arcs, -1), np.zeros(1 << arcs, np.uint8)
    for code in range(1 << arcs):
        if number_of[code] >= 0:
            continue
        number, lowest = 1 << size * size, 0
        for order in range(orders):
            renamed = _sum(in_number, code, order)
            if renamed < number:
                number, lowest = renamed, _sum(in_code, code, order)
        reached = 1
        for _ in range(size):
            for bit in range(size * size):
                ends = (1 << bit // size | 1 << bit % size) * (number >> bit & 1)
                reached |= ends if ends & reached else 0
        for order in range(orders):
            other = _sum(in_code, lowest, order)
            number_of[other], turn[other] = number * (reached == (1 << size) - 1), order
    return number_of, turn


@inlined
def _sum(table: Table, code: int, order: int) -> int:
    total = 0
    for arc in range(len(table)):
        total += table[arc, order] * (code >> arc & 1)
    return total
