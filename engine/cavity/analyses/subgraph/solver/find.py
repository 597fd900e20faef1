"""The search for one copy: BP proposes, then exact and beam search take turns."""

import math
from itertools import count

import numpy as np

from cavity.analyses.clique.solver.densest import default_beta
from cavity.analyses.clique.solver.search import CliqueSearch
from cavity.analyses.common.solver.budget import ROUND, Budget
from cavity.analyses.common.solver.stages import BP, EXACT, LOCAL, STAGES
from cavity.analyses.subgraph.solver.beam import beam_search
from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.problem import Problem
from cavity.bp.assignment import rounded
from cavity.bp.fixing import Fixing, maps
from cavity.kernels.arrays import Floats, Ints

_WIDEST = 2**18
_PATIENCE = 1 / 3  # of the budget, spent without gain once no exact copy can exist


class Finder:
    """Holds the map with the fewest faults, and whether a copy is known not to exist."""

    def __init__(
        self,
        problem: Problem,
        beta: float | None,
        fixing: Fixing,
        rng: np.random.Generator,
        budget: Budget,
    ) -> None:
        self._problem, self._fixing, self._rng, self._budget = problem, fixing, rng, budget
        self._beta = beta
        self.mapping = np.arange(problem.size, dtype=np.int32)
        self.faults = math.inf
        self.found_by = BP
        self.none = not problem.domains.any(axis=0).all()
        self.beliefs: Floats | None = None
        self._last_gain = 0

    @property
    def optimal(self) -> bool:
        return self.faults <= self.none

    def _done(self) -> bool:
        return self.optimal or self._budget.over()

    def _offer(self, mapping: Ints, stage: str) -> None:
        problem = self._problem
        faults = int(problem.faults(mapping).sum()) // 2
        better = faults < self.faults
        if faults <= self.faults:
            self.mapping, self.faults = mapping, faults
        if better:
            self.found_by, self._last_gain = stage, self._budget.spent
        score = problem.edges - self.faults
        self._budget.report(STAGES[stage], news=better, matched_edges=score)

    def _temperature(self) -> float:
        """β: infinite while a copy may exist, unless the user chose one."""
        return self._beta or (default_beta(self._problem.skeleton) if self.none else math.inf)

    def believe(self) -> None:
        """Plain BP, whose beliefs are shown, proposed, and order the exact search."""
        problem = self._problem
        bp = problem.bp(self._rng, within_domains=not self.none)
        if bp is None:
            self._offer(beam_search(problem, 16, None, self._rng, self._budget), LOCAL)
            return
        for _ in range(int(np.clip(ROUND // bp.work, 3, 12))):
            bp.sweep(self._temperature(), 0.0, 0.2, self._budget.over)
            self._budget.spent += bp.work
        self.beliefs, targets = bp.beliefs(), problem.graph.size
        self._offer(rounded(bp.likeliest(problem.size), targets), BP)

    def run_bp(self, tries: int) -> None:
        for _ in range(tries):
            bp = None if self._done() else self._problem.bp(self._rng, within_domains=not self.none)
            if bp is None:
                return
            for mapping in maps(bp, self._temperature(), self._fixing, 80, self._rng, self._done):
                self._budget.spent += bp.work + 500_000
                self._offer(mapping, BP)

    def run(self) -> None:
        problem, budget = self._problem, self._budget
        if problem.is_clique and not self.none and not self._done():
            self._as_clique()
        roots = np.arange(problem.graph.size, dtype=np.int32)
        if self.beliefs is not None:
            roots = roots[np.argsort(-self.beliefs[problem.plan.order[0]], kind="stable")]
        matcher = Matcher(problem.graph, problem.plan, problem.allowed, roots)
        work, width = 2 * ROUND, 256
        for turn in count():
            self._match(matcher, work)
            idle = budget.spent - self._last_gain > _PATIENCE * budget.work
            if self._done() or (self.none and idle and budget.monitor.time_limit is None):
                return
            before = budget.spent
            self._offer(beam_search(problem, width, None, self._rng, budget), LOCAL)
            for _ in range(4):
                if not self._done():
                    mended = beam_search(problem, width // 8, self.mapping, self._rng, budget)
                    self._offer(mended, LOCAL)
            if turn == 2 and 80 * problem.bp_work < budget.work / 8:
                self.run_bp(1)
            # An order that meets a missing edge early fails at any width, so try several of each.
            work, width = budget.spent - before, min(int(1.3 * width), _WIDEST)

    def _match(self, matcher: Matcher, work: int) -> None:
        budget = self._budget
        end = budget.spent + work
        while budget.spent < end and not self.none and not self._done():
            budget.spent += matcher.advance(ROUND // 4, budget.monitor, until_kept=True)
            copy = matcher.copy
            self.none = copy is None and matcher.finished
            self._offer(self.mapping if copy is None else copy, EXACT)

    def _as_clique(self) -> None:
        """The clique search has far stronger bounds. What it finds is also a good partial copy."""
        problem = self._problem
        search = CliqueSearch(problem.graph, problem.size, self._fixing, self._rng, self._budget)
        search.run(settle_only=True)
        self.none = search.upper_bound < problem.size
        nodes = search.clique[: problem.size].tolist()
        start, column, _ = problem.graph
        while len(nodes) < problem.size:
            around = np.concatenate([column[start[node] : start[node + 1]] for node in nodes])
            links = np.bincount(around, minlength=problem.graph.size)
            links[nodes] = -1
            nodes.append(int(links.argmax()))
        self._offer(np.array(nodes, np.int32), search.found_by)
