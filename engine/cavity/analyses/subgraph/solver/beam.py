"""Beam search for the map with the fewest faults: missing or unwanted edges, and wrong labels."""

import numpy as np

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.subgraph.solver.plan import Plan, good_order, plan_for
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.kernels.arrays import Doubles, Ints, Rows
from cavity.kernels.bits import ONE
from cavity.kernels.jit import kernel
from cavity.kernels.rng import kernel_seed, uniform


def beam_search(
    problem: Problem, width: int, start: Ints | None, rng: np.random.Generator, budget: Budget
) -> Ints:
    """Place the nodes in a random good order, keeping the `width` best partial maps.

    With `start`, only the surroundings of one of its faults are placed anew.
    """
    graph, size = problem.graph, problem.size
    if start is None:
        order = good_order(problem.pattern, graph, np.full(size, float(graph.size)), rng)
        maps = np.zeros((1, 0), np.int32)
    else:
        order, kept = _around_a_fault(problem, start, rng)
        maps = start[order[:kept]][None, :]
    plan, faults = plan_for(problem.ties, problem.costs, order), np.zeros(1)
    budget.spent += 10**6 + (size - maps.shape[1]) * 200_000
    for place in range(maps.shape[1], size):
        width = 1 if budget.over() else width
        # A place with no earlier neighbour could go anywhere, so try as many images as fit.
        tries = 1 if plan.joined[place] else min(4 * width // len(maps) + 1, graph.size)
        need = int(problem.pattern[order[place]].sum())
        wrong = (~problem.fitting[:, order[place]]).astype(np.int32)
        found = np.empty((2 * width + 2 * graph.size + 1, 3))
        filled, at, limit = 0, 0, np.inf
        while at < len(maps) and not (filled and budget.monitor.should_stop()):
            counts, seed = (at, filled, tries, need), kernel_seed(rng)
            at, filled, work = _extend(graph, plan, maps, faults, wrong, counts, limit, found, seed)
            budget.spent += work + 30 * filled
            if filled > width:
                found[:width] = found[np.argpartition(found[:filled, 0], width)[:width]]
                filled, limit = width, found[:width, 0].max()
        best = found[np.argsort(found[:filled, 0])]
        maps = np.column_stack([maps[best[:, 1].astype(int)], best[:, 2].astype(np.int32)])
        faults = np.floor(best[:, 0])
    return maps[0][np.argsort(order)]  # type: ignore[no-any-return]


def _around_a_fault(problem: Problem, mapping: Ints, rng: np.random.Generator) -> tuple[Ints, int]:
    """An order that ends with a patch of nodes grown from a fault, and how many come before."""
    pattern, size = problem.pattern, problem.size
    free = np.arange(size) == rng.choice(np.nonzero(problem.faults(mapping))[0])
    for _ in range(rng.integers(max(size // 2, 1))):
        free[np.argmax(~free * (pattern[free].sum(axis=0) + 2 * rng.random(size)))] = True
    order = np.flatnonzero(~free).tolist()
    kept = len(order)
    while free.any():
        order.append(int(np.argmax(free * (1 + pattern[~free].sum(axis=0) + rng.random(size)))))
        free[order[-1]] = False
    return np.array(order, np.int32), kept


@kernel
def _extend(
    graph: Rows,
    plan: Plan,
    maps: Ints,
    faults: Doubles,
    wrong: Ints,
    counts: tuple[int, int, int, int],
    limit: float,
    found: Doubles,
    state: np.uint64,
) -> tuple[int, int, int]:
    """Append (rank, map, image) to `found` for the extensions that rank below `limit`.

    A rank is the number of faults plus a random fraction, higher for an image of too few edges.
    `wrong` is 1 for an image of another label. `counts` are the first map, the rows filled, the
    images to try beyond the neighbours of earlier ones, and the degree of the node. Returns the
    next map, the rows filled and the work done.
    """
    start, column, tie = graph
    at, filled, tries, need = counts
    nodes, place, work = len(start) - 1, maps.shape[1], 0
    touching, taken_in = np.zeros(nodes, np.bool_), np.full(nodes, -1)
    own, apart = wrong.copy(), 0  # an image's faults are its own, and those of one joined to none
    for earlier in range(place):
        apart += plan.costs[plan.wanted[place, earlier], 0]
    near = np.empty(2 * nodes, np.int32)
    while at < len(maps) and filled + 2 * nodes < len(found) and work < ROUND:
        if faults[at] >= limit:  # the maps come best first
            return len(maps), filled, work
        reach = 0
        for earlier in range(place):
            image, bit = maps[at, earlier], ONE << np.uint64(earlier)
            taken_in[image] = at
            if plan.watched[place] & bit:
                costs = plan.costs[plan.wanted[place, earlier]]
                for edge in range(np.uint64(start[image]), np.uint64(start[image + 1])):
                    other = np.uint32(column[edge])
                    near[reach] = other
                    reach += not touching[other]
                    touching[other] = True
                    own[other] += costs[np.uint32(tie[edge])] - costs[0]
        state, x = uniform(state)
        node, wanted = np.int32(x * nodes), tries
        for _ in range(nodes):
            if wanted == 0:
                break
            if taken_in[node] != at and not touching[node]:
                near[reach] = node
                reach, wanted = reach + 1, wanted - 1
            node = np.int32((node + 1) % nodes)
        for node in near[:reach]:
            rank = faults[at] + apart + own[node]
            if rank < limit and taken_in[node] != at:
                state, x = uniform(state)
                rank += 0.49 * x + 0.5 * (start[node + 1] - start[node] < need)
                found[filled, 0], found[filled, 1], found[filled, 2] = rank, at, node
                filled += rank < limit
            touching[node], own[node] = False, wrong[node]
        at += 1
        work += 100 + 6 * place + 12 * reach
    return at, filled, work
