"""Availability BP in which each node keeps only its likeliest few targets.

The equations are those of `dense_kernel`. Q_{k→i} is 1 except beside k's candidates, so a visit
to i weighs only those targets, together with its old candidates, its listed matches and its
look-alikes, and keeps the best. A dropped target returns as soon as a neighbour points to it.
All other targets are lumped into one background weight, so a node that knows little says little.
Time and memory follow the edges, not N × N'.
"""

import math
from typing import NamedTuple

import numpy as np

from cavity.kernels.arrays import Doubles, Floats, Ints, Rows
from cavity.kernels.jit import borrowing, kernel

MOST_EXPONENT = 14.0
_MOST_REQUEST = 1e10  # keeps the rounding error of `demand` far below 1
_LEAST_DOUBT = 1e-8
_RESCALE = 1e150
_SPAN = 1e-9  # candidates this much less likely than the favourite are dropped


class Beliefs(NamedTuple):
    """The state of a run. Rows hold `listed[i]` candidates, likeliest first."""

    candidate: Ints  # (N, K)
    listed: Ints  # (N,)
    belief: Floats  # (N, K): P_i
    request: Floats  # (N, K): m
    cavity: Floats  # (2M, K): P_{k→i} over k's candidates, in the order of the source's rows
    reverse: Ints  # (2M,)
    demand: Doubles  # (N',): Σ_i m_{i→a}
    top_belief: Floats  # (N,)
    change: Floats  # (N,)


class Prior(NamedTuple):
    """The weight of a match is Π_f min(u_f, v_f) / max(u_f, v_f), times e^{β · bonus}."""

    ours: Floats  # (N, 3): u
    theirs: Floats  # (N', 3): v
    mass: Doubles  # (N,): the first factor summed over all targets
    alike: Ints  # (N, few): the targets for which it is largest
    bonus: Rows


class Step(NamedTuple):
    beta: float
    reinforcement: float
    damping: float
    faintest: float  # terms of Q − 1 smaller than this are left out
    uniform: bool  # whether all weights are 1
    shared: bool  # whether others are visited meanwhile; `demand` is then left to the caller


class Room(NamedTuple):
    """Scratch space. Targets in play during a visit are numbered; `slot` is -1 for the others."""

    slot: Ints  # (N',)
    target: Ints  # (N',)
    weight: Doubles  # (N',): by slot, like the next two
    pushed: Doubles  # while listening; then the node's own part of a shared `demand`
    rank: Ints
    heard_slot: Ints  # every Q_{k→i}(b) ≠ 1 of the visit, neighbour by neighbour
    heard_value: Floats
    heard_end: Ints


