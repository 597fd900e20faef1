"""Exact backtracking over the embeddings of a pattern, in slices that can be resumed.

The search is shared among a fixed number of lanes. Between slices, a lane that has run dry takes
over half of what a busy one has left, so the answer does not depend on the threads' timing.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.subgraph.solver.placing import (
    Placing,
    candidates,
    descend,
    new_placing,
    toggle,
    unshared,
)
from cavity.analyses.subgraph.solver.plan import Plan
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints, Rows
from cavity.kernels.bits import Words
from cavity.kernels.jit import kernel

DEPTH, KEPT = range(2)


class Lane(NamedTuple):
    placing: Placing
    options: Ints  # (places, N' + 1): the images still to try, from the end
    left: NDArray[np.int64]  # by place: how many those are
    at: NDArray[
        np.int64
    ]  # the place being filled, −1 when all is done; the rows of `copies` filled
    tally: NDArray[np.int64]  # by n: how often the tail had n candidates
    copies: Ints  # the first embeddings met, by place
    below: Doubles  # by place: the embeddings met since the place before got its image
    holding: Doubles  # by node of the graph: the embeddings that use it


class Matcher:
    """`roots` are the images to try for the first place, in that order. It keeps `keep` copies."""

    def __init__(
        self, graph: Rows, plan: Plan, allowed: Words, roots: Ints, lanes: int = 4, keep: int = 1
    ) -> None:
        self._graph, self._plan, self._keep = graph, plan, keep
        roots = roots[allowed[roots] & np.uint64(1) > 0]
        self._roots, places = len(roots), len(plan.order)
        self._ways = np.ones(graph.size + 1)  # by n: n choose the tail's length
        for _ in range(plan.tail):
            self._ways = np.concatenate([[0], self._ways[:-1].cumsum()])
        self._lanes = []
        for k in range(lanes):
            own = roots[k::lanes][::-1]
            lane = Lane(
                new_placing(plan, allowed),
                np.empty((places, graph.size + 1), np.int32),
                unshared(places, np.int64),
                unshared(2, np.int64),
                unshared(graph.size + 1, np.int64),
                np.empty((keep, places), np.int32),
                unshared(places, np.float64),
                np.zeros(graph.size),
            )
            lane.options[0, : len(own)], lane.left[0] = own, len(own)
            self._lanes.append(lane)

    def advance(self, work: int, monitor: Monitor | None, *, until_kept: bool = False) -> int:
        """Returns the work done."""
        for lane in self._lanes:
            if lane.at[DEPTH] < 0:
                self._take_over(lane)
        busy = [lane for lane in self._lanes if lane.at[DEPTH] >= 0]

        def run(lane: Lane) -> int:
            return _advance(
                self._graph, self._plan, lane, self._ways, work // len(busy), until_kept
            )

        return sum(monitor.map(run, busy) if monitor else map(run, busy))

    def _take_over(self, idle: Lane) -> None:
        """Half of the longest list of images that any lane has left at the earliest place."""
        left = np.array([lane.left for lane in self._lanes])
        for depth in np.flatnonzero((left > 1).any(axis=0))[:1].tolist():
            other = self._lanes[left[:, depth].argmax()]
            images = other.options[depth, : other.left[depth]].copy()
            for lane, half in ((idle, images[::2]), (other, images[1::2])):
                lane.options[depth, : len(half)], lane.left[depth] = half, len(half)
            idle.placing.image[:], idle.at[DEPTH] = other.placing.image, depth
            descend(self._graph, idle.placing, depth)

    @property
    def finished(self) -> bool:
        return all(lane.at[DEPTH] < 0 for lane in self._lanes)

    @property
    def share_begun(self) -> float:
        """Of the roots."""
        return 1 - sum(int(lane.left[0]) for lane in self._lanes) / max(self._roots, 1)

    @property
    def copies(self) -> Ints:
        """Embeddings, as the image of each node of the pattern."""
        kept = np.concatenate([lane.copies[: lane.at[KEPT]] for lane in self._lanes])
        return kept[: self._keep, np.argsort(self._plan.order)]

    @property
    def copy(self) -> Ints | None:
        return next(iter(self.copies), None)

    @property
    def count(self) -> int:
        """The embeddings met so far, in Python's unbounded integers."""
        tally = np.sum([lane.tally for lane in self._lanes], axis=0)
        return sum(int(tally[n]) * math.comb(n, self._plan.tail) for n in np.flatnonzero(tally))

    @property
    def holding(self) -> Doubles:
        """Once finished: for each node of the graph, the embeddings that use it."""
        return np.asarray(np.sum([lane.holding for lane in self._lanes], axis=0))


@kernel
def _advance(
    graph: Rows, plan: Plan, lane: Lane, ways: Doubles, work: int, until_kept: bool
) -> int:
    placing, options, left, at, tally, copies, below, holding = lane
    depth, done, last = at[DEPTH], 0, len(left) - plan.tail
    while depth >= 0:
        if depth < last and (done >= work or (until_kept and at[KEPT] == len(copies))):
            break
        if depth == last:
            found, left[last] = left[last], 0
            tally[found] += 1
            if found >= plan.tail:
                below[last], each = ways[found], ways[found] - ways[found - 1]
                for k in range(np.uint64(found)):
                    holding[np.uint32(options[last, k])] += each
                done += found
                if at[KEPT] < len(copies):
                    at[KEPT] = _keep(placing.image, options[last, :found], last, copies, at[KEPT])
        if left[depth] == 0:
            met, below[depth] = below[depth], 0
            depth -= 1
            if depth >= 0:
                holding[placing.image[depth]] += met
                below[depth] += met
                done += toggle(graph, placing, depth)
            continue
        left[depth] -= 1
        placing.image[depth] = options[depth, left[depth]]
        done += toggle(graph, placing, depth)
        depth += 1
        left[depth], spent = candidates(graph, plan, placing, depth, options[depth])
        done += spent
    at[DEPTH] = depth
    return done


@kernel
def _keep(image: Ints, choices: Ints, last: int, copies: Ints, kept: int) -> int:
    """Write each way of filling the tail while there is room. Returns the rows now filled."""
    tail = len(image) - last
    chosen = np.arange(tail)
    while kept < len(copies):
        for place in range(len(image)):
            copies[kept, place] = image[place] if place < last else choices[chosen[place - last]]
        kept += 1
        moved = tail - 1
        while moved >= 0 and chosen[moved] == len(choices) - tail + moved:
            moved -= 1
        if moved < 0:
            break
        chosen[moved] += 1
        for later in range(moved + 1, tail):
            chosen[later] = chosen[later - 1] + 1
    return kept
