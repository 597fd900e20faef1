"""An instance in the form that the search works on.

With the diagonals and the fixed items folded into a linear term C, and each matrix split into its
symmetric and antisymmetric part, the cost of a map π of the free items is

    Σ_parts Σ_ij F_ij · D_π(i)π(j) + Σ_i C_iπ(i) + a constant.

The antisymmetric parts drop out unless both matrices have one.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from cavity.kernels.arrays import Doubles, Floats, Ints
from cavity.kernels.jit import kernel
from cavity.kernels.simd import WIDTH

_POLISHING_WORK = 10**9


class Tables(NamedTuple):
    """For the kernel: scaled to single precision, and padded to a multiple of `WIDTH`."""

    flow: Floats  # (parts, padded, padded)
    distance: Floats
    linear: Floats
    item_kind: Ints  # exchanging two items, or two places, of one kind changes nothing
    place_kind: Ints
    twins: bool  # whether there are any such


class Problem:
    def __init__(self, flow: Doubles, distance: Doubles, fixed: Ints) -> None:
        """`fixed` has a row (item, place) for each item that may not move."""
        self._fixed, everything = fixed, np.arange(len(flow), dtype=np.int32)
        self._items, self._places = (np.setdiff1d(everything, taken) for taken in fixed.T)
        items, places, (held, at) = self._items, self._places, fixed.T
        self.size = len(items)
        self.linear = np.outer(np.diag(flow)[items], np.diag(distance)[places])
        self.linear += flow[np.ix_(items, held)] @ distance[np.ix_(places, at)].T
        self.linear += flow[np.ix_(held, items)].T @ distance[np.ix_(at, places)]
        self.constant = cost(flow[np.ix_(held, held)], distance, at)
        flows, distances = _parts(flow, items), _parts(distance, places)
        parts = 2 if flows[1].any() and distances[1].any() else 1
        self.flow, self.distance = flows[:parts], distances[:parts]

        # Powers of two, so that whole numbers stay exact.
        flow_unit = _power_above(self.flow)
        unit = max(flow_unit * _power_above(self.distance), _power_above(self.linear))
        kinds = _kinds(self.flow, self.linear), _kinds(self.distance, self.linear.T)
        self.tables = Tables(
            _padded(self.flow / flow_unit),
            _padded(self.distance * (flow_unit / unit)),
            _padded(self.linear / unit),
            *kinds,
            bool((np.stack(kinds) != np.arange(self.size)).any()),
        )

    def cost(self, mapping: Ints) -> float:
        return _cost(self.flow, self.distance, self.linear, mapping) + self.constant

    def mean_cost(self) -> float:
        """Over all maps."""
        pairs = max(self.size * (self.size - 1), 1)
        between = self.flow[0].sum() * self.distance[0].sum() / pairs
        return float(self.constant + self.linear.sum() / max(self.size, 1) + between)

    def dominance(self) -> float:
        """The standard deviation of a matrix over its mean; the larger of the two."""
        matrices = (np.abs(parts.sum(axis=0)) for parts in (self.flow, self.distance))
        return max(float(matrix.std() / (matrix.mean() or 1)) for matrix in matrices)

    def polished(self, mapping: Ints, should_stop: Callable[[], bool]) -> Ints:
        """Take the swaps that gain too little for single precision to notice."""
        mapping = mapping.copy()
        for _ in range(min(_POLISHING_WORK // self.size**3, 10 * self.size)):
            placed = self.distance[:, mapping][:, :, mapping]
            pull = self.linear[:, mapping] + 2 * (self.flow @ placed.transpose(0, 2, 1)).sum(axis=0)
            moved = np.diag(pull)[:, None] - pull
            gains = moved + moved.T - 4 * self.flow[0] * placed[0]
            r, s = np.unravel_index(gains.argmax(), gains.shape)
            swapped = mapping.copy()
            swapped[[r, s]] = mapping[[s, r]]
            if self.cost(swapped) >= self.cost(mapping) or should_stop():
                break
            mapping = swapped
        return mapping

    def whole(self, mapping: Ints) -> Ints:
        """The place of every item of the instance, fixed ones included."""
        places = np.empty(self.size + len(self._fixed), np.int32)
        places[self._fixed[:, 0]], places[self._items] = self._fixed[:, 1], self._places[mapping]
        return places


def cost(flow: Doubles, distance: Doubles, mapping: Ints) -> float:
    return float((flow * distance[mapping][:, mapping]).sum())


@kernel
def _cost(flow: Doubles, distance: Doubles, linear: Doubles, mapping: Ints) -> float:
    total = 0.0
    for i in range(len(mapping)):
        total += linear[i, mapping[i]]
        for part in range(len(flow)):
            for j in range(i):
                total += 2 * flow[part, i, j] * distance[part, mapping[i], mapping[j]]
    return total


def _parts(matrix: Doubles, kept: Ints) -> Doubles:
    own = matrix[np.ix_(kept, kept)]
    np.fill_diagonal(own, 0)
    return np.stack([own + own.T, own - own.T]) / 2


def _power_above(numbers: Doubles) -> float:
    return float(np.ldexp(1.0, np.frexp(np.abs(numbers).max(initial=0) or 1e-100)[1]))


def blank(*shape: int) -> Floats:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    memory = np.zeros(math.prod(shape) + 16, np.float32)
    first = -memory.__array_interface__["data"][0] % 64 // 4
    return memory[first : first - 16].reshape(shape)


def _padded(numbers: Doubles) -> Floats:
    *others, size = numbers.shape
    padded = blank(*others[:-1], *[size + -size % WIDTH] * 2)
    padded[..., :size, :size] = numbers
    return padded


def _kinds(parts: Doubles, linear: Doubles) -> Ints:
    """For each row, an earlier one that equals it apart from their own two columns, or itself."""
    kinds, sums = np.arange(len(linear), dtype=np.int32), np.sort(parts[0]).sum(axis=1)
    for row in range(len(kinds)):
        like = np.flatnonzero((sums[:row] == sums[row]) & (kinds[:row] == np.arange(row)))[:8]
        differs = (parts[:, like] != parts[:, [row]]).any(axis=0)
        differs[:, row] = differs[np.arange(len(like)), like] = parts[1:, row, like].any(axis=0)
        twins = like[~differs.any(axis=1) & (linear[like] == linear[row]).all(axis=1)]
        kinds[row] = twins[0] if len(twins) else row
    return kinds
