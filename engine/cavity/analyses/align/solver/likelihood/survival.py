"""How edges carry over from one graph to the other, learned from the beliefs.

An edge of kind t survives with chance s_t, and s'_t from the other side. Which kinds it turns into
is a table with those margins: a term for each two patterns of direction and layers, times a
Gaussian in the difference of weights whose width is learned, or an exact copy.
"""

import math

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.align.solver.likelihood.kinds import Kinds
from cavity.bp.likelihood import LikelihoodBP
from cavity.bp.likelihood_kernel import Beliefs, Coupling, Edges
from cavity.kernels.arrays import Doubles, Floats, Ints
from cavity.kernels.jit import kernel

_FIRST_GUESS, _MOST_SURVIVAL = 0.5, 0.999
_PRIOR = 10  # entries' worth of the last estimate
_PACE = 0.5
_AFFINITY = 0.8  # tempers the table: a node's edges vary in kind together
_ANCHORED, _KNOWN = (20, 1.5), (6, 1.05)
"""Entries' worth of the estimate from all matches, and the factor by which that may exceed theirs:
anchors are sometimes wrong, and then lose edges that would have survived."""
_SAMPLE = 20_000  # entries from which the table is learned
_FAVOURITES = 4

Mask = NDArray[np.bool_]


class Survival:
    def __init__(self, ours: Kinds, theirs: Kinds) -> None:
        self._ours, self._theirs = ours, theirs
        dense = [max(len(k.chance), 1) / (len(k.edges.start) - 1) for k in (ours, theirs)]
        self._ratio = dense[0] / dense[1]
        self.ours = np.full(len(ours.share), _FIRST_GUESS * min(1, 1 / self._ratio))
        self.theirs = np.full(len(theirs.share), _FIRST_GUESS * min(1, self._ratio))
        self._near = _nearness(ours.size), _nearness(theirs.size)
        self._gaps = np.nansum((ours.size[:, None] - theirs.size) ** 2, axis=2)
        (our_patterns, self._rows), (their_patterns, self._columns) = (
            _patterns(kinds.size) for kinds in (ours, theirs)
        )
        self._differing = (our_patterns[:, None] != their_patterns).sum(axis=2)
        self._pattern = np.exp(-1.0 * self._differing)
        self.sharpness = 0.3
        self._copies, self.exact = np.zeros(0), 0.0
        if (ours.weighted or theirs.weighted) and len(ours.chance) and len(theirs.chance):
            self._copies = _shares(ours.edges.signature, theirs.edges.signature)
            # A few common values, such as small counts, are told by their classes already.
            telling = self._copies.mean() < 0.05 or len(self._copies) < 200
            self.exact = 0.5 * float((self._copies > 0).mean()) * telling
        self._joint = self._fitted()

    @property
    def mean(self) -> tuple[float, float]:
        return float(self.ours @ self._ours.share), float(self.theirs @ self._theirs.share)

    def coupling(self, odds: float) -> Coupling:
        level = math.sqrt(math.prod(self.mean))
        affinity = (self._joint / np.outer(self._ours.share, self._theirs.share)) ** _AFFINITY
        table, equal = level * (1 - self.exact) * affinity, np.zeros(0)
        if self.exact:
            share = level * self.exact
            equal = np.divide(share, self._copies, 0 * self._copies, where=self._copies > 0)
        parts = table, equal, np.sqrt(table**2 @ self._theirs.share), self.ours, self.theirs
        return Coupling._make([*(x.astype(np.float32) for x in parts), self.mean[1], float(odds)])

    def worth(self, bp: LikelihoodBP) -> float:
        """The ln of all that edges add to the odds of the matches, roughly."""
        edges, tally, coupling = self._ours.edges, bp.tally, self.coupling(0)
        typical = coupling.typical[edges.kind] + (coupling.equal if len(coupling.equal) else 0)
        each = tally.conserved * np.log(typical * edges.rarity**2)
        each += (tally.possible - tally.conserved) * np.log1p(-self.ours)[edges.kind]
        owners = np.repeat(np.arange(len(edges.overlap)), np.diff(edges.start))
        total, kept = (np.bincount(owners, x, len(edges.overlap)) for x in (each, tally.conserved))
        return float((total / (1 + edges.overlap * (kept - 1).clip(0))).sum())

    def suppose(self, share: float) -> None:
        """That this share of the sparser graph's edges survives, in direction and layer."""
        self.ours[:], self.theirs[:] = share * min(1, 1 / self._ratio), share * min(1, self._ratio)
        self._pattern = np.exp(-4.0 * self._differing)
        self._joint = self._fitted()

    def guess(self, bp: LikelihoodBP) -> None:
        """Start from the share of edges that survive between the matches that `bp` is sure of."""
        source, target, state = self._ours.edges, self._theirs.edges, bp.state
        sure = (state.belief[:, 0] > 0.7) & (state.listed > 0)
        state = state._replace(listed=sure.astype(np.int32), belief=np.ones_like(state.belief))
        met, _, among = _meetings(source, target, self.coupling(0), state, _every(source))
        taken = np.bincount(state.candidate[sure, 0], minlength=len(state.demand)).clip(0, 1)
        offered = _offered(target, taken.astype(np.float32), len(self.theirs), _every(target))
        for guess, possible in ((self.ours, among), (self.theirs, offered.sum())):
            guess[:] = np.minimum((met.sum() + 20 * guess) / (possible + 20), 0.98)
        self._joint = self._fitted()

    def learn(self, bp: LikelihoodBP, coupling: Coupling, anchored: Mask, known: Mask) -> None:
        """A match that owes itself to its edges overstates their survival, so its level is taken
        from the nodes that are `known`, or `anchored` by clues alone, where there are enough."""
        source, target, tally = self._ours.edges, self._theirs.edges, bp.tally
        every = _every(source)
        met, copied, among = _meetings(source, target, coupling, bp.state, every)
        kind = source.kind[::every]
        conserved, possible = (
            np.bincount(kind, part[::every], len(self.ours)) * np.float64(every)
            for part in (tally.conserved, tally.possible)
        )
        mean = (conserved.sum() + _PRIOR * self.mean[0]) / (possible.sum() + _PRIOR)
        fair = 1.0
        for nodes, (prior, slack) in ((anchored, _ANCHORED), (known, _KNOWN)):
            between = (np.repeat(nodes, np.diff(source.start)) & nodes[source.column]).nonzero()
            kept, of = (part[between].sum() for part in (tally.conserved, tally.possible))
            fair = min(fair, slack * (kept / mean + prior) / (of + prior))
        ours, mean = fair * _smoothed(conserved, possible, mean, self._near[0]), fair * mean

        offered = _offered(target, bp.places.taken, len(self.theirs), _every(target))
        ratio = (among + _PRIOR * self._ratio**0.5) / (offered.sum() + _PRIOR / self._ratio**0.5)
        mean = min(mean * ratio, 1)
        turned = met.sum(axis=0) * mean * offered.sum() / max(met.sum(), 1e-9)
        theirs = _smoothed(turned, offered, mean, self._near[1])
        for old, new in ((self.ours, ours), (self.theirs, theirs)):
            old += _PACE * (np.clip(new, 1e-3, _MOST_SURVIVAL) - old)
        if self.exact:
            self.exact = min((copied + 2 * self.exact) / (met.sum() + 2), 0.99)
        if met.size > 1:
            self._match(met + 10 * self._joint)

    def _match(self, met: Doubles) -> None:
        """Move the table's terms towards those under which `met` is what one expects."""
        expected = self._joint * met.sum()
        wanted, found = (self._rows.T @ x @ self._columns + 1 for x in (met, expected))
        self._pattern = self._pattern * (wanted / found) ** 0.7
        self._pattern = np.maximum(self._pattern / self._pattern.max(), 1e-4)
        spread = ((expected * self._gaps).sum() + 1e-9) / ((met * self._gaps).sum() + 1e-9)
        self.sharpness = float(np.clip(self.sharpness * np.clip(spread, 0.5, 2) ** 1.5, 0.01, 50))
        self._joint = self._fitted()

    def _fitted(self) -> Doubles:
        """The share of conserved edges of each two kinds."""
        rows, columns = self.ours * self._ours.share, self.theirs * self._theirs.share
        rows, columns = rows / rows.sum(), columns / columns.sum()
        joint = self._rows @ self._pattern @ self._columns.T
        joint = joint * (np.exp(-self.sharpness * self._gaps) + 0.01) * np.outer(rows, columns)
        for _ in range(8):
            joint *= columns / joint.sum(axis=0)
            joint *= (rows / joint.sum(axis=1))[:, None]
        return np.asarray(joint)


