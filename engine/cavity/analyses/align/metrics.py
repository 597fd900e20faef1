"""How good a map is, computed from the graphs as read and with none of the solver's code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from cavity.core.graph import Graph
from cavity.kernels.arrays import Ints


class Overlap:
    """Finds the edges of `target` under those of `source`: in the same direction and layer, if
    they have those."""

    def __init__(self, source: Graph, target: Graph) -> None:
        self.source, self.target = source, target
        self._layers = sorted({*source.layers, *target.layers})
        keys = self._keys(target.edges, target)
        self._order = np.argsort(keys)
        self._sorted = np.append(keys[self._order], np.iinfo(np.int64).max)

    def _keys(self, ends: Ints, graph: Graph) -> NDArray[np.int64]:
        first, second = ends.T
        if not graph.directed:
            first, second = np.minimum(first, second), np.maximum(first, second)
        keys = first.astype(np.int64) * (len(self.target.names) + 1) + second
        if graph.layer is not None:
            numbers = np.array([self._layers.index(name) for name in graph.layers])
            keys = keys * len(self._layers) + numbers[graph.layer]
        return np.asarray(keys)

    def conserved(self, mapping: Ints) -> tuple[NDArray[np.bool_], float]:
        """Which of the source's edges are conserved, and the score Σ w · w'."""
        keys = self._keys(mapping[self.source.edges], self.source)
        order, at = np.argsort(keys), np.empty_like(keys)
        at[order] = np.searchsorted(self._sorted, keys[order])  # far quicker in order
        kept = self._sorted[at] == keys
        products = self.source.weights[kept] * self.target.weights[self._order[at[kept]]]
        return kept, float(products.sum())

    def measures(self, mapping: Ints) -> dict[str, Any]:
        """The usual measures of a map, in which -1 is no partner. It must be injective."""
        size = len(self.source.names)
        used = np.zeros(len(self.target.names), bool)
        used[mapping[mapping >= 0]] = True
        if used.sum() != (mapping >= 0).sum():
            raise RuntimeError("The solver returned a map that is not one to one.")
        kept, score = self.conserved(mapping)
        count, edges = int(kept.sum()), len(kept)
        induced = int(used[self.target.edges].all(axis=1).sum())
        ends = self.source.edges[kept]
        common = sparse.coo_array((np.ones(count), (ends[:, 0], ends[:, 1])), shape=(size, size))
        piece = connected_components(common, directed=False)[1]
        piece_nodes, piece_edges = np.bincount(piece), np.bincount(piece[ends[:, 0]], None, size)
        lccs_nodes, lccs_edges = max(zip(piece_nodes.tolist(), piece_edges.tolist(), strict=False))
        return {
            "score": score,
            "conserved_edges": count,
            "source_edges": edges,
            "ec": count / max(edges, 1),
            "ics": count / max(induced, 1),
            "s3": count / max(edges + induced - count, 1),
            "lccs_nodes": lccs_nodes,
            "lccs_edges": lccs_edges,
        }


def accuracy(mapping: Ints, truth: Ints) -> float:
    """Of the source nodes that `truth` gives a partner, the share matched to one."""
    right = truth[mapping[truth[:, 0]] == truth[:, 1], 0]
    return len(right) / int(np.count_nonzero(np.bincount(truth[:, 0])))
