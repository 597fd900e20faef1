"""Tabu search over swaps (after Taillard's robust taboo search), minimising Σ F_ij · D_π(i)π(j).

With P the distances in the current order, G = F·Pᵀ + Fᵀ·P gives any swap's effect in constant
time, and a swap changes G by two outer products.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Doubles, Ints
from cavity.kernels.jit import inlined, kernel
from cavity.kernels.rng import uniform


class Walk(NamedTuple):
    flow: Doubles  # F
    placed: Doubles  # P
    pull: Doubles  # G
    banned: NDArray[np.int64]  # [i, j]: until when i may not return to where j now is
    mapping: Ints
    best: Ints
    costs: Doubles  # now, and of `best`


def cost(flow: Doubles, distance: Doubles, mapping: Ints) -> float:
    return float((flow * distance[np.ix_(mapping, mapping)]).sum())


def start_walk(flow: Doubles, distance: Doubles, mapping: Ints) -> Walk:
    placed = np.ascontiguousarray(distance[np.ix_(mapping, mapping)])
    pull = np.einsum("ik,jk->ij", flow, placed) + np.einsum("ki,kj->ij", flow, placed)
    costs = np.full(2, cost(flow, distance, mapping))
    banned = np.zeros(flow.shape, np.int64)
    return Walk(
        flow, placed, np.ascontiguousarray(pull), banned, mapping.copy(), mapping.copy(), costs
    )


@inlined
def swap_effect(f: Doubles, p: Doubles, g: Doubles, r: int, s: int) -> float:
    within = (f[r, r] + f[s, s] - f[r, s] - f[s, r]) * (p[r, r] + p[s, s] - p[r, s] - p[s, r])
    return float(g[r, s] + g[s, r] - g[r, r] - g[s, s] + within)


@kernel
def advance(walk: Walk, first: int, steps: int, state: np.uint64) -> None:
    """Take the best swap that is not banned, or that beats the best so far, `steps` times."""
    f, p, g, banned, mapping, best, costs = walk
    size = len(mapping)
    across, down = np.empty(size), np.empty(size)
    for now in range(first, first + steps):
        least, u, v = np.inf, 0, 0
        for r in range(size):
            for s in range(r):
                effect = swap_effect(f, p, g, r, s)
                if effect < least:
                    free = banned[r, s] <= now or banned[s, r] <= now
                    if free or costs[0] + effect < costs[1] - 1e-12 * abs(costs[1]):
                        least, u, v = effect, r, s
        if u == v:
            continue
        for k in range(size):
            across[k], down[k] = p[k, v] - p[k, u], p[v, k] - p[u, k]
        for i in range(size):
            out, into = f[i, u] - f[i, v], f[u, i] - f[v, i]
            for k in range(size):
                g[i, k] += out * across[k] + into * down[k]
        for k in range(size):
            p[u, k], p[v, k] = p[v, k], p[u, k]
        for k in range(size):
            p[k, u], p[k, v] = p[k, v], p[k, u]
            g[k, u], g[k, v] = g[k, v], g[k, u]
            banned[k, u], banned[k, v] = banned[k, v], banned[k, u]
        mapping[u], mapping[v] = mapping[v], mapping[u]
        state, x = uniform(state)
        state, y = uniform(state)
        banned[u, v], banned[v, u] = now + 3 + int(x**3 * 2 * size), now + 3 + int(y**3 * 2 * size)
        costs[0] += least
        if costs[0] < costs[1]:
            costs[1] = costs[0]
            for k in range(size):
                best[k] = mapping[k]
