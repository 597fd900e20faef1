"""Whether two families coevolve at all: yes, no, or too little data.

Their agreement is how alike the two families find the likeness of pairs from different species:
the mean of the correlation of the two likenesses, and of the share of nearest neighbours that they
have in common. Species with one pair count like any other. It is judged against two nulls:

- The decoy, fitted in the same way with the species exchanged, has what fitting alone can make.
- Unrelated families from the same genomes also share the species' history. No shuffle keeps that
  and destroys the rest, so their agreement was measured: `python -m benchmarks.pairing verdicts`.
"""

from typing import NamedTuple

import numpy as np

from cavity.analyses.pair.solver.model import Model
from cavity.analyses.pair.solver.problem import Codes
from cavity.analyses.pair.solver.search import Evidence
from cavity.core.monitor import Monitor
from cavity.kernels.arrays import Floats, Ints
from cavity.kernels.jit import kernel

ANSWERS = ("no", "too little data", "yes")
_MOST_PAIRS = 1000
_FEWEST_PAIRS = 50
_FEWEST_SPECIES = 8
_NEIGHBOURS = 5
_PARTNERS = 0.4  # an agreement that unrelated families seldom reach
_UNRELATED = 0.32  # and one that partners seldom fall to; less for many pairs
_BEYOND_DECOY = 0.2
_LIKE_DECOY = 0.05
_COUPLED = 0.5  # standard deviations by which the coevolution score may beat the decoy's


class Signal(NamedTuple):
    answer: str
    agreement: float
    decoy: float
    pairs: int
    """Those that were compared."""
    paralogs: int
    """Of those, the ones beyond the first of their species."""


def signal(
    model: Model, decoy: Model, evidence: Evidence, rng: np.random.Generator, monitor: Monitor
) -> Signal | None:
    """None if the search was cut short."""
    if not evidence.rivals or monitor.should_stop():
        return None
    a, b = model.problem.a, model.problem.b
    place = rng.permutation(a.species.max() + 2)[a.species]

    def sample(mapping: Ints) -> Ints:
        """Whole species, as far as they fit."""
        rows = np.flatnonzero(mapping >= 0).astype(np.int32)
        return rows[np.argsort(place[rows], kind="stable")[:_MOST_PAIRS]]

    def measured(own: Model, mapping: Ints) -> float:
        rows = sample(mapping)
        return _agreement(a.codes[rows], b.codes[own.order[mapping[rows]]], a.species[rows])

    kinds = a.species[sample(evidence.rivals[0])]
    pairs, species = len(kinds), len(np.unique(kinds))
    if pairs < _FEWEST_PAIRS or species < _FEWEST_SPECIES:
        return Signal("too little data", 0.0, 0.0, pairs, pairs - species)
    found, null = monitor.map(measured, (model, decoy), evidence.rivals)
    telling = pairs - species >= _FEWEST_PAIRS
    answer = "too little data"
    if found >= max(_PARTNERS, null + _BEYOND_DECOY):
        answer = "yes"
    elif telling and pairs >= 4 * _FEWEST_PAIRS and evidence.contrast[1] >= _COUPLED:
        answer = "yes"  # residues covary, though the families have diverged past neighbours
    elif pairs >= 2 * _FEWEST_PAIRS and (
        found < null + _LIKE_DECOY or (telling and found < min(_UNRELATED, 2.4 / pairs ** (1 / 3)))
    ):
        answer = "no"
    return Signal(answer, round(found, 3), round(null, 3), pairs, pairs - species)


def _agreement(ours: Codes, theirs: Codes, species: Ints) -> float:
    apart = species[:, None] != species
    first, second = _likeness(ours), _likeness(theirs)
    x, y = first[apart], second[apart]
    correlation = x @ y / max(np.sqrt((x @ x) * (y @ y)), 1e-9)
    near = [
        np.argpartition(np.where(apart, -own, np.inf), _NEIGHBOURS, axis=1)[:, :_NEIGHBOURS]
        for own in (first, second)
    ]
    shared = (near[0][:, :, None] == near[1][:, None]).any(axis=2).mean()
    return float(correlation + shared) / 2


def _likeness(codes: Codes) -> Floats:
    """The correlation of the rows. Columns with a gap in either row count as average."""
    matches, overlap = _compared(codes)
    excess = matches - overlap * (matches.sum() / max(overlap.sum(), 1))
    excess -= excess.mean(axis=0)
    excess -= excess.mean(axis=1, keepdims=True)
    scale = 1 / np.sqrt(np.maximum(excess.diagonal(), 1))
    return np.asarray(excess * scale * scale[:, None])


@kernel
def _compared(codes: Codes) -> tuple[Floats, Floats]:
    """For every two rows, the columns with the same residue, and those with any in both."""
    matches = np.zeros((len(codes), len(codes)), np.float32)
    overlap = np.zeros((len(codes), len(codes)), np.float32)
    for i in range(len(codes)):
        for j in range(i + 1):
            x, y, same, both = codes[i], codes[j], 0, 0
            for column in range(len(x)):
                same += (x[column] == y[column]) & (x[column] > 0)
                both += (x[column] > 0) & (y[column] > 0)
            matches[i, j] = matches[j, i] = same
            overlap[i, j] = overlap[j, i] = both
    return matches, overlap
