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
    nats = {"edges": chain.survival.worth(chain.bp)}
    for origin in sorted({"attributes", "similarity"} & {*survey.origins}):
        field, own = chain.clues.field, np.array(survey.origins) == origin
        panel = field.panel._replace(bonus=field.panel.bonus * (origin == "similarity"))
        field = field._replace(log_ratio=field.log_ratio * own[:, None], panel=panel)
        usual = mean_product(field)
        nats[origin] = float((chain.clues.seen * field.log_ratio).sum()) - usual * partners
        if len(hits := np.flatnonzero(panel.bonus)):
            # Counted hit by hit, so that the nodes without any take nothing from the others.
            rows = np.searchsorted(panel.start, hits, "right") - 1
            levels = field.log_ratio[np.arange(len(own)), panel.grade[hits]].sum(axis=1)
            gains = (levels + panel.bonus[hits] - usual).clip(0)
            nats[origin] = float(chain.bp.beliefs(0)[rows, panel.column[hits]] @ gains)
    bits = {origin: max(x, 0) / max(partners, 1e-9) / math.log(2) for origin, x in nats.items()}
    return Learned(chain.survival.mean, partners, bits)
