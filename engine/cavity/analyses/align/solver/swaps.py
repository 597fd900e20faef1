"""Metropolis swaps: they mend single nodes, and show how firmly each one sits."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from cavity.analyses.align.solver.prior import distance
from cavity.analyses.align.solver.problem import Problem, listed
from cavity.kernels.arrays import Floats, Ints, Rows
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import kernel_seed, uniform

COOLING = (4.0, 6.0, 8.0, 12.0)
PRIOR = 1.0  # among maps of equal score, walks lean this much towards look-alikes
_PROPOSALS = 8  # per visit to a node
_ANYWHERE = 0.1  # the share of proposals that ignore the node's neighbours


def pass_cost(problem: Problem) -> float:
    """Roughly the nanoseconds that one visit to every node takes."""
    degrees = np.diff(problem.target.start).astype(np.float64)
    around = (degrees**2).sum() / max(degrees.sum(), 1)
    return float(
        _PROPOSALS * (problem.source.size * (90 + 3 * around) + len(problem.source.column))
    )


def walk(
    problem: Problem,
    mapping: Ints,
    beta: float,
    passes: int,
    rng: np.random.Generator,
    prior: float = 0.0,
) -> Ints:
    """The map after each of `passes` visits to every node; shape (passes, nodes)."""
    graphs = problem.source, problem.target, problem.bonus, *problem.features
    return _walk(*graphs, mapping.copy(), float(beta), float(prior), passes, kernel_seed(rng))


def annealed(
    problem: Problem,
    mapping: Ints,
    betas: Iterable[float],
    passes: int,
    rng: np.random.Generator,
    should_stop: Callable[[], bool],
    prior: float = PRIOR,
) -> Ints:
    """Where a walk of `passes` at each β ends."""
    at_once = max(1, int(1e8 / pass_cost(problem)))
    for beta in betas:
        for done in range(0, passes, at_once):
            if should_stop():
                return mapping
            mapping = walk(problem, mapping, beta, min(at_once, passes - done), rng, prior)[-1]
    return mapping


@inlined
def _spread(graph: Rows, node: int, weight_to: Floats, factor: float) -> None:
    for edge in range(graph.start[node], graph.start[node + 1]):
        weight_to[graph.column[edge]] = factor * graph.value[edge]


@inlined
def _overlap(graph: Rows, node: int, partner: Ints, weight_to: Floats) -> float:
    """Σ over the node's edges of their weight times the weight to the far end's partner."""
    total = 0.0
    for edge in range(np.uint64(graph.start[node]), np.uint64(graph.start[node + 1])):
        total += graph.value[edge] * weight_to[np.uint32(partner[np.uint32(graph.column[edge])])]
    return total


@inlined
def _credit(
    source: Rows, target: Rows, i: int, mapping: Ints, sign: float, held: Floats, spare: Floats
) -> None:
    """Add what i's edges earn, times `sign`, to both of their ends."""
    _spread(target, mapping[i], spare, 1.0)
    for edge in range(source.start[i], source.start[i + 1]):
        k = source.column[edge]
        earned = sign * source.value[edge] * spare[mapping[k]]
        held[i] += earned
        held[k] += earned
    _spread(target, mapping[i], spare, 0.0)


@inlined
def _propose(
    source: Rows, target: Rows, bonus: Rows, mapping: Ints, i: int, state: np.uint64
) -> tuple[np.uint64, int]:
    """A neighbour of the image of one of i's neighbours, a listed match, or any target."""
    state, way = uniform(state)
    state, pick = uniform(state)
    degree = source.start[i + 1] - source.start[i]
    first, options = bonus.start[i], bonus.start[i + 1] - bonus.start[i]
    if options > 0 and way >= (0.7 if degree else _ANYWHERE):
        return state, int(bonus.column[first + int(pick * options)])
    options = 0
    if degree > 0 and way >= _ANYWHERE:
        nth = int((1 - way) / (1 - _ANYWHERE) * degree) % degree
        image = mapping[source.column[source.start[i] + nth]]
        first, options = target.start[image], target.start[image + 1] - target.start[image]
    if options == 0:
        return state, int(pick * (len(target.start) - 1))
    return state, int(target.column[first + int(pick * options)])


@kernel
def _walk(
    source: Rows,
    target: Rows,
    bonus: Rows,
    ours: Floats,
    theirs: Floats,
    mapping: Ints,
    beta: float,
    prior: float,
    passes: int,
    state: np.uint64,
) -> Ints:
    """Propose moving i from a to b; b's owner j takes a."""
    size, targets = len(mapping), len(target.start) - 1
    owner = np.full(targets, size, np.int32)  # `size` stands for nobody
    held = np.zeros(size + 1, np.float32)  # what each node's edges earn now
    from_i = np.zeros(size + 1, np.float32)
    from_a = np.zeros(targets, np.float32)
    history = np.empty((passes, size), np.int32)
    for i in range(size):
        owner[mapping[i]] = i
        _credit(source, target, i, mapping, 0.5, held, from_a)
    for turn in range(passes):
        for i in range(size):
            a = mapping[i]
            _spread(source, i, from_i, 1.0)
            _spread(target, a, from_a, 1.0)
            accepted = -1
            for _ in range(_PROPOSALS):
                state, b = _propose(source, target, bonus, mapping, i, state)
                if b == a:
                    continue
                j = owner[b]
                delta = _overlap(target, b, owner, from_i) - held[i]
                if j < size:
                    # An edge between i and j keeps its worth, but `held` counts it twice.
                    delta += _overlap(source, j, mapping, from_a) - held[j]
                    delta += 2 * from_i[j] * from_a[b]
                if len(bonus.column):
                    delta += listed(bonus, i, b) - listed(bonus, i, a)
                    if j < size:
                        delta += listed(bonus, j, a) - listed(bonus, j, b)
                odds = beta * delta
                if odds < -16:
                    continue
                if prior:
                    odds -= prior * (distance(ours, theirs, i, b) - distance(ours, theirs, i, a))
                    if j < size:
                        odds -= prior * (
                            distance(ours, theirs, j, a) - distance(ours, theirs, j, b)
                        )
                state, luck = uniform(state)
                if odds >= 0 or luck < math.exp(odds):
                    accepted = b
                    break
            _spread(source, i, from_i, 0.0)
            _spread(target, a, from_a, 0.0)
            if accepted >= 0:
                j = owner[accepted]
                for sign in (-1.0, 1.0):
                    _credit(source, target, i, mapping, sign, held, from_a)
                    if j < size:
                        _credit(source, target, j, mapping, sign, held, from_a)
                        mapping[j] = a
                    mapping[i] = accepted
                owner[a], owner[accepted] = j, i
        for i in range(size):
            history[turn, i] = mapping[i]
    return history
