"""Tabu search over swaps, after Taillard's robust taboo search.

Let G_ia be what item i would cost at place a, were all others to stay where they are. Exchanging
the places a and b of items r and s then lowers the cost by

    gain(r, s) = G_ra + G_sb − G_rb − G_sa − 4 · F_rs · D_ab          (symmetric parts).

A swap of u and v adds, for each part, an outer product x·yᵀ to G, and (x_r − x_s)(y_a − y_b) to the
gain of every other pair. Both updates and the search for the best gain run eight numbers at a
time, in single precision: a walk only proposes, and its caller recomputes costs in full.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.qap.solver.problem import Problem, Tables, blank
from cavity.kernels.arrays import Doubles, Floats, Ints
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import uniform
from cavity.kernels.simd import WIDTH, lane_max, load, maximum, splat, store

Item = Any  # an integer; unsigned in the hot loops


class Walk(NamedTuple):
    pull: Floats  # G
    gains: (
        Floats  # [r, s] for s < r; −∞ elsewhere, and for a swap that is banned or changes nothing
    )
    banned: Ints  # [item, place]: the step from which it may return there
    mapping: Ints
    best: Ints
    gained: Doubles  # since the start: now, and by `best`
    steps: NDArray[np.int64]  # one number: how many were taken
    scratch: Floats


def new_walk(problem: Problem) -> Walk:
    """Room for one walk at a time."""
    shape, (mapping, best) = problem.tables.linear.shape, np.zeros((2, problem.size), np.int32)
    matrices = blank(*shape), blank(*shape), np.zeros(shape, np.int32)
    return Walk(*matrices, mapping, best, np.zeros(2), np.zeros(1, np.int64), blank(4, 2, shape[0]))


@kernel
def begin(tables: Tables, walk: Walk, start: Ints) -> None:
    flow, distance, pull, width = tables.flow, tables.distance, walk.pull, len(walk.pull)
    walk.gains[:], walk.banned[:], walk.gained[:], walk.steps[:] = -np.inf, 0, 0, 0
    for i in range(len(start)):
        walk.mapping[i] = walk.best[i] = start[i]
        for k in range(i * width, (i + 1) * width, WIDTH):
            store(pull, k, load(tables.linear, k))
        for part in range(len(flow)):
            for j in range(len(start)):
                if flow[part, i, j]:  # the antisymmetric part is read transposed
                    factor, row = splat((2 - 4 * part) * flow[part, i, j]), part * width + start[j]
                    for k in range(0, width, WIDTH):
                        _add(pull, i * width + k, factor, load(distance, row * width + k))


@inlined
def _gain(tables: Tables, pull: Floats, r: Item, a: int, s: Item, b: int) -> float:
    within = np.float32(4) * tables.flow[0, r, s] * tables.distance[0, a, b]
    return pull[r, a] - pull[r, b] + pull[s, b] - pull[s, a] - within  # type: ignore[no-any-return]


@kernel
def advance(tables: Tables, walk: Walk, steps: int, tenure: float, state: np.uint64) -> None:
    """Take the best swap that is not banned, or that beats the best so far, `steps` times.

    A swap is banned if it would return both items to places that they left a random number of
    steps ago, `tenure` at most.
    """
    flow, _, _, item_kind, place_kind, twins = tables
    pull, gains, banned, mapping, best, gained, taken, scratch = walk
    place = mapping.view(np.uint32)  # unsigned, so that numba adds no test for a negative index
    parts, size, width = len(flow), len(place), len(pull)
    x, y, y_by_item, line = scratch[0], scratch[1], scratch[2], scratch[3, 0]
    x[:] = 0
    waiting = np.empty((size * (size + 3), 2), np.uint32)  # the banned swaps
    held: Item = 0
    u = v = np.uint64(0)
    for now in range(taken[0], taken[0] + steps):
        # Work out anew the gains of the two items that moved; at first, those of all.
        fresh = now == taken[0]
        for turn in range(size if fresh else 2):
            r = np.uint64(turn) if fresh else v if turn else u
            a = place[r]
            for s in range(np.uint64(size)):
                line[s] = _gain(tables, pull, r, a, s, place[s])
                if banned[r, place[s]] > now and banned[s, a] > now:
                    line[s], waiting[held, 0], waiting[held, 1] = -np.inf, r, s
                    held += s < r or (s > r and not fresh)
            for part in range(parts):  # less what the update below is going to add
                x_r, y_r, own = splat(x[part, r]), splat(y_by_item[part, r]), part * width
                for k in range(0, width, WIDTH):
                    added = (x_r - load(x, own + k)) * (y_r - load(y_by_item, own + k))
                    store(line, k, load(line, k) - added)
            for s in range(np.uint64(size * twins)):
                if item_kind[r] == item_kind[s] or place_kind[a] == place_kind[place[s]]:
                    line[s] = -np.inf
            for s in range(r):
                gains[r, s] = line[s]
            for s in range(r + np.uint64(1), np.uint64(size)):
                gains[s, r] = line[s]

        most, row = _update_gains(gains, x, y_by_item, parts, size)
        u = v = np.uint64(row)
        for s in range(u):
            if gains[u, s] == most:
                v = np.uint64(s)

        kept = 0
        for at in range(held):
            r, s = waiting[at, 0], waiting[at, 1]
            a, b = place[r], place[s]
            gain, free = _gain(tables, pull, r, a, s, b), min(banned[r, b], banned[s, a]) <= now
            if gain > most and (free or gained[0] + gain > gained[1] + 1e-6):
                most, u, v = gain, np.uint64(r), np.uint64(s)
            if free:
                gains[max(r, s), min(r, s)] = gain
            else:
                waiting[kept, 0], waiting[kept, 1] = r, s
                kept += 1
        held = kept
        if u == v:  # every swap is banned
            x[:] = 0
            u = v = np.uint64(0)
        else:
            gained[0] += _gain(tables, pull, u, place[u], v, place[v])
            for item in (u, v):
                state, draw = uniform(state)
                banned[item, place[item]] = now + 3 + int(draw**3 * tenure)
            _swap(tables, pull, place, u, v, x, y, y_by_item)
        held = 0
        for at in range(kept):  # those of the two items are about to be found again
            r, s = waiting[at, 0], waiting[at, 1]
            waiting[held, 0], waiting[held, 1] = r, s
            held += (r != u) & (r != v) & (s != u) & (s != v)
        if gained[0] > gained[1]:
            gained[1] = gained[0]
            for at in range(size):
                best[at] = mapping[at]
    taken[0] += steps


@inlined
def _update_gains(gains: Floats, x: Floats, y: Floats, parts: int, size: int) -> tuple[float, int]:
    """Add the last swap's effect. Returns the largest gain and its row, which is 0 for none."""
    width, most, row = len(gains), np.float32(-np.inf), 0
    for r in range(size * (parts - 1)):
        x_r, y_r = splat(x[1, r]), splat(y[1, r])
        for s in range(0, r, WIDTH):
            _add(gains, r * width + s, x_r - load(x, width + s), y_r - load(y, width + s))
    for r in range(0, size, 4):  # four rows share each load of x and y
        x0, x1, x2, x3 = _four(x, 0, r)
        y0, y1, y2, y3 = _four(y, 0, r)
        top0 = top1 = top2 = top3 = splat(-np.inf)
        for s in range(0, r + 3, WIDTH):
            x_s, y_s, at = load(x, s), load(y, s), r * width + s
            top0 = maximum(top0, _add(gains, at, x0 - x_s, y0 - y_s))
            top1 = maximum(top1, _add(gains, at + width, x1 - x_s, y1 - y_s))
            top2 = maximum(top2, _add(gains, at + 2 * width, x2 - x_s, y2 - y_s))
            top3 = maximum(top3, _add(gains, at + 3 * width, x3 - x_s, y3 - y_s))
        largest = lane_max(maximum(maximum(top0, top1), maximum(top2, top3)))
        if largest > most:
            most, row = largest, r + 3
            row = r + 2 if lane_max(top2) == most else row
            row = r + 1 if lane_max(top1) == most else row
            row = r if lane_max(top0) == most else row
    return most, row  # type: ignore[return-value]


