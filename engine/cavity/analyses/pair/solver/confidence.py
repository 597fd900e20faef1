"""From beliefs to the probability that a pair is right.

    confidence = (chance + (1 − chance) · reach · σ(u · choice)) · (1 − risk · σ(v · orphan))

The first factor is the choice among a species' candidates, the second that the two proteins have
partners at all; the risk of that grows with the raggedness of the species. A handful of species
can all agree on a wrong pairing, so the reach falls from 1 when there are few.
`python -m benchmarks.pairing_calibration` fits u and v; fit them again whenever the search changes.
That fit leans to small inputs and is too modest about larger ones, so it is averaged with theirs.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit, logit

from cavity.analyses.pair.solver.choices import Choices
from cavity.kernels.arrays import Doubles

COEFFICIENTS = {
    "combined": (
        (-3.76, -0.035, 0.17, 0.1, -0.02, -0.52, 0.79, 0.95, -0.265,
         0.08, -0.735, 0.315, 0.055, -0.58, 2.37, -0.235, 0.1, 0.405),
        (-1.605, 0.185, -1.51, -1.36, 0.895, 0.18),
    ),
    "paper": (
        (-1.65, -0.88, 0.29, 0.58, 0.0, 0.31, -1.13, 0.93, 0.0,
         2.71, -0.24, 0.36, -0.05, -0.31, -0.02, 0.0, 1.05, 0.65),
        (0.43, 1.27, -1.1, 0.0, 1.27, 0.07),
    ),
}  # fmt: skip
_FEW_SPECIES = 2.5  # at which the reach is a half
_WEAK = 0.5  # a mean σ below which even a run's surer choices are partly luck


class Features(NamedTuple):
    """A row for each pair of a map."""

    chance: Doubles
    choice: Doubles
    orphan: Doubles
    ceiling: Doubles
    risk: Doubles
    reach: Doubles


def orphan_rate(members: NDArray[np.int64]) -> float:
    """How many proteins lack a partner in both files, judged from species of unequal size.

    Losses on one side only do no harm, so the rarer direction of surplus is what counts.
    """
    ours, theirs = members[members.max(axis=1) > 1].T
    excess = np.minimum((ours - theirs) ** 2 / (ours + theirs), 1.5)
    rarer = min(excess[ours > theirs].sum(), excess[ours < theirs].sum())
    return float(min(2 * rarer / max(len(ours), 1), 0.6))


def features(pairs: Choices, orphans: float, contrast: Doubles) -> Features:
    chance, belief, probe = pairs.chance, pairs.belief, pairs.probe
    support, score = np.log(np.maximum(pairs.support, 0) + 0.1), pairs.score.clip(-2, 6)
    open_ = chance < 1

    def overall(values: Doubles) -> Doubles:
        return np.full(len(chance), values[open_].mean() if open_.any() else 0.0)

    def odds(values: Doubles) -> Doubles:
        return np.asarray(logit(0.005 + 0.99 * values.clip(0, 1)))

    one = np.ones(len(chance))
    rate = (orphans + 0.002) * one
    steadiness = overall((probe - chance) / np.maximum(1 - chance, 0.5))
    choice = [one, odds(belief), odds(probe), support, score, np.log(chance)]
    choice += [steadiness, overall(support), overall(score), overall(belief), rate]
    choice += [odds(belief) * trust for trust in (steadiness, overall(support), rate)]
    contrast = np.tanh(contrast * (2, 1, 3))
    choice += [*np.outer(contrast, one), odds(belief) * contrast[0]]
    fit = np.where(open_, score, overall(score))  # a pair without rivals has no score
    orphan = [one, np.log(rate), support, fit, overall(support), np.log(chance)]
    risk = rate / (rate + 0.05)
    species = chance.sum()  # the chances of a species' pairs add up to 1, or less if it is ragged
    reach = one * species**2 / (species**2 + _FEW_SPECIES**2)
    return Features(
        chance, np.column_stack(choice), np.column_stack(orphan), pairs.ceiling, risk, reach
    )


def probability(found: Features, u: Doubles, v: Doubles) -> Doubles:
    sure = expit(found.choice @ u)
    if (contested := found.chance < 1).any():
        sure = sure * min(sure[contested].mean() / _WEAK, 1)
    chosen = found.chance + (1 - found.chance) * found.reach * sure
    partnered = 1 - found.risk * expit(found.orphan @ v)
    return np.asarray(np.minimum(chosen, found.ceiling) * partnered)


def confidence(found: Features, method: str) -> Doubles:
    u, v = map(np.array, COEFFICIENTS[method])
    return probability(found, u, v)
