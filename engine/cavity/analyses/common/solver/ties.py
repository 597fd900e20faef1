"""A directed or layered graph as one tie for each joined pair, of a numbered type."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.kernels.arrays import Ints, Rows, to_rows


class Ties(NamedTuple):
    nodes: int
    pairs: Ints
    types: Ints  # of each pair, seen from its first node
    arcs: NDArray[np.bool_]  # (type, layer, 2): is there an edge out, and one back? Type 0 has none
    reverse: Ints  # by type: the same tie, seen from its other end

    def rows(self) -> Rows:
        """Each tie from both ends, with its type as the value."""
        ends = np.vstack([self.pairs, self.pairs[:, ::-1]]).T
        types = np.concatenate([self.types, self.reverse[self.types]])
        from scipy import sparse

        return to_rows(sparse.csr_array((types, tuple(ends)), shape=(self.nodes, self.nodes)))


def tied(nodes: int, edges: Ints, layer: Ints | None, directed: bool) -> tuple[Ties, Ints]:
    """The ties of distinct edges, in order of their lower and higher node, and each edge's tie.

    An edge without direction runs both ways. Types are numbered whatever the order of the nodes.
    """
    keys = edges.min(axis=1).astype(np.int64) * nodes + edges.max(axis=1)
    keys, tie = np.unique(keys, return_inverse=True)
    layer = np.zeros(len(edges), np.int32) if layer is None else layer
    layers, back = int(layer.max(initial=0)) + 1, edges[:, 0] > edges[:, 1]
    # A row for no tie, then one for each tie from either end; its type is refined layer by layer.
    types, arcs = np.zeros(1 + 2 * len(keys), np.int64), np.zeros((1, layers, 2), bool)
    for at in range(layers):
        own, types = layer == at, 4 * types
        for end, against in ((1, back), (1 + len(keys), ~back)):
            np.add.at(types, end + tie[own], 1 + against[own] if directed else 3)
        met = np.flatnonzero(np.bincount(types))
        types, arcs = np.searchsorted(met, types), arcs[met // 4]
        arcs[:, at, 0], arcs[:, at, 1] = met & 1, met & 2
    reverse = np.zeros(len(arcs), np.int32)
    reverse[types[1:]] = np.roll(types[1:], len(keys))
    pairs = np.column_stack(np.divmod(keys, max(nodes, 1))).astype(np.int32)
    ties = Ties(nodes, pairs, types[1 : 1 + len(keys)].astype(np.int32), arcs, reverse)
    return ties, tie.astype(np.int32)
