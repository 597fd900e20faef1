"""The two sides as the likelihood sees them: the whole network, aligned with itself.

Each node must go to the other side, so edges between the sides count like any others, and one
chain gives two opinions: left about right, and right about left.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from cavity.analyses.align.framing import Framing
from cavity.analyses.align.solver.likelihood.evidence import Attribute
from cavity.analyses.align.solver.likelihood.posterior import Opinion
from cavity.analyses.align.task import Task
from cavity.analyses.mirror.sides import Sides
from cavity.kernels.arrays import Doubles, Ints


class Reflection(Framing):
    """`nodes` are those of the task's source and target, in the whole network."""

    opinions_per_chain = 2

    def __init__(
        self,
        sides: Sides,
        nodes: tuple[Ints, Ints],
        task: Task,
        listed_only: bool,
        rng: np.random.Generator,
    ) -> None:
        self._nodes, size = nodes, len(sides.graph.names)

        def whole(ours: Doubles | float, theirs: Doubles | float) -> Doubles:
            values = np.full(size, np.nan)
            values[nodes[0]], values[nodes[1]] = ours, theirs
            return values

        def both_ways(pairs: Ints) -> Ints:
            pairs = np.column_stack([nodes[0][pairs[:, 0]], nodes[1][pairs[:, 1]]])
            return np.vstack([pairs, pairs[:, ::-1]])

        kind = 0 * whole(0, 0)
        if task.same:
            kind = whole(
                *(np.nan_to_num(x, nan=-1) + 1 for x in (task.same.ours, task.same.theirs))
            )
        side = Attribute(2 * kind + whole(0, 1), 2 * kind + whole(1, 0), categorical=True)
        spread = ((one, whole(one.ours, one.theirs)) for one in task.attributes)
        itself = Task(
            sides.graph,
            sides.graph,
            np.vstack([both_ways(task.known), np.column_stack([sides.middle] * 2)]),
            both_ways(task.similar),
            np.tile(task.scores, 2),
            tuple(replace(one, ours=values, theirs=values) for one, values in spread),
            side,
        )
        super().__init__(itself, listed_only, rng)
        self.evidence = replace(self.evidence, itself=self._places[1][self._orders[0]])

    def inward(self, mapping: Ints) -> Ints:
        ours, theirs = self._nodes[0][mapping >= 0], self._nodes[1][mapping[mapping >= 0]]
        whole = np.full(self.evidence.source.size, -1, np.int32)
        whole[ours], whole[theirs] = theirs, ours
        return super().inward(whole)

    def outward(self, start: Ints) -> Ints:
        place = np.full(len(start) + 1, -1, np.int32)
        place[self._nodes[1]] = np.arange(len(self._nodes[1]))
        return place[super().outward(start)[self._nodes[0]]]

    def opinions(self, opinion: Opinion) -> list[Opinion]:
        (whole,) = super().opinions(opinion)
        there, back = (
            Opinion(sparse.csr_array(whole.beliefs[rows][:, columns]), whole.alone[rows])
            for rows, columns in (self._nodes, self._nodes[::-1])
        )
        return [there, back.capped().transposed()]
