"""Local search for large cliques, on adjacency lists.

A step adds a node joined to the whole clique or, failing that, swaps in one that misses a single
member. At a dead end the clique is shaken. Phases take turns to prefer any node, a node seldom
seen in a dead end, and a node of high degree, since no one rule suits all graphs (Pullan's phased
local search).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from cavity.kernels.arrays import Ints, Rows, to_matrix, to_rows
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import kernel_seed, uniform

_SIZE, _BEST, _DEAD_ENDS, _DELAY, _WAITED, _STEPS, _LAST_END = range(7)
_ANY, _RARE, _HUB = range(3)
_PHASES = (_ANY, _RARE, _RARE, _HUB)
_DEAD_ENDS_PER_PHASE = 50
_LONGEST_WALK = 400


class Walk(NamedTuple):
    lists: Rows  # each node's neighbours or, in a dense graph, the nodes it is not joined to
    dense: bool
    degree: Ints
    at: NDArray[np.int64]
    listed_by: Ints  # how many members list the node
    inside: NDArray[np.bool_]
    dropped_at: NDArray[np.int64]  # the step at which a node was last dropped
    penalty: Ints
    clique: Ints
    best: Ints


class LocalSearch:
    def __init__(self, graph: Rows, start: Ints, rng: np.random.Generator) -> None:
        self._rng, nodes = rng, graph.size
        dense = is_dense(graph)
        self._walk = Walk(
            complement(graph) if dense else graph,
            dense,
            np.diff(graph.start),
            np.array([0, 0, 0, 2, 0, 0, 0]),
            np.zeros(nodes, np.int32),
            np.zeros(nodes, bool),
            np.full(nodes, -1),
            *(np.zeros(nodes, np.int32) for _ in range(3)),
        )
        for node in start.tolist():
            _force(self._walk, node)

    def advance(self, work: int, enough: int) -> Ints:
        """The largest clique met so far. Returns early on reaching `enough` nodes."""
        _advance(self._walk, work, enough, kernel_seed(self._rng))
        return self._walk.best[: self._walk.at[_BEST]].copy()


def is_dense(graph: Rows) -> bool:
    """Whether listing the missing edges takes no more room than about twice the edges."""
    return 3 * len(graph.column) > graph.size**2


def complement(graph: Rows) -> Rows:
    """The pairs that are not joined. For dense graphs only."""
    apart = ~to_matrix(graph).astype(bool).toarray()
    np.fill_diagonal(apart, False)
    return to_rows(sparse.csr_array(apart))


@kernel
def _advance(walk: Walk, work: int, enough: int, state: np.uint64) -> None:
    lists, dense, degree, at, listed_by, inside, dropped_at, penalty, clique, best = walk
    nodes = len(degree)
    near = np.empty(2 * nodes, np.int32)
    while work > 0 and at[_BEST] < enough:
        size, found = at[_SIZE], 0
        if dense:
            for node in range(nodes):
                near[np.uint32(found)] = node
                found += listed_by[node] <= 1
            work -= nodes
        else:  # a node that misses at most one member is joined to one of any two
            for member in clique[max(size - 2, 0) : size]:
                for node in lists.column[lists.start[member] : lists.start[member + 1]]:
                    near[np.uint32(found)] = node
                    found += listed_by[np.uint32(node)] >= size - 1
                work -= 2 * degree[member]
        phase = _PHASES[at[_DEAD_ENDS] // _DEAD_ENDS_PER_PHASE % len(_PHASES)]
        at[_STEPS] += 1
        state, x = uniform(state)
        # Dropped nodes stay out until the next dead end or, in the first phase, for a few steps.
        since = at[_STEPS] - 5 - int(6 * x) if phase == _ANY else at[_LAST_END]
        swaps = at[_STEPS] < at[_LAST_END] + _LONGEST_WALK
        choice, top = -1, -np.inf
        for node in near[:found]:
            misses = listed_by[node] if dense else size - listed_by[node]
            if not inside[node] and (misses == 0 or (swaps and dropped_at[node] < since)):
                state, rank = uniform(state)
                rank += degree[node] * (phase == _HUB) - penalty[node] * (phase == _RARE)
                if rank - 2.0**32 * misses > top:
                    choice, top = node, rank - 2.0**32 * misses
        work -= 50 + 4 * found
        if choice < 0:
            state, x = uniform(state)
            choice = int(x * nodes)
            work -= _dead_end(walk, phase == _RARE)
        work -= _force(walk, choice)
        if at[_SIZE] > at[_BEST]:
            at[_BEST] = at[_SIZE]
            for k in range(at[_SIZE]):
                best[k] = clique[k]


@inlined
def _dead_end(walk: Walk, afresh: bool) -> int:
    """Penalise the members. Penalties fade at a pace that keeps three nodes in four penalised."""
    at, penalty, work = walk.at, walk.penalty, 0
    at[_DEAD_ENDS] += 1
    at[_WAITED] += 1
    at[_LAST_END] = at[_STEPS]
    for member in walk.clique[: at[_SIZE]]:
        penalty[member] += 1
    if at[_WAITED] >= at[_DELAY]:
        penalised = 0
        for node in range(len(penalty)):
            penalty[node] = max(penalty[node] - 1, 0)
            penalised += penalty[node] > 0
        at[_DELAY] = max(at[_DELAY] + (1 if 4 * penalised < 3 * len(penalty) else -1), 1)
        at[_WAITED], work = 0, len(penalty)
    while afresh and at[_SIZE]:
        at[_SIZE] -= 1
        work += _count(walk, walk.clique[at[_SIZE]], -1)
    return work


@kernel
def _force(walk: Walk, node: int) -> int:
    """Add a node, and drop the members that it is not joined to."""
    if walk.inside[node]:
        return 0
    size, clique, listed_by = walk.at[_SIZE], walk.clique, walk.listed_by
    work, kept, dropped = _count(walk, node, 1), 0, 0
    for k in range(size):
        member = clique[k]
        if listed_by[member] == (0 if walk.dense else size - dropped):
            clique[kept] = member
            kept += 1
        else:
            work += _count(walk, member, -1)
            walk.dropped_at[member] = walk.at[_STEPS]
            dropped += 1
    clique[kept] = node
    walk.at[_SIZE] = kept + 1
    return int(work + 2 * size)


@inlined
def _count(walk: Walk, node: int, step: int) -> int:
    walk.inside[node] = step > 0
    first, end = walk.lists.start[node], walk.lists.start[node + 1]
    column, listed_by = walk.lists.column, walk.listed_by
    for edge in range(np.uint64(first), np.uint64(end)):
        listed_by[np.uint32(column[edge])] += step
    return int(end - first) + 10
