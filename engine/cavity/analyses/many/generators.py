"""A simulated family of networks that descend from one ancestor."""

import numpy as np
from pydantic import Field

from cavity.analyses.align.generators import clustered_edges
from cavity.analyses.many.networks import SLOTS
from cavity.core.settings import Settings
from cavity.formats.source import Source

_PARALOGS = 3


class Family(Settings):
    networks: int = Field(4, ge=3, le=len(SLOTS), description="How many networks.")
    nodes: int = Field(150, ge=12, le=10_000, description="Proteins in their ancestor.")
    loss: float = Field(
        0.15, ge=0, le=0.6, description="The share of proteins that each network has lost."
    )
    noise: float = Field(
        0.25, ge=0, le=0.9, description="The share of interactions that each network misses."
    )
    seed: int = Field(0, ge=0, description="Picks the networks.")


def family(settings: Family) -> dict[str, Source]:
    """Proteins come in sets of paralogs, which their similarities hardly tell apart."""
    rng, size = np.random.default_rng(settings.seed), settings.nodes
    edges, paralogs = clustered_edges(size, rng), rng.permutation(size) // _PARALOGS
    tables: dict[str, list[str]] = {"similarity": [], "truth": []}
    centre = {True: 5.2, False: 5.0}  # of the ln of a score: for the ortholog, and a paralog
    names: list[dict[int, str]] = []
    for slot in SLOTS[: settings.networks]:
        kept, numbers = rng.random(size) >= settings.loss, rng.permutation(size)
        own = [e for e in edges if kept[e[0]] and kept[e[1]] and rng.random() >= settings.noise]
        named = {node: f"{slot.upper()}{numbers[node] + 1}" for edge in own for node in edge}
        tables[slot] = [f"{named[u]}\t{named[v]}" for u, v in own]
        tables["truth"] += [f"{name}\tG{node + 1}" for node, name in named.items()]
        for node, name in named.items():
            for other in np.flatnonzero(paralogs == paralogs[node]).tolist():
                tables["similarity"] += [
                    f"{earlier[other]}\t{name}\t{rng.lognormal(centre[other == node], 0.2):.1f}"
                    for earlier in names
                    if other in earlier
                ]
        names.append(named)
    headers = {"similarity": "a\tb\tscore", "truth": "node\tgroup"}
    return {
        slot: Source(
            f"simulated-{slot}.tsv",
            "\n".join([headers.get(slot, "source\ttarget"), *sorted(lines), ""]).encode(),
        )
        for slot, lines in tables.items()
    }
