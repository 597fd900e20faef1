"""Set up and drive a run of the likelihood kernel, on all of a monitor's threads."""

import threading

import numpy as np
from scipy import sparse

from cavity.bp import likelihood_kernel as steps
from cavity.bp.batches import batches, spans
from cavity.bp.field import Field
from cavity.bp.likelihood_kernel import Beliefs, Coupling, Draft, Edges, Places, Step, Tally
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints, Rows

_DAMPING = 0.5  # the share of its old value that a request keeps
_FAINTEST = 0.15
_MOST_HEARD = 2**23
_CERTAIN = 1e10


def memory_needed(source: Rows, target: Rows, candidates: int) -> int:
    """Bytes held by one run."""
    lists = 4 * candidates * (1.2 * len(source.column) + 3 * len(source.start))
    return int(lists + 16 * len(source.column) + 4 * len(target.column) + 40 * len(target.start))


class LikelihoodBP:
    """Messages for mapping `source` into `target`. Each node keeps at most `candidates`."""

    def __init__(
        self, source: Edges, target: Edges, candidates: int, rng: np.random.Generator
    ) -> None:
        self._source, self._target, self._rng = source, target, rng
        size, targets, entries = len(source.start) - 1, len(target.start) - 1, len(source.column)
        self.state = Beliefs(
            listed=np.zeros(size, np.int32),
            candidate=np.zeros((size, candidates), np.int32),
            belief=np.zeros((size, candidates), np.float32),
            request=np.zeros((size, candidates), np.float32),
            cavity=np.zeros((entries, candidates), np.float32),
            demand=np.zeros((targets, 2)),
        )
        self.places = Places(
            np.zeros(targets, np.float32),
            np.zeros((targets, 3), np.float32),
            np.zeros(len(target.column), np.float32),
        )
        self.tally = Tally(*(np.zeros(n, np.float32) for n in (size, entries, entries, size)))
        self._degrees, theirs = np.diff(source.start), np.diff(target.start).astype(np.float64)
        self._around = float((theirs**2).sum() / max(theirs.sum(), 1))
        widest = int(theirs.max(initial=0))
        each = min(candidates * widest, targets)
        self._most_heard = min(int(self._degrees.max(initial=0)) * each, _MOST_HEARD) + widest + 1
        self._scratch = threading.local()

    def place(self, mapping: Ints, belief: float = 1.0) -> None:
        """Before any sweep: let the nodes that `mapping` gives a target believe in it."""
        state, nodes = self.state, np.flatnonzero(mapping >= 0)
        request = min(belief / max(1 - belief, 1 / _CERTAIN), _CERTAIN)
        state.listed[nodes], state.candidate[nodes, 0] = 1, mapping[nodes]
        state.belief[nodes, 0], state.request[nodes, 0] = belief, request
        state.demand[mapping[nodes]] = request, belief
        state.cavity[mapping[self._source.column] >= 0, 0] = belief
        self.places.taken[mapping[nodes]] = belief

    def sweep(self, coupling: Coupling, field: Field, monitor: Monitor) -> Doubles:
        """Visit every node once, or until told to stop. Returns the belief in each grade."""
        source, target, state, places = self._source, self._target, self.state, self.places
        monitor.map(
            lambda span: steps.price(target, coupling, places, *span), spans(target.start, 10)
        )
        widest = int(np.diff(field.panel.start).max(initial=0)) + state.candidate.shape[1]
        slots = min(self._most_heard + widest, len(state.demand))
        step = Step(_DAMPING, _FAINTEST, slots, self._most_heard)

        def visit(nodes: Ints) -> Draft:
            if not hasattr(self._scratch, "slot"):
                self._scratch.slot = np.full(len(state.demand), -1, np.int32)
            parts = source, target, coupling, field, state, places, self.tally
            return steps.visit(*parts, step, self._scratch.slot, nodes)

        def deliver(nodes: Ints, draft: Draft) -> None:
            steps.send(source, state, draft, nodes)

        seen = np.zeros(field.log_ratio.shape)
        voices = max(float(state.listed.mean()) / 4, 1)
        cost = 100 * (np.diff(field.panel.start) + self._degrees * self._around * voices)
        for tasks in batches(cost, self._rng):
            if monitor.should_stop():
                break
            drafts = monitor.map(visit, tasks)
            monitor.map(deliver, tasks, drafts)
            for nodes, draft in zip(tasks, drafts, strict=True):
                steps.adopt(state, draft, nodes)
                seen += draft.seen
        places.taken[:] += 0.7 * (state.demand[:, 1].clip(0, 1) - places.taken)
        return seen

    def likeliest(self, most: int) -> Rows:
        """Each node's likeliest targets, with their beliefs."""
        state, counts = self.state, np.minimum(self.state.listed, most)
        kept = np.arange(most) < counts[:, None]
        start = np.concatenate([[0], np.cumsum(counts)]).astype(np.int32)
        return Rows(start, state.candidate[:, :most][kept], state.belief[:, :most][kept])

    def beliefs(self, least: float) -> sparse.csr_array:
        """Each node's beliefs of at least `least` times its strongest."""
        state = self.state
        kept = np.arange(state.belief.shape[1]) < state.listed[:, None]
        kept &= state.belief >= least * state.belief[:, :1]
        start = np.concatenate([[0], np.cumsum(kept.sum(axis=1))]).astype(np.int32)
        shape = len(state.listed), len(state.demand)
        return sparse.csr_array((state.belief[kept], state.candidate[kept], start), shape)


def blind(
    size: int, targets: int, candidates: int, rng: np.random.Generator
) -> tuple[LikelihoodBP, Coupling]:
    """A run that sees no edges."""
    ints, floats = np.zeros(0, np.int32), np.zeros(0, np.float32)
    source, target = (
        Edges(
            np.zeros(n + 1, np.int32),
            ints,
            ints,
            np.zeros(0, np.uint8),
            floats,
            ints,
            np.zeros(n, np.float32),
        )
        for n in (size, targets)
    )
    coupling = Coupling(np.zeros((1, 1), np.float32), floats, floats, floats, floats, 0.0, 0.0)
    return LikelihoodBP(source, target, candidates, rng), coupling
