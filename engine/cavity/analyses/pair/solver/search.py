"""The search: beliefs averaged over several BP runs. It sees no names and no truth.

Runs start from even beliefs, because the faint signal of the first sweeps is easily drowned. Probes
start from a random field instead: they pair less well, but what they confirm is seldom an accident.
One more run, on the decoy, shows how good a fit can be found where there is nothing to find.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from cavity.analyses.pair.solver.confidence import Evidence
from cavity.analyses.pair.solver.model import Model
from cavity.analyses.pair.solver.problem import Problem
from cavity.analyses.pair.solver.run import Run, Schedule
from cavity.bp.sparse import rounded
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints

Role = Literal["run", "probe", "decoy"]

PAPER = Schedule(beta=10, alpha=0.99, rounds=20, sweeps=10, damping=0.5)
_RUNS = (
    Schedule(2.0, 1.0),
    Schedule(2.8, 1.3, ramp=6),
    Schedule(1.5, 1.3, ramp=2),
    Schedule(2.3, 1.0, ramp=4),
)
_PROBE = Schedule(2.5, 1.0, ramp=2, noise=0.7, rounds=8)
_PLANS = {"fast": (2, 1), "balanced": (3, 2), "thorough": (11, 4)}  # runs and probes


@dataclass(frozen=True)
class Snapshot:
    """Where the search stands. The last three are given while messages are passed."""

    stage: str
    fraction: float
    mapping: Ints | None = None
    change: float | None = None
    belief: float | None = None


def _plan(paper: bool, effort: str) -> list[tuple[Role, Schedule]]:
    """The paper's answer is that of one run; its probes only visit the nodes in other orders."""
    runs, probes = _PLANS[effort]
    if paper:
        roles: list[Role] = ["run", "decoy", "probe", "probe", "probe", "probe"]
        return [(role, PAPER) for role in roles[: 6 if effort == "thorough" else 4]]
    longer = [replace(schedule, rounds=20, noise=0.05) for schedule in _RUNS * 2]
    plan: list[tuple[Role, Schedule]] = [("run", s) for s in [*_RUNS, *longer][:runs]]
    plan.insert(1, ("decoy", _RUNS[0]))
    for turn in range(probes):
        plan.insert(3 + 2 * turn, ("probe", _PROBE))
    return plan


def search(
    model: Model,
    decoy: Model,
    effort: str,
    rng: np.random.Generator,
    monitor: Monitor,
    observe: Callable[[Snapshot], None],
) -> Evidence:
    problem, stop = model.problem, monitor.should_stop
    plan = _plan(model.coevolution is None, effort)
    even = problem.chance[problem.owner]
    belief, probe, support, scores = (np.zeros(len(even)) for _ in range(4))
    contrast, counted, probed = np.zeros(3), 0, 0
    for first in range(0, len(plan), 2):
        roles, schedules = zip(*plan[first : first + 2], strict=True)
        models = [decoy if role == "decoy" else model for role in roles]
        runs = monitor.map(Run, models, schedules, rng.spawn(2))
        main = [run for run, role in zip(runs, roles, strict=True) if role == "run"]
        rounds = schedules[0].rounds
        for turn in range(rounds):
            monitor.map(lambda run: run.advance(stop), runs)
            if stop():
                break
            so_far = sum((run.belief for run in main), belief) / (counted + len(main))
            mapping = rounded(problem.candidates, so_far, problem.b.size)
            change = float(runs[0].state.change.mean())
            top = np.maximum.reduceat(runs[0].state.belief, problem.candidates.start[:-1]).mean()
            done = (first + 2 * (turn + 1) / rounds) / len(plan)
            observe(Snapshot("Belief propagation", done, mapping, change, float(top)))
        # Unfinished runs would blur finished ones, so they count only if there is nothing else.
        if counted and stop():
            break
        if not counted:
            contrast = runs[0].fit() - runs[1].fit()
        for run, role in zip(runs, roles, strict=True):
            if role == "run":
                belief += run.belief
                support += run.state.support / run.schedule.beta
                scores += run.scores
            elif role == "probe":
                probe += run.belief
        counted, probed = counted + len(main), probed + roles.count("probe")
        del runs, main, run
        if stop():
            break
    return Evidence(
        belief=_shared_by_twins(problem, belief / counted),
        probe=_shared_by_twins(problem, probe / probed) if probed else even,
        support=support / counted,
        scores=scores / counted,
        contrast=contrast,
    )


def _shared_by_twins(problem: Problem, belief: Doubles) -> Doubles:
    """Identical sequences of one species cannot be told apart, whatever a run settled on."""
    ours, theirs = problem.a.twin, problem.b.twin
    if (np.bincount(ours).max(), np.bincount(theirs).max()) == (1, 1):
        return belief
    start, column, _ = problem.candidates
    first = start[ours[problem.owner]] + theirs[column] - column[start[problem.owner]]
    return np.asarray(np.bincount(first, belief)[first] / np.bincount(first)[first])