@kernel
def sweep(
    source: Rows, target: Rows, prior: Prior, state: Beliefs, step: Step, room: Room, order: Ints
) -> None:
    """Update the nodes in `order`, and the messages they send."""
    most = state.candidate.shape[1]
    best, requests = np.empty(most, np.int32), np.empty(most)
    free = 0.0  # the mean availability, from a sample
    sample = state.demand[:: 1 + len(state.demand) // 2048]
    for demand in sample:
        free += 1 / (1 + max(demand, 0.0)) / len(sample)
    for i in order:
        used, base = _listen(source, target, prior, state, step, room, i)
        used, total = _weigh(prior, state, step, room, i, used, base)
        total += base * free * prior.mass[i] * (1 - used / len(state.demand)) + 1e-300
        kept = _choose(room.weight, used, best)
        _request(state, step, room, i, best[:kept], total, requests)
        _speak(source, state, room, i, best[:kept], total)
        for at in range(used):
            room.slot[room.target[at]] = -1
            room.rank[at], room.pushed[at] = -1, 0


@kernel
def post_requests(state: Beliefs, nodes: Ints, sign: float, demand: Doubles) -> None:
    """Add the nodes' requests, times `sign`, to `demand`."""
    for i in nodes:
        for c in range(state.listed[i]):
            demand[state.candidate[i, c]] += sign * state.request[i, c]


@borrowing
def _listen(
    source: Rows, target: Rows, prior: Prior, state: Beliefs, step: Step, room: Room, i: int
) -> tuple[int, float]:
    """Multiply bonuses and messages. Returns the slots used, and the product for other targets."""
    slot, targets, weight, pushed, _, heard_slot, heard_value, heard_end = room
    start, column, value = target
    entries = range(prior.bonus.start[i], prior.bonus.start[i + 1])
    shift = 0.0
    for entry in entries:
        shift = max(shift, prior.bonus.value[entry])
    base, used, heard = math.exp(-min(step.beta * shift, 300.0)), 0, 0
    for entry in entries:
        slot[prior.bonus.column[entry]], targets[used] = used, prior.bonus.column[entry]
        weight[used] = math.exp(max(step.beta * (prior.bonus.value[entry] - shift), -300.0))
        used += 1

    coupling = strongest = math.expm1(min(step.beta, MOST_EXPONENT))
    for edge in range(source.start[i], source.start[i + 1]):
        k, first = source.column[edge], heard
        if not step.uniform:
            strongest = math.expm1(min(2 * step.beta * abs(source.value[edge]), MOST_EXPONENT))
        for c in range(state.listed[k]):
            p, a = state.cavity[edge, c], state.candidate[k, c]
            if p * strongest < step.faintest or heard + start[a + 1] - start[a] > len(heard_slot):
                continue
            for other in range(np.uint64(start[a]), np.uint64(start[a + 1])):
                if not step.uniform:
                    exponent = step.beta * source.value[edge] * value[other]
                    coupling = math.expm1(max(min(exponent, MOST_EXPONENT), -MOST_EXPONENT))
                b = np.uint32(column[other])
                if slot[b] < 0:
                    slot[b], targets[used], weight[used] = used, b, base
                    used += 1
                at = np.uint32(slot[b])
                heard_slot[np.uint32(heard)] = at
                heard += pushed[at] == 0
                pushed[at] += p * coupling + 1e-30
        largest = 0.0
        for entry in range(np.uint64(first), np.uint64(heard)):
            at = np.uint32(heard_slot[entry])
            heard_value[entry] = max(1 + pushed[at], 1e-6)
            weight[at] *= heard_value[entry]
            pushed[at] = 0
            largest = max(largest, weight[at])
        heard_end[edge - source.start[i]] = heard
        if largest > _RESCALE:
            base /= _RESCALE
            for s in range(used):
                weight[s] /= _RESCALE
    return used, base


@borrowing
def _weigh(
    prior: Prior, state: Beliefs, step: Step, room: Room, i: int, used: int, base: float
) -> tuple[int, float]:
    """Bring in reinforcement, the prior and availability. Returns the slots used and their sum."""
    slot, targets, weight = room.slot, room.target, room.weight
    count = state.listed[i]
    for c in range(count + prior.alike.shape[1]):
        b = state.candidate[i, c] if c < count else prior.alike[i, c - count]
        if slot[b] < 0:
            slot[b], targets[used], weight[used] = used, b, base
            used += 1
    if count:
        # A target that was not kept is taken to be as likely as the last that could have been.
        full = count == state.candidate.shape[1]
        floor = state.belief[i, count - 1] if full else _SPAN * state.belief[i, 0]
        for c in range(count):
            if step.shared:
                room.pushed[slot[state.candidate[i, c]]] = state.request[i, c]
            else:
                state.demand[state.candidate[i, c]] -= state.request[i, c]
            lead = (state.belief[i, c] + 1e-38) / (floor + 1e-38)
            weight[slot[state.candidate[i, c]]] *= lead**step.reinforcement
    u0, u1, u2 = prior.ours[i, 0], prior.ours[i, 1], prior.ours[i, 2]
    total = 0.0
    for at in range(used):
        a = np.uint32(targets[at])
        v0, v1, v2 = prior.theirs[a, 0], prior.theirs[a, 1], prior.theirs[a, 2]
        above = np.float64(min(u0, v0)) * min(u1, v1) * min(u2, v2)
        below = np.float64(max(u0, v0)) * max(u1, v1) * max(u2, v2)
        weight[at] *= above / (below * (1 + max(state.demand[a] - room.pushed[at], 0.0)))
        total += weight[at]
    return used, total


@borrowing
def _choose(weight: Doubles, used: int, best: Ints) -> int:
    """Put the slots of the largest weights in `best`, largest first, and return how many."""
    kept, bar = 0, -1.0
    for s in range(used):
        if weight[s] > bar:
            at = min(kept, len(best) - 1)
            while at > 0 and weight[best[at - 1]] < weight[s]:
                best[at] = best[at - 1]
                at -= 1
            best[at], kept = s, min(kept + 1, len(best))
            bar = max(_SPAN * weight[best[0]], weight[best[-1]] if kept == len(best) else 0.0)
    while kept > 1 and weight[best[kept - 1]] < _SPAN * weight[best[0]]:
        kept -= 1
    return kept


@borrowing
def _request(
    state: Beliefs, step: Step, room: Room, i: int, best: Ints, total: float, requests: Doubles
) -> None:
    """Replace i's candidates, beliefs and requests."""
    for c in range(len(best)):
        room.rank[best[c]], requests[c] = c, 0.0
    for c in range(state.listed[i]):
        rank = room.rank[room.slot[state.candidate[i, c]]]
        if rank >= 0:
            requests[rank] = state.request[i, c]
    for c in range(len(best)):
        a, p = room.target[best[c]], room.weight[best[c]] / total
        rivals = 1 + max(state.demand[a] - room.pushed[best[c]], 0.0)
        fresh = min(p * rivals / max(1 - p, _LEAST_DOUBT), _MOST_REQUEST)
        request = step.damping * requests[c] + (1 - step.damping) * fresh
        state.candidate[i, c], state.belief[i, c], state.request[i, c] = a, p, request
        if not step.shared:
            state.demand[a] += state.request[i, c]
        if c == 0:
            before = requests[0] / (requests[0] + rivals)
            state.top_belief[i], state.change[i] = p, abs(request / (request + rivals) - before)
    state.listed[i] = len(best)


@borrowing
def _speak(source: Rows, state: Beliefs, room: Room, i: int, best: Ints, total: float) -> None:
    """P_{i→j} = P_i / Q_{j→i}, normalised over all targets."""
    first = 0
    for edge in range(source.start[i], source.start[i + 1]):
        row, end = state.reverse[edge], room.heard_end[edge - source.start[i]]
        for c in range(len(best)):
            state.cavity[row, c] = state.belief[i, c]
        rest = total
        for entry in range(np.uint64(first), np.uint64(end)):
            at, inverse = np.uint32(room.heard_slot[entry]), 1 / np.float64(room.heard_value[entry])
            rest -= room.weight[at] * (1 - inverse)
            if room.rank[at] >= 0:
                state.cavity[row, room.rank[at]] *= inverse
        scale = total / max(rest, 1e-9 * total)
        for c in range(len(best)):
            state.cavity[row, c] *= scale
        first = end
