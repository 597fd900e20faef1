"""The exact search for a larger clique, shared out among a fixed number of lanes."""

import numpy as np
from scipy import sparse

from cavity.analyses.clique.solver.cores import colouring
from cavity.analyses.clique.solver.exact_kernel import BEAT, FOUND, ROOT, advance, new_stack
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Ints, Rows, to_matrix, to_rows

_LANES = 8


class ExactSearch:
    """Looks for cliques of more than `beat` nodes in a graph numbered from its innermost core."""

    def __init__(self, graph: Rows, beat: int) -> None:
        self.beat = beat
        self._lower = to_rows(sparse.tril(to_matrix(graph), format="csr"))
        widest = int(np.diff(self._lower.start).max())
        self._stacks = [new_stack(graph.size, widest, graph.size - 1 - k) for k in range(_LANES)]
        colours = colouring(self._lower, np.arange(graph.size, dtype=np.int32))
        self._colours_up_to = np.maximum.accumulate(colours)

    @property
    def upper_bound(self) -> int:
        """A larger clique than `beat` lies among the roots not yet done, and their colours."""
        last = max(int(stack.at[ROOT]) for stack in self._stacks)
        return max(self.beat, int(self._colours_up_to[last]) if last >= 0 else 0)

    def advance(self, work: int, monitor: Monitor) -> tuple[Ints, int]:
        """The largest clique found so far, which may be empty, and the work that this call did."""
        busy = [stack for stack in self._stacks if stack.at[ROOT] >= 0]
        for stack in busy:
            stack.at[BEAT] = self.beat
        done = monitor.map(lambda s: advance(self._lower, s, _LANES, work // len(busy)), busy)
        best = max(self._stacks, key=lambda stack: int(stack.at[FOUND]))
        self.beat = max(self.beat, int(best.at[FOUND]))
        return best.clique[: best.at[FOUND]].copy(), sum(done)
