"""How good a pairing is, from rows of the files and with none of the solver's code."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from cavity.analyses.pair.roster import Roster
from cavity.kernels.arrays import Doubles, Ints


class Marker:
    """Marks pairs against true ones. Proteins in a known pair are left out."""

    def __init__(self, roster: Roster, truth: Ints) -> None:
        free = [np.ones(len(kinds), bool) for kinds in roster.species]
        for side in range(2):
            free[side][roster.known[:, side]] = False
        self._width = np.int64(len(free[1]))
        self.truth = truth[free[0][truth[:, 0]] & free[1][truth[:, 1]]]
        self._keys = self.truth[:, 0] * self._width + self.truth[:, 1]
        self.total = len(np.unique(self.truth[:, 0]))
        """The first family's proteins that have a true partner."""
        ours, theirs = (roster.species[side][self.truth[:, side]] for side in range(2))
        members = [
            np.bincount(kinds[own] + 1, minlength=len(roster.labels) + 1)
            for kinds, own in zip(roster.species, free, strict=True)
        ]
        possible = (ours == theirs) & (ours >= 0)
        self._by_chance = float((1 / np.maximum(*members)[ours[possible] + 1]).sum())

    @property
    def chance(self) -> float:
        """The accuracy expected of a random pairing within species."""
        return self._by_chance / self.total

    def right(self, pairs: Ints) -> NDArray[np.bool_]:
        return np.isin(pairs[:, 0] * self._width + pairs[:, 1], self._keys)

    def judged(self, pairs: Ints) -> NDArray[np.bool_]:
        """The pairs of which the truth says something."""
        ours, theirs = (np.isin(pairs[:, side], self.truth[:, side]) for side in range(2))
        return np.asarray(ours | theirs)

    def accuracy(self, pairs: Ints) -> float:
        return int(self.right(pairs).sum()) / self.total


def calibration_error(confidence: Doubles, right: NDArray[np.bool_]) -> float:
    """Expected calibration error, over ten bins of equal width."""
    bins = np.minimum(confidence * 10, 9).astype(int)
    return float(np.abs(np.bincount(bins, confidence - right)).sum() / max(len(right), 1))


def by_threshold(confidence: Doubles, right: NDArray[np.bool_] | None) -> dict[str, list[Any]]:
    """Among the pairs at or above each confidence: their share, mean confidence and accuracy."""
    levels = [n / 20 for n in range(20) if (confidence >= n / 20).any()]
    kept = [confidence >= level for level in levels]
    curves: dict[str, list[Any]] = {"threshold": levels}
    curves["kept"] = [round(float(some.mean()), 4) for some in kept]
    curves["expected"] = [round(float(confidence[some].mean()), 4) for some in kept]
    if right is not None:
        curves["measured"] = [round(float(right[some].mean()), 4) for some in kept]
    return curves
