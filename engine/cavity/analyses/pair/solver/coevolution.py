"""The coevolution field: how well each candidate fits the cross-covariance of all other pairs.

With x and y the whitened sequences, v their votes and P the current beliefs,

    score(i, a) = x_i · C · y_a,      C = Σ_{j,b} √(v_j v_b) · P_j(b) · x_j y_bᵀ

where the sum leaves out i's own block; otherwise the model would only confirm itself.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from cavity.analyses.pair.solver.problem import Problem
from cavity.kernels.arrays import Doubles, Floats

_ROWS_PER_ROUND = 4096


class Coevolution:
    """Shared by all runs: scoring changes nothing in it."""

    def __init__(
        self, problem: Problem, x: Floats, y: Floats, votes: tuple[Floats, Floats]
    ) -> None:
        self._problem, self._x, self._y = problem, x, y
        self._votes = np.sqrt(votes[0][problem.owner] * votes[1][problem.candidates.column])
        self._grams = [(x[i] @ x[i].T, y[a] @ y[a].T) for i, a in problem.open_blocks()]
        # A smaller spread is what rounding leaves when there is no other block to learn from.
        self._noise = 1e-4 * np.vdot(x, x) / len(x) * np.vdot(y, y) / len(y)
        chance = problem.chance[problem.owner]
        self._share = np.where(chance < 1, chance, 0)

    def scores(self, belief: Doubles, stop: Callable[[], bool]) -> Doubles:
        """For each candidate, in standard deviations of the scores of random pairs."""
        problem, x, y = self._problem, self._x, self._y
        start, column, _ = problem.candidates
        weights = (np.where(belief > 1e-6, belief, 0) * self._votes).astype(np.float32)
        soft = sparse.csr_array((weights, column, start), (len(x), len(y)), copy=True)
        soft.eliminate_zeros()
        scores = np.zeros(len(belief))
        parts = [slice(at, at + _ROWS_PER_ROUND) for at in range(0, len(x), _ROWS_PER_ROUND)]
        covariance = np.zeros((x.shape[1], y.shape[1]), np.float32)
        for rows in parts:
            if stop():
                return scores
            covariance += x[rows].T @ (soft[rows] @ y)
        expected = np.empty((len(x), y.shape[1]), np.float32)
        for rows in parts:
            if stop():
                return scores
            expected[rows] = x[rows] @ covariance
        blocks = problem.open_blocks(weights, scores)
        for (i, a, own, out), (left, right) in zip(blocks, self._grams, strict=True):
            block = expected[i] @ y[a].T - left @ own @ right
            # Whoever is sure to be matched gains nothing from liking all candidates alike.
            if len(left) <= len(right):
                block -= block.sum(axis=1, keepdims=True) / len(right)
            if len(left) >= len(right):
                block -= block.sum(axis=0) / len(left)
            out[:] = block
        spread = np.sqrt(self._share @ scores**2 / max(self._share.sum(), 1))
        return scores / spread if spread > self._noise else np.zeros(len(belief))
