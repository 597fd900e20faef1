"""Whether the edges bear out the matches that the similarities give without them."""

import numpy as np

from cavity.analyses.align.solver.likelihood.evidence import Web
from cavity.kernels.arrays import Ints

_SURVIVALS = np.array([0.005, 0.01, 0.02, 0.05, 0.2, 0.5])
_WEIGHTS = np.array([0.1, 0.2, 0.3, 0.2, 0.1, 0.1])  # few edges survive between distant species
_MISTAKEN = 0.1  # the share of tables that do not fit their networks


def confirmation(source: Web, target: Web, anchors: Ints) -> float:
    """From 1 down to 0, as it grows likely that `anchors` conserve only what chance does.

    Where few edges could be conserved, their absence says little, and the answer stays near 1.
    """
    near, far = anchors[source.owners], anchors[source.joined.column]
    among = (near > far) & (far >= 0)
    if not among.any() or not len(target.owners):
        return 1.0
    near, far, degrees = near[among], far[among], target.degrees.astype(float)
    conserved = np.count_nonzero(target.matrix[near, far])
    chance = float(-np.expm1(-degrees[near] * degrees[far] / degrees.sum()).sum()) + 0.1
    images = np.isin(np.arange(target.size), anchors)
    theirs = np.count_nonzero(images[target.owners] & images[target.joined.column]) / 2
    # True partners conserve several times what chance does, or at least clearly more.
    extra = np.maximum(_SURVIVALS * min(len(near), theirs), min(3 * chance, 8 * chance**0.5))
    ratios = np.exp(np.minimum(conserved * np.log1p(extra / chance) - extra, 10))
    odds = min(_WEIGHTS @ ratios, 1)
    return float(odds / (_MISTAKEN + (1 - _MISTAKEN) * odds))
