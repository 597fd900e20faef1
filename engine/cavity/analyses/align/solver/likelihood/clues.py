"""What each grade of each clue is worth, and how many nodes have a partner.

A second BP run sees the clues and no edges. The terms move until that run expects as much belief in
each grade as the edges leave there. So clues that say the same thing share their weight, one that
the edges contradict loses it, and where edges say nothing the first guesses stand.
"""

import math

import numpy as np

from cavity.analyses.align.solver.likelihood.survey import MISSING, STEPS, Survey
from cavity.bp.field import Field
from cavity.bp.likelihood import LikelihoodBP, blind
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles

_FIRST_SHARE, _MOST_SHARE = 0.9, 0.995  # of nodes that have a partner
_PACE = 0.7
_SAMPLE = 200_000  # entries of the panels


class Clues:
    def __init__(self, survey: Survey, candidates: int, rng: np.random.Generator) -> None:
        field = survey.field
        self.field = field._replace(log_ratio=field.log_ratio.copy())
        self._shares = np.ones((len(field.fading), 1), np.float32)
        self._paces = _PACE * survey.paces[:, None]
        self._scale = mean_product(field)
        self._partnered = _logit(_FIRST_SHARE)
        self.alone, self._coupling = blind(
            len(field.pinned), len(field.their_group), candidates, rng
        )
        self.alone.place(field.pinned)
        self.seen = self._expected = np.zeros(field.log_ratio.shape)

    def odds(self, bp: LikelihoodBP) -> float:
        """Of one match against no partner, before any evidence."""
        free = max(float((1 - bp.places.taken).sum()), 1)
        return self._partnered - math.log(free) - self._scale

    def expect(self, monitor: Monitor, informed: float) -> None:
        """`informed` is how far the edges' messages have replaced the clues that fade."""
        self._shares = 1 - self.field.fading[:, None] * np.float32(informed)
        field = self.field._replace(log_ratio=self.field.log_ratio * self._shares)
        coupling = self._coupling._replace(odds=self.odds(self.alone))
        self._expected = self.alone.sweep(coupling, field, monitor)

    def learn(self, bp: LikelihoodBP, seen: Doubles) -> None:
        self.seen = seen
        found, expected = (
            _logit(
                (float(run.tally.matched.sum(dtype=np.float64)) + 0.5)
                / (len(run.tally.matched) + 1)
            )
            for run in (bp, self.alone)
        )
        self._partnered += _PACE * float(np.clip(found - expected, -1, 1))
        self._partnered = min(self._partnered, _logit(_MOST_SHARE))
        if len(seen):
            due = self._expected * seen[0].sum() / max(self._expected[0].sum(), 1e-9)
            step = np.log((_blurred(seen) + 1) / (_blurred(due) + 1)).clip(-2, 2)
            self.field.log_ratio[:] += self._shares * self._paces * step / math.sqrt(len(seen))


def _blurred(counts: Doubles) -> Doubles:
    """Neighbouring grades learn from each other."""
    steps = counts[:, :MISSING].reshape(len(counts), 2, STEPS)
    wide = np.pad(steps, ((0, 0), (0, 0), (1, 1)))
    blurred = steps + 0.5 * (wide[..., :-2] + wide[..., 2:])
    return np.column_stack([blurred.reshape(len(counts), MISSING), counts[:, MISSING]])


def mean_product(field: Field) -> float:
    """The ln of the clues' product, averaged over a sample of all pairs."""
    panel = field.panel
    every = 1 + len(panel.column) // _SAMPLE
    grades, others = panel.grade[::every], panel.others[::every]
    levels = panel.bonus[::every] + field.log_ratio[np.arange(grades.shape[1]), grades].sum(axis=1)
    return float(
        levels.max() + np.log(np.average(np.exp(levels - levels.max()), weights=1 + others))
    )


def _logit(share: float) -> float:
    return math.log(share / (1 - share))
