"""Exchange the ends of random pairs of like ties, never making a loop or a repeat."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.common.solver.ties import Ties
from cavity.kernels.arrays import Ints
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import kernel_seed, uniform

_TRIES_PER_TIE = 20
_TRIES_PER_ROUND = 500_000
Keys = NDArray[np.int64]


def rewired(
    ties: Ties, labels: Ints | None, rng: np.random.Generator, should_stop: Callable[[], bool]
) -> Ties:
    """Each node keeps its number of ties of each type, to nodes of each label.

    A tie keeps its row and its type. If told to stop, the result is shuffled too little to use.
    """
    labels = np.zeros(ties.nodes, np.int32) if labels is None else labels
    (first, second), back = labels[ties.pairs.T], ties.reverse[ties.types]
    turned = (first > second) | ((first == second) & (ties.types > back))
    traits = np.minimum(first, second), np.maximum(first, second)
    traits_and_type = np.stack([*traits, np.where(turned, back, ties.types)])
    order = np.lexsort(traits_and_type)
    new = np.diff(traits_and_type[:, order], prepend=-1).any(axis=0)
    starts, group = np.append(np.flatnonzero(new), len(order)), new.cumsum() - 1
    either_end = ((first == second) & (ties.types == back))[order]
    like = np.column_stack([starts[group], np.diff(starts)[group], 1 + either_end]).astype(np.int32)
    pairs = np.where(turned[:, None], ties.pairs[:, ::-1], ties.pairs)[order]
    present, tries = np.zeros(4 << len(pairs).bit_length(), np.int64), _TRIES_PER_TIE * len(pairs)
    _enter(pairs, present)
    for done in range(0, tries, _TRIES_PER_ROUND):
        if should_stop():
            break
        _rewire(pairs, like, present, min(_TRIES_PER_ROUND, tries - done), kernel_seed(rng))
    pairs[order] = pairs.copy()
    return ties._replace(pairs=np.where(turned[:, None], pairs[:, ::-1], pairs))


# `present` is a hash table with linear probing, in which 0 is an empty slot.
@inlined
def _key(i: int, j: int) -> int:
    return (min(i, j) << 32) + max(i, j)


@inlined
def _home(present: Keys, key: int) -> int:
    mixed = np.uint64(key) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed >> np.uint64(33)) & (len(present) - 1)  # type: ignore[return-value]


@inlined
def _slot(present: Keys, key: int) -> int:
    at = _home(present, key)
    while present[at] != 0 and present[at] != key:
        at = (at + 1) & (len(present) - 1)
    return at


@inlined
def _exchange(present: Keys, old: int, new: int) -> None:
    mask, hole = len(present) - 1, _slot(present, old)
    at = (hole + 1) & mask
    while present[at] != 0:
        if (at - _home(present, present[at])) & mask >= (at - hole) & mask:
            present[hole], hole = present[at], at
        at = (at + 1) & mask
    present[hole] = 0
    present[_slot(present, new)] = new


@kernel
def _enter(pairs: Ints, present: Keys) -> None:
    for at in range(len(pairs)):
        key = _key(pairs[at, 0], pairs[at, 1])
        present[_slot(present, key)] = key


@kernel
def _rewire(pairs: Ints, like: Ints, present: Keys, tries: int, state: np.uint64) -> None:
    """`like` gives for each tie the first of its group, their number, and 2 if ends are alike."""
    for _ in range(tries):
        state, x = uniform(state)
        state, y = uniform(state)
        first = int(x * len(pairs))
        both = like[first, 2] - 1
        drawn = int(y * like[first, 2] * like[first, 1])
        second, end = like[first, 0] + (drawn >> both), drawn & both
        i, j, k, m = pairs[first, 0], pairs[first, 1], pairs[second, end], pairs[second, 1 - end]
        if i == m or k == j:
            continue
        if present[_slot(present, _key(i, m))] or present[_slot(present, _key(k, j))]:
            continue
        _exchange(present, _key(i, j), _key(i, m))
        _exchange(present, _key(k, m), _key(k, j))
        pairs[first, 1], pairs[second, 1 - end] = m, j
