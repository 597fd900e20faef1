"""From named graphs to a checked result. The truth stops here: the search never receives it."""

import math
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from cavity.analyses.align.metrics import Overlap, accuracy
from cavity.analyses.align.settings import AlignSettings
from cavity.analyses.align.setup import Hints, Setup
from cavity.analyses.align.solver.confidence import assess
from cavity.analyses.align.solver.isorank import isorank
from cavity.analyses.align.solver.problem import Problem
from cavity.analyses.align.solver.run import Run, Schedule
from cavity.analyses.align.solver.search import Found, Search, Snapshot
from cavity.analyses.align.table import match_table
from cavity.analyses.common.shuffle import shuffled
from cavity.core.errors import InputError, SettingError
from cavity.core.graph import Graph, ring
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs, Result
from cavity.kernels.arrays import Ints

_PAPER = Schedule("dense", 3, 3, prior=0, alpha=0.995, sweeps=200)
_NO_PAIRS = np.zeros((0, 2), np.int32)


def solve(inputs: Inputs, params: AlignSettings, monitor: Monitor) -> Result:
    a: Graph = inputs["a"]
    b: Graph = inputs["b"]
    if not a.names or not b.names:
        raise InputError("A network has no nodes, so there is nothing to align.")
    if params.listed_only and "similarity" not in inputs:
        raise SettingError("listed_only needs a similarity table. Add one.", "listed_only")
    flipped = (len(a.names), len(a.edges)) > (len(b.names), len(b.edges))
    source, target = (b, a) if flipped else (a, b)
    pairs = dict.fromkeys(("known", "similarity", "truth"), _NO_PAIRS)
    notes, scores = [], np.zeros(0)
    for slot in (slot for slot in pairs if slot in inputs):
        found, *values, remarks = inputs[slot].locate(a.index, b.index)
        pairs[slot], scores = found[:, :: -1 if flipped else 1], values[0] if values else scores
        notes += remarks
    hints = Hints(pairs["known"], pairs["similarity"], scores)
    truth = pairs["truth"][~np.isin(pairs["truth"][:, 0], hints.known[:, 0])]

    rng = np.random.default_rng(params.seed)
    setup, overlap = Setup(source, target, hints, params, rng), Overlap(source, target)
    share = 1 / (1 + params.shuffles)
    last: Ints | None = None
    quality: dict[str, Any] = {}

    def observe(now: Snapshot) -> None:
        nonlocal last, quality
        if now.mapping is not last:
            last, mapping = now.mapping, setup.restored(now.mapping)
            kept, score = overlap.conserved(mapping)
            right = accuracy(mapping, truth) if len(truth) else None
            quality = {"score": score, "conserved_edges": int(kept.sum()), "accuracy": right}
        state = {"change": now.change, "belief": now.belief, "seconds": now.seconds}
        monitor.report(now.stage, now.fraction * share, **quality | state)

    best = _find(setup.problem, params, rng, monitor, observe)
    assessed = assess(setup.problem, best, params.method == "cavity", rng, monitor)
    mapping = setup.restored(assessed.mapping)
    table, details = match_table(setup, assessed, source, target, flipped)
    summary: dict[str, Any] = overlap.measures(mapping) | {
        "source": "b" if flipped else "a",
        "matched": len(table.rows),
        "confident": len(table.above(0.9).rows),
        "agreement": assessed.agreement,
        "notes": notes,
    }
    if len(truth):
        summary["accuracy"] = accuracy(mapping, truth)
    details |= {"params": params.model_dump(), "change": best.change, "targets": len(target.names)}
    details |= {"known": len(hints.known), "similar": len(hints.similar)}
    details["density"] = len(target.edges) / max(math.comb(len(target.names), 2), 1)
    if params.shuffles:
        chance = _chance_scores(source, target, hints, params, rng, monitor)
        details["chance"] = chance
        if chance:
            beaten = sum(score >= summary["score"] for score in chance)
            summary |= {
                "chance_score": float(np.mean(chance)),
                "p_value": (1 + beaten) / (1 + len(chance)),
            }
    observe(Snapshot("Done", 1 / share, assessed.mapping))
    return Result(summary, table, details)


def _find(
    problem: Problem,
    params: AlignSettings,
    rng: np.random.Generator,
    monitor: Monitor,
    observe: Callable[[Snapshot], None],
) -> Found:
    if not problem.source.size:
        return Found(np.zeros(0, np.int32))
    if params.method == "isorank":
        return Found(isorank(problem, monitor))
    chosen = params.model_dump(
        include={"alpha", "damping", "sweeps", "prior", "chemical_potential"}
    )
    chosen |= {"first_beta": params.beta, "last_beta": params.beta, "decimation": params.decimation}
    changes = {name: value for name, value in chosen.items() if value is not None}
    if params.formulation == "pairwise":
        changes["form"] = "pairwise"
    elif params.decimation or params.chemical_potential:
        changes["form"] = "dense"
    search = Search(problem, changes, rng, monitor, observe)
    return search.single(_PAPER) if params.method == "bp" else search.run(params.effort)


def _chance_scores(
    source: Graph,
    target: Graph,
    hints: Hints,
    params: AlignSettings,
    rng: np.random.Generator,
    monitor: Monitor,
) -> list[float]:
    """What the same search scores when the target is rewired with its degrees kept."""
    scores: list[float] = []
    while len(scores) < params.shuffles and not monitor.should_stop():
        monitor.report("Testing against chance", (1 + len(scores)) / (1 + params.shuffles))
        rewired = shuffled(target, rng, monitor.should_stop)
        setup = Setup(source, rewired, hints, params, rng)
        found: Ints = _find(setup.problem, params, rng, monitor, lambda _: None).best
        if not monitor.stopped:
            scores.append(Overlap(source, rewired).conserved(setup.restored(found))[1])
    return scores


@cache
def warm() -> None:
    """The pairwise form and the shuffles are rarely used, and compile when they are."""
    a, b = ring(9), ring(9, 3)
    params, rng = AlignSettings(effort="fast"), np.random.default_rng(0)
    with Monitor(threads=1) as monitor:
        solve({"a": a, "b": b}, params, monitor)
    problem = Setup(a, b, Hints(_NO_PAIRS, _NO_PAIRS, np.zeros(0)), params, rng).problem
    Run(problem, Schedule("pruned", 1, 1, 1), rng).advance(lambda: False)
