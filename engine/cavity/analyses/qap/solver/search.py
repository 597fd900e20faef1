"""A memetic search: a population of maps, crossed in pairs and improved by tabu search.

Members must differ from every better one in a number of items that falls to 0 as the budget runs
out, so the population converges at the end, whatever the budget is.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.optimize import quadratic_assignment

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.qap.solver import tabu
from cavity.analyses.qap.solver.problem import Problem
from cavity.kernels.arrays import Ints
from cavity.kernels.jit import kernel
from cavity.kernels.rng import kernel_seed, uniform

_EFFORT = {"fast": 0.2, "balanced": 1.0, "thorough": 8.0}
_FIRST_SHARE = 1 / 16
_AT_ONCE = 8
_MOST_MEMBERS = 60
_WALK_SETUP = 100_000
_LARGEST_FOR_FRANK_WOLFE = 400  # which cannot be interrupted


class Gait(NamedTuple):
    steps: int  # of a walk, for each item
    tenures: tuple[float, float]  # times the size
    work: float  # long bans make a step dearer


# A few heavy entries make deep, narrow basins, which a walk leaves only under long bans.
_EVEN, _UNEVEN = Gait(20, (0.5, 2.0), 1.0), Gait(8, (2.0, 8.0), 1.25)
_UNEVEN_DOMINANCE = 1.75


class Member(NamedTuple):
    cost: float
    mapping: Ints


def work_for(size: int, effort: str) -> float:
    work = min(4.2e4 * size**3, 3.5e9 * max(size / 100, 1) ** 0.7)
    return float(_EFFORT[effort] * max(work, 5e7))


def search(
    problem: Problem, rng: np.random.Generator, budget: Budget, report: Callable[[float], None]
) -> list[Ints]:
    """The best maps of a short search and of a long, independent one; the better first."""
    if problem.size < 2:
        return [np.arange(problem.size, dtype=np.int32)] * 2
    first = _evolve(problem, None, _FIRST_SHARE, rng, budget, report)
    start = _relaxed(problem, rng) if not budget.monitor.should_stop() else None
    second = _evolve(problem, start, 1, rng, budget, lambda cost: report(min(cost, first.cost)))
    maps = [problem.polished(own.mapping, budget.monitor.should_stop) for own in (first, second)]
    return sorted(maps, key=problem.cost)


def _relaxed(problem: Problem, rng: np.random.Generator) -> Ints | None:
    """SciPy's Frank–Wolfe relaxation, which finds planted solutions that no walk would meet."""
    if problem.size > _LARGEST_FOR_FRANK_WOLFE:
        return None
    order = rng.permutation(problem.size).astype(np.int32)
    flow, distance = problem.flow.sum(axis=0), problem.distance.sum(axis=0)[order][:, order]
    return np.asarray(order[quadratic_assignment(flow, distance, options={"rng": rng}).col_ind])


def _used(budget: Budget) -> float:
    """A time limit hurries the search, but does not lengthen it."""
    return max(budget.fraction, budget.monitor.seconds / (budget.monitor.time_limit or math.inf))


def _evolve(
    problem: Problem,
    start: Ints | None,
    until: float,
    rng: np.random.Generator,
    budget: Budget,
    report: Callable[[float], None],
) -> Member:
    gait = _UNEVEN if problem.dominance() > _UNEVEN_DOMINANCE else _EVEN
    size, monitor, step_work = problem.size, budget.monitor, int(gait.work * _step_work(problem))
    share = max(until - _used(budget), 1e-6)
    steps = 1 + int(min(gait.steps * size, share * budget.work / step_work / 2))
    walk_work = (steps + size // 2) * step_work + _WALK_SETUP
    room = int(np.clip(0.6 * math.sqrt(share * budget.work / walk_work), 2, _MOST_MEMBERS))
    walks = [tabu.new_walk(problem) for _ in range(min(room + room % 2, _AT_ONCE))]
    tenures, members = size * np.resize(gait.tenures, len(walks)), list[Member]()

    def improved(walk: tabu.Walk, start: Ints, tenure: float, seed: np.uint64) -> Member:
        if monitor.should_stop():
            return Member(problem.cost(start), start)
        tabu.begin(problem.tables, walk, start)
        for done in range(0, steps, at_a_time := 1 + ROUND // step_work):
            tabu.advance(problem.tables, walk, min(at_a_time, steps - done), tenure, seed)
            if monitor.should_stop():
                break
        return Member(problem.cost(walk.best), walk.best.copy())

    while True:
        if len(members) < room:
            starts = np.array([rng.permutation(size) for _ in walks], np.int32)
        else:
            starts = _crossed(np.array([m.mapping for m in members]), len(walks), kernel_seed(rng))
        if start is not None and not members:
            starts[0] = start
        seeds = rng.integers(2**63, size=len(walks), dtype=np.uint64)
        children = monitor.map(improved, walks, starts, tenures, seeds)
        budget.spent += len(walks) * walk_work
        left = (until - _used(budget)) / share
        members = _survivors(members + children, room, size * left / 2)
        report(members[0].cost)
        if left <= 0 or monitor.should_stop():
            return members[0]


def _step_work(problem: Problem) -> float:
    size, parts = problem.size, len(problem.flow)
    return 150 + 6 * (1 + parts) * size + 0.17 * parts * size**2


@kernel
def _crossed(maps: Ints, number: int, state: np.uint64) -> Ints:
    """Children of random pairs. Each item has its place from a parent if it can, else any."""
    members, size = maps.shape
    children, taken = np.full((number, size), -1, np.int32), np.zeros((number, size), np.bool_)
    for k in range(number):
        state, x = uniform(state)
        state, y = uniform(state)
        first = int(x * members)
        second = (first + 1 + int(y * (members - 1))) % members
        for parent, chance in ((first, 0.5), (second, 1.0), (first, 1.0)):
            for item in range(size):
                state, x = uniform(state)
                if x < chance and children[k, item] < 0 and not taken[k, maps[parent, item]]:
                    children[k, item], taken[k, maps[parent, item]] = maps[parent, item], True
        for item in range(size):
            while children[k, item] < 0:
                state, x = uniform(state)
                place = int(x * size)
                if not taken[k, place]:
                    children[k, item], taken[k, place] = place, True
    return children


def _survivors(members: list[Member], room: int, apart: float) -> list[Member]:
    members = sorted(members, key=lambda member: member.cost)
    maps = np.array([member.mapping for member in members])
    return [members[at] for at in _spread(maps, min(room, len(maps)), max(int(apart), 1))]


@kernel
def _spread(maps: Ints, room: int, apart: int) -> Ints:
    """Choose the first maps that are `apart` from all chosen before; failing that, the furthest."""
    chosen, nearest = np.zeros(room, np.int32), np.full(len(maps), apart)
    for turn in range(1, room):
        last = chosen[turn - 1]
        nearest[last], furthest = -1, -1
        for other in range(len(maps)):
            distance = 0
            for item in range(maps.shape[1]):
                distance += maps[last, item] != maps[other, item]
            nearest[other] = min(nearest[other], distance)
            if nearest[other] > furthest:
                chosen[turn], furthest = other, nearest[other]
    return chosen
