"""A pattern and a graph as the searches see them: no names, no row order, no weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cavity.analyses.subgraph.solver.domains import domains
from cavity.analyses.subgraph.solver.plan import Adjacency, Plan, as_sets, good_order
from cavity.analyses.subgraph.solver.symmetry import once_each
from cavity.bp.all_candidates import FORBIDDEN
from cavity.bp.exclusion import ExclusionBP, memory_needed, sweep_work
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints, Rows, to_matrix, to_rows
from cavity.kernels.bits import Words

_MOST_BP_BYTES = 2**30


@dataclass(frozen=True, eq=False)
class Problem:
    pattern: Adjacency
    graph: Rows
    induced: bool
    monitor: Monitor

    @property
    def size(self) -> int:
        return len(self.pattern)

    @property
    def is_clique(self) -> bool:
        return bool(self.pattern.sum() == self.size * (self.size - 1))

    @cached_property
    def domains(self) -> Adjacency:
        return domains(self.pattern, self.graph, self.monitor.should_stop)

    @cached_property
    def _symmetry(self) -> tuple[Plan, int]:
        order = good_order(self.pattern, self.graph, self.domains.sum(axis=0).astype(float))
        return once_each(self.pattern, order, self.induced)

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

    @cached_property
    def _source(self) -> Rows:
        gaps = ~self.pattern & ~np.eye(self.size, dtype=bool) & self.induced
        return to_rows(sparse.csr_array(self.pattern.astype(float) - gaps))

    @property
    def bp_work(self) -> int:
        return sweep_work(self._source, self.graph)

    def bp(self, rng: np.random.Generator, *, within_domains: bool) -> ExclusionBP | None:
        """A fresh run, or None if its messages would take too much memory."""
        most = min(_MOST_BP_BYTES, self.monitor.memory_limit // 2)
        if memory_needed(self._source, self.graph) > most:
            return None
        bp = ExclusionBP(self._source, self.graph, rng)
        if within_domains and self.domains.any(axis=0).all():
            bp.field[~self.domains.T] = FORBIDDEN
        return bp

    def faults(self, mapping: Ints) -> Adjacency:
        """The pairs of the pattern that this map gets wrong."""
        found = to_matrix(self.graph)[mapping][:, mapping].toarray() != 0
        return (self.pattern != found) & (self.pattern | self.induced)  # type: ignore[no-any-return]
