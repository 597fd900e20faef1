"""The K nodes with the most weight among them: BP at finite β proposes, tabu search improves."""

import numpy as np

from cavity.analyses.clique.solver.proposals import reinforced, surest
from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.common.solver.stages import BP, LOCAL, STAGES
from cavity.bp.all_candidates import FORBIDDEN, MOST_EXPONENT
from cavity.bp.fixing import Fixing
from cavity.bp.symmetric import SymmetricBP
from cavity.kernels.arrays import Doubles, Ints, Rows, to_matrix
from cavity.kernels.jit import kernel
from cavity.kernels.rng import kernel_seed, uniform

_LANES = 4
_RESTARTS_PER_NODE = 30  # without a time limit, more than this is wasted on a small graph


def default_beta(graph: Rows) -> float:
    """The log-odds of an edge in a nearly complete group against one in the graph at large."""
    density = (len(graph.column) + 1) / (graph.size**2 + 1)
    top = float(np.abs(graph.value).max(initial=1))
    return float(np.clip(1 - np.log(density), 1, MOST_EXPONENT / 2)) / top


class DensestSearch:
    """Weights are in the solver's units; `unit` turns them back into the user's."""

    def __init__(
        self, graph: Rows, size: int, unit: float, rng: np.random.Generator, budget: Budget
    ) -> None:
        self._graph, self._size, self._unit = graph, size, unit
        self._rng, self._budget = rng, budget
        self._matrix = to_matrix(graph).astype(np.float64)
        self._promise = _promise(graph, size)
        heaviest = np.sort(np.maximum(self._matrix.data, 0))[::-1][: size * (size - 1)]
        self._ceiling = min(np.sort(self._promise)[-size:].sum(), heaviest.sum()) / 2
        self.nodes = np.arange(size, dtype=np.int32)
        self._weight = -np.inf
        self.found_by = BP

    @property
    def upper_bound(self) -> float:
        return float(self._ceiling * self._unit)

    @property
    def proven(self) -> bool:
        return bool(self._weight >= self._ceiling * (1 - 1e-12))

    def _offer(self, nodes: Ints, stage: str) -> None:
        weight = float(self._matrix[nodes][:, nodes].sum()) / 2
        better = weight > self._weight + 1e-12 * self._ceiling
        if better:
            self.nodes, self._weight, self.found_by = nodes, weight, stage
        self._budget.report(STAGES[stage], news=better, weight=self._weight * self._unit)

    def run_bp(self, beta: float, fixing: Fixing, tries: int) -> None:
        for _ in range(tries):
            if fixing == "decimation":
                self._offer(self._decimated(beta), BP)
            else:
                bp = SymmetricBP(self._matrix, self._size, beta)
                for belief in reinforced(bp, 60, self._rng, self._budget):
                    likeliest = np.argpartition(-belief, self._size - 1)[: self._size]
                    self._offer(likeliest.astype(np.int32), BP)
            if self.proven or self._budget.over():
                return

    def _decimated(self, beta: float) -> Ints:
        """Each fixed node acts on the rest as a field."""
        field = np.zeros(self._graph.size)
        for left in range(self._size, 0, -1):
            node = int(np.argmax(field))
            if not self._budget.over():
                bp = SymmetricBP(self._matrix, left, beta)
                bp.field += field
                node = surest(bp, 8, self._rng, self._budget)
            edges = slice(*self._graph.start[node : node + 2])
            field[self._graph.column[edges]] += beta * self._graph.value[edges]
            field[node] = FORBIDDEN
        return np.flatnonzero(field < FORBIDDEN / 2).astype(np.int32)

    def run_local(self) -> None:
        """Improve BP's group, then start afresh from each node, the most promising first."""
        graph, size, budget = self._graph, self._size, self._budget
        seeds = np.argsort(-self._promise, kind="stable").astype(np.int32)
        restarts, start = 0, self.nodes[None, :]
        while not self.proven and not budget.over():
            starts = [
                np.ascontiguousarray(start[k::_LANES]) for k in range(min(_LANES, len(start)))
            ]
            runs = budget.monitor.map(
                lambda rows, seed: _tabu(graph, rows, size, ROUND // _LANES, seed),
                starts,
                [kernel_seed(self._rng) for _ in starts],
            )
            for nodes, begun, work in runs:
                self._offer(nodes, LOCAL)
                restarts += begun
                budget.spent += work
            if restarts > _RESTARTS_PER_NODE * graph.size and budget.monitor.time_limit is None:
                return
            start = np.roll(seeds, 1 - restarts)[:, None]


@kernel
def _promise(graph: Rows, size: int) -> Doubles:
    """The most weight that each node could have towards `size` − 1 others."""
    promise = np.zeros(len(graph.start) - 1)
    top = np.zeros(size)  # falling, with a spare place at the end
    for node in range(len(promise)):
        held = 0
        for weight in graph.value[graph.start[node] : graph.start[node + 1]]:
            at = held
            while at > 0 and top[at - 1] < weight:
                top[at] = top[at - 1]
                at -= 1
            top[at], held = weight, min(held + 1, size - 1)
        for weight in top[:held]:
            promise[node] += max(weight, 0)
    return promise


@kernel
def _tabu(
    graph: Rows, starts: Ints, size: int, most: int, state: np.uint64
) -> tuple[Ints, int, int]:
    """From each row of `starts`, grow to `size`, then add the best node and drop the worst.

    Returns the heaviest group, the number of rows begun and the work done.
    """
    start, column, value = graph
    nodes = len(start) - 1
    pull = np.zeros(nodes)  # each node's weight towards the group
    inside, met = np.zeros(nodes, np.bool_), np.zeros(nodes, np.bool_)
    rests_until = np.zeros(nodes, np.int64)
    near = np.empty(nodes, np.int32)
    group, best = np.empty(size + 1, np.int32), np.empty(size, np.int32)
    top, work, begun = -np.inf, 0, 0
    while begun < len(starts) and work < most:
        given = starts[begun]
        begun += 1
        held, reach, weight, step, last_gain, peak = 0, 0, 0.0, 0, 0, -np.inf
        while held < size or (step < last_gain + 20 + 2 * size and work < most and size < nodes):
            step += 1
            state, x = uniform(state)
            if held > size:
                at, low = held - 1, np.inf
                for k in range(held):
                    member = group[(k + int(x * held)) % held]
                    if pull[member] < low and rests_until[member] < step:
                        at, low = (k + int(x * held)) % held, pull[member]
                node, sign = group[at], -1
                group[at] = group[held - 1]
                rests_until[node] = step + 4 + int(10 * x)
            else:
                node, sign = np.int32(x * nodes), 1
                while inside[node]:
                    node = np.int32((node + 1) % nodes)
                if step <= len(given):
                    node = given[step - 1]
                else:
                    turn = int(x * reach)
                    for part in (near[turn:reach], near[:turn]):
                        for other in part:
                            if pull[other] > pull[node] and not inside[other]:  # noqa: SIM102
                                if rests_until[other] < step:
                                    node = other
                    work += 2 * reach
                group[held] = node
                rests_until[node] = step + 1 + int(4 * x) if held == size else 0
            held += sign
            weight += sign * pull[node]
            inside[node] = sign > 0
            for edge in range(start[node] - 1, start[node + 1]):
                other = node if edge < start[node] else column[edge]
                pull[other] += 0 if other == node else sign * value[edge]
                if not met[other]:
                    met[other], near[reach] = True, other
                    reach += 1
            work += 60 + 3 * (start[node + 1] - start[node])
            if held == size and weight > peak + 1e-9:
                peak, last_gain = weight, step
                if weight > top:
                    top = weight
                    for k in range(size):
                        best[k] = group[k]
        for node in near[:reach]:
            pull[node], inside[node], met[node], rests_until[node] = 0, False, False, 0
    return best, begun, work
