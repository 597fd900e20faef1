"""Where to draw the few dozen nodes of a neighbourhood."""

from collections.abc import Callable

import numpy as np

from cavity.kernels.arrays import Doubles

_ROUNDS = 60


def crowded(size: int, edges: list[tuple[int, int]]) -> bool:
    return len(edges) > 3 * size


def positions(size: int, edges: list[tuple[int, int]]) -> tuple[Doubles, Doubles]:
    """x from 0 to 1, and a row of its own for each node, so that no two labels overlap.

    Distances on the page follow those in the graph (stress majorisation). After a free start, the
    nodes are held at even heights and settle sideways only. A crowded graph goes on a ring
    instead, which keeps its edges away from its labels.
    """
    if size < 3:
        return np.full(size, 0.5), np.arange(size, dtype=float)
    points, relaxed = _settled(size, edges)
    rows = np.argsort(np.argsort(points[:, 1])).astype(float)
    if crowded(size, edges):
        return 0.5 + (rows % 2 - 0.5) * np.sqrt(1 - ((2 * rows + 1) / size - 1) ** 2), rows
    points[:, 1] = rows / (size - 1) * np.ptp(points[:, 1])
    for _ in range(_ROUNDS):
        points[:, 0] = relaxed(points)[:, 0]
    x = points[:, 0] - points[:, 0].min()
    return x / max(x.max(), 0.5), rows


def spread(size: int, edges: list[tuple[int, int]]) -> Doubles:
    """Free points, about 1 apart where joined, with the longest axis upright."""
    return _settled(size, edges)[0]


def _settled(
    size: int, edges: list[tuple[int, int]]
) -> tuple[Doubles, Callable[[Doubles], Doubles]]:
    """The points, and the step that settled them."""
    wanted = _hops(size, edges)
    points = _projected(wanted)
    weight = (1 - np.eye(size)) / np.maximum(wanted, 1) ** 2
    inverse = np.linalg.pinv(np.diag(weight.sum(axis=1)) - weight)

    def relaxed(points: Doubles) -> Doubles:
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        push = weight * wanted / np.maximum(apart, 1e-9)
        return np.asarray(inverse @ (push.sum(axis=1)[:, None] * points - push @ points))

    for _ in range(_ROUNDS):
        points = relaxed(points)
    return points, relaxed


def _hops(size: int, edges: list[tuple[int, int]]) -> Doubles:
    """Separate pieces lie one step further apart than any two joined nodes."""
    hops = np.full((size, size), np.inf)
    for i, j in edges:
        hops[i, j] = hops[j, i] = 1
    np.fill_diagonal(hops, 0)
    for via in range(size):
        hops = np.minimum(hops, hops[:, via, None] + hops[via])
    return np.asarray(np.minimum(hops, hops[np.isfinite(hops)].max() + 1))


def _projected(distances: Doubles) -> Doubles:
    """Classical scaling, longest axis upright. The added ring parts nodes that are alike."""
    size = len(distances)
    centring = np.eye(size) - 1 / size
    values, vectors = np.linalg.eigh(-0.5 * centring @ distances**2 @ centring)
    angles = np.arange(size) * 2 * np.pi / size
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.asarray(vectors[:, -2:] * np.sqrt(np.maximum(values[-2:], 0)) + 0.2 * ring)
