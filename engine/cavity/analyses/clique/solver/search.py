"""The search for a clique: BP proposes, then local and exact search take turns."""

import numpy as np

from cavity.analyses.clique.solver.cores import colouring, peel, recoloured
from cavity.analyses.clique.solver.exact import ExactSearch
from cavity.analyses.clique.solver.local import LocalSearch
from cavity.analyses.clique.solver.proposals import pairwise_proposal, symmetric_proposal
from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.common.solver.stages import BP, EXACT, LOCAL, STAGES
from cavity.bp.fixing import Fixing
from cavity.kernels.arrays import Ints, Rows, to_matrix, to_rows

_MOST_PAIRWISE_BYTES = 2**29
_EVEN_SHARE_AFTER = 4e9  # a proof that takes this much work may never come


class CliqueSearch:
    """Holds the best clique and the best upper bound. It ends early at `wanted` nodes, if given."""

    def __init__(
        self,
        graph: Rows,
        wanted: int | None,
        fixing: Fixing,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        self._wanted, self._fixing, self._rng, self._budget = wanted, fixing, rng, budget
        self._order, self._cores = peel(graph)
        self._graph = to_rows(to_matrix(graph)[self._order][:, self._order])
        self._colours = colouring(self._graph, np.arange(graph.size, dtype=np.int32))
        self._best = np.zeros(0, np.int32)
        self.found_by = BP
        self.upper_bound = int(self._colours.max())

    @property
    def clique(self) -> Ints:
        return self._order[self._best]

    @property
    def _goal(self) -> int:
        return min(self.upper_bound, self._wanted or self.upper_bound)

    def _done(self) -> bool:
        return len(self._best) >= self._goal or self._budget.over()

    def _offer(self, clique: Ints, stage: str) -> bool:
        better = len(clique) > len(self._best)
        if better:
            self._best, self.found_by = clique, stage
        self._budget.report(
            STAGES[stage], news=better, size=len(self._best), upper_bound=self.upper_bound
        )
        return better

    def _cut(self) -> bool:
        """Drop the nodes whose core number rules out a larger clique. They are numbered last."""
        kept = max(int((self._cores >= len(self._best)).sum()), int(self._best.max()) + 1)
        if kept > 0.8 * self._graph.size:
            return False
        self._graph = to_rows(to_matrix(self._graph)[:kept, :kept])
        self._colours = self._colours[:kept]
        return True

    def _propose(self, sweeps: int) -> bool:
        size = min(max(len(self._best) + 1, 4), self._goal)
        found = symmetric_proposal(self._graph, size, self._fixing, sweeps, self._rng, self._budget)
        better = self._offer(found if len(found) else np.zeros(1, np.int32), BP)
        self._cut()
        return better

    def run_bp(self, tries: int) -> None:
        """BP alone, until `tries` runs in a row fail to improve, or until the time limit."""
        self._propose(24)
        failures = 0
        while not self._done() and (failures < tries or self._budget.monitor.time_limit):
            size = len(self._best) + 1
            better = self._propose(100)
            fits = min(_MOST_PAIRWISE_BYTES, self._budget.monitor.memory_limit // 2)
            if not better and 4 * size * (size + 3) * self._graph.size < fits:
                found = pairwise_proposal(
                    self._graph, size, self._fixing, 200, self._rng, self._budget
                )
                better = self._offer(found, BP)
            failures = 0 if better else failures + 1

    def run(self, *, settle_only: bool = False) -> None:
        """With `settle_only`, also stop once a clique of the wanted size is ruled out."""
        self._propose(12)
        if not self._done():
            self._propose(24)
        local, exact = LocalSearch(self._graph, self._best, self._rng), None
        work, began = ROUND // 32, self._budget.spent
        while not self._done():
            spent = self._budget.spent - began
            share = work if spent == 0 else int(work * min(0.1 + spent / _EVEN_SHARE_AFTER, 1))
            self._offer(local.advance(share, self._goal), LOCAL)
            self._budget.spent += share
            if self._cut():
                local = LocalSearch(self._graph, self._best, self._rng)
            if 40 * len(self._graph.column) < work:
                self._colours = recoloured(self._graph, self._colours, self._rng)
                self._bound(int(self._colours.max()))
            if self._done():
                break
            # A wanted size is settled first: that prunes far more than beating the best would.
            settling = self._wanted is not None and self._wanted <= self.upper_bound
            if settle_only and not settling:
                break
            beat = self._goal - 1 if settling else len(self._best)
            if exact is None or exact.beat > beat:
                exact = ExactSearch(self._graph, beat)
            exact.beat = beat
            found, done = exact.advance(work, self._budget.monitor)
            self._budget.spent += done
            self._bound(exact.upper_bound)
            self._offer(found, EXACT)
            work = min(2 * work, ROUND)

    def _bound(self, size: int) -> None:
        """Take a bound on the cliques of the graph as cut down."""
        self.upper_bound = min(self.upper_bound, max(size, len(self._best)))
