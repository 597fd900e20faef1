"""Tell which weights of two graphs are equal, whatever unit each is given in."""

from dataclasses import replace

import numpy as np

from cavity.analyses.align.solver.likelihood.evidence import Web
from cavity.kernels.arrays import Doubles

_PRECISION = 2e-7
_SAMPLE = 48
_MOST_VALUES = 100_000  # past this many, chance makes as many equal as a unit does


def ranked_together(ours: Web, theirs: Web) -> tuple[Web, Web]:
    """Weights become their ranks among those of both graphs, or 0 in a graph that has but one."""
    webs = ours, theirs
    values = [np.unique(web.weights[~np.isnan(web.weights)]) for web in webs]
    scaled = [own if len(own) > 1 else own[:0] for own in values]
    scaled[0] = scaled[0] * _factor(scaled[0], scaled[1])
    both = np.sort(np.concatenate(scaled))
    ranks = np.cumsum(np.diff(both, prepend=-np.inf) > _PRECISION * np.abs(both))

    def ranked(side: int) -> Web:
        weights = webs[side].weights
        if not len(scaled[side]):
            zeros = 0 * weights if weights.strides[0] else np.broadcast_to(0.0, weights.shape)
            return replace(webs[side], weights=zeros)
        own = np.append(ranks[np.searchsorted(both, scaled[side])], np.nan)  # NaN sorts last
        return replace(webs[side], weights=own[np.searchsorted(values[side], weights)])

    return ranked(0), ranked(1)


def _factor(ours: Doubles, theirs: Doubles) -> float:
    """The one that makes most of our distinct values equal to one of theirs."""
    if len(ours) > len(theirs):
        return 1 / _factor(theirs, ours)
    if not len(ours) or len(theirs) > _MOST_VALUES:
        return 1.0
    sample = ours[:: 1 + len(ours) // _SAMPLE]
    ratios = (theirs / sample[:, None]).ravel()
    ratios = np.sort(ratios[ratios > 0])
    votes = np.searchsorted(ratios, ratios * (1 + _PRECISION)) - np.arange(len(ratios))
    return float(ratios[votes.argmax()]) if len(ratios) else 1.0
