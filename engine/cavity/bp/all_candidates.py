"""What the drivers share in which every target is a candidate for every node."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.bp.dense_kernel import Edges
from cavity.kernels.arrays import Doubles, Floats, Ints, Rows
from cavity.kernels.jit import kernel
from cavity.kernels.simd import WIDTH

MOST_LEVELS = 128
MOST_EXPONENT = 13.0  # β·w·w' is clipped to ± this
FORBIDDEN = -1e30


class AllCandidates:
    """`state` is the kernel's, with `field`, `log_belief`, `top_belief` and `change`."""

    state: Any

    def __init__(self, source: Rows, target: Rows, rng: np.random.Generator, rounds: float) -> None:
        self._rng = rng
        self._targets = target.size
        self.fixed = np.zeros(source.size, bool)
        self._rounds = min(source.size, 1 + int(rounds))
        self._source, source_levels = _levelled(source)
        self._target, target_levels = _levelled(target)
        self._products = np.outer(source_levels, target_levels)
        self._shape = (source.size, -(-target.size // WIDTH) * WIDTH)

    def _fresh(self) -> dict[str, Any]:
        """The shared part of a new state. The field shuts out the padding."""
        field = np.zeros(self._shape, np.float32)
        field[:, self._targets :] = FORBIDDEN
        return {
            "field": field,
            "log_belief": np.zeros(self._shape, np.float32),
            "top_belief": np.zeros(len(field), np.float32),
            "change": np.zeros(len(field), np.float32),
        }

    @property
    def field(self) -> Floats:
        """The log-weight of each match apart from its edges. Write into it to steer the run."""
        return np.asarray(self.state.field[:, : self._targets])

    def likeliest(self, most: int) -> Rows:
        """Each node's likeliest targets, with their beliefs relative to its top one."""
        most = min(most, self._targets)
        columns, values = _largest(self.state.log_belief, self._targets, most)
        start = np.arange(len(columns) + 1, dtype=np.int32) * most
        return Rows(start, columns.ravel(), np.exp(values.ravel()))

    def decimate(self, count: int) -> None:
        """Fix the `count` surest free nodes to their likeliest targets, unless those are taken."""
        for i in np.argsort(np.where(self.fixed, 1, -self.state.top_belief), kind="stable")[:count]:
            a = np.argmax(self.state.log_belief[i, : self._targets])
            if self.field[i, a] > FORBIDDEN / 2:
                self.field[i], self.field[:, a], self.field[i, a] = FORBIDDEN, FORBIDDEN, 0
                self.fixed[i] = True

    def _exponents(self, beta: float) -> Doubles:
        return np.asarray(np.clip(beta * self._products, -MOST_EXPONENT, MOST_EXPONENT))

    def _order(self) -> Ints:
        return self._rng.permutation(self._shape[0]).astype(np.int32)

    def _in_rounds(self, order: Ints, should_stop: Callable[[], bool]) -> Iterator[Ints]:
        for nodes in np.array_split(order, self._rounds) if self._rounds > 1 else [order]:
            if should_stop():
                return
            yield nodes


def _levelled(graph: Rows) -> tuple[Edges, NDArray[np.float64]]:
    """Round weights to at most `MOST_LEVELS` values, so that e^{β w w'} is a table look-up."""
    weights = graph.value.astype(np.float64)
    levels, level = np.unique(weights, return_inverse=True)
    if len(levels) > MOST_LEVELS:
        # Half the cuts follow the bulk of the weights, half cover their tails.
        shares = np.linspace(0, 1, MOST_LEVELS // 2 + 1)[1:-1]
        cuts = np.union1d(np.quantile(weights, shares), levels[0] + shares * np.ptp(levels))
        level = np.unique(np.searchsorted(cuts, weights), return_inverse=True)[1]
        levels = np.bincount(level, weights) / np.bincount(level)
    edges = Edges(graph.start, graph.column.astype(np.uint32), level.astype(np.uint8))
    return edges, levels if len(levels) else np.ones(1)


@kernel
def _largest(matrix: Floats, width: int, most: int) -> tuple[Ints, Floats]:
    """The columns and values of each row's `most` largest entries, largest first."""
    columns = np.zeros((len(matrix), most), np.int32)
    values = np.full((len(matrix), most), -np.inf, np.float32)
    for i in range(len(matrix)):
        for a in range(width):
            value = matrix[i, a]
            if value > values[i, most - 1]:
                at = most - 1
                while at > 0 and values[i, at - 1] < value:
                    values[i, at], columns[i, at] = values[i, at - 1], columns[i, at - 1]
                    at -= 1
                values[i, at], columns[i, at] = value, a
    return columns, values
