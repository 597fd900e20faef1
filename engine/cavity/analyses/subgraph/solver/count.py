"""One count: exact if that fits the budget, otherwise sampled."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.analyses.subgraph.solver.sampler import FEW_SAMPLES, Sampler
from cavity.kernels.arrays import Doubles, Ints

_EXACT_SHARE = 0.7
_PRECISE_ENOUGH = 10**6  # effective samples, for an interval of ±0.2%


@dataclass(frozen=True)
class Count:
    value: float
    low: float
    high: float
    copies: Ints
    holding: Doubles
    """For each node, the copies that hold it."""
    samples: int | None = None
    """None for an exact count."""
    effective_samples: float = 0.0

    @property
    def rough(self) -> bool:
        return self.samples is not None and self.effective_samples < FEW_SAMPLES


class Counter:
    """Works until the budget's fraction reaches `until`, but always for one short round."""

    def __init__(
        self,
        problem: Problem,
        until: float,
        rng: np.random.Generator,
        budget: Budget,
        *,
        lanes: int,
        keep: int,
    ) -> None:
        self._problem, self._until, self._rng, self._budget = problem, until, rng, budget
        self._lanes, roots = lanes, rng.permutation(problem.graph.size).astype(np.int32)
        if not problem.domains.any(axis=0).all():
            roots = roots[:0]
        self._matcher = Matcher(problem.graph, problem.plan, problem.allowed, roots, lanes, keep)

    def enumerated(self, *, sample: bool) -> Count | None:
        """None if it is given up. With `sample`, it only looks for some copies to show."""
        matcher, budget, began = self._matcher, self._budget, self._budget.fraction
        room, work = _EXACT_SHARE * (self._until - began), ROUND // 32
        sample &= self._problem.size > 1
        while True:
            budget.spent += matcher.advance(work, budget.monitor, until_kept=sample)
            if matcher.finished and not (sample and matcher.count):
                count = matcher.count
                return Count(count, count, count, matcher.copies, matcher.holding)
            used, work = budget.fraction - began, min(2 * work, ROUND)
            # Roots come in random order, so the share begun foretells the cost of the rest.
            hopeless = used > room / 8 and used > 2 * room * matcher.share_begun
            if sample or used > room or hopeless or budget.monitor.should_stop():
                return None

    def sampled(self, guide: Doubles | None, report: Callable[..., None]) -> Count:
        budget, monitor, met = self._budget, self._budget.monitor, self._matcher.count
        sampler, work = Sampler(self._problem, guide, self._rng, self._lanes), ROUND // 32
        while True:
            budget.spent += sampler.advance(work)
            value, low, high = (max(number, met) for number in sampler.estimate())
            report("Sampling", count=float(value), low=float(low), high=float(high))
            work, effective = min(2 * work, ROUND // 2), sampler.effective_samples
            precise = monitor.time_limit is None and effective > _PRECISE_ENOUGH
            if budget.fraction >= self._until or precise or monitor.should_stop():
                copies, holding = self._matcher.copies, sampler.shares * float(value)
                return Count(value, low, high, copies, holding, sampler.samples, effective)
