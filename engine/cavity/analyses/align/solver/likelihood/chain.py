"""One BP run that learns its model as it goes."""

import math

import numpy as np
from scipy import sparse

from cavity.analyses.align.solver.likelihood.clues import Clues
from cavity.analyses.align.solver.likelihood.kinds import Kinds
from cavity.analyses.align.solver.likelihood.survey import Survey
from cavity.analyses.align.solver.likelihood.survival import Survival
from cavity.bp.likelihood import LikelihoodBP, X
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints


class Chain:
    def __init__(
        self,
        kinds: tuple[Kinds, Kinds],
        survey: Survey,
        candidates: int,
        rng: np.random.Generator,
        start: Ints | None = None,
    ) -> None:
        self.bp = LikelihoodBP(kinds[0].edges, kinds[1].edges, candidates, rng)
        self.survival, self.clues = Survival(*kinds, X.get("s0", 0.5)), Clues(survey, candidates, rng)
        self.sweeps, self._warm = 0, start is not None
        if start is not None:
            self.bp.place(start, 0.95)
        self.bp.place(survey.field.pinned)

    @property
    def matched(self) -> float:
        return float(self.bp.tally.matched.mean())

    def advance(self, monitor: Monitor) -> None:
        bp, clues = self.bp, self.clues
        for _ in range(1 if self.sweeps else 4):
            clues.expect(monitor)
        if not self.sweeps and X.get("first", 1):
            self.survival.guess(bp if self._warm else clues.alone)
        coupling = self.survival.coupling(clues.odds(bp))
        seen = bp.sweep(coupling, clues.field, monitor)
        self.sweeps += 1
        if self.sweeps > X.get("wait", 2):
            if X.get("ls", 1):
                self.survival.learn(bp, coupling, X.get("pace", 0.5))
            if X.get("lc", 1):
                clues.learn(bp, seen)
