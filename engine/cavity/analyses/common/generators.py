"""Random graphs, and the files that hold them."""

from typing import Self

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, model_validator

from cavity.core.settings import Settings
from cavity.formats.source import Source

Pairs = NDArray[np.int64]
_MOST_EDGES = 2_000_000


class RandomGraph(Settings):
    nodes: int = Field(100, ge=2, le=20_000, description="N, the number of nodes.")
    alpha: float = Field(0.3, ge=0, le=2, description="Pairs are joined with probability N^−α.")
    seed: int = Field(0, ge=0, description="Picks the network.")

    @model_validator(mode="after")
    def _not_too_large(self) -> Self:
        if self.nodes ** (2 - self.alpha) / 2 > _MOST_EDGES:
            raise ValueError(f"That is over {_MOST_EDGES:,} edges. Take fewer nodes or a larger α")
        return self


class Background(Settings):
    nodes: int = Field(400, ge=64, le=100_000, description="Nodes in the network.")
    degree: float = Field(12, ge=0, le=40, description="The mean number of random partners.")
    seed: int = Field(0, ge=0, description="Picks the network.")

    def edges(self, rng: np.random.Generator) -> Pairs:
        return random_edges(self.nodes, self.degree / (self.nodes - 1), rng)


def random_edges(nodes: int, probability: float, rng: np.random.Generator) -> Pairs:
    """Each pair with this probability, in time that follows the number of edges."""
    pairs = nodes * (nodes - 1) // 2
    chosen = rng.choice(pairs, rng.binomial(pairs, probability), replace=False)
    high = ((1 + np.sqrt(1 + 8 * chosen)) // 2).astype(np.int64)
    return np.column_stack([chosen - high * (high - 1) // 2, high])


def edge_file(name: str, prefix: str, nodes: int, edges: Pairs, rng: np.random.Generator) -> Source:
    """An edge list with shuffled names and rows. Lone nodes get a self-loop."""
    lone = np.setdiff1d(np.arange(nodes), edges)
    rows = np.vstack([np.unique(np.sort(edges, axis=1), axis=0), np.column_stack([lone, lone])])
    rows = 1 + rng.permutation(nodes)[rng.permutation(rows)]
    lines = "".join(f"{prefix}{i}\t{prefix}{j}\n" for i, j in rows.tolist())
    return Source(f"simulated-{name}.tsv", f"source\ttarget\n{lines}".encode())


def random_graph(settings: RandomGraph) -> dict[str, Source]:
    rng = np.random.default_rng(settings.seed)
    edges = random_edges(settings.nodes, settings.nodes**-settings.alpha, rng)
    return {"graph": edge_file("network", "N", settings.nodes, edges, rng)}
