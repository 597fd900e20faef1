"""Which patterns are more or less frequent than in shuffled networks, when all are tested."""

from typing import NamedTuple

import numpy as np

from cavity.kernels.arrays import Doubles


class Tests(NamedTuple):
    """By pattern. `z` and `profile` are NaN where all shuffles agree."""

    mean: Doubles
    deviation: Doubles
    z: Doubles
    profile: Doubles  # the z-scores, scaled to a length of 1 (Milo and others, 2004)
    p: Doubles  # two-sided
    corrected: Doubles


def compared(counts: Doubles, random: Doubles, grain: float) -> Tests:
    """`random` has a row for each shuffle; `grain` is what one copy met adds to a count.

    The correction is Westfall and Young's step-down test of the largest score, which holds the
    chance of any false finding at its level however the counts depend on each other. Unlike
    Bonferroni's, it needs no more shuffles for more patterns.
    """
    shuffles, mean = len(random), random.mean(axis=0)
    deviation = random.std(axis=0, ddof=1) if shuffles > 1 else np.zeros_like(mean)
    z = (counts - mean) / np.where(np.ptp(random, axis=0) > 0, deviation, np.nan)

    # Each network is scored against all the others, so by chance the real one is like any. The
    # grain keeps a single copy of a rare pattern from scoring without bound.
    off = np.vstack([counts, random]) - (counts + shuffles * mean) / (shuffles + 1)
    others = (off**2).sum(axis=0) - off**2 * (shuffles + 1) / shuffles
    scores = np.abs(off) / np.sqrt(np.maximum(others, 0) / max(shuffles - 1, 1) + grain**2)
    real, weakest_first = scores[0] * (1 - 1e-9), np.argsort(scores[0], kind="stable")
    largest = np.maximum.accumulate(scores[:, weakest_first], axis=1)
    steps, corrected = (largest >= real[weakest_first]).mean(axis=0), np.empty_like(mean)
    corrected[weakest_first] = np.maximum.accumulate(steps[::-1])[::-1]
    profile = z / (np.sqrt(np.nansum(z**2)) or 1.0)
    return Tests(mean, deviation, z, profile, (scores >= real).mean(axis=0), corrected)
