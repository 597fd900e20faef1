"""Exact backtracking over the embeddings of a pattern, in slices that can be resumed."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.subgraph.solver.placing import Placing, candidates, new_placing, toggle
from cavity.analyses.subgraph.solver.plan import Plan
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import Words
from cavity.kernels.jit import kernel

LANES = 4


class Lane(NamedTuple):
    placing: Placing
    options: Ints  # (places, N' + 1): the images still to try, from the end
    left: NDArray[np.int64]  # by place: how many those are
    depth: NDArray[np.int64]  # one number: the place being filled; −1 when all is done
    tally: NDArray[np.int64]  # by n: how often the tail had n candidates
    copy: Ints  # the first embedding met, by place; −1 before that


class Matcher:
    """`roots` are the images to try for the first place, in that order."""

    def __init__(
        self, graph: Rows, plan: Plan, allowed: Words, roots: Ints, lanes: int = LANES
    ) -> None:
        self._graph, self._plan = graph, plan
        roots = roots[allowed[roots] & np.uint64(1) > 0]
        self._roots, places = len(roots), len(plan.order)
        self._lanes = []
        for k in range(lanes):
            own = roots[k::lanes][::-1]
            lane = Lane(
                new_placing(places, allowed),
                np.empty((places, graph.size + 1), np.int32),
                np.zeros(places, np.int64),
                np.zeros(1, np.int64),
                np.zeros(graph.size + 1, np.int64),
                np.full(places, -1, np.int32),
            )
            lane.options[0, : len(own)], lane.left[0] = own, len(own)
            self._lanes.append(lane)

    def advance(self, work: int, monitor: Monitor | None, *, first_only: bool = False) -> int:
        """Returns the work done."""
        busy = [lane for lane in self._lanes if lane.depth[0] >= 0]

        def run(lane: Lane) -> int:
            return _advance(self._graph, self._plan, lane, work // len(busy), first_only)

        return sum(monitor.map(run, busy) if monitor else map(run, busy))

    @property
    def finished(self) -> bool:
        return all(lane.depth[0] < 0 for lane in self._lanes)

    @property
    def share_begun(self) -> float:
        """Of the roots."""
        return 1 - sum(int(lane.left[0]) for lane in self._lanes) / max(self._roots, 1)

    @property
    def copy(self) -> Ints | None:
        """An embedding, as the image of each node of the pattern."""
        found = (lane.copy for lane in self._lanes if lane.copy[0] >= 0)
        return next((copy[np.argsort(self._plan.order)] for copy in found), None)

    @property
    def count(self) -> int:
        """The embeddings met so far, in Python's unbounded integers."""
        tally = np.sum([lane.tally for lane in self._lanes], axis=0)
        return sum(int(tally[n]) * math.comb(n, self._plan.tail) for n in np.flatnonzero(tally))


@kernel
def _advance(graph: Rows, plan: Plan, lane: Lane, work: int, first_only: bool) -> int:
    placing, options, left, _, tally, copy = lane
    depth, done, last = lane.depth[0], 0, len(left) - plan.tail
    while depth >= 0 and done < work and not (first_only and copy[0] >= 0):
        if left[depth] == 0:
            depth -= 1
            if depth >= 0:
                done += toggle(graph, placing, depth)
            continue
        left[depth] -= 1
        placing.image[depth] = options[depth, left[depth]]
        done += toggle(graph, placing, depth)
        depth += 1
        found, spent = candidates(graph, plan, placing, depth, options[depth])
        done += spent
        left[depth] = found if depth < last else 0
        if depth == last:
            tally[found] += 1
            if found >= plan.tail and copy[0] < 0:
                for place in range(len(copy)):
                    copy[place] = (
                        placing.image[place] if place < last else options[last, place - last]
                    )
    lane.depth[0] = depth
    return done