def _every(edges: Edges) -> int:
    return 1 + len(edges.column) // _SAMPLE


def _patterns(size: Doubles) -> tuple[Doubles, Doubles]:
    """The distinct sets of channels, and for each kind a row that marks its own."""
    patterns, which = np.unique(np.isnan(size), axis=0, return_inverse=True)
    return patterns, np.eye(len(patterns))[which.ravel()]


def _nearness(size: Doubles) -> Doubles:
    """How much each kind's survival is told by each other's."""
    filled = np.nan_to_num(size, nan=-2.0)
    return np.asarray(np.exp(-((filled[:, None] - filled) ** 2).sum(axis=2) / (2 * 0.4**2)))


def _smoothed(conserved: Doubles, possible: Doubles, mean: float, near: Doubles) -> Doubles:
    return np.asarray((near @ conserved + 20 * mean) / (near @ possible + 20))


def _shares(ours: Ints, theirs: Ints) -> Doubles:
    """For each of our values, the share of theirs that equal it."""
    ordered = np.sort(theirs)
    return (np.searchsorted(ordered, ours, "right") - np.searchsorted(ordered, ours)) / len(theirs)


@kernel
def _offered(target: Edges, taken: Floats, kinds: int, every: int) -> Doubles:
    """How many entries of each kind join two taken targets."""
    offered, b = np.zeros(kinds), 0
    for edge in range(0, len(target.column), every):
        while target.start[b + 1] <= edge:
            b += 1
        offered[target.kind[edge]] += every * taken[b] * taken[target.column[edge]]
    return offered


