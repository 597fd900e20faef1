"""Simulated pairs of networks whose true alignment is known."""

from collections.abc import Iterable
from typing import Self

import numpy as np
from pydantic import Field, model_validator

from cavity.core.settings import Settings
from cavity.formats.source import Source

Edge = tuple[int, int]


class NoisyCopy(Settings):
    nodes: int = Field(300, ge=10, le=20_000, description="Proteins in each network.")
    noise: float = Field(
        0.2, ge=0, le=0.9, description="The share of interactions that each network misses."
    )
    seed: int = Field(0, ge=0, description="Picks the networks.")


def clustered_edges(nodes: int, rng: np.random.Generator) -> list[Edge]:
    """A network with hubs and clusters, as protein networks have."""
    neighbours: list[list[int]] = [[1], [0]]
    edges = [(0, 1)]
    for node in range(2, nodes):
        # Join the end of a random edge, which favours hubs, and then some of its neighbours.
        anchor = edges[rng.integers(len(edges))][rng.integers(2)]
        partners = {anchor, int(rng.integers(node)), *rng.choice(neighbours[anchor], 2).tolist()}
        neighbours.append(sorted(partners))
        for partner in neighbours[node]:
            neighbours[partner].append(node)
            edges.append((partner, node))
    return edges


def noisy_copy(settings: NoisyCopy) -> dict[str, Source]:
    """Two incomplete views of one network."""
    rng = np.random.default_rng(settings.seed)
    edges = clustered_edges(settings.nodes, rng)
    a, b = ([edge for edge in edges if rng.random() >= settings.noise] for _ in range(2))
    return as_files(settings.nodes, a, b, rng)


def as_files(
    nodes: int, a: Iterable[Edge], b: Iterable[Edge], rng: np.random.Generator
) -> dict[str, Source]:
    """Edge lists with shuffled names and rows, and their truth. Lone nodes get a self-loop."""
    files, names = {}, {}
    for slot, edges in (("a", list(a)), ("b", list(b))):
        names[slot] = own = [f"{slot.upper()}{number + 1}" for number in rng.permutation(nodes)]
        lone = set(range(nodes)).difference(*edges)
        edges += [(node, node) for node in sorted(lone)]
        lines = [
            f"{own[edges[at][0]]}\t{own[edges[at][1]]}\n" for at in rng.permutation(len(edges))
        ]
        files[slot] = Source(f"simulated-{slot}.tsv", "".join(lines).encode())
    truth = "".join(f"{x}\t{y}\n" for x, y in zip(names["a"], names["b"], strict=True))
    return files | {"truth": Source("simulated-truth.tsv", truth.encode())}


class PlantedPair(Settings):
    nodes: int = Field(80, ge=10, le=100_000, description="Nodes in each graph.")
    edges: int = Field(140, ge=1, le=1_000_000, description="Edges in each graph.")
    random_edges: int = Field(
        10, ge=0, description="Of those, how many are drawn independently in the two graphs."
    )
    known_pairs: int = Field(0, ge=0, description="True pairs to reveal as known.")
    seed: int = Field(0, ge=0, description="Picks the graphs.")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if not self.random_edges <= self.edges <= self.nodes * (self.nodes - 1) / 4:
            raise ValueError("Keep random_edges ≤ edges ≤ half of all possible edges")
        return self


def planted_pair(settings: PlantedPair) -> dict[str, Source]:
    """The paper's second experiment: two random graphs that share all but some of their edges."""
    rng = np.random.default_rng(settings.seed)

    def filled(edges: dict[Edge, None], count: int) -> dict[Edge, None]:
        while len(edges) < count:
            ends = np.sort(rng.integers(settings.nodes, size=(count - len(edges), 2)), axis=1)
            edges = edges | {(i, j): None for i, j in ends.tolist() if i != j}
        return edges

    shared = filled({}, settings.edges - settings.random_edges)
    files = as_files(
        settings.nodes, filled(shared, settings.edges), filled(shared, settings.edges), rng
    )
    if settings.known_pairs:
        lines = files["truth"].data.splitlines(keepends=True)[: settings.known_pairs]
        files["known"] = Source("simulated-known.tsv", b"".join(lines))
    return files
