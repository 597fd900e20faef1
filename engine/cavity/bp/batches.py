"""How a pass over the nodes is cut into tasks. It never depends on the number of threads."""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.jit import kernel

Spread = Callable[..., list[Any]]
"""A `map` whose calls may run side by side."""

_BATCHES = 8
_MOST_TASKS = 64
_SHORTEST, _LONGEST = 5e5, 2e8  # nanoseconds a task


def batches(cost: NDArray[np.floating], rng: np.random.Generator) -> Iterator[list[Ints]]:
    """All nodes, dealt at random into batches whose tasks may run at once.

    `cost` is roughly the nanoseconds that each node takes. A batch keeps its nodes in order, which
    is kind to the processor's cache.
    """
    count = max(_BATCHES, int(cost.sum() / (_LONGEST * _MOST_TASKS)))
    dealt = rng.permutation(len(cost)) % count
    return (_tasks(dealt == batch, cost) for batch in range(min(count, len(cost))))


def unjoined_batches(
    graph: Rows, cost: NDArray[np.floating], rng: np.random.Generator
) -> Iterator[list[Ints]]:
    """Likewise, but no edge joins two nodes of a batch."""
    dealt = _colours(graph, rng.permutation(graph.size).astype(np.int32))
    return (_tasks(dealt == batch, cost) for batch in rng.permutation(np.unique(dealt)))


def _tasks(chosen: NDArray[np.bool_], cost: NDArray[np.floating]) -> list[Ints]:
    nodes = np.flatnonzero(chosen).astype(np.int32)
    return [nodes[low:high] for low, high in spans(np.append(0, np.cumsum(cost[nodes])), 1)]


@kernel
def _colours(graph: Rows, order: Ints) -> Ints:
    """Greedily, with the first few colours tried in turn so that none holds most of the nodes."""
    colour = np.full(len(order), -1, np.int32)
    barred_for = np.full(len(order) + _BATCHES, -1, np.int32)
    for turn, i in enumerate(order):
        for k in graph.column[graph.start[i] : graph.start[i + 1]]:
            if colour[k] >= 0:
                barred_for[colour[k]] = i
        for tried in range(len(barred_for)):
            colour[i] = (turn + tried) % _BATCHES if tried < _BATCHES else tried
            if barred_for[colour[i]] != i:
                break
    return colour


def spans(before: NDArray[np.number], each: float) -> list[tuple[int, int]]:
    """Ranges of about equal work. `before[i]` units of `each` nanoseconds come before item i."""
    tasks = int(np.clip(float(before[-1]) * each / _SHORTEST, 1, _MOST_TASKS))
    cuts = np.searchsorted(before, np.arange(1, tasks) * (before[-1] / tasks))
    return list(pairwise(np.unique([0, *cuts, len(before) - 1]).tolist()))
