import math
from itertools import combinations

import igraph
import networkx as nx
import numpy as np
import pytest

import cavity
from cavity.analyses.clique.generators import PlantedClique, planted_clique
from cavity.analyses.clique.solver.cores import peel
from cavity.analyses.clique.solver.exact import ExactSearch
from cavity.analyses.common.generators import random_edges
from cavity.core.monitor import Monitor
from tests.engine.graphs import random_matrix, rows


def nodes_of(result):
    return [int(name) for name in result.table.column("node")]


def is_clique(graph, nodes):
    return all(graph.has_edge(x, y) for x, y in combinations(nodes, 2))


def exact_alone(matrix, work):
    search, best, bounds = ExactSearch(rows(matrix), 0), [], []
    with Monitor(threads=1) as monitor:
        while search.upper_bound > len(best):
            best = search.advance(work, monitor)[0]
            bounds.append(search.upper_bound)
    assert matrix[np.ix_(best, best)].sum() == len(best) * (len(best) - 1)
    return len(best), min(bounds)


@pytest.mark.parametrize("seed", range(150))
def test_the_exact_search_alone_matches_igraph(seed):
    rng = np.random.default_rng(seed)
    matrix = random_matrix(rng, rng.integers(1, 55), rng.uniform(0, 0.95))
    size = igraph.Graph.Adjacency(matrix.tolist(), "undirected").clique_number()
    assert exact_alone(matrix, 5000) == (size, size)


@pytest.mark.parametrize("seed", range(3))
def test_the_exact_search_on_sets_of_several_blocks(seed):
    """In graphs joined completely to each other, clique numbers add up."""
    rng = np.random.default_rng(seed)
    parts = [random_matrix(rng, size, density) for size, density in ((300, 0.05), (250, 0.02))]
    size = sum(nx.max_weight_clique(nx.Graph(part), None)[1] for part in parts)
    matrix = np.block([[parts[0], np.ones((300, 250))], [np.ones((250, 300)), parts[1]]])
    order = rng.permutation(550)
    assert exact_alone(matrix[np.ix_(order, order)], 10**8) == (size, size)


def test_core_numbers_match_networkx():
    graph = nx.powerlaw_cluster_graph(200, 3, 0.5, seed=0)
    graph.add_edges_from(combinations(range(50, 60), 2))
    order, cores = peel(rows(nx.to_numpy_array(graph)))
    assert dict(zip(order.tolist(), cores.tolist(), strict=True)) == nx.core_number(graph)


@pytest.mark.parametrize("seed", range(24))
def test_the_largest_clique_and_sizes_around_it(seed):
    graph = nx.gnp_random_graph(1 + 3 * seed, (0, 0.1, 0.3, 0.6, 0.8, 1)[seed % 6], seed=seed)
    size = igraph.Graph.from_networkx(graph).clique_number()
    for wanted in (None, max(size - 1, 1), size, size + 1):
        fixing = "decimation" if seed % 5 == 0 else "reinforcement"
        result = cavity.clique(graph, size=wanted, fixing=fixing)
        s = result.summary
        assert is_clique(graph, nodes_of(result))
        assert s["size"] == len(nodes_of(result)) == min(wanted or size, size)
        assert s["upper_bound"] >= size
        assert s["proven"] or wanted <= size
        assert not s["proven"] or s["size"] == size
        assert s.get("found") == (wanted and wanted <= size)


@pytest.mark.parametrize("fixing", ["reinforcement", "decimation"])
def test_bp_alone_finds_a_planted_clique(fixing):
    graph = planted_clique(PlantedClique(nodes=150, degree=20, planted=10))["graph"]
    s = cavity.clique(graph, method="bp", fixing=fixing, effort="fast").summary
    assert (s["size"], s["found_by"]) == (10, "bp")


def test_an_unfinished_search_claims_no_proof_and_ignores_threads_and_row_order():
    graph = nx.gnp_random_graph(300, 0.9, seed=0)
    first = cavity.clique(graph, effort="fast", threads=1)
    second = cavity.clique(nx.Graph(list(graph.edges)[::-1]), effort="fast", threads=3)
    assert first.table == second.table
    assert not first.summary["proven"]
    assert first.summary["upper_bound"] == second.summary["upper_bound"] > first.summary["size"]


@pytest.mark.parametrize("seed", range(12))
def test_the_densest_group_matches_brute_force(seed):
    rng, size = np.random.default_rng(seed), (1, 3, 5, 13)[seed % 4]
    matrix = random_matrix(rng, 13, 0.4, (None, (0.2, 1, 7), (-3, -1, 2))[seed % 3])
    best = max(matrix[np.ix_(c, c)].sum() / 2 for c in combinations(range(13), size))
    fixing = "decimation" if seed > 5 else "reinforcement"
    result = cavity.clique(nx.Graph(matrix), size=size, dense=True, fixing=fixing)
    nodes, s = nodes_of(result), result.summary
    assert s["weight"] == pytest.approx(best) == matrix[np.ix_(nodes, nodes)].sum() / 2
    assert s["upper_bound"] >= s["weight"]
    assert s["edges"] + s["missing_edges"] == math.comb(size, 2)


@pytest.mark.parametrize("settings", [{"dense": True}, {"beta": 3, "method": "bp"}])
def test_a_complex_with_missing_edges_is_recovered(settings):
    graph = nx.gnp_random_graph(500, 0.02, seed=1)
    graph.add_edges_from(nx.gnp_random_graph(14, 0.8, seed=2).edges)
    result = cavity.clique(graph, size=14, effort="fast", **settings)
    assert sorted(nodes_of(result)) == list(range(14))


def test_an_edge_of_weight_zero_is_an_edge():
    graph = nx.Graph([(0, 1, {"weight": 0}), (1, 2, {"weight": -1}), (0, 2, {"weight": 5})])
    s = cavity.clique(graph).summary
    assert s["size"] == 3
    assert "weights are ignored" in s["notes"][0]


@pytest.mark.parametrize(
    ("graph", "settings", "message"),
    [
        (nx.Graph(), {}, "no nodes"),
        (nx.path_graph(3), {"dense": True}, "needs a size"),
        (nx.path_graph(3), {"dense": True, "size": 4}, "has 3 nodes"),
    ],
)
def test_bad_input(graph, settings, message):
    with pytest.raises(cavity.InputError, match=message):
        cavity.clique(graph, **settings)


def test_random_edges_can_be_every_pair():
    edges = random_edges(40, 1, np.random.default_rng(0))
    assert sorted(map(tuple, edges.tolist())) == list(combinations(range(40), 2))
