from collections import Counter, defaultdict

import networkx as nx
import numpy as np
import pytest

from cavity.analyses.common.shuffle import shuffled
from cavity.core.graph import build_graph
from cavity.formats.graphs.reading import convert_graph


def test_degrees_stay_and_edges_move():
    graph = convert_graph(nx.barabasi_albert_graph(200, 3, seed=0))
    other = shuffled(graph, np.random.default_rng(0))
    assert (other.degrees == graph.degrees).all()
    shared = set(map(tuple, graph.edges)) & set(map(tuple, other.edges))
    assert len(shared) < 0.25 * len(graph.edges)


def ties_by_node(graph):
    """For each node, how many partners it has by each combination of layers and directions."""
    between = defaultdict(set)
    layer = graph.layer if graph.layers else np.zeros(len(graph.edges))
    for (i, j), kind in zip(graph.edges.tolist(), layer.tolist(), strict=True):
        between[i, j].add((kind, "out"))
        between[j, i].add((kind, "in" if graph.directed else "out"))
    return Counter((i, frozenset(arcs)) for (i, _), arcs in between.items())


@pytest.mark.parametrize(("directed", "layers"), [(True, ""), (False, "xy"), (True, "xyz")])
def test_directions_mutual_edges_and_layers_stay(directed, layers):
    rng = np.random.default_rng(1)
    ends = rng.integers(120, size=(2, 700))
    ends = np.hstack([ends, ends[::-1, :200]])
    kinds = {
        "directed": directed,
        "layers": layers,
        "layer": rng.integers(len(layers) or 1, size=900),
    }
    graph = build_graph([str(n) for n in range(120)], *ends, rng.random(900), **kinds)
    other = shuffled(graph, rng)
    assert (other.directed, other.layers) == (graph.directed, graph.layers)
    assert ties_by_node(other) == ties_by_node(graph)
    assert sorted(other.weights) == sorted(graph.weights)
    shared = set(map(tuple, graph.edges)) & set(map(tuple, other.edges))
    assert len(shared) < 0.25 * len(graph.edges)


def test_every_arrangement_is_equally_likely():
    graph = build_graph("abcdef", [0, 1, 2], [3, 4, 5], np.ones(3), directed=True)
    rng = np.random.default_rng(0)
    met = Counter(shuffled(graph, rng).edges.tobytes() for _ in range(600))
    assert len(met) == 6
    assert min(met.values()) > 70


def test_a_graph_without_edges_stays():
    none = np.zeros(0, int)
    assert not len(shuffled(build_graph("ab", none, none, none), np.random.default_rng(0)).edges)
