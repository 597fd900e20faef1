"""Set up and drive a run of pairwise-exclusion BP, the form for small source graphs."""

import math
from collections.abc import Callable

import numpy as np
from scipy.special import logsumexp

from cavity.bp import exclusion_kernel
from cavity.bp.all_candidates import AllCandidates
from cavity.bp.exclusion_kernel import Messages, Step
from cavity.kernels.arrays import Doubles, Floats, Ints, Rows
from cavity.kernels.simd import WIDTH

_WORK_PER_ROUND = 5e7  # about a tenth of a second


def memory_needed(source: Rows, target: Rows) -> int:
    """Bytes held by one run."""
    return 4 * (source.size * (source.size + 3) + 3 * WIDTH) * (target.size + WIDTH)


def sweep_work(source: Rows, target: Rows) -> int:
    """The cost of a sweep, in steps of about a nanosecond."""
    groups = int(np.ceil(np.diff(source.start) / WIDTH).sum())
    messages = source.size**2 + 4 * len(source.column)
    return messages * target.size + 2 * groups * len(target.column) + 50_000


class ExclusionBP(AllCandidates):
    """Messages between every two nodes of `source`, for mapping it into `target`.

    At β = ∞ only the signs of weights count. An edge must land on an edge of its own sign or, if
    the target has none such, on no edge: so weights of −1 forbid edges in an unweighted target.

    With `costs`, values stand for kinds of edge, as seen from the source's column and the target's
    row. It has a row for each distinct value of the source, in order: the cost of landing on no
    edge, then on each distinct value of the target.
    """

    state: Messages

    def __init__(
        self, source: Rows, target: Rows, rng: np.random.Generator, costs: Ints | None = None
    ) -> None:
        self.work = sweep_work(source, target)
        super().__init__(source, target, rng, self.work / _WORK_PER_ROUND)
        self.state = Messages(np.ones((source.size, *self._shape), np.float32), **self._fresh())
        self._costs = costs
        if costs is not None:
            self._products = (costs[:, :1] - costs[:, 1:]).astype(np.float64)

    def sweep(
        self,
        beta: float,
        reinforcement: float,
        damping: float,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        """Visit every node once in random order, or until told to stop."""
        if math.isinf(beta) and self._costs is not None:
            apart = self._costs[:, 0] == 0
            coupling = 1.0 * (self._costs[:, 1:] == 0) - apart[:, None]
        elif math.isinf(beta):
            apart = self._products.max(axis=1) <= 0
            coupling = np.where(apart[:, None], np.sign(self._products), self._products > 0)
        else:
            apart = np.ones(len(self._products), bool)
            coupling = np.expm1(self._exponents(beta))
        step = Step(
            np.ascontiguousarray(coupling, np.float32),
            apart.astype(np.float32),
            float(reinforcement),
            float(damping),
        )
        for nodes in self._in_rounds(self._order(), should_stop):
            exclusion_kernel.sweep(self._source, self._target, self.state, step, nodes)

    def beliefs(self) -> Floats:
        """P_i(a), a row for each node of the source."""
        return np.exp(self.state.log_belief[:, : self._targets]) * self.state.top_belief[:, None]

    def log_messages(self, node: int) -> Doubles:
        """ln Q_{k→node}(a), a row for each k. The node's own row is 0."""
        return np.log(self.state.incoming[node, :, : self._targets], dtype=np.float64)

    def log_partition(self) -> float:
        """Bethe's ln Z = Σ_i ln Z_i − Σ_{i<j} ln Z_ij, at a fixed point without reinforcement.

        At β = ∞ with no field this is the entropy of labelled embeddings. Z_ij = Z_i / Z_{i→j}.
        """
        total = 0.0
        for node, field in enumerate(self.field):
            messages = self.log_messages(node)
            product = field + messages.sum(axis=0)
            whole = logsumexp(product)
            total += whole - (whole - logsumexp(product - messages, axis=1)).sum() / 2
        return float(total)
