import math
from itertools import permutations

import igraph
import networkx as nx
import numpy as np
import pytest

import cavity
from cavity.analyses.subgraph.generators import (
    Complexes,
    PlantedPattern,
    complexes,
    planted_pattern,
)
from cavity.analyses.subgraph.query import query_of
from cavity.analyses.subgraph.setup import prepared
from cavity.analyses.subgraph.solver.sampler import Sampler
from cavity.core.monitor import Monitor
from cavity.formats.graphs.shapes import named_pattern
from cavity.formats.kinds import GRAPH

ATLAS = nx.graph_atlas_g()[1:209]  # up to 6 nodes


def reference_count(pattern, graph, induced):
    small, large = (igraph.Graph.from_networkx(g) for g in (pattern, graph))
    return len(large.get_subisomorphisms_lad(small, induced=induced)) // small.count_automorphisms()


def problem_of(pattern, graph, induced=False):
    inputs = {"pattern": GRAPH.load(pattern), "graph": GRAPH.load(graph)}
    return prepared(query_of(inputs, None), induced, np.random.default_rng(0), Monitor(threads=1))[
        0
    ]


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("first", range(4))
def test_exact_counts_match_igraph_for_every_small_pattern(first, induced):
    for seed, pattern in enumerate(ATLAS[first::4]):
        graph = nx.gnp_random_graph(9, 0.3 + 0.15 * first, seed=seed)
        s = cavity.count(pattern, graph, induced=induced, threads=1).summary
        assert s["exact"]
        assert s["low"] == s["count"] == s["high"] == reference_count(pattern, graph, induced)


@pytest.mark.parametrize(
    "pattern",
    [
        nx.petersen_graph(),
        nx.hypercube_graph(6),
        nx.complete_graph(64),
        nx.balanced_tree(3, 3),
        nx.frucht_graph(),
        nx.disjoint_union_all([nx.cycle_graph(n) for n in (3, 3, 6, 4, 8)]),
        nx.paley_graph(29).to_undirected(),
    ],
)
def test_automorphisms_match_igraph(pattern):
    expected = igraph.Graph.from_networkx(pattern).count_automorphisms()
    assert problem_of(pattern, pattern).automorphisms == expected


def test_a_count_beyond_64_bits_is_exact():
    assert cavity.count("star:21", nx.star_graph(500)).summary["count"] == math.comb(500, 20)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize(
    "pattern",
    [nx.cycle_graph(5), nx.house_graph(), nx.star_graph(4), nx.Graph([(0, 1), (2, 3), (3, 4)])],
)
def test_sampled_intervals_cover_the_count_whatever_the_guide(pattern, induced):
    graph = nx.powerlaw_cluster_graph(40, 4, 0.6, seed=0)
    exact = cavity.count(pattern, graph, induced=induced).summary["count"]
    problem, covered = problem_of(pattern, graph, induced), 0
    for rng in np.random.default_rng(0).spawn(40):
        sampler = Sampler(problem, rng.random((5, 40)) ** 4, rng)
        sampler.advance(5 * 10**6)
        _, low, high = sampler.estimate()
        assert high - low < 0.4 * exact
        covered += low <= exact <= high
    assert covered >= 35


def test_a_sampled_count_says_so_and_ignores_threads():
    graph = nx.gnp_random_graph(150, 0.5, seed=0)
    one, three = (cavity.count("cycle:8", graph, effort="fast", threads=n).summary for n in (1, 3))
    assert not one["exact"]
    assert one["low"] < one["count"] == three["count"] < one["high"]
    assert one["log_count"] == pytest.approx(one["log_expected"], abs=0.1)
    assert one["bethe_entropy"] == pytest.approx(one["log_count"], abs=0.1)


def test_the_motif_test_tells_complexes_from_chance():
    def test(number):
        graph = complexes(Complexes(nodes=200, degree=8, complexes=number))["graph"]
        return cavity.count("clique:3", graph, shuffles=39).summary

    enriched, plain = test(20), test(0)
    assert (enriched["p_value"], enriched["shuffles"]) == (1 / 40, 39)
    assert enriched["z_score"] > 5
    assert abs(plain["z_score"]) < 3


