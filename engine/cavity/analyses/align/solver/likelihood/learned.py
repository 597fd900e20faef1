"""What a run has learned, in numbers that a user can read."""

import math
from dataclasses import dataclass

import numpy as np

from cavity.analyses.align.solver.likelihood.chain import Chain
from cavity.analyses.align.solver.likelihood.clues import mean_product
from cavity.analyses.align.solver.likelihood.survey import Survey


@dataclass(frozen=True)
class Learned:
    survival: tuple[float, float]
    """Of the edges between nodes that have partners: the source's, and the target's."""
    partners: float
    """How many nodes have one."""
    bits: dict[str, float]
    """What each kind of evidence adds to the log-odds of an average match."""


def learned(chain: Chain, survey: Survey) -> Learned:
    partners = float(chain.bp.tally.matched.sum())
    field, panel = chain.clues.field, survey.field.panel
    nats = {"edges": chain.survival.worth(chain.bp) / max(partners, 1e-9)}
    for origin in sorted({"attributes", "similarity"} & {*survey.origins}):
        own = np.array(survey.origins) == origin
        ratios, bonus = field.log_ratio * own[:, None], panel.bonus * (origin == "similarity")
        total = float((chain.clues.seen * ratios).sum())
        if origin == "similarity":
            beliefs = chain.bp.beliefs(0)
            rows = np.repeat(np.arange(beliefs.shape[0]), np.diff(panel.start))[bonus != 0]
            total += (
                float(beliefs[rows, panel.column[bonus != 0]] @ bonus[bonus != 0])
                if len(rows)
                else 0
            )
        alone = field._replace(log_ratio=ratios, panel=panel._replace(bonus=bonus))
        nats[origin] = total / max(partners, 1e-9) - mean_product(alone)
    bits = {origin: max(worth, 0) / math.log(2) for origin, worth in nats.items()}
    return Learned(chain.survival.mean, partners, bits)
