"""The order in which a pattern's nodes are placed, and what each place asks of its image.

Sets of places are the bits of one word, which is what limits a pattern to 64 nodes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Doubles, Ints, Rows
from cavity.kernels.bits import Words

Adjacency = NDArray[np.bool_]
_ORDERS = 200


class Plan(NamedTuple):
    """Everything is indexed by place. Sets hold earlier places only."""

    order: Ints  # the pattern's node at each place
    joined: Words  # the places whose images must be neighbours
    watched: Words  # those, and in an induced search the ones that must not be
    above: Words  # the places whose images must have lower numbers, to meet each copy once
    wanted: Ints  # [place, earlier]: the type of the pattern's tie, seen from the earlier one
    costs: Ints  # [pattern's type, graph's type]: the edges missing or unwanted; 0 is no tie
    typed: bool  # whether two joined nodes can fail to fit an edge of the pattern
    tail: int  # this many last places are interchangeable and free of each other


def as_sets(matrix: Adjacency) -> Words:
    """Each row as a word."""
    bits = np.uint64(1) << np.arange(matrix.shape[1], dtype=np.uint64)
    return (matrix * bits).sum(axis=1, dtype=np.uint64)  # type: ignore[no-any-return]


def plan_for(ties: Ints, costs: Ints, order: Ints) -> Plan:
    """A plan that meets every labelled embedding, one node at a time."""
    wanted = np.ascontiguousarray(ties[np.ix_(order, order)].T)
    joined, watched = (as_sets(np.tril(x, -1)) for x in (wanted > 0, costs[wanted].any(axis=2)))
    typed = bool(costs[1:, 1:].any())
    return Plan(order, joined, watched, np.zeros(len(order), "u8"), wanted, costs, typed, 1)


def good_order(
    pattern: Adjacency, graph: Rows, choices: Doubles, rng: np.random.Generator | None = None
) -> Ints:
    """An order that would keep the number of partial maps low in a random graph like this one.

    `choices` is how many images each node could have. A beam search grows connected orders, which
    favours those that close short cycles early. Leaves come last, the largest bunch at the end.
    """
    size, degrees = len(pattern), pattern.sum(axis=1)
    parent = pattern.argmax(axis=1)
    leaf = (degrees == 1) & ((degrees[parent] > 1) | (parent < np.arange(size)))
    late = leaf | (degrees == 0)
    log_choices = np.log(np.maximum(choices, 1)) - 1e-3 * degrees
    if rng is not None:
        log_choices += rng.exponential(2.0, size)
    log_density = np.log((len(graph.column) + 1) / (graph.size**2 + 1))
    orders, links = np.zeros((1, 0), np.int32), np.zeros((1, size))
    taken, log_maps, log_work = late[None, :], np.zeros(1), np.zeros(1)
    for _ in range(int((~late).sum())):
        touching = ~taken & (links > 0)
        states, nodes = np.nonzero(np.where(touching.any(axis=1)[:, None], touching, ~taken))
        maps = log_maps[states] + log_choices[nodes] + log_density * links[states, nodes]
        work = np.logaddexp(log_work[states], maps)
        ranked = np.argsort(maps + work, kind="stable")
        sets = as_sets(taken)[states] | np.uint64(1) << nodes.astype(np.uint64)
        kept = ranked[np.sort(np.unique(sets[ranked], return_index=True)[1])[:_ORDERS]]
        states, nodes, log_maps, log_work = states[kept], nodes[kept], maps[kept], work[kept]
        orders = np.column_stack([orders[states], nodes])
        links = links[states] + pattern[nodes]
        taken = taken[states] | (np.arange(size) == nodes[:, None])
    bunch = np.bincount(parent[leaf], minlength=size)
    last = sorted(np.flatnonzero(late), key=lambda i: (not leaf[i], bunch[parent[i]], parent[i]))
    return np.array([*orders[0], *last], np.int32)
