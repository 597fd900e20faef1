"""A partial embedding, as the exact search and the sampler both grow it."""

from typing import NamedTuple

import numpy as np

from cavity.analyses.subgraph.solver.plan import Plan
from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import ONE, Words, ones
from cavity.kernels.jit import inlined, kernel


class Placing(NamedTuple):
    image: Ints  # by place
    allowed: Words  # by node of the graph: the places it may take; none while it is an image
    held: Words  # by place: what its image was allowed before
    touching: Words  # by node of the graph: the places whose images it is joined to


def new_placing(places: int, allowed: Words) -> Placing:
    return Placing(
        np.zeros(places, np.int32), allowed.copy(), np.zeros(places, "u8"), np.zeros_like(allowed)
    )


@inlined
def toggle(graph: Rows, placing: Placing, place: int) -> int:
    """Put `image[place]` in its place, or take it out again. Returns the work done."""
    image, allowed, held, touching = placing
    node, bit, column = image[place], ONE << np.uint64(place), graph.column
    allowed[node], held[place] = held[place], allowed[node]
    for edge in range(np.uint64(graph.start[node]), np.uint64(graph.start[node + 1])):
        touching[np.uint32(column[edge])] ^= bit
    return int(graph.start[node + 1] - graph.start[node]) + 10


@inlined
def first_place(places: np.uint64) -> int:
    return ones((places - ONE) & ~places)  # type: ignore[no-any-return]


@kernel
def candidates(graph: Rows, plan: Plan, placing: Placing, place: int, out: Ints) -> tuple[int, int]:
    """Write the possible images of the next place to `out`; return their number and the work."""
    start, column, _ = graph
    image, allowed, _, touching = placing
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
    return found, 3 * (end - first) // 2 + 40
