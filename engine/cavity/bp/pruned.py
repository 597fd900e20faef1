"""Set up and drive a run of the pruned kernel."""

import threading
from collections.abc import Callable
from typing import cast

import numpy as np

from cavity.bp import pruned_kernel
from cavity.bp.batches import Spread, unjoined_batches
from cavity.bp.pruned_kernel import Beliefs, Prior, Room, Step
from cavity.kernels.arrays import Ints, Rows

CANDIDATES = 16
FAINTEST = 0.05
_MOST_HEARD = 2**24
_TERMS_PER_ROUND = 5e7
_NANOSECONDS = 12  # a term, roughly


def _most_heard(source: Rows, target: Rows) -> int:
    """How many terms one visit can hear, and room for one candidate's neighbours beyond that."""
    ours, theirs = (int(np.diff(graph.start).max()) for graph in (source, target))
    return min(ours * min(CANDIDATES * theirs, target.size), _MOST_HEARD) + theirs + 1


def memory_needed(source: Rows, target: Rows) -> int:
    """Bytes held by one run."""
    lists = 4 * CANDIDATES * (len(source.column) + 3 * source.size)
    return lists + 8 * _most_heard(source, target) + 48 * target.size


class PrunedBP:
    """Messages for mapping `source` into `target`, which has at least as many nodes.

    With `spread`, nodes that share no edge are visited side by side.
    """

    def __init__(
        self,
        source: Rows,
        target: Rows,
        prior: Prior,
        rng: np.random.Generator,
        spread: Spread | None = None,
    ) -> None:
        self._source, self._target, self._rng, self._spread = source, target, rng, spread
        self.prior = prior
        self._uniform = bool((source.value == 1).all() and (target.value == 1).all())
        shape = source.size, CANDIDATES
        self.state = Beliefs(
            candidate=np.zeros(shape, np.int32),
            listed=np.zeros(source.size, np.int32),
            belief=np.zeros(shape, np.float32),
            request=np.zeros(shape, np.float32),
            cavity=np.zeros((len(source.column), CANDIDATES), np.float32),
            reverse=source.reverse(),
            demand=np.zeros(target.size),
            top_belief=np.zeros(source.size, np.float32),
            change=np.zeros(source.size, np.float32),
        )
        self._scratch = threading.local()
        degrees = np.diff(target.start).astype(np.float64)
        terms = len(source.column) * CANDIDATES * (degrees**2).sum() / max(degrees.sum(), 1)
        self._rounds = min(source.size, 1 + int(terms / _TERMS_PER_ROUND))
        each = terms / max(len(source.column), 1)
        self._cost = _NANOSECONDS * (each * np.diff(source.start) + 10 * CANDIDATES)

    def sweep(
        self,
        beta: float,
        reinforcement: float,
        damping: float,
        should_stop: Callable[[], bool] = lambda: False,
    ) -> None:
        """Visit every node once in random order, or until told to stop."""
        settings = float(beta), float(reinforcement), float(damping), FAINTEST
        step, state = Step(*settings, self._uniform, self._spread is not None), self.state

        def visit(nodes: Ints) -> None:
            if not should_stop():
                graphs = self._source, self._target
                pruned_kernel.sweep(*graphs, self.prior, state, step, self._room(), nodes)

        if self._spread is None:
            order = self._rng.permutation(self._source.size).astype(np.int32)
            for nodes in np.array_split(order, self._rounds):
                visit(nodes)
            return
        for tasks in unjoined_batches(self._source, self._cost, self._rng):
            nodes, demand = np.concatenate(tasks), state.demand.copy()
            pruned_kernel.post_requests(state, nodes, -1.0, demand)
            self._spread(visit, tasks)
            pruned_kernel.post_requests(state, nodes, 1.0, demand)
            state.demand[:] = demand

    def _room(self) -> Room:
        """The calling thread's."""
        if not hasattr(self._scratch, "room"):
            size, heard = self._target.size, _most_heard(self._source, self._target)
            self._scratch.room = Room(
                slot=np.full(size, -1, np.int32),
                target=np.zeros(size, np.int32),
                weight=np.zeros(size),
                pushed=np.zeros(size),
                rank=np.full(size, -1, np.int32),
                heard_slot=np.zeros(heard, np.int32),
                heard_value=np.zeros(heard, np.float32),
                heard_end=np.zeros(self._source.size, np.int32),
            )
        return cast(Room, self._scratch.room)

    def likeliest(self, most: int) -> Rows:
        """Each node's likeliest targets, with their beliefs."""
        counts = np.minimum(self.state.listed, most)
        kept = np.arange(CANDIDATES) < counts[:, None]
        start = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        return Rows(start, self.state.candidate[kept], self.state.belief[kept])
