"""A random graph with a clique planted in it."""

from itertools import combinations

import numpy as np
from pydantic import Field

from cavity.analyses.common.generators import Background, edge_file
from cavity.formats.source import Source


class PlantedClique(Background):
    planted: int = Field(9, ge=2, le=64, description="Nodes in the hidden complex.")


def planted_clique(settings: PlantedClique) -> dict[str, Source]:
    rng = np.random.default_rng(settings.seed)
    edges = np.vstack([settings.edges(rng), list(combinations(range(settings.planted), 2))])
    return {"graph": edge_file("network", "N", settings.nodes, edges, rng)}
