"""How surprising a module would be if similarity had nothing to do with the networks.

The aligner chose the matches to conserve edges, so conserved edges prove nothing by themselves.
The test therefore charges a module for every other one that could have been chosen.

Grow a random module: start from a random hit, and give each member a Poisson number of children,
one on average, each a pair of its neighbours in the two networks. Let E(M) be the chance of growing
M, times how much likelier that makes its pairs to be hits than they are when hits fall at random
and each node keeps its number of them. Under that null the sum of E over all modules has a mean of
at most 1, so by Markov's inequality 1/E(M) bounds the chance that any aligner finds any module as
strong as M. A tree of k pairs has

    E = e^−k · 1/H · Π_children 1/X(parent),      X(i, a) = S_i S′_a / H,

where H counts the hits, S_i those of i's neighbours, and so X those expected between two
neighbourhoods. The sum over all of M's rooted spanning trees is a determinant (Tutte's
matrix-tree theorem). What counts as a hit is drawn too, from levels of strictness.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order

from cavity.analyses.align.biology.communities import symmetric
from cavity.analyses.align.biology.matches import Matches
from cavity.analyses.align.biology.ranks import ranks_within
from cavity.kernels.arrays import Doubles, Ints

NO_HIT = 2**31 - 1
_LEVELS = [(worst, strong) for worst in (1, 3, 10, NO_HIT) for strong in (True, False)]
"""The worst rank that a hit may have in either node's list, and whether it must score as high as
the median mutual best hit. One more level takes any pair, hit or not."""
SHARES = 0.75 * np.eye(len(_LEVELS) + 1)[1:] + 0.25 / (len(_LEVELS) + 1)
"""A module favours one level, a row here, and its steps draw theirs with that row's shares."""
_MOST_TESTED = 150


class Chance:
    def __init__(self, matches: Matches, pairs: Ints, scores: Doubles) -> None:
        ranks = np.maximum(*(ranks_within(pairs[:, side], scores) for side in (0, 1)))
        first, second = (matches.places(np.arange(len(matches)))[s][pairs[:, s]] for s in (0, 1))
        matched = (first == second) & (first >= 0)
        self.rank = np.full(len(matches), NO_HIT, np.int32)
        """Of each match, in the list of whichever of its nodes ranks it lower."""
        self.rank[first[matched]] = ranks[matched]

        a, b = matches.graphs
        around = a.degrees[matches.nodes[:, 0]].astype(float) * b.degrees[matches.nodes[:, 1]]
        steps, counts = [1 / np.maximum(around, 1)], [len(a.names) * len(b.names)]
        self._within = np.zeros((len(matches), len(_LEVELS) + 1), bool)
        self._within[:, 0] = True
        high = scores >= np.median(scores[ranks == 1])
        for level, (worst, strong) in enumerate(_LEVELS, 1):
            passing = (ranks <= worst) & (high | (not strong))
            self._within[first[matched & passing], level] = True
            hits = pairs[passing]
            steps.append(
                len(hits) / np.maximum(_near(matches, hits, 0) * _near(matches, hits, 1), 1)
            )
            counts.append(max(len(hits), 1))
        self._steps, self._roots = np.column_stack(steps), 1 / np.array(counts)

    def evidence(self, members: NDArray[np.integer], ends: Ints) -> float:
        """ln E. `ends` are the module's conserved edges, as places in `members`."""
        if len(members) > _MOST_TESTED:
            return self.evidence(*_connected_part(members, ends))
        size, within = len(members), self._within[members]
        parent, child = np.vstack([ends, ends[:, ::-1]]).T
        matrices = np.zeros((len(SHARES), size, size))
        matrices[:, parent, child] = -SHARES @ (self._steps[members[parent]] * within[child]).T
        matrices[:, range(size), range(size)] = -matrices.sum(axis=1)
        matrices[:, 0] = SHARES @ (self._roots * within).T
        trees = np.linalg.slogdet(matrices).logabsdet
        return float(np.logaddexp.reduce(trees) - np.log(len(trees)) - size)


def _connected_part(members: NDArray[np.integer], ends: Ints) -> tuple[NDArray[np.integer], Ints]:
    """The bound covers every module, so a part may stand for one that is too large to test."""
    near = breadth_first_order(symmetric(len(members), ends), 0, return_predecessors=False)
    place = np.full(len(members), -1, np.int32)
    place[near[:_MOST_TESTED]] = np.arange(_MOST_TESTED)
    return members[near[:_MOST_TESTED]], place[ends][place[ends].min(axis=1) >= 0]


def _near(matches: Matches, hits: Ints, side: int) -> Doubles:
    """For each match, how many hits the neighbours of its node have."""
    graph = matches.graphs[side]
    own, ends = np.bincount(hits[:, side], minlength=len(graph.names)), graph.simple.edges
    near = np.bincount(ends.ravel(), own[ends[:, ::-1].ravel()], len(graph.names))
    return np.asarray(near[matches.nodes[:, side]])
