"""Turn a task into the likelihood's anonymous evidence, and its beliefs back."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cavity.analyses.align.solver.likelihood.evidence import Attribute, Evidence, Web
from cavity.analyses.align.solver.likelihood.posterior import Opinion
from cavity.analyses.align.solver.likelihood.units import ranked_together
from cavity.analyses.align.task import Task
from cavity.analyses.common.anonymity import anonymous_order
from cavity.core.graph import Graph
from cavity.kernels.arrays import Ints, Rows


class Framing:
    """Messages run along the graph with fewer edges, even if it has more nodes."""

    opinions_per_chain = 1

    def __init__(self, task: Task, listed_only: bool, rng: np.random.Generator) -> None:
        self._shape = len(task.source.names), len(task.target.names)
        self._turned = len(task.source.edges) > len(task.target.edges)
        step = -1 if self._turned else 1
        graphs = (task.source, task.target)[::step]
        self._orders = [anonymous_order(graph, rng) for graph in graphs]
        self._places = places = [np.argsort(order).astype(np.int32) for order in self._orders]
        layers = sorted({*graphs[0].layers, *graphs[1].layers})
        ours, theirs = ranked_together(
            *(_web(*each, layers) for each in zip(graphs, places, strict=True))
        )

        def placed(pairs: Ints) -> tuple[Ints, Ints]:
            first, second = pairs.T[::step]
            return places[0][first], places[1][second]

        def ordered(one: Attribute) -> Attribute:
            first, second = (one.ours, one.theirs)[::step]
            return replace(one, ours=first[self._orders[0]], theirs=second[self._orders[1]])

        known = np.full(ours.size, -1, np.int32)
        np.put(known, *placed(task.known))
        similarity = None
        if len(task.scores):
            entries = task.scores, placed(task.similar)
            similarity = sparse.csr_array(entries, shape=(ours.size, theirs.size))
        attributes, same = tuple(map(ordered, task.attributes)), task.same and ordered(task.same)
        self.evidence = Evidence(ours, theirs, known, similarity, listed_only, attributes, same)

    def inward(self, mapping: Ints) -> Ints:
        """A map of the task, as a chain takes it."""
        nodes = np.flatnonzero(mapping >= 0)
        first, second = (nodes, mapping[nodes])[:: -1 if self._turned else 1]
        start = np.full(self.evidence.source.size, -1, np.int32)
        start[self._places[0][first]] = self._places[1][second]
        return start

    def outward(self, start: Ints) -> Ints:
        nodes = np.flatnonzero(start >= 0)
        ends = self._orders[0][nodes], self._orders[1][start[nodes]]
        mapping = np.full(self._shape[0], -1, np.int32)
        first, second = ends[:: -1 if self._turned else 1]
        mapping[first] = second
        return mapping

    def opinions(self, opinion: Opinion) -> list[Opinion]:
        """A chain's, about the task."""
        rows, columns = opinion.beliefs[self._places[0]], self._orders[1]
        beliefs = sparse.csr_array((rows.data, columns[rows.indices], rows.indptr), rows.shape)
        own = Opinion(beliefs, opinion.alone[self._places[0]])
        return [own.capped().transposed() if self._turned else own]

    def survival(self, shares: tuple[float, float]) -> tuple[float, float]:
        """Of the task's source and target."""
        return (shares[1], shares[0]) if self._turned else shares


def _web(graph: Graph, place: Ints, layers: list[str]) -> Web:
    """An edge of weight 0 is no edge."""
    size, real = len(place), graph.weights != 0
    u, v = place[graph.edges[real]].astype(np.int64).T
    keys = np.concatenate([u * size + v, v * size + u])
    shape = max(len(layers), 1), 1 + graph.directed
    if shape == (1, 1) and (graph.weights[real] == graph.weights[real][:1]).all():
        keys.sort()
        weights = np.broadcast_to(graph.weights[real][:1].sum(), (len(keys), 1, 1))
    else:
        keys, entry = np.unique(keys, return_inverse=True)
        layer = 0
        if graph.layer is not None:
            layer = np.array([layers.index(name) for name in graph.layers])[graph.layer[real]]
        weights = np.full((len(keys), *shape), np.nan)
        weights[entry[: len(u)], layer, 0] = graph.weights[real]
        weights[entry[len(u) :], layer, -1] = graph.weights[real]
    start = np.searchsorted(keys, np.arange(size + 1) * size).astype(np.int32)
    return Web(Rows(start, (keys % size).astype(np.int32), np.ones(len(keys), np.float32)), weights)
