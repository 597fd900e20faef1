"""Everything that the runs share: the links between the two graphs, and the coevolution field."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from cavity.analyses.pair.solver.coevolution import Coevolution
from cavity.analyses.pair.solver.embedding import MOST_DIMENSIONS, MOST_LETTERS, Embedding
from cavity.analyses.pair.solver.neighbours import Nearest, nearest, paper_graph, ranked_graph
from cavity.analyses.pair.solver.problem import Problem, Side
from cavity.bp.links import Links, build_links
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Doubles, Ints, Rows, to_matrix, to_rows

PAPER_NEIGHBOURS = 9
_WEAKEST_LINK = 0.04
_ROOMY = 0.5  # of the memory limit: further runs at once must fit in this
REMEDY = "Use fewer sequences, or leave out the species with the most members."


@dataclass(frozen=True)
class Model:
    problem: Problem
    neighbours: int
    links: Links
    order: Ints
    """The row of the second family that stands in each of its places."""
    coevolution: Coevolution | None = None
    """None for the paper's method."""
    embeddings: Sequence[Embedding] = ()
    runs_at_once: int = 2
    """As many as the threads can use and the memory holds."""


def build_models(
    problem: Problem,
    paper: bool,
    neighbours: int | None,
    rng: np.random.Generator,
    monitor: Monitor,
    report: Callable[[str, float], None],
) -> tuple[Model, Model]:
    """The model, and a decoy in which the second family's members are in the wrong species."""
    sides, stop = (problem.a, problem.b), monitor.should_stop
    size = problem.a.size + problem.b.size
    monitor.require_memory(memory_needed(problem, 0, 2), REMEDY)
    k = neighbours or (PAPER_NEIGHBOURS if paper else int(np.clip(np.sqrt(0.5 * size), 4, 60)))
    report("Finding neighbours", 0)
    found = monitor.map(lambda side: nearest(side, k, monitor, hamming=paper), sides)

    report("Linking the two families", 0.4)
    order, least = _exchanged(problem.b, rng), 0.0 if paper else _WEAKEST_LINK
    while True:
        if stop():
            found = [Nearest(f.other[:, :1], f.likeness[:, :1], f.weight) for f in found]
            k = 1
        ours, theirs = monitor.map(paper_graph if paper else partial(ranked_graph, k=k), found)
        count = 0 if stop() else counted_links(problem, ours, theirs, least)
        # Unless it is given, k is about √N, or as much less as keeps the links affordable.
        excess = count / max(4e6, 100 * size)
        if paper or neighbours or excess <= 1 or k <= 2:
            break
        k = max(2, int(0.95 * k / excess**0.5))
    monitor.require_memory(memory_needed(problem, count, 2), f"Ask for fewer neighbours. {REMEDY}")
    width = 2
    while (
        width < monitor.threads
        and memory_needed(problem, count, width + 1) < _ROOMY * monitor.memory_limit
    ):
        width += 1
    links = monitor.map(
        lambda graph: build_links(ours, graph, problem.candidates, least, stop),
        (theirs, to_rows(to_matrix(theirs)[order][:, order])),
    )
    model = Model(
        problem, k, links[0], np.arange(problem.b.size, dtype=np.int32), runs_at_once=width
    )
    decoy = Model(problem, k, links[1], order)
    if paper or stop():
        return model, decoy

    report("Learning each family's variation", 0.7)
    u, v = (near.weight for near in found)
    embeddings = monitor.map(
        lambda side, weight, own: Embedding(side.codes, weight, own, monitor),
        sides,
        (u, v),
        rng.spawn(2),
    )
    x, y = monitor.map(lambda side, embedding: embedding.of(side.codes), sides, embeddings)
    if stop():
        return model, decoy
    return (
        replace(
            model, coevolution=Coevolution(problem, x, y, (u, v), monitor), embeddings=embeddings
        ),
        replace(decoy, coevolution=Coevolution(problem, x, y[order], (u, v[order]), monitor)),
    )


def memory_needed(problem: Problem, links: int, runs: int) -> int:
    """Bytes at the peak, with `runs` alive at once. The decoy has no more links than the model."""
    candidates = int(problem.shapes.prod(axis=1).sum())
    size, widest = problem.a.size + problem.b.size, int(problem.shapes.max())
    dimensions = min(MOST_DIMENSIONS, size)
    letters = sum(min(21 * side.codes.shape[1], MOST_LETTERS) for side in (problem.a, problem.b))
    shared = 130 * candidates + 60 * links + size * (6 * dimensions + 3000)
    each = 100 * candidates + 20 * links + 4 * widest**2 + 40 * dimensions**2
    return shared + 20 * letters * dimensions + runs * each


def counted_links(problem: Problem, ours: Rows, theirs: Rows, least: float) -> int:
    """Counted in full, since a sample of nodes misses the hubs that near copies make.

    Every edge between two blocks in one graph is linked to every edge between them in the other,
    if the two are heavy enough. Weights are at most 1, so one number sorts by blocks, then weight.
    """
    blocks = len(problem.shapes)

    def places(side: Side, graph: Rows) -> Doubles:
        block = np.repeat(np.arange(blocks), np.diff(side.start))
        return np.asarray(2.0 * (block[graph.owners()] * blocks + block[graph.column]))

    keys, own = np.sort(places(problem.b, theirs) + theirs.value), places(problem.a, ours)
    lightest = np.minimum(least / np.maximum(ours.value, 1e-9), 1.5)
    return int((np.searchsorted(keys, own + 1.5) - np.searchsorted(keys, own + lightest)).sum())


def _exchanged(side: Side, rng: np.random.Generator) -> Ints:
    """An order of the rows that gives each block the members of others of about its size."""
    sizes = np.diff(side.start)
    places, members = (
        np.argsort(np.repeat(sizes * rng.lognormal(0, 0.3, len(sizes)), sizes), kind="stable")
        for _ in range(2)
    )
    # The shift keeps a block from meeting itself when there are only a few.
    return np.roll(members, sizes.max())[np.argsort(places)].astype(np.int32)
