"""Where to draw many small graphs at once, each by itself, in rows."""

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Doubles
from cavity.views.positions import spread

_MOST_SPREAD = 150
_ASPECT = 1.5

# In pixels. The gap leaves room for a title.
_STEP, _GAP, _LEAST_WIDTH = 26, 70, 110


def islands(sizes: list[int], ends: NDArray[np.integer]) -> Doubles:
    """A point for each node. Nodes are numbered island by island, and no edge joins two islands."""
    starts, shapes = np.cumsum([0, *sizes]), []
    for start, size in zip(starts.tolist(), sizes, strict=False):
        own = ends[(ends[:, 0] >= start) & (ends[:, 0] < start + size)] - start
        shapes.append(_shape(size, [(i, j) for i, j in own.tolist()]))
    boxes = np.array([np.maximum(shape.max(axis=0), (_LEAST_WIDTH, 0)) + _GAP for shape in shapes])
    width = np.sqrt(_ASPECT * 1.3 * sum(across * down for across, down in boxes))
    x = y = height = 0.0
    for shape, (across, down) in zip(shapes, boxes, strict=True):
        if x and x + across > width:
            x, y, height = 0, y + height, 0
        shape += (x + (across - shape[:, 0].max()) / 2, y)
        x, height = x + across, max(height, down)
    return np.vstack([np.zeros((0, 2)), *shapes])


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
