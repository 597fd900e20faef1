"""The weighted graph that every analysis works on."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from cavity.core.notes import Noted
from cavity.core.text import counted
from cavity.kernels.arrays import Doubles, Ints


@dataclass(frozen=True, eq=False)
class Graph(Noted):
    """Named nodes, and each edge once: as (lower index, higher index), or if `directed` as
    (source, target). With `layers`, two nodes may be joined once in each.

    `adjacency`, `degrees` and `neighbours` are always those of the `simple` graph.
    """

    names: tuple[str, ...]
    edges: Ints
    weights: Doubles
    notes: tuple[str, ...] = ()
    directed: bool = field(default=False, kw_only=True)
    layers: tuple[str, ...] = field(default=(), kw_only=True)
    """The kinds of edge, sorted; empty if edges have none."""
    layer: Ints | None = field(default=None, kw_only=True, repr=False)
    """For each edge, its index in `layers`."""
    objects: tuple[Hashable, ...] | None = field(default=None, kw_only=True, repr=False)
    """The caller's own nodes, if the graph was made from a Python object."""
    labels: tuple[str, ...] | None = field(default=None, kw_only=True, repr=False)
    """Gene or display names, if the file gives any; a node without one has its name here."""
    suggests_direction: bool = field(default=False, kw_only=True, repr=False)
    """Whether the input declares or suggests that its edges have a direction."""

    @cached_property
    def simple(self) -> "Graph":
        """Without direction or layers: each joined pair once, with its strongest weight."""
        if not (self.directed or self.layers):
            return self
        edges, weights, _ = _merged(_keys(self.edges[:, 0], self.edges[:, 1], False), self.weights)
        return replace(self, edges=edges, weights=weights, directed=False, layers=(), layer=None)

    @cached_property
    def adjacency(self) -> sparse.csr_array:
        """The symmetric matrix of weights. An edge of weight 0 is a stored zero."""
        low, high = self.simple.edges.T
        ends = (np.concatenate([low, high]), np.concatenate([high, low]))
        size = len(self.names)
        return sparse.csr_array((np.tile(self.simple.weights, 2), ends), shape=(size, size))

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: at for at, name in enumerate(self.names)}

    def neighbours(self, node: int) -> list[int]:
        start, end = self.adjacency.indptr[node : node + 2]
        return [int(other) for other in self.adjacency.indices[start:end]]

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.simple.edges.ravel(), minlength=len(self.names)).astype(np.int32)


def build_graph(
    names: Sequence[str],
    sources: ArrayLike,
    targets: ArrayLike,
    weights: ArrayLike,
    notes: Sequence[str] = (),
    *,
    directed: bool = False,
    layers: Sequence[str] = (),
    layer: ArrayLike | None = None,
) -> Graph:
    """Drop self-loops, merge repeated edges, and note having done so.

    Of an edge's several weights the strongest is kept, so the order of rows does not matter.
    `layer` gives each row's index in `layers`.
    """
    keys = _keys(sources, targets, directed)
    values = np.asarray(weights, dtype=np.float64)
    notes = list(notes)
    proper = np.not_equal(sources, targets)
    if loops := int((~proper).sum()):
        notes.append(f"Dropped {counted(loops, 'self-loop')}; the nodes stay.")
        keys, values = keys[proper], values[proper]
    kept_layer = None
    if layers:
        own = np.asarray(layer)[proper]
        by_name = sorted(range(len(layers)), key=layers.__getitem__)
        parts = [_merged(keys[own == at], values[own == at]) for at in by_name]
        edges, kept = (np.concatenate([part[at] for part in parts]) for at in (0, 1))
        differ = any(part[2] for part in parts)
        sizes = [len(part[0]) for part in parts]
        kept_layer = np.repeat(np.arange(len(layers), dtype=np.int32), sizes)
    else:
        edges, kept, differ = _merged(keys, values)
    if repeats := len(keys) - len(edges):
        what = "repeated edge" if directed else "repeated or reversed edge"
        notes.append(f"Merged {counted(repeats, what)}.")
    if differ:
        notes.append("Where repeats differ in weight, the one furthest from zero is kept.")
    return Graph(
        tuple(names),
        edges,
        kept,
        tuple(notes),
        directed=directed,
        layers=tuple(sorted(layers)),
        layer=kept_layer,
    )


def _keys(sources: ArrayLike, targets: ArrayLike, directed: bool) -> NDArray[np.int64]:
    first = np.asarray(sources) if directed else np.minimum(sources, targets)
    second = np.asarray(targets) if directed else np.maximum(sources, targets)
    keys = first.astype(np.int64) << 32
    keys |= second.astype(np.int32, copy=False)
    return keys


def _merged(keys: NDArray[np.int64], values: Doubles) -> tuple[Ints, Doubles, bool]:
    """Each distinct edge, its strongest weight, and whether any had several. Sorts `keys`."""
    if (values != values[:1]).any():
        values = values[np.argsort(keys)]
    keys.sort()
    first = np.ones(len(keys), bool)
    first[1:] = keys[1:] != keys[:-1]
    keys, kept = keys[first], values[first]
    differing = np.flatnonzero(~first[1:] & (values[1:] != values[:-1])) + 1
    if len(differing):
        edge = np.cumsum(first, dtype=np.int32)[differing] - 1
        lowest = kept.copy()
        np.minimum.at(lowest, edge, values[differing])
        np.maximum.at(kept, edge, values[differing])
        kept = np.where(-lowest > kept, lowest, kept)
    edges = np.empty((len(keys), 2), np.int32)
    edges[:, 0], edges[:, 1] = keys >> 32, keys & (2**31 - 1)
    return edges, kept, bool(len(differing))


def ring(size: int, step: int = 1) -> Graph:
    """Each node joined to the one `step` further on: a small input for compiling kernels."""
    nodes = np.arange(size)
    return build_graph([str(node) for node in nodes], nodes, (nodes + step) % size, np.ones(size))
