"""The undirected, weighted graph that every analysis works on."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from cavity.core.text import counted
from cavity.kernels.arrays import Doubles, Ints


@dataclass(frozen=True, eq=False)
class Graph:
    """Named nodes, and each edge once as (lower index, higher index)."""

    names: tuple[str, ...]
    edges: Ints
    weights: Doubles
    notes: tuple[str, ...] = ()

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """The symmetric matrix of weights. An edge of weight 0 is a stored zero."""
        low, high = self.edges.T
        ends = (np.concatenate([low, high]), np.concatenate([high, low]))
        size = len(self.names)
        return sparse.csr_array((np.tile(self.weights, 2), ends), shape=(size, size))

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def neighbours(self, node: int) -> list[int]:
        start, end = self.adjacency.indptr[node : node + 2]
        return [int(other) for other in self.adjacency.indices[start:end]]

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=len(self.names)).astype(np.int32)


def build_graph(
    names: Sequence[str],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike,
    notes: Sequence[str] = (),
) -> Graph:
    """Drop self-loops, merge repeated and reversed edges, and note having done so.

    Of an edge's several weights the strongest is kept, so the order of rows does not matter.
    """
    keys = np.minimum(sources, targets).astype(np.int64) << 32
    keys |= np.maximum(sources, targets).astype(np.int32, copy=False)
    values = np.asarray(weights, dtype=np.float64)
    notes = list(notes)
    proper = np.not_equal(sources, targets)
    if loops := int((~proper).sum()):
        notes.append(f"Dropped {counted(loops, 'self-loop')}; the nodes stay.")
        keys, values = keys[proper], values[proper]
    if (values != values[:1]).any():
        values = values[np.argsort(keys)]
    keys.sort()

    first = np.ones(len(keys), bool)
    first[1:] = keys[1:] != keys[:-1]
    keys, kept = keys[first], values[first]
    if repeats := len(first) - len(keys):
        notes.append(f"Merged {counted(repeats, 'repeated or reversed edge')}.")
        differing = np.flatnonzero(~first[1:] & (values[1:] != values[:-1])) + 1
        if len(differing):
            notes.append("Where repeats differ in weight, the one furthest from zero is kept.")
            edge = np.cumsum(first, dtype=np.int32)[differing] - 1
            lowest = kept.copy()
            np.minimum.at(lowest, edge, values[differing])
            np.maximum.at(kept, edge, values[differing])
            kept = np.where(-lowest > kept, lowest, kept)
    edges = np.empty((len(keys), 2), np.int32)
    edges[:, 0], edges[:, 1] = keys >> 32, keys & (2**31 - 1)
    return Graph(tuple(names), edges, kept, tuple(notes))


def ring(size: int, step: int = 1) -> Graph:
    """Each node joined to the one `step` further on: a small input for compiling kernels."""
    nodes = np.arange(size)
    return build_graph([str(node) for node in nodes], nodes, (nodes + step) % size, np.ones(size))