@inlined
def _four(rows: Floats, row: int, at: int) -> tuple[Any, Any, Any, Any]:
    """Each of four numbers in every lane."""
    first, second = splat(rows[row, at]), splat(rows[row, at + 1])
    return first, second, splat(rows[row, at + 2]), splat(rows[row, at + 3])


@inlined
def _add(numbers: Floats, at: int, first: Any, second: Any) -> Any:
    """Add a product to eight numbers, and return them."""
    total = load(numbers, at) + first * second
    store(numbers, at, total)
    return total


@inlined
def _swap(
    tables: Tables,
    pull: Floats,
    place: NDArray[np.uint32],
    u: Item,
    v: Item,
    x: Floats,
    y: Floats,
    y_by_item: Floats,
) -> None:
    flow, distance, size, width = tables.flow, tables.distance, len(place), len(pull)
    place[u], place[v] = place[v], place[u]
    for part in range(len(flow)):
        own = part * width
        first, second = (own + np.int64(u)) * width, (own + np.int64(v)) * width
        here, there = (own + place[u]) * width, (own + place[v]) * width
        for k in range(0, width, WIDTH):
            store(x, own + k, splat(2.0) * (load(flow, first + k) - load(flow, second + k)))
            store(y, own + k, load(distance, here + k) - load(distance, there + k))
        for item in range(size):
            y_by_item[part, item] = y[part, place[item]]
        for r in range(0, size, 4):
            x0, x1, x2, x3 = _four(x, part, r)
            if x[part, r] or x[part, r + 1] or x[part, r + 2] or x[part, r + 3]:
                for k in range(0, width, WIDTH):
                    y_k, at = load(y, own + k), r * width + k
                    _add(pull, at, x0, y_k)
                    _add(pull, at + width, x1, y_k)
                    _add(pull, at + 2 * width, x2, y_k)
                    _add(pull, at + 3 * width, x3, y_k)
