"""One count: exact if that fits the budget, otherwise sampled."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.common.solver.stages import EXACT, STAGES
from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.analyses.subgraph.solver.sampler import Sampler
from cavity.kernels.arrays import Doubles, Ints

_EXACT_SHARE = 0.7
_PRECISE_ENOUGH = 10**6  # effective samples, for an interval of ±0.2%


@dataclass(frozen=True)
class Count:
    value: float
    low: float
    high: float
    copy: Ints | None
    samples: int | None = None
    """None for an exact count."""
    effective_samples: float = 0.0


def count_copies(
    problem: Problem,
    guide: Doubles | None,
    try_exact: bool,
    until: float,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[..., None],
) -> Count:
    """Work until the budget's fraction reaches `until`, but always for one short round."""
    if not problem.domains.any(axis=0).all():
        return Count(0, 0, 0, None)
    monitor, began = budget.monitor, budget.fraction
    room = _EXACT_SHARE * (until - began)
    roots = rng.permutation(problem.graph.size).astype(np.int32)
    matcher = Matcher(problem.graph, problem.plan, problem.allowed, roots)
    work = ROUND // 32
    while True:
        budget.spent += matcher.advance(work, monitor, first_only=not try_exact)
        if matcher.finished and (try_exact or matcher.copy is None):
            return Count(matcher.count, matcher.count, matcher.count, matcher.copy)
        report(STAGES[EXACT])
        used, work = budget.fraction - began, min(2 * work, ROUND // 2)
        # Roots come in random order, so the share begun foretells the cost of the rest.
        hopeless = used > room / 8 and used > 2 * room * matcher.share_begun
        if not try_exact or used > room or hopeless or monitor.should_stop():
            break

    sampler, met = Sampler(problem, guide, rng), matcher.count
    work = ROUND // 32
    while True:
        budget.spent += sampler.advance(work)
        value, low, high = (max(number, met) for number in sampler.estimate())
        report("Sampling", count=float(value), low=float(low), high=float(high))
        work = min(2 * work, ROUND // 2)
        precise = monitor.time_limit is None and sampler.effective_samples > _PRECISE_ENOUGH
        if budget.fraction >= until or precise or monitor.should_stop():
            return Count(value, low, high, matcher.copy, sampler.samples, sampler.effective_samples)
