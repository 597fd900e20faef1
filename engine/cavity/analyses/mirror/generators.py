"""A simulated nervous system whose two sides mirror each other."""

import numpy as np
from pydantic import Field

from cavity.core.settings import Settings
from cavity.formats.source import Source


class TwoSides(Settings):
    pairs: int = Field(120, ge=10, le=5000, description="Neurons on each side.")
    noise: float = Field(
        0.25, ge=0, le=0.9, description="The share of connections that each side lacks."
    )
    crossing: float = Field(
        0.4, ge=0, le=1, description="The share of connections that lead to the other side."
    )
    seed: int = Field(0, ge=0, description="Picks the network.")


def two_sides(settings: TwoSides) -> dict[str, Source]:
    """Each side realises one plan of connections, with its own gaps and numbers of synapses."""
    rng, size = np.random.default_rng(settings.seed), settings.pairs
    appeal = rng.lognormal(0, 0.7, (2, size))
    senders, receivers = (rng.choice(size, 8 * size, p=own / own.sum()) for own in appeal)
    receivers += size * (rng.random(len(receivers)) < settings.crossing)
    strengths = rng.lognormal(1.3, 1, len(senders))
    names = [f"N{number + 1}" for number in rng.permutation(2 * size)]
    synapses = {(name, name): 1 for name in names}  # a loop keeps a lone neuron in the file
    for shift in (0, size):
        counts = rng.poisson(strengths) * (rng.random(len(senders)) >= settings.noise)
        for u, v, count in zip(senders + shift, receivers + shift, counts.tolist(), strict=True):
            if count and (ends := (names[u], names[v % (2 * size)]))[0] != ends[1]:
                synapses[ends] = count
                for name in ends:
                    synapses.pop((name, name), None)
    tables = {
        "graph": [
            "source\ttarget\tweight",
            *sorted(f"{u}\t{v}\t{w}" for (u, v), w in synapses.items()),
        ],
        "sides": [
            "node\tside",
            *sorted(f"{x}\t{'left' if at < size else 'right'}" for at, x in enumerate(names)),
        ],
        "truth": sorted(f"{x}\t{y}" for x, y in zip(names[:size], names[size:], strict=True)),
    }
    return {
        slot: Source(f"simulated-{slot}.tsv", "\n".join([*lines, ""]).encode())
        for slot, lines in tables.items()
    }
