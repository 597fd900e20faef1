"""Where the sampler should look: for each place, a weight on every node of the graph."""

import math
from typing import NamedTuple

import numpy as np

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.bp.symmetric import SymmetricBP
from cavity.kernels.arrays import Doubles, to_matrix

_LOG_FLOOR = -200.0


class Bethe(NamedTuple):
    """BP's fixed point at β = ∞ for the whole pattern."""

    entropy: float  # of unlabelled copies
    converged: bool
    membership: Doubles  # the belief that a node is in a copy drawn at random
    guide: Doubles  # the product of the messages from each place's later neighbours


def tree_guide(problem: Problem) -> tuple[Doubles, float]:
    """BP on a spanning tree of the pattern, and the log of the number of ways to map that tree.

    On a tree BP is exact, injectivity aside, and needs one pass. It overlooks no copy, whereas on
    a pattern with cycles it may put all its belief in one cluster of the graph.
    """
    order, graph = problem.plan.order, problem.graph
    types = graph.value.astype(np.int32)
    guide, log_total = problem.domains.T[order].astype(np.float64, order="C"), 0.0
    for place in range(problem.size - 1, -1, -1):
        top = guide[place].max() or 1.0
        guide[place] /= top
        log_total += math.log(top)
        earlier = np.flatnonzero(problem.pattern[order[place], order[:place]])
        if len(earlier):
            fits = problem.costs[problem.plan.wanted[place, earlier[0]]] == 0
            guide[earlier[0]] *= to_matrix(graph._replace(value=fits[types])) @ guide[place]
        else:
            log_total += math.log(guide[place].sum() or 1.0)
    return np.maximum(guide, math.exp(_LOG_FLOOR)), log_total


def bethe(problem: Problem, rng: np.random.Generator, budget: Budget) -> Bethe | None:
    """None if there are no edges to pass messages on, or no room for the messages."""
    size, order = problem.size, problem.plan.order

    def should_stop() -> bool:  # most of a time limit belongs to the count
        limited = budget.monitor.time_limit is not None and budget.fraction > 0.3
        return budget.monitor.should_stop() or limited

    if not len(problem.graph.column) or not problem.fitting.any(axis=0).all():
        return None
    if problem.is_clique:
        clique = SymmetricBP(to_matrix(problem.graph), size)
        converged = clique.converge(int(np.clip(10 * ROUND // clique.work, 20, 500)), should_stop)
        later = np.arange(size - 1, -1, -1)[:, None] / (size - 1)
        guide = _scaled(later * clique.log_belief)
        return Bethe(clique.entropy(), converged, clique.membership(), guide)
    bp = problem.bp(rng, within_domains=False)
    if bp is None:
        return None
    converged = False
    for _ in range(int(np.clip(10 * ROUND // bp.work, 10, 500))):
        bp.sweep(math.inf, 0.0, 0.3, should_stop)
        if should_stop() or (converged := bool(bp.state.change.max() < 1e-4)):
            break
    guide = np.zeros((size, problem.graph.size))
    for place, node in enumerate(order.tolist()):
        after = order[place + 1 :]
        guide[place] = bp.log_messages(node)[after[problem.pattern[node, after]]].sum(axis=0)
    entropy = bp.log_partition() - math.log(problem.automorphisms)
    return Bethe(entropy, converged, np.minimum(bp.beliefs().sum(axis=0), 1), _scaled(guide))


def _scaled(logarithms: Doubles) -> Doubles:
    shifted: Doubles = logarithms - logarithms.max(axis=1, keepdims=True)
    return np.exp(np.maximum(shifted, _LOG_FLOOR))
