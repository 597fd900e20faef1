"""From beliefs to one map: reinforcement or decimation of a pairwise-exclusion run."""

from collections.abc import Callable, Iterator
from typing import Literal

import numpy as np

from cavity.bp.assignment import rounded
from cavity.bp.exclusion import ExclusionBP
from cavity.kernels.arrays import Ints

Fixing = Literal["reinforcement", "decimation"]

_NOISE = 0.3  # without it, nodes that are alike keep one belief and all choose the same target
_DAMPING = 0.3


def maps(
    bp: ExclusionBP,
    beta: float,
    fixing: Fixing,
    sweeps: int,
    rng: np.random.Generator,
    should_stop: Callable[[], bool],
) -> Iterator[Ints]:
    """The injective map that the beliefs round to after each of about `sweeps` sweeps.

    Reinforcement raises γ = 1 − α^t to 0.98. Decimation fixes the surest free node at even
    intervals, and goes on from the messages it has.
    """
    size, targets = bp.field.shape
    bp.field[:] += _NOISE * rng.random((size, targets), np.float32)
    interval = max(sweeps // size, 2)
    for sweep in range(sweeps if fixing == "reinforcement" else interval * size):
        gamma = 1 - 0.02 ** (sweep / sweeps) if fixing == "reinforcement" else 0.0
        bp.sweep(beta, gamma, _DAMPING, should_stop)
        if should_stop():
            return
        mapping = rounded(bp.likeliest(size), targets)
        yield mapping
        if fixing == "decimation" and (sweep + 1) % interval == 0:
            bp.decimate(1)
