"""A census of all patterns of one size. Cut short, it is an estimate from a random sample."""

from collections.abc import Callable

import numpy as np
from scipy.special import gammaincinv, stdtrit

from cavity.analyses.common.solver.budget import ROUND
from cavity.analyses.common.solver.ties import Ties
from cavity.analyses.subgraph.solver import census_kernel
from cavity.analyses.subgraph.solver.census_kernel import Counts, Units
from cavity.analyses.subgraph.solver.classes import classes_of
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints

_AT_ONCE = 16
_TASK_WORK = ROUND // 8
_RAREST = 10


class Census:
    """`ties` has one layer, and hubs first: later roots then never look through a hub's edges.

    Up to `keep` copies of each pattern are kept.
    """

    def __init__(
        self, ties: Ties, size: int, directed: bool, rng: np.random.Generator, keep: int = 0
    ) -> None:
        self.classes = classes_of(size, directed)
        self._units = _units(ties, size, directed, rng)
        patterns = len(self.classes.numbers)
        self.seen = np.zeros(patterns, np.int64)
        self.work = self._turn = self._met = self._unit_squares = 0
        self._turns_a_task = 1 + _TASK_WORK // (2 * len(self._units.column) + 200)
        self._count_squares, self._products = np.zeros((2, patterns))  # sums over tasks
        self._wanted = np.full(patterns, keep)
        self._copies = [np.zeros((0, 1 + size), np.int32)]

    @property
    def share(self) -> float:
        """Of the whole census, how much is done."""
        return self._turn / self._units.turns

    @property
    def exact(self) -> bool:
        return self._turn == self._units.turns

    def run(self, monitor: Monitor, enough: Callable[[], bool], share: float = 1.0) -> None:
        """Do this share, unless told earlier that it is `enough`."""
        end = min(max(int(share * self._units.turns), 64), self._units.turns)
        while self._turn < end:
            stop = min(self._turn + _AT_ONCE * self._turns_a_task, end)
            cuts = [*range(self._turn, stop, self._turns_a_task), stop]
            tasks = monitor.map(self._count, cuts, cuts[1:])
            for counts, met, work in tasks:
                self.seen += counts
                self._met, self.work = self._met + met, self.work + work
                self._count_squares += counts.astype(float) ** 2
                self._products += counts * float(met)
                self._unit_squares += met**2
            self._turn = stop
            if self._wanted.any():
                self._collect(cuts, [counts for counts, _, _ in tasks], monitor)
            fitting = 1 + _TASK_WORK * self._turn // (self.work + 1)
            self._turns_a_task = min(fitting, 16 * self._turns_a_task)
            if enough() and self._met > 1:
                return

    def _count(self, first: int, last: int) -> tuple[Counts, int, int]:
        counts = np.zeros_like(self.seen)
        return counts, *census_kernel.count(self._units, first, last, counts)

    def _collect(self, cuts: list[int], counts: list[Counts], monitor: Monitor) -> None:
        """Go over those tasks again that met a pattern of which copies are still wanted."""

        def collect(first: int, last: int, wanted: Counts, counts: Counts) -> Ints:
            found = np.empty((wanted.sum(), 1 + self._units.size), np.int32)
            if not len(found):
                return found
            common = (counts > 50 * wanted).view(np.int8)
            return found[: census_kernel.collect(self._units, first, last, wanted, common, found)]

        shares = np.diff(np.minimum(np.cumsum(counts, axis=0), self._wanted), axis=0, prepend=0)
        for found in monitor.map(collect, cuts, cuts[1:], shares, counts):
            self._copies.append(found)
            np.subtract.at(self._wanted, self.classes.of_code[found[:, 0]], 1)

    def copies(self) -> tuple[Ints, Ints]:
        """The class of each kept copy, and its nodes in the order of that class's own."""
        found, classes = np.concatenate(self._copies), self.classes
        orders = classes.orders[classes.turn[found[:, 0]]]
        kinds = classes.of_code[found[:, 0]].astype(np.int32)
        return kinds, np.take_along_axis(found[:, 1:], orders, axis=1)

    def estimate(self) -> Doubles:
        return self.seen * (1.0 if self.exact else self._units.first_unit[-1] / max(self._met, 1))

    def interval(self) -> tuple[Doubles, Doubles]:
        """95% limits of an estimate, from the spread between tasks.

        Copies come in clumps, and a rare pattern's estimate is skewed. So this is Fay and Feuer's
        gamma interval, whose upper limit allows for one more clump than was met.
        """
        units, met, mean = int(self._units.first_unit[-1]), self._met, self.estimate()
        rate, sizes = self.seen / met, self._unit_squares
        freedom = max(met**2 / sizes - 1, 1)
        variance = self._count_squares - 2 * rate * self._products + rate**2 * sizes
        variance *= 1 + 1 / freedom
        variance *= (units / met * stdtrit(freedom, 0.975) / 1.96) ** 2 * (1 - met / units)
        variance = np.maximum(variance, 1e-9)
        clump = variance / np.maximum(mean, 1)
        rarest = np.argsort(np.where(self.seen > 0, self.seen, np.inf))[:_RAREST]
        clump = np.maximum(clump, max(np.median(clump[rarest]), units / met - 1, 1e-9))

        def limit(level: float, mean: Doubles, variance: Doubles) -> Doubles:
            return np.asarray(gammaincinv(mean**2 / variance, level) * variance / mean)

        low = np.maximum(limit(0.025, np.maximum(mean, 1), variance), self.seen)
        high = limit(0.975, mean + clump, variance + clump**2)
        return np.minimum(low, mean), np.maximum(high, mean)


def _units(ties: Ties, size: int, directed: bool, rng: np.random.Generator) -> Units:
    rows = ties.rows()
    digits = ties.arcs[:, 0] @ np.array([1, 2 * directed])
    root: Ints = np.arange(ties.nodes, dtype=np.int32)
    second = np.zeros(0, np.int64)
    lengths = np.ones(ties.nodes, np.int64)
    if size > 3:
        entry = np.flatnonzero(rows.column > rows.owners())
        root = rows.owners()[entry]
        second = rows.start[root + 1] - 1 - entry  # a frontier lists a row from its end
        lengths = np.ones(len(entry), np.int64)
    if size == 5:  # the rest of the root's frontier, and at most this many from the second node
        above = np.bincount(root, minlength=ties.nodes)[root]
        lengths = (
            above - 1 - second + rows.start[rows.column[entry] + 1] - 1 - rows.reverse()[entry]
        )
    first_unit = np.concatenate([[0], np.cumsum(lengths, dtype=np.int64)])
    return Units(
        size,
        1 + directed,
        rows.start.astype(np.uint32),
        rows.column.astype(np.uint32),
        digits[rows.value.astype(np.int32)].astype(np.int8),
        root.astype(np.uint32),
        second.astype(np.uint32),
        first_unit,
        classes_of(size, directed).of_code,
        1 << int(max(first_unit[-1] - 1, 1)).bit_length(),
        int(rng.integers(2**62)),
    )
