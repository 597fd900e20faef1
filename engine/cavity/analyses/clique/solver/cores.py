"""Core numbers and colourings, which cut a graph down and bound its cliques from above."""

import numpy as np

from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.jit import kernel


@kernel
def peel(graph: Rows) -> tuple[Ints, Ints]:
    """Remove a node of least degree until none is left.

    Returns the nodes from last removed to first, and the core number of each in that order. A
    node of a K-clique has a core number of at least K − 1.
    """
    start, column, _ = graph
    size = len(start) - 1
    degree = np.empty(size, np.int32)
    first = np.zeros(size + 2, np.int32)  # where each degree begins in `queue`
    for node in range(size):
        degree[node] = start[node + 1] - start[node]
        first[degree[node] + 2] += 1
    for d in range(size):
        first[d + 2] += first[d + 1]
    queue, place = np.empty(size, np.int32), np.empty(size, np.int32)
    for node in range(size):
        place[node] = first[degree[node] + 1]
        queue[place[node]] = node
        first[degree[node] + 1] += 1
    order, cores, core = np.empty(size, np.int32), np.empty(size, np.int32), 0
    for turn in range(size):
        node = queue[turn]
        core = max(core, degree[node])
        order[size - 1 - turn], cores[size - 1 - turn] = node, core
        for other in column[start[node] : start[node + 1]]:
            if place[other] > turn:
                front = max(first[degree[other]], turn + 1)
                queue[place[other]], place[queue[front]] = queue[front], place[other]
                queue[front], place[other] = other, front
                first[degree[other]] = front + 1
                degree[other] -= 1
    return order, cores


@kernel
def colouring(graph: Rows, order: Ints) -> Ints:
    """Give each node in turn the first colour, from 1, that no neighbour has."""
    start, column, _ = graph
    colour = np.zeros(len(order), np.int32)
    seen_by = np.full(len(order) + 2, -1, np.int32)
    for node in order:
        for other in column[start[node] : start[node + 1]]:
            seen_by[colour[other]] = node
        free = 1
        while seen_by[free] == node:
            free += 1
        colour[node] = free
    return colour


def recoloured(graph: Rows, colour: Ints, rng: np.random.Generator) -> Ints:
    """Colour again class by class, which never takes more colours and often fewer (Culberson)."""
    sizes = np.bincount(colour)
    ranks = (-np.arange(len(sizes)), -sizes, rng.permutation(len(sizes)))[rng.integers(3)]
    return colouring(graph, np.lexsort((colour, ranks[colour])).astype(np.int32))