@kernel
def _meetings(
    source: Edges, target: Edges, coupling: Coupling, state: Beliefs, every: int
) -> tuple[Doubles, float, float]:
    """Among the favourites: how many entries of each kind are conserved as each other kind, how
    many of them exactly, and how many entries join two listed nodes."""
    met, copied, among, i = np.zeros(coupling.table.shape), 0.0, 0.0, 0
    for edge in range(0, len(source.column), every):
        while source.start[i + 1] <= edge:
            i += 1
        k, kind = source.column[edge], source.kind[edge]
        here, there = state.belief[i, : state.listed[i]], state.belief[k, : state.listed[k]]
        among += every * here.sum() * there.sum()
        for c in range(min(len(here), _FAVOURITES)):
            a = state.candidate[i, c]
            around = target.column[target.start[a] : target.start[a + 1]]
            for d in range(min(len(there), _FAVOURITES)):
                both = here[c] * there[d]
                if both < 0.01:
                    break
                at = np.searchsorted(around, state.candidate[k, d])
                if at == len(around) or around[at] != state.candidate[k, d]:
                    continue
                other = target.start[a] + at
                loose, equal = coupling.table[kind, target.kind[other]], 0.0
                if len(coupling.equal) and source.signature[edge] == target.signature[other]:
                    equal = coupling.equal[edge]
                met[kind, target.kind[other]] += every * both
                copied += every * both * equal / (equal + loose)
    return met, copied, among