def test_a_count_fixed_by_the_degrees_has_no_z_score():
    s = cavity.count("star:4", nx.karate_club_graph(), shuffles=5).summary
    assert (s["random_mean"], s["z_score"], s["p_value"]) == (s["count"], None, 1)


@pytest.mark.parametrize("induced", [False, True])
@pytest.mark.parametrize("seed", range(20))
def test_find_matches_brute_force(seed, induced):
    pattern, graph = ATLAS[-1 - 9 * seed], nx.gnp_random_graph(8, 0.45, seed=seed)
    a, b = (nx.to_numpy_array(g, dtype=bool) for g in (pattern, graph))

    def faults(maps):
        wrong = (a != b[maps[:, :, None], maps[:, None, :]]) & (a | induced)
        return wrong.sum(axis=(1, 2)) // 2

    fewest = faults(np.array(list(permutations(range(8), len(a))))).min()
    result = cavity.find(pattern, graph, induced=induced, effort="fast")
    s, images = result.summary, [int(result.mapping[str(node)]) for node in pattern]
    assert (s["found"], s["proven"]) == (fewest == 0, True)
    assert len(s["missing_edges"]) + len(s["extra_edges"]) == fewest == faults(np.array([images]))


@pytest.mark.parametrize("missing", [0, 2])
def test_a_planted_pattern_is_recovered(missing):
    files = planted_pattern(PlantedPattern(nodes=1000, pattern_nodes=20, missing=missing))
    s = cavity.find(files["pattern"], files["graph"]).summary
    assert (s["found"], s["proven"], len(s["missing_edges"])) == (not missing, True, missing)


@pytest.mark.parametrize("fixing", ["reinforcement", "decimation"])
@pytest.mark.parametrize("beta", [None, 4])
def test_bp_alone_finds_a_dense_pattern(fixing, beta):
    files = planted_pattern(PlantedPattern(nodes=100, degree=3, pattern_nodes=10, pattern_degree=5))
    s = cavity.find(files["pattern"], files["graph"], method="bp", fixing=fixing, beta=beta).summary
    assert (s["found"], s["found_by"]) == (True, "bp")


def test_an_unfinished_search_does_not_claim_there_is_none():
    s = cavity.find("cycle:21", nx.complete_bipartite_graph(20, 20), effort="fast").summary
    assert (s["found"], s["proven"], len(s["missing_edges"])) == (False, False, 1)


def test_a_pattern_larger_than_the_graph():
    pattern, graph = nx.Graph([(0, 1), (2, 2)]), nx.path_graph(2)
    result = cavity.find(pattern, graph)
    assert (result.summary["found"], result.summary["proven"]) == (False, True)
    assert sorted(result.mapping.values()) == ["0", "1"]
    assert cavity.count(pattern, graph).summary["count"] == 0


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("clique:4", nx.complete_graph(4)),
        (" Cycle: 5", nx.cycle_graph(5)),
        ("path:2", nx.path_graph(2)),
        ("star:6", nx.star_graph(5)),
        ("wheel:6", nx.wheel_graph(6)),
    ],
)
def test_names(name, shape):
    assert nx.is_isomorphic(nx.Graph(GRAPH.load(named_pattern(name)).edges.tolist()), shape)


@pytest.mark.parametrize("text", ["clique.tsv", r"C:\data\star", "run:1/star.tsv"])
def test_paths_are_not_names(text):
    assert named_pattern(text) is None


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("cycle:2", "from 3 to 64"),
        ("clique:many", "number of nodes"),
        ("ring:4", "Choose from"),
        (nx.path_graph(65), "pattern first"),
        ("bi-fan", "without direction"),
        ("motif3:1", "no pattern"),
    ],
)
@pytest.mark.parametrize("analysis", [cavity.find, cavity.count])
def test_bad_patterns(analysis, pattern, message):
    with pytest.raises(cavity.InputError, match=message):
        analysis(pattern, nx.path_graph(4))
