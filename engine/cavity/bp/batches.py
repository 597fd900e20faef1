"""How a pass over the nodes is cut into tasks. It never depends on the number of threads."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints

_BATCHES = 8
_MOST_TASKS = 64
_SHORTEST, _LONGEST = 1e6, 2e8  # nanoseconds a task


def batches(cost: NDArray[np.floating], rng: np.random.Generator) -> Iterator[list[Ints]]:
    """All nodes, dealt at random into batches whose tasks may run at once.

    `cost` is roughly the nanoseconds that each node takes. A batch keeps its nodes in order, which
    is kind to the processor's cache.
    """
    count = max(_BATCHES, int(cost.sum() / (_LONGEST * _MOST_TASKS)))
    dealt = rng.permutation(len(cost)) % count
    for batch in range(min(count, len(cost))):
        nodes = np.flatnonzero(dealt == batch).astype(np.int32)
        yield [nodes[low:high] for low, high in spans(np.append(0, np.cumsum(cost[nodes])), 1)]


def spans(before: NDArray[np.number], each: float) -> list[tuple[int, int]]:
    """Ranges of about equal work. `before[i]` units of `each` nanoseconds come before item i."""
    tasks = int(np.clip(float(before[-1]) * each / _SHORTEST, 1, _MOST_TASKS))
    cuts = np.searchsorted(before, np.arange(1, tasks) * (before[-1] / tasks))
    return list(pairwise(np.unique([0, *cuts, len(before) - 1]).tolist()))
