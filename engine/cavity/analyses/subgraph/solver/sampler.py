"""Count copies by sequential importance sampling.

A sample places the pattern's nodes in turn, each among the images still possible, in proportion to
a guide. Every sample follows one of two guides at random and weighs 1 / (the mean of its
probabilities under both), or 0 at a dead end. The mean weight is the number of labelled embeddings
whatever the guides are; good guides only lower the variance. The plan's tail is counted, not drawn.
"""

import math

import numpy as np

from cavity.analyses.subgraph.solver.guides import tree_guide
from cavity.analyses.subgraph.solver.placing import Placing, candidates, new_placing, toggle
from cavity.analyses.subgraph.solver.plan import Plan
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.kernels.arrays import Doubles, Ints, Rows
from cavity.kernels.jit import kernel
from cavity.kernels.rng import kernel_seed, uniform

_Z = 1.96
FEW_SAMPLES = 100
"""With fewer effective samples than this, the spread of the weights is itself unsure."""


class Sampler:
    def __init__(
        self, problem: Problem, loopy: Doubles | None, rng: np.random.Generator, lanes: int = 1
    ) -> None:
        self._problem, self._rng = problem, rng
        self._plan = problem.plan._replace(above=np.zeros_like(problem.plan.above))
        tree, log_trees = tree_guide(problem)
        self._guides = np.stack([tree, tree if loopy is None else loopy], axis=-1)
        self._guides[0] *= problem.domains[:, problem.plan.order[0], None]
        self._roots = np.ascontiguousarray(self._guides[0].cumsum(axis=0).T)
        self._placings = [new_placing(self._plan, problem.allowed) for _ in range(lanes)]
        self._weights = np.zeros(problem.graph.size)  # by node: its part in the sum of the weights
        # No sample weighs more than twice the number of maps of the tree.
        self._log_heaviest = math.log(2) + log_trees
        self._log_sums = np.full(3, -np.inf)  # of the weights, their squares and their cubes
        self.samples = 0

    def advance(self, work: int) -> int:
        """Returns the work done."""
        graph, plan, lanes = self._problem.graph, self._plan, len(self._placings)
        runs = self._problem.monitor.map(
            lambda placing, seed: _sample(
                graph, plan, placing, self._guides, self._roots, work // lanes, seed
            ),
            self._placings,
            [kernel_seed(self._rng) for _ in range(lanes)],
        )
        for samples, log_sums, weights in runs:
            self.samples += samples
            self._log_sums = np.logaddexp(self._log_sums, log_sums)
            if log_sums[0] > -np.inf:
                self._weights += math.exp(log_sums[0] - self._log_sums[0]) * (
                    weights - self._weights
                )
        return work

    @property
    def shares(self) -> Doubles:
        """For each node, the share of all copies that hold it."""
        return self._weights

    @property
    def effective_samples(self) -> float:
        first, second, _ = self._log_sums
        return math.exp(2 * first - second) if first > -np.inf else 0.0

    def estimate(self) -> tuple[float, float, float]:
        """The number of copies and its 95% interval."""
        log_each = -math.log(self.samples) - math.log(self._problem.automorphisms)
        # What n samples never met has a probability under 3 / n, with 95% confidence.
        unseen = 3 * math.exp(min(self._log_heaviest + log_each, 700))
        effective = self.effective_samples
        if not effective:
            return 0.0, 0.0, unseen
        first, second, third = self._log_sums
        mean = math.exp(first + log_each)
        error = mean * math.sqrt(max(1 / effective - 1 / self.samples, 1e-18))
        # Rare heavy weights make both mean and error too low more often than too high.
        skew = math.exp(third - 1.5 * second)
        high = mean + (_Z + (2 * _Z**2 + 1) * skew) * error
        return mean, max(mean - _Z * error, 0), high + (unseen if effective < FEW_SAMPLES else 0)


@kernel
def _sample(
    graph: Rows,
    plan: Plan,
    placing: Placing,
    guides: Doubles,
    roots: Doubles,
    work: int,
    state: np.uint64,
) -> tuple[int, Doubles, Doubles]:
    """How many samples were drawn, the logs of their weights' first three power sums, and each
    node's part in the first."""
    held = np.zeros(len(placing.allowed))
    options: Ints = np.empty(len(placing.allowed) + 1, np.int32)
    last = len(plan.order) - plan.tail
    samples, sums, log_unit = 0, np.zeros(3), -np.inf
    while work > 0:
        samples += 1
        state, x = uniform(state)
        followed = int(2 * x)
        state, x = uniform(state)
        node = np.searchsorted(roots[followed], (1 - x) * roots[followed, -1])
        first, second = guides[0, node, 0] / roots[0, -1], guides[0, node, 1] / roots[1, -1]
        place = 0
        while True:
            placing.image[place] = node
            work -= toggle(graph, placing, place)
            place += 1
            found, spent = candidates(graph, plan, placing, place, options)
            work -= spent + 3 * found + 40
            if found == 0 or place == last:
                break
            first_total = second_total = 0.0
            for at in range(found):
                first_total += guides[place, options[at], 0]
                second_total += guides[place, options[at], 1]
            state, x = uniform(state)
            x *= second_total if followed else first_total
            for at in range(found):
                node = options[at]
                x -= guides[place, node, followed]
                if x < 0:
                    break
            first *= guides[place, node, 0] / first_total
            second *= guides[place, node, 1] / second_total
        if found >= plan.tail and place == last:
            log_weight = math.log(2 / (first + second))
            for taken in range(plan.tail):
                log_weight += math.log(found - taken)
            if log_weight > log_unit:  # sums are kept in units of the heaviest weight
                for power in range(3):
                    sums[power] *= math.exp((power + 1) * (log_unit - log_weight))
                held *= math.exp(log_unit - log_weight)
                log_unit = log_weight
            weight = math.exp(log_weight - log_unit)
            sums[0], sums[1], sums[2] = sums[0] + weight, sums[1] + weight**2, sums[2] + weight**3
            for earlier in range(place):
                held[placing.image[earlier]] += weight
            for at in range(found):
                held[options[at]] += weight * plan.tail / found
        for earlier in range(place):
            work -= toggle(graph, placing, earlier)
    held /= max(sums[0], 1.0)
    for power in range(3):
        sums[power] = np.log(sums[power]) + (power + 1) * log_unit
    return samples, sums, held
