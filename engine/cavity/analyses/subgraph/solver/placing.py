"""A partial embedding, as the exact search and the sampler both grow it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.subgraph.solver.plan import Plan
from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import ONE, Words, ones
from cavity.kernels.jit import inlined, kernel


class Placing(NamedTuple):
    image: Ints  # by place
    allowed: Words  # by node of the graph: the places it may take; none while it is an image
    held: Words  # by place: what its image was allowed before
    touching: Words  # by node of the graph: the places whose images it is joined to
    tie: Ints  # [place, node]: the type of that tie; no columns unless the plan is typed


def new_placing(plan: Plan, allowed: Words) -> Placing:
    places = len(plan.order)
    return Placing(
        unshared(places, np.int32),
        allowed.copy(),
        unshared(places, np.uint64),
        np.zeros_like(allowed),
        np.zeros((places, len(allowed) * plan.typed), np.int32),
    )


def unshared(size: int, kind: type) -> NDArray[Any]:
    """Zeros with cache lines of their own: threads that write to one line slow each other down."""
    return np.zeros(size + 64, kind)[32:-32]


@inlined
def toggle(graph: Rows, placing: Placing, place: int) -> int:
    """Put `image[place]` in its place, or take it out again. Returns the work done."""
    image, allowed, held, touching, tie = placing
    node, bit, column = image[place], ONE << np.uint64(place), graph.column
    allowed[node], held[place] = held[place], allowed[node]
    for edge in range(np.uint64(graph.start[node]), np.uint64(graph.start[node + 1])):
        touching[np.uint32(column[edge])] ^= bit
    if tie.shape[1] and held[place]:
        for edge in range(np.uint64(graph.start[node]), np.uint64(graph.start[node + 1])):
            tie[place, np.uint32(column[edge])] = graph.value[edge]
    return int(graph.start[node + 1] - graph.start[node]) + 10


@kernel
def descend(graph: Rows, placing: Placing, depth: int) -> None:
    """Put the first `depth` images in their places."""
    for place in range(depth):
        toggle(graph, placing, place)


@inlined
def first_place(places: np.uint64) -> int:
    return ones((places - ONE) & ~places)  # type: ignore[no-any-return]


@inlined
def candidates(graph: Rows, plan: Plan, placing: Placing, place: int, out: Ints) -> tuple[int, int]:
    """Write the possible images of the next place to `out`; return their number and the work."""
    start, column, _ = graph
    image, allowed, _, touching, tie = placing
    joined, watched, bit = plan.joined[place], plan.watched[place], ONE << np.uint64(place)
    floor, rest = -1, plan.above[place]
    while rest:
        floor = max(floor, image[first_place(rest)])
        rest &= rest - ONE
    first, end, rest = 0, len(allowed), joined
    while rest:  # look among the neighbours of the image that has fewest
        anchor = image[first_place(rest)]
        if start[anchor + 1] - start[anchor] < end - first:
            first, end = start[anchor], start[anchor + 1]
        rest &= rest - ONE
    found = 0
    for at in range(np.uint64(first), np.uint64(end)):
        node = np.uint32(column[at]) if joined else np.uint32(at)
        out[np.uint64(found)] = node
        found += (touching[node] & watched == joined) & (allowed[node] & bit != 0) & (node > floor)
    work, rest = 3 * (end - first) // 2 + 40, joined if plan.typed else np.uint64(0)
    while rest:
        earlier, kept = first_place(rest), 0
        wanted = np.uint32(plan.wanted[place, earlier])
        for at in range(found):
            node = np.uint32(out[at])
            out[np.uint64(kept)] = node
            kept += plan.costs[wanted, np.uint32(tie[earlier, node])] == 0
        work, found, rest = work + 3 * found + 10, kept, rest & (rest - ONE)
    return found, work
