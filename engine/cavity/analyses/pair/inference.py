"""One whole pairing of a roster, with the way back from the solver's rows to the files' rows."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from cavity.analyses.pair.declaration import PairSettings
from cavity.analyses.pair.roster import Roster
from cavity.analyses.pair.solver.confidence import Evidence, confidence
from cavity.analyses.pair.solver.model import build_models
from cavity.analyses.pair.solver.problem import Problem, arranged
from cavity.analyses.pair.solver.search import Snapshot, search
from cavity.bp.sparse import rounded
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints

_PREPARING = 0.2  # of the progress bar


@dataclass(frozen=True)
class Inference:
    """`a_rows` and `b_rows` give the row in its file of each of the problem's rows."""

    problem: Problem
    a_rows: Ints
    b_rows: Ints
    neighbours: int
    evidence: Evidence
    mapping: Ints
    method: str

    @cached_property
    def pairs(self) -> Ints:
        """(n, 2), as rows of the files."""
        return _pairs(self.a_rows, self.b_rows, self.mapping)

    @cached_property
    def confidence(self) -> Doubles:
        return confidence(self.problem, self.evidence, self.mapping, self.method)

    @property
    def agreement(self) -> float | None:
        """The probes' mean belief in the pairs that had rivals."""
        contested = self.problem.chance[self.mapping >= 0] < 1
        beliefs = self.evidence.probe[self.problem.entries(self.mapping)][contested]
        return float(beliefs.mean()) if len(beliefs) else None


def _pairs(a_rows: Ints, b_rows: Ints, mapping: Ints) -> Ints:
    return np.column_stack([a_rows[mapping >= 0], b_rows[mapping[mapping >= 0]]])


def infer(
    roster: Roster, params: PairSettings, monitor: Monitor, observe: Callable[[Snapshot], None]
) -> Inference:
    """`observe` is given each snapshot's mapping as pairs of rows of the files."""
    rng = np.random.default_rng(params.seed)
    codes = (roster.a.codes, roster.b.codes)
    problem, a_rows, b_rows = arranged(codes, roster.species, roster.known, rng)

    def preparing(stage: str, fraction: float) -> None:
        observe(Snapshot(stage, _PREPARING * fraction))

    def searching(now: Snapshot) -> None:
        assert now.mapping is not None
        done = _PREPARING + (1 - _PREPARING) * now.fraction
        observe(replace(now, fraction=done, mapping=_pairs(a_rows, b_rows, now.mapping)))

    paper = params.method == "paper"
    model, decoy = build_models(problem, paper, params.neighbours, rng, monitor, preparing)
    evidence = search(model, decoy, params.effort, rng, monitor, searching)
    mapping = rounded(problem.candidates, evidence.belief, problem.b.size)
    return Inference(problem, a_rows, b_rows, model.neighbours, evidence, mapping, params.method)
