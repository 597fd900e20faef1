"""Simulated networks with a pattern to look for."""

from itertools import combinations

import numpy as np
from pydantic import Field

from cavity.analyses.common.generators import (
    Background,
    Pairs,
    RandomGraph,
    edge_file,
    random_edges,
    random_graph,
)
from cavity.core.settings import Settings
from cavity.formats.graphs.shapes import MOST_NODES
from cavity.formats.source import Source


class PlantedPattern(Background):
    pattern_nodes: int = Field(12, ge=3, le=MOST_NODES, description="Nodes in the pattern.")
    pattern_degree: float = Field(
        4, ge=2, le=MOST_NODES, description="The mean number of partners within the pattern."
    )
    missing: int = Field(0, ge=0, le=100, description="Edges left out of the planted copy.")


class Complexes(Background):
    complexes: int = Field(25, ge=0, le=10_000, description="Groups of six nodes, mostly joined.")


class Regulation(Settings):
    genes: int = Field(
        300, ge=40, le=100_000, description="Genes; a tenth of them regulate others."
    )
    loops: int = Field(40, ge=0, le=10_000, description="Feed-forward loops planted among them.")
    seed: int = Field(0, ge=0, description="Picks the network.")


class RandomCliques(RandomGraph):
    clique: int = Field(4, ge=2, le=12, description="Nodes in the cliques to count.")


def random_pattern(size: int, degree: float, rng: np.random.Generator) -> Pairs:
    """A random tree, and further random edges up to this mean degree."""
    tree = [(int(rng.integers(node)), node) for node in range(1, size)]
    others = rng.permutation(sorted(set(combinations(range(size), 2)).difference(tree)))
    return np.vstack([tree, others[: max(round(size * degree / 2) - len(tree), 0)]])


def planted_pattern(settings: PlantedPattern) -> dict[str, Source]:
    """The copy replaces the edges among its nodes, so it is an induced one."""
    rng, size = np.random.default_rng(settings.seed), settings.pattern_nodes
    pattern, edges = random_pattern(size, settings.pattern_degree, rng), settings.edges(rng)
    edges = np.vstack(
        [edges[edges.max(axis=1) >= size], rng.permutation(pattern)[settings.missing :]]
    )
    return {
        "pattern": edge_file("pattern", "P", size, pattern, rng),
        "graph": edge_file("network", "N", settings.nodes, edges, rng),
    }


def _clique(size: int, rng: np.random.Generator) -> Source:
    return edge_file("pattern", "P", size, random_edges(size, 1, rng), rng)


def complexes(settings: Complexes) -> dict[str, Source]:
    rng = np.random.default_rng(settings.seed)
    groups = [
        rng.choice(settings.nodes, 6, replace=False)[random_edges(6, 0.8, rng)]
        for _ in range(settings.complexes)
    ]
    edges = np.vstack([settings.edges(rng), *groups])
    return {
        "pattern": _clique(4, rng),
        "graph": edge_file("network", "N", settings.nodes, edges, rng),
    }


def regulation(settings: Regulation) -> dict[str, Source]:
    """Each gene has a regulator or two. A planted loop joins a gene to its regulator's own."""
    rng, genes = np.random.default_rng(settings.seed), settings.genes
    regulator = rng.integers(genes // 10, size=genes)
    second, looped = rng.integers(genes, size=genes // 4), rng.integers(genes, size=settings.loops)
    sources = [regulator, rng.integers(genes // 10, size=len(second)), regulator[regulator[looped]]]
    arcs = np.column_stack([np.concatenate(sources), np.r_[np.arange(genes), second, looped]])
    arcs = np.unique(arcs[arcs[:, 0] != arcs[:, 1]], axis=0)
    rows = 1 + rng.permutation(genes)[rng.permutation(arcs)]
    lines = "".join(f"G{i}\tG{j}\n" for i, j in rows.tolist())
    return {"graph": Source("simulated-regulation.tsv", f"source\ttarget\n{lines}".encode())}


def random_cliques(settings: RandomCliques) -> dict[str, Source]:
    pattern = _clique(settings.clique, np.random.default_rng(settings.seed))
    return {"pattern": pattern, **random_graph(settings)}
