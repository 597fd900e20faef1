"""The clique with the most edge weight, by branch and bound (Shimizu, Yamaguchi and Masuda).

Candidates are coloured, so that a clique has at most one of each colour. A candidate is worth its
edges to the nodes already taken and its heaviest edge into each earlier colour, and a colour as
much as its best candidate. Negative weights are allowed: the answer need not be a maximal clique.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.common.solver.stages import EXACT, STAGES
from cavity.kernels.arrays import Doubles, Ints
from cavity.kernels.jit import inlined, kernel

_LANES = 4
ROOT, DEPTH, FOUND = range(3)


class Lower(NamedTuple):
    """Each node's edges to deeper cores."""

    start: Ints
    column: Ints
    weight: Doubles


class Lane(NamedTuple):
    at: NDArray[np.int64]
    between: Doubles  # the weights among the root's candidates; −∞ if they are not joined
    candidates: Ints  # by depth, in order of colour
    gains: Doubles  # the weight of their edges to the nodes taken
    bounds: Doubles  # the most that they can add together with earlier candidates
    left: Ints  # by depth
    weights: Doubles  # by depth: of the nodes taken
    best: Doubles  # one number: the weight to beat
    clique: Ints
    local: Ints  # by node: which candidate it is, or −1


def memory_needed(lower: Lower) -> int:
    return _LANES * 28 * (int(np.diff(lower.start).max()) + 2) ** 2


def heaviest_clique(lower: Lower, beat: float, budget: Budget) -> tuple[Ints, bool]:
    """A clique that weighs more than `beat`, or no nodes; and whether none weighs more still."""
    size, room = len(lower.start) - 1, int(np.diff(lower.start).max()) + 2
    lanes = [
        Lane(
            np.array([root - _LANES, -1, 0]),
            np.empty((room, room)),
            np.empty((room, room), np.int32),
            np.empty((room, room)),
            np.empty((room, room)),
            np.empty(room, np.int32),
            np.empty(room),
            np.zeros(1),
            np.empty(room, np.int32),
            np.full(size, -1, np.int32),
        )
        for root in range(_LANES)
    ]
    clique, work = np.zeros(0, np.int32), ROUND // 64
    while lanes:
        for lane in lanes:
            lane.best[0] = beat
        spent = budget.monitor.map(_advance, [lower] * _LANES, lanes, [work] * _LANES)
        budget.spent, work = budget.spent + sum(spent), min(2 * work, ROUND // _LANES)
        top = max(lanes, key=lambda lane: float(lane.best[0]))
        if better := bool(top.best[0] > beat):
            clique, beat = top.clique[: top.at[FOUND]].copy(), float(top.best[0])
        budget.report(STAGES[EXACT], news=better, weight=beat)
        lanes = [lane for lane in lanes if lane.at[ROOT] < size]
        if lanes and budget.over():
            return clique, False
    return clique, True


@kernel
def _advance(lower: Lower, lane: Lane, work: int) -> int:
    at, between, candidates, gains, bounds, left, weights, best, clique, _ = lane
    root, depth, done = at[ROOT], at[DEPTH], 0
    waiting, worth = np.empty(len(left), np.int32), np.empty((3, len(left)))
    while done < work:
        count = 0
        if depth < 0:
            root += _LANES
            if root >= len(lower.start) - 1:
                break
            done += _begin(lower, lane, root)
            count, weights[0] = lower.start[root + 1] - lower.start[root], 0.0
            for k in range(count):
                waiting[k], worth[0, k] = k, lower.weight[lower.start[root] + k]
        elif left[depth] == 0:
            depth -= 1
            continue
        else:
            left[depth] -= 1
            last = left[depth]
            if weights[depth] + bounds[depth, last] <= best[0]:
                continue
            node, weights[depth + 1] = candidates[depth, last], weights[depth] + gains[depth, last]
            if weights[depth + 1] > best[0]:
                best[0], at[FOUND], clique[depth + 1] = weights[depth + 1], depth + 2, root
                for k in range(depth + 1):
                    clique[k] = lower.column[lower.start[root] + candidates[k, left[k]]]
            for k in range(last):
                other = candidates[depth, k]
                waiting[count], worth[0, count] = other, gains[depth, k] + between[node, other]
                count += between[node, other] > -np.inf
            done += 3 * last
        depth += 1
        left[depth] = count
        _colour(lane, depth, waiting, worth)
        done += 100 + 40 * count + 2 * count**2
    at[ROOT], at[DEPTH] = root, depth
    return done


@inlined
def _begin(lower: Lower, lane: Lane, root: int) -> int:
    around, work = lower.column[lower.start[root] : lower.start[root + 1]], 0
    for k in range(len(around)):
        lane.local[around[k]] = k
        for other in range(len(around)):
            lane.between[k, other] = -np.inf
    for k in range(len(around)):
        for edge in range(lower.start[around[k]], lower.start[around[k] + 1]):
            other = lane.local[lower.column[edge]]
            if other >= 0:
                lane.between[k, other] = lane.between[other, k] = lower.weight[edge]
            work += 3
    for node in around:
        lane.local[node] = -1
    return work


@inlined
def _colour(lane: Lane, depth: int, waiting: Ints, worth: Doubles) -> None:
    """Fill in a depth. The rows of `worth` are, for each that is `waiting`: its gain, its edges
    into earlier colours, and its heaviest edge into this one."""
    count, filled, earlier = lane.left[depth], 0, 0.0
    for k in range(count):
        worth[1, k] = 0
    while count:
        for k in range(count):
            worth[2, k] = -np.inf
        top = 0.0
        while True:  # the least worth first: they are then never branched on
            pick, least = -1, np.inf
            for k in range(count):
                if worth[2, k] == -np.inf and worth[0, k] + worth[1, k] < least:
                    pick, least = k, worth[0, k] + worth[1, k]
            if pick < 0:
                break
            node, top = waiting[pick], max(top, least)
            lane.candidates[depth, filled], lane.gains[depth, filled] = node, worth[0, pick]
            lane.bounds[depth, filled] = earlier + least
            filled, count = filled + 1, count - 1
            waiting[pick] = waiting[count]
            for row in range(3):
                worth[row, pick] = worth[row, count]
            for k in range(count):
                worth[2, k] = max(worth[2, k], lane.between[node, waiting[k]])
        earlier += top
        for k in range(count):
            worth[1, k] += max(worth[2, k], 0)
