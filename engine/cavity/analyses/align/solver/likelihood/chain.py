"""One BP run that learns its model as it goes."""

from collections import deque
from functools import reduce
from operator import add

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cavity.analyses.align.solver.likelihood.clues import Clues
from cavity.analyses.align.solver.likelihood.kinds import Kinds
from cavity.analyses.align.solver.likelihood.posterior import Opinion
from cavity.analyses.align.solver.likelihood.survey import Survey
from cavity.analyses.align.solver.likelihood.survival import Survival
from cavity.bp.likelihood import LikelihoodBP
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Floats, Ints

_UNTAUGHT = 2  # sweeps before learning begins
_AVERAGED = 0.4  # the last share of the sweeps
_FAINTEST = 1e-3  # of a node's strongest belief


class Chain:
    """`start` is a map to begin from; without it, only clues and known pairs speak at first."""

    def __init__(
        self,
        kinds: tuple[Kinds, Kinds],
        survey: Survey,
        candidates: int,
        rng: np.random.Generator,
        start: Ints | None = None,
    ) -> None:
        self.bp = LikelihoodBP(kinds[0].edges, kinds[1].edges, candidates, rng)
        self.survival, self.clues = Survival(*kinds), Clues(survey, candidates, rng)
        self._warm, known = start is not None, survey.field.pinned
        if start is not None:
            self.bp.place(np.where((known >= 0) | np.isin(start, known), -1, start), 0.95)
        self.bp.place(known)
        self.sureness: list[float] = []
        """After each sweep, the mean of the nodes' strongest beliefs."""
        self._recent: deque[tuple[sparse.csr_array, Floats]] = deque()

    @property
    def change(self) -> float:
        return float(self.bp.tally.change.mean())

    @property
    def settled(self) -> bool:
        taught = 12 if (self.clues.field.fading < 1).any() else 5  # lasting clues learn slowly
        return len(self.sureness) >= taught and self.change < 0.001

    @property
    def spreading(self) -> bool:
        return self.sureness[-1] > 1.06 * max(self.sureness[:-3], default=0)

    @property
    def anchored(self) -> NDArray[np.bool_]:
        """The nodes that have a likely partner without the edges' messages."""
        return self.clues.alone.state.belief[:, 0] > 0.5

    @property
    def _informed(self) -> float:
        """The share of the belief in a partner that is about particular targets."""
        if not self._recent:
            return 0.0
        beliefs, matched = self._recent[-1]
        return float(beliefs.sum() / max(matched.sum(), 1))

    def advance(self, monitor: Monitor) -> None:
        bp, clues, first = self.bp, self.clues, not self.sureness
        for _ in range(4 if first and len(clues.field.fading) else 1):
            clues.expect(monitor, self._informed)
        if first:
            self.survival.guess(bp if self._warm else clues.alone)
        coupling = self.survival.coupling(clues.odds(bp))
        seen = bp.sweep(coupling, clues.field, monitor)
        if self._recent and monitor.should_stop():
            return
        self.sureness.append(float(np.mean(bp.state.belief[:, 0] * (bp.state.listed > 0))))
        steps = [lambda: self._recent.append((bp.beliefs(_FAINTEST), bp.tally.matched.copy()))]
        if len(self.sureness) > _UNTAUGHT and not monitor.should_stop():
            steps += [
                lambda: self.survival.learn(bp, coupling, self.anchored, clues.field.pinned >= 0),
                lambda: clues.learn(bp, seen),
            ]
        monitor.map(lambda step: step(), steps)
        while len(self._recent) > max(1, _AVERAGED * len(self.sureness)):
            self._recent.popleft()

    def suppose_copies(self, monitor: Monitor) -> None:
        """A sweep that learns nothing, in which nearly every node and edge has a partner."""
        self.survival.suppose(0.95)
        coupling = self.survival.coupling(self.clues.odds(self.bp) + 5)
        self.bp.sweep(coupling, self.clues.field, monitor)

    def opinion(self) -> Opinion:
        """Averaged over the last sweeps, unless it was still finding its way."""
        recent = list(self._recent)
        usable = sum(sure >= 0.9 * self.sureness[-1] for sure in self.sureness[-len(recent) :])
        beliefs, matched = (
            reduce(add, part) / usable for part in zip(*recent[-usable:], strict=True)
        )
        return Opinion(beliefs, 1 - matched)
