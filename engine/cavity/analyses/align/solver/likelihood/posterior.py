"""Pool the beliefs of independent runs, and choose the map with most right matches expected."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add
from typing import Self

import numpy as np
from scipy import sparse

from cavity.bp.assignment import best_assignment
from cavity.kernels.arrays import Doubles, Ints, to_rows

_AGREED = (0.2, 0.5, 0.9), (0.02, 0.2, 1)
"""Trust by agreement. Runs that have found a real alignment agree on nearly all of it; between
unrelated networks, they still agree on some hubs."""
_COHERENCE = 0.15  # what it is worth to follow one coherent map among equals
_LISTED = 0.1  # and to take a similar target, more so for a high score, where beliefs are faint


@dataclass(frozen=True, eq=False)
class Opinion:
    """A row's beliefs need not sum to 1 − `alone`: the rest is spread thinly."""

    beliefs: sparse.csr_array
    alone: Doubles

    def transposed(self) -> "Opinion":
        free = (1 - self.beliefs.sum(axis=0)).clip(0)
        thin = float((1 - self.alone).sum() - self.beliefs.sum())
        return Opinion(
            self.beliefs.T.tocsr(), free * (1 - np.clip(thin / (free.sum() + 1e-9), 0, 1))
        )

    def capped(self) -> "Opinion":
        """No target is believed in more than once."""
        load = np.maximum(self.beliefs.sum(axis=0), 1)
        beliefs = self.beliefs.copy()
        beliefs.data /= load[beliefs.indices]
        return Opinion(beliefs, self.alone)


@dataclass(frozen=True, eq=False)
class Posterior:
    beliefs: sparse.csr_array
    """The mean of the runs'."""
    confidence: sparse.csr_array
    """The same, less what the runs' disagreement puts in doubt."""
    alone: Doubles
    agreement: float | None

    @classmethod
    def of(cls, opinions: Sequence[Opinion], known: Ints, trust: float) -> Self:
        """Known nodes would agree in any case, so they do not count towards agreement."""
        runs = [opinion.capped().beliefs for opinion in opinions]
        alone = np.mean([opinion.alone for opinion in opinions], axis=0)
        mean = reduce(add, runs) / len(runs)
        if len(runs) == 1:
            return cls(mean, trust * mean, alone, None)
        own = reduce(add, (run * run for run in runs)) / len(runs)
        shared = (len(runs) * mean * mean - own) / (len(runs) - 1)
        shared.data = shared.data.clip(0)
        both, each = (float(part.sum(axis=1)[known < 0].sum()) for part in (shared, own))
        agreement = min(both / each, 1) if each else 1.0
        confidence = agreement * mean + (1 - agreement) * shared.sqrt()
        trust *= float(np.interp(agreement, *_AGREED))
        return cls(mean, trust * confidence, alone, agreement)

    @cached_property
    def best(self) -> Doubles:
        """Each node's highest confidence."""
        return np.asarray(self.confidence.max(axis=1).toarray())

    def decided(self, coherent: Ints | None, similar: Ints, scores: Doubles) -> Ints:
        """-1 where no belief is left. Between symmetric answers, beliefs are equal and a mixture
        would keep no edge, so a `coherent` map breaks ties. `similar` pairs have these `scores`."""
        ranks = np.searchsorted(np.sort(scores), scores, "right") / max(len(scores), 1)
        listed = _LISTED * (1 + np.minimum(-np.log(1.0001 - ranks), 4))
        votes = listed, (similar[:, 0], similar[:, 1])
        gains = self.beliefs + sparse.csr_array(votes, shape=self.beliefs.shape)
        if coherent is not None:
            nodes = np.flatnonzero(coherent >= 0)
            followed = np.full(len(nodes), _COHERENCE), (nodes, coherent[nodes])
            gains = gains + sparse.csr_array(followed, shape=gains.shape)
        return best_assignment(to_rows(gains), gains.shape[1])
