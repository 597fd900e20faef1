"""Everything that the runs share: the links between the two graphs, and the coevolution field."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cavity.analyses.pair.solver.coevolution import Coevolution
from cavity.analyses.pair.solver.embedding import MOST_DIMENSIONS, whitened
from cavity.analyses.pair.solver.neighbours import Nearest, nearest, paper_graph, ranked_graph
from cavity.analyses.pair.solver.problem import Problem, Side
from cavity.bp.links import Links, build_links, estimated_links
from cavity.core.errors import LimitError
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints, to_matrix, to_rows

MOST_CANDIDATES = 20_000_000
PAPER_NEIGHBOURS = 9
_WEAKEST_LINK = 0.04
_REMEDY = "Use fewer sequences, or leave out the species with the most members."


@dataclass(frozen=True)
class Model:
    problem: Problem
    neighbours: int
    links: Links
    coevolution: Coevolution | None
    """None for the paper's method."""


def build_models(
    problem: Problem,
    paper: bool,
    neighbours: int | None,
    rng: np.random.Generator,
    monitor: Monitor,
    report: Callable[[str, float], None],
) -> tuple[Model, Model]:
    """The model, and a decoy in which the second family's members are in the wrong species.

    Unless it is given, k is about √N, or as much less as keeps the links affordable.
    """
    sides, stop = (problem.a, problem.b), monitor.should_stop
    size = problem.a.size + problem.b.size
    candidates = int(problem.shapes.prod(axis=1).sum())
    if candidates > MOST_CANDIDATES:
        raise LimitError(
            f"The species allow {candidates:,} different pairs, and the limit is "
            f"{MOST_CANDIDATES:,}. {_REMEDY}"
        )
    # Two runs are alive at a time.
    needed = 250 * candidates + size * (12 * MOST_DIMENSIONS + 4000)
    monitor.require_memory(needed, _REMEDY)

    k = neighbours or (PAPER_NEIGHBOURS if paper else int(np.clip(np.sqrt(0.5 * size), 4, 60)))
    found: list[Nearest] = []
    for side in sides:
        report("Finding neighbours", 0.3 * len(found))
        found.append(nearest(side, k, monitor, hamming=paper))
    report("Linking the two families", 0.6)
    least = 0.0 if paper else _WEAKEST_LINK
    while True:
        ours, theirs = (paper_graph(f) if paper else ranked_graph(f, k) for f in found)
        count = estimated_links(ours, theirs, problem.candidates, least)
        excess = count / max(4e6, 150 * size)
        if paper or neighbours or excess <= 1 or k <= 4 or stop():
            break
        k = max(4, int(0.95 * k / excess**0.5))
    monitor.require_memory(needed + 80 * count, f"Ask for fewer neighbours. {_REMEDY}")
    order = _exchanged(problem.b, rng)
    links = monitor.map(
        lambda graph: build_links(ours, graph, problem.candidates, least, stop),
        (theirs, to_rows(to_matrix(theirs)[order][:, order])),
    )
    if paper:
        return Model(problem, k, links[0], None), Model(problem, k, links[1], None)

    report("Learning each family's variation", 0.8)
    x, y = monitor.map(
        lambda side, near, own: whitened(side.codes, near.weight, own, stop),
        sides,
        found,
        rng.spawn(2),
    )
    u, v = (near.weight for near in found)
    return (
        Model(problem, k, links[0], Coevolution(problem, x, y, (u, v))),
        Model(problem, k, links[1], Coevolution(problem, x, y[order], (u, v[order]))),
    )


def _exchanged(side: Side, rng: np.random.Generator) -> Ints:
    """An order of the rows that gives each block the members of others of about its size."""
    sizes = np.diff(side.start)
    places, members = (
        np.argsort(np.repeat(sizes * rng.lognormal(0, 0.3, len(sizes)), sizes), kind="stable")
        for _ in range(2)
    )
    # The shift keeps a block from meeting itself when there are only a few.
    return np.roll(members, sizes.max())[np.argsort(places)].astype(np.int32)
