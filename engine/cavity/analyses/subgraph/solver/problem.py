"""A pattern and a graph as the searches see them: no names, no row order, no weights."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import sparse

from cavity.analyses.common.solver.rewiring import rewired
from cavity.analyses.common.solver.ties import Ties
from cavity.analyses.subgraph.solver.domains import domains
from cavity.analyses.subgraph.solver.plan import Adjacency, Plan, as_sets, good_order
from cavity.analyses.subgraph.solver.symmetry import once_each
from cavity.bp.all_candidates import FORBIDDEN, MOST_LEVELS
from cavity.bp.exclusion import ExclusionBP, memory_needed, sweep_work
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints, Rows, to_matrix, to_rows
from cavity.kernels.bits import Words

_MOST_BP_BYTES = 2**30
ANY = -1


def tie_costs(pattern: Ties, network: Ties, directed: bool, induced: bool) -> Ints:
    """[pattern's type, network's type]: the edges that are missing or, if induced, unwanted."""
    layers = max(pattern.arcs.shape[1], network.arcs.shape[1])
    wanted, present = (
        np.pad(arcs, ((0, 0), (0, layers - arcs.shape[1]), (0, 0))).reshape(len(arcs), -1) * 1
        for arcs in (pattern.arcs, network.arcs)
    )
    faults = wanted @ (1 - present).T + induced * (1 - wanted) @ present.T
    return np.ascontiguousarray(faults // (1 if directed else 2), np.int32)


@dataclass(frozen=True, eq=False)
class Problem:
    ties: Ints
    """For each two nodes of the pattern, the type of their tie as seen from the first."""
    network: Ties
    costs: Ints
    labels: Ints
    """By node of the pattern; `ANY` takes an image of any label."""
    network_labels: Ints
    monitor: Monitor
    known_symmetry: tuple[Plan, int] | None = None

    @property
    def size(self) -> int:
        return len(self.ties)

    @cached_property
    def pattern(self) -> Adjacency:
        return self.ties > 0

    @property
    def edges(self) -> int:
        return int(self.costs[self.ties, 0].sum()) // 2

    @cached_property
    def graph(self) -> Rows:
        """Values are types of tie."""
        return self.network.rows()

    @property
    def skeleton(self) -> Rows:
        return self.graph._replace(value=np.ones_like(self.graph.value))

    @cached_property
    def fitting(self) -> Adjacency:
        """[node of the graph, node of the pattern]: whether their labels agree."""
        return np.asarray((self.network_labels[:, None] == self.labels) | (self.labels == ANY))

    @property
    def is_clique(self) -> bool:
        """And nothing more: no label, direction or layer tells nodes or edges apart."""
        plain = self.costs.tolist()[1:] == [[1, 0]] and (self.labels == ANY).all()
        return bool(plain and self.pattern.sum() == self.size * (self.size - 1))

    @cached_property
    def domains(self) -> Adjacency:
        return domains(self.ties, self.costs, self.graph, self.fitting, self.monitor.should_stop)

    @cached_property
    def _symmetry(self) -> tuple[Plan, int]:
        if self.known_symmetry:
            return self.known_symmetry
        order = good_order(self.pattern, self.graph, self.domains.sum(axis=0).astype(float))
        return once_each(self.ties, self.labels, self.costs, order)

    @property
    def plan(self) -> Plan:
        return self._symmetry[0]

    @property
    def automorphisms(self) -> int:
        return self._symmetry[1]

    @cached_property
    def allowed(self) -> Words:
        """The domains by place of the plan."""
        return as_sets(self.domains[:, self.plan.order])

    def shuffled(self, rng: np.random.Generator) -> Self:
        """In a random network where each node has as many ties of each type to each label."""
        network = rewired(self.network, self.network_labels, rng, self.monitor.should_stop)
        return replace(self, network=network, known_symmetry=self._symmetry)

    @cached_property
    def _source(self) -> Rows:
        """The type of each tie as seen from its column, and −1 where there must be none."""
        gaps = ~self.pattern & ~np.eye(self.size, dtype=bool) & self.costs[0].any()
        return to_rows(sparse.csr_array(self.ties.T.astype(float) - gaps))

    @property
    def bp_work(self) -> int:
        return sweep_work(self._source, self.graph)

    def bp(self, rng: np.random.Generator, *, within_domains: bool) -> ExclusionBP | None:
        """A fresh run, or None if its messages would take too much memory."""
        source, most = self._source, min(_MOST_BP_BYTES, self.monitor.memory_limit // 2)
        costs = self.costs[np.unique(source.value).astype(int).clip(0)]
        alike, kind = np.unique(costs[:, 1:], axis=1, return_inverse=True)
        if memory_needed(source, self.graph) > most or max(alike.shape) > MOST_LEVELS:
            return None
        if alike.size:
            kinds = kind.ravel()[self.graph.value.astype(np.int32) - 1].astype(np.float32)
            costs = np.column_stack([costs[:, 0], alike])
            bp = ExclusionBP(source, self.graph._replace(value=kinds), rng, costs)
        else:
            bp = ExclusionBP(source._replace(value=np.sign(source.value)), self.skeleton, rng)
        possible = self.domains if within_domains else self.fitting
        if possible.any(axis=0).all():
            bp.field[~possible.T] = FORBIDDEN
        return bp

    def faults(self, mapping: Ints) -> Ints:
        """For each pair of the pattern, the edges that a map gets wrong; 2 for a wrong label."""
        found = to_matrix(self.graph)[mapping][:, mapping].toarray().astype(np.int32)
        wrong = ~self.fitting[mapping, np.arange(self.size)]
        return np.asarray(self.costs[self.ties, found] + 2 * np.diag(wrong))
