"""Every maximal clique: Bron and Kerbosch's search with Tomita's pivot, in degeneracy order.

Each node is the root of the cliques whose other nodes lie in deeper cores. Those candidates are
few, so sets of them are a word or two. The root's other neighbours can only show that a clique is
not maximal; they stay in a list, whose first part holds those joined to all nodes taken so far.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.kernels.arrays import Ints, Rows
from cavity.kernels.bits import ONE, Words, ones
from cavity.kernels.jit import inlined, kernel

_LANES = 8
_BUFFER = 2**18
ROOT, DEPTH, WORDS = range(3)
OPEN, DONE, TO_TRY = range(3)


class Lane(NamedTuple):
    at: NDArray[np.int64]
    rows: Words  # by neighbour of the root: the candidates that it is joined to
    sets: Words  # by depth: candidates still open, those done with, and those to branch on
    outer: Ints
    outer_ends: Ints  # by depth
    taken: Ints  # by depth
    local: Ints  # by node: which candidate it is, or −1


class Cliques(NamedTuple):
    sizes: Ints
    members: Ints  # of one clique after another
    complete: bool


def maximal_cliques(
    lower: Rows, graph: Rows, least: int, most_members: int, budget: Budget
) -> Cliques:
    """`graph` is numbered from its innermost core, and `lower` is its lower triangle.

    It stops when the budget is over or there are more than `most_members`.
    """
    widest, degree = (int(np.diff(rows.start).max(initial=0)) for rows in (lower, graph))
    words = widest // 64 + 1
    lanes = [
        Lane(
            np.array([root - _LANES, -1, 0]),
            np.empty((degree, words), np.uint64),
            np.empty((widest + 2, 3, words), np.uint64),
            np.empty(degree, np.int32),
            np.empty(widest + 2, np.int32),
            np.empty(widest + 2, np.int32),
            np.full(graph.size, -1, np.int32),
        )
        for root in range(_LANES)
    ]
    sizes, members, total = [], [], 0

    def run(lane: Lane) -> tuple[Ints, Ints, int]:
        own_sizes, own = np.empty((2, _BUFFER + widest + 1), np.int32)
        found, filled, work = _advance(lower, graph, lane, least, ROUND // _LANES, own_sizes, own)
        return own_sizes[:found].copy(), own[:filled].copy(), work

    while True:
        for own_sizes, own, work in budget.monitor.map(run, lanes):
            sizes.append(own_sizes)
            members.append(own)
            total, budget.spent = total + len(own), budget.spent + work
        lanes = [lane for lane in lanes if lane.at[ROOT] < graph.size]
        budget.report("Maximal cliques")
        if not lanes or total > most_members or budget.over():
            return Cliques(np.concatenate(sizes), np.concatenate(members), not lanes)


@kernel
def _advance(
    lower: Rows, graph: Rows, lane: Lane, least: int, work: int, sizes: Ints, members: Ints
) -> tuple[int, int, int]:
    """Returns the cliques and the members written, and the work done."""
    at, rows, sets, outer, outer_ends, taken, _ = lane
    root, depth, words = at[ROOT], at[DEPTH], at[WORDS]
    found = filled = done = 0
    while done < work and filled < _BUFFER:
        if depth < 0:
            root += _LANES
            if root >= len(graph.start) - 1:
                break
            words, spent = _begin(lower, graph, lane, root)
            done += spent
        else:
            word = 0
            while word < words and not sets[depth, TO_TRY, word]:
                word += 1
            if word == words:
                depth -= 1
                continue
            bit = sets[depth, TO_TRY, word] & (~sets[depth, TO_TRY, word] + ONE)
            node, kept = 64 * word + ones(bit - ONE), 0
            for k in range(words):
                sets[depth + 1, OPEN, k] = sets[depth, OPEN, k] & rows[node, k]
                sets[depth + 1, DONE, k] = sets[depth, DONE, k] & rows[node, k]
            for part in range(3):
                sets[depth, part, word] ^= bit
            for k in range(outer_ends[depth]):
                if rows[outer[k], word] & bit:
                    outer[k], outer[kept] = outer[kept], outer[k]
                    kept += 1
            taken[depth], outer_ends[depth + 1] = lower.column[lower.start[root] + node], kept
            done += 40 + 3 * outer_ends[depth]

        depth += 1
        open_ = finished = 0
        for k in range(words):
            open_ += ones(sets[depth, OPEN, k])
            finished += ones(sets[depth, DONE, k])
            sets[depth, TO_TRY, k] = 0
        if 1 + depth + open_ < least:
            continue
        if open_:
            pivot = _pivot(lane, depth, words, open_)
            for k in range(words):
                sets[depth, TO_TRY, k] = sets[depth, OPEN, k] & ~rows[pivot, k]
            done += 3 * words * (open_ + finished + outer_ends[depth])
        elif not finished and not outer_ends[depth]:
            for k in range(depth):
                members[filled + k] = taken[k]
            members[filled + depth], sizes[found] = root, depth + 1
            found, filled = found + 1, filled + depth + 1
    at[ROOT], at[DEPTH], at[WORDS] = root, depth, words
    return found, filled, done


@inlined
def _begin(lower: Rows, graph: Rows, lane: Lane, root: int) -> tuple[int, int]:
    """Set up depth 0. The candidates are the first of the root's neighbours."""
    around, rows, local = (
        graph.column[graph.start[root] : graph.start[root + 1]],
        lane.rows,
        lane.local,
    )
    candidates = lower.start[root + 1] - lower.start[root]
    words, work = candidates // 64 + 1, 100
    for k in range(words):
        lane.sets[0, OPEN, k] = lane.sets[0, DONE, k] = 0
    for k in range(candidates):
        local[around[k]] = k
        lane.sets[0, OPEN, k >> 6] |= ONE << np.uint64(k & 63)
    for k in range(len(around)):
        for word in range(words):
            rows[k, word] = 0
        for edge in range(lower.start[around[k]], lower.start[around[k] + 1]):
            other = local[lower.column[edge]]
            if other >= 0:
                rows[k, other >> 6] |= ONE << np.uint64(other & 63)
                if k < candidates:
                    rows[other, k >> 6] |= ONE << np.uint64(k & 63)
        work += 10 + 2 * (lower.start[around[k] + 1] - lower.start[around[k]])
        if k >= candidates:
            lane.outer[k - candidates] = k
    for k in range(candidates):
        local[around[k]] = -1
    lane.outer_ends[0] = len(around) - candidates
    return words, work


@inlined
def _pivot(lane: Lane, depth: int, words: int, open_: int) -> int:
    """The node joined to most open candidates. None of those need be branched on."""
    best, most = 0, -1
    for k in range(lane.outer_ends[depth]):
        joined = _joined(lane, lane.outer[k], depth, words)
        if joined > most:
            best, most = lane.outer[k], joined
    for part in (DONE, OPEN):
        for word in range(words):
            rest = lane.sets[depth, part, word]
            while rest and most < open_ - (part == OPEN):
                node = 64 * word + ones((rest - ONE) & ~rest)
                joined = _joined(lane, node, depth, words)
                if joined > most:
                    best, most = node, joined
                rest &= rest - ONE
    return best


@inlined
def _joined(lane: Lane, node: int, depth: int, words: int) -> int:
    joined = 0
    for k in range(words):
        joined += ones(lane.rows[node, k] & lane.sets[depth, OPEN, k])
    return joined
