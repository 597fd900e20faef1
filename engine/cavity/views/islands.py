"""Where to draw many small graphs at once, each by itself, in rows."""

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Doubles
from cavity.views.models import Edge, Role
from cavity.views.positions import spread

MOST_MODULES = 500
_MOST_NODES, _MOST_EDGES = 1500, 6000
_MOST_SPREAD = 150
_ASPECT = 1.6

# In pixels. The gap leaves room for a title.
_STEP, _GAP, _LEAST_WIDTH = 26, 70, 110


def drawn_modules(
    modules: list[tuple[list[int], int]], ends: NDArray[np.integer], size: int
) -> tuple[dict[int, tuple[float, float]], list[Edge]]:
    """Places and edges for the nodes of as many of the first modules as a browser draws with ease.

    A module is its nodes, which are numbered below `size`, and its number of edges.
    """
    drawn: list[list[int]] = []
    nodes = edges = 0
    for members, links in modules:
        nodes, edges = nodes + len(members), edges + links
        if drawn and (nodes > _MOST_NODES or edges > _MOST_EDGES):
            break
        drawn.append(members[:_MOST_NODES])
    order, sizes = [node for own in drawn for node in own], list(map(len, drawn))
    place = np.full(size, -1)
    place[order] = np.arange(len(order))
    ends = ends[place[ends].min(axis=1) >= 0]
    island = np.repeat(np.arange(len(drawn)), sizes)[place[ends]]
    inner = island[:, 0] == island[:, 1]
    points = _islands(sizes, place[ends[inner]]).round(1).tolist()
    roles: tuple[Role, Role] = "context", "main"
    first = np.argsort(~inner, kind="stable")[:_MOST_EDGES]
    return {node: (x, y) for node, (x, y) in zip(order, points, strict=True)}, [
        Edge(source=str(u), target=str(v), role=roles[own])
        for (u, v), own in zip(ends[first].tolist(), inner[first].tolist(), strict=True)
    ]


def _islands(sizes: list[int], ends: NDArray[np.integer]) -> Doubles:
    """A point for each node. Nodes are numbered island by island, and no edge joins two islands."""
    starts, shapes = np.cumsum([0, *sizes]), []
    for start, size in zip(starts.tolist(), sizes, strict=False):
        own = ends[(ends[:, 0] >= start) & (ends[:, 0] < start + size)] - start
        shapes.append(_shape(size, [(i, j) for i, j in own.tolist()]))
    boxes = np.array([np.maximum(shape.max(axis=0), (_LEAST_WIDTH, 0)) + _GAP for shape in shapes])
    if not shapes:
        return np.zeros((0, 2))
    widths = np.sqrt(boxes.prod(axis=1).sum()) * np.linspace(1, 2.2, 13)
    corners = min(
        (_in_rows(boxes, width) for width in widths),
        key=lambda own: ((own + boxes).max(axis=0) / (_ASPECT, 1)).max(),
    )
    corners[:, 0] += (boxes[:, 0] - [shape[:, 0].max() for shape in shapes]) / 2
    return np.vstack([shape + corner for shape, corner in zip(shapes, corners, strict=True)])


def _in_rows(boxes: Doubles, width: float) -> Doubles:
    """Each box's upper left corner."""
    corners, x, y, height = [], 0.0, 0.0, 0.0
    for across, down in boxes.tolist():
        if x and x + across > width:
            x, y, height = 0, y + height, 0
        corners.append((x, y))
        x, height = x + across, max(height, down)
    return np.array(corners, float)


def _shape(size: int, edges: list[tuple[int, int]]) -> Doubles:
    """Lying on its long side, from the origin. A large one is a sunflower."""
    if size <= _MOST_SPREAD:
        points = spread(size, edges)[:, ::-1]
    else:
        angles = np.arange(size) * np.pi * (3 - np.sqrt(5))
        points = np.sqrt(np.arange(size))[:, None] * np.column_stack(
            [np.cos(angles), np.sin(angles)]
        )
    points = points - points.min(axis=0)
    return np.asarray(points * 1.3 * _STEP * np.sqrt(size) / points.max())
