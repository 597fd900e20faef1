"""The coevolution field: how well each candidate fits the cross-covariance of all other pairs.

With x and y the whitened sequences, v their votes and P the current beliefs,

    score(i, a) = x_i · C · y_a,      C = Σ_{j,b} √(v_j v_b) · P_j(b) · x_j y_bᵀ

where the sum leaves out i's own block; otherwise the model would only confirm itself.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cavity.analyses.pair.solver.problem import Problem
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Floats, Ints
from cavity.kernels.jit import kernel

_ROWS_PER_PART = 1024
_PARTS_AT_ONCE = 8


class _Blocks(NamedTuple):
    """Where each block begins: among the rows of either family, and among the candidates."""

    ours: Ints
    theirs: Ints
    entries: Ints


class Coevolution:
    """Shared by all runs: scoring changes nothing in it."""

    def __init__(
        self, problem: Problem, x: Floats, y: Floats, votes: tuple[Floats, Floats], monitor: Monitor
    ) -> None:
        self._x, self._y, self._monitor = x, y, monitor
        self._vote = np.sqrt(votes[0][problem.owner] * votes[1][problem.candidates.column])
        starts = (problem.a.start, problem.b.start, problem.candidates.start[problem.a.start])
        cuts = np.unique(np.append(problem.block[::_ROWS_PER_PART], len(problem.shapes))).tolist()
        self._parts = [_Blocks(*(s[g : h + 1] for s in starts)) for g, h in pairwise(cuts)]
        # A smaller spread is what rounding leaves when there is no other block to learn from.
        self._noise = 1e-4 * np.vdot(x, x) / len(x) * np.vdot(y, y) / len(y)
        chance = problem.chance[problem.owner]
        self._share = np.where(chance < 1, chance, 0)

    def _weights(self, belief: Doubles) -> Floats:
        return np.asarray(np.where(belief > 1e-6, belief, 0) * self._vote, np.float32)

    def covariance(self, belief: Doubles) -> Floats:
        """C, from every block."""
        x, y, weights = self._x, self._y, self._weights(belief)
        total = np.zeros((x.shape[1], y.shape[1]), np.float32)

        def of(part: _Blocks) -> Floats:
            return x[part.ours[0] : part.ours[-1]].T @ _partners(part, weights, y)

        for first in range(0, len(self._parts), _PARTS_AT_ONCE):
            if self._monitor.should_stop():
                break
            for term in self._monitor.map(of, self._parts[first : first + _PARTS_AT_ONCE]):
                total += term
        return total

    def scores(self, belief: Doubles) -> Doubles:
        """For each candidate, in standard deviations of the scores of random pairs."""
        scores = np.zeros(len(belief))
        if not self._noise:
            return scores
        covariance, weights = self.covariance(belief), self._weights(belief)

        def fill(part: _Blocks) -> None:
            if not self._monitor.should_stop():
                expected = self._x[part.ours[0] : part.ours[-1]] @ covariance
                _left_out(part, weights, self._x, self._y, expected, scores)

        self._monitor.map(fill, self._parts)
        spread = float(np.sqrt(self._share @ scores**2 / max(self._share.sum(), 1)))
        return scores / spread if spread > self._noise else np.zeros(len(belief))


@kernel
def _partners(part: _Blocks, weights: Floats, y: Floats) -> Floats:
    """Σ_b weight(i, b) · y_b, for each row i of these blocks."""
    ours, theirs, entries = part
    sums = np.zeros((ours[-1] - ours[0], y.shape[1]), np.float32)
    for g in range(len(ours) - 1):
        entry = entries[g]
        for i in range(ours[g], ours[g + 1]):
            total = sums[i - ours[0]]
            for b in range(theirs[g], theirs[g + 1]):
                weight, row = weights[entry], y[b]
                entry += 1
                if weight:
                    for d in range(len(total)):
                        total[d] += weight * row[d]
    return sums


@kernel
def _left_out(
    part: _Blocks, weights: Floats, x: Floats, y: Floats, expected: Floats, scores: Doubles
) -> None:
    """Fill these blocks' scores from `expected` = x · C, less each block's own term of C."""
    ours, theirs, entries = part
    for g in range(len(ours) - 1):
        left, right = x[ours[g] : ours[g + 1]], y[theirs[g] : theirs[g + 1]]
        height, width = len(left), len(right)
        if height * width == 1:
            continue
        own = weights[entries[g] : entries[g + 1]].reshape(height, width)
        whole = np.dot(expected[ours[g] - ours[0] : ours[g + 1] - ours[0]], right.T)
        term = np.dot(np.dot(np.dot(left, left.T), own), np.dot(right, right.T))
        block = scores[entries[g] : entries[g + 1]].reshape(height, width)
        columns = np.zeros(width)
        # Whoever is sure to be matched gains nothing from liking all candidates alike.
        for i in range(height):
            mean = 0.0
            for a in range(width):
                block[i, a] = whole[i, a] - term[i, a]
                mean += block[i, a] / width
            for a in range(width):
                block[i, a] -= mean if height <= width else 0.0
                columns[a] += block[i, a] / height
        if height >= width:
            for i in range(height):
                for a in range(width):
                    block[i, a] -= columns[a]
