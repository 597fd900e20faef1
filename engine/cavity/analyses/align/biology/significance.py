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
matrix-tree theorem). Each step draws its own level of strictness, so a mutual best hit counts most.
"""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.linalg import splu

from cavity.analyses.align.biology.matches import Matches
from cavity.analyses.align.biology.ranks import ranks_within
from cavity.kernels.arrays import Doubles, Ints

_LEVELS = {1: 0.4, 3: 0.2, 10: 0.15, 2**30: 0.15}
"""The worst rank that a hit may have in either node's list, and the level's share of the steps."""
_ANY_PAIR = 1 - sum(_LEVELS.values())
NO_HIT = 2**31 - 1
_LEAST_P = 1e-300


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
        steps, roots = (
            [_ANY_PAIR / np.maximum(around, 1)],
            [_ANY_PAIR / len(a.names) / len(b.names)],
        )
        for worst, share in _LEVELS.items():
            hits = pairs[ranks <= worst]
            near = _near(matches, hits, 0) * _near(matches, hits, 1)
            steps.append(share * len(hits) / np.maximum(near, 1))
            roots.append(share / max(len(hits), 1))
        self._steps, self._roots = np.column_stack(steps), np.array(roots)
        self._within = self.rank[:, None] <= np.array([NO_HIT, *_LEVELS])

    def p_value(self, members: NDArray[np.integer], ends: Ints) -> float:
        """`ends` are the module's conserved edges, as places in `members`."""
        size = len(members)
        parent, child = np.vstack([ends, ends[:, ::-1]]).T
        weights = (self._steps[members[parent]] * self._within[members[child]]).sum(axis=1)
        into = np.bincount(child, weights, size)
        # With columns scaled to sum to 0, the rooted trees' weights lie in the kernel of the
        # Laplacian: solve for their ratios, and take the weight of one root from a minor.
        scaled = sparse.csc_array((weights / into[child], (parent, child)), shape=(size, size))
        laplacian = (sparse.eye_array(size, format="csc") - scaled).tocsc()
        minor = splu(laplacian[1:, 1:])
        ratios = np.append(1, minor.solve(-laplacian[1:, [0]].toarray().ravel()))
        rooted = np.abs(ratios) / into * (self._within[members] @ self._roots)
        trees = np.log(np.abs(minor.U.diagonal())).sum() + np.log(into).sum() + np.log(rooted.sum())
        return max(float(np.exp(min(size - trees, 0))), _LEAST_P)


def _near(matches: Matches, hits: Ints, side: int) -> Doubles:
    """For each match, how many hits the neighbours of its node have."""
    graph = matches.graphs[side]
    own, ends = np.bincount(hits[:, side], minlength=len(graph.names)), graph.simple.edges
    near = np.bincount(ends.ravel(), own[ends[:, ::-1].ravel()], len(graph.names))
    return np.asarray(near[matches.nodes[:, side]])
