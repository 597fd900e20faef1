from collections import defaultdict

import igraph
import networkx as nx
import numpy as np
import pytest

import cavity
from cavity.analyses.clique import solve_all
from cavity.analyses.common.page.presentation import neighbourhood
from cavity.formats.kinds import GRAPH
from cavity.registry import ANALYSES, exports_of
from cavity.views.models import Selection


def cliques_of(result):
    members = defaultdict(list)
    for number, node in result.table.rows:
        members[number].append(int(node))
    return [sorted(clique) for clique in members.values()]


def nearly_complete(size, missing):
    """Its sets of candidates take several words."""
    graph = nx.complete_graph(size)
    graph.remove_edges_from(np.random.default_rng(0).integers(size, size=(missing, 2)).tolist())
    return graph


@pytest.mark.parametrize("least", [None, 3, 6])
@pytest.mark.parametrize(
    "graph",
    [
        *(nx.gnp_random_graph(40, density, seed=0) for density in (0, 0.03, 0.3, 0.7)),
        nx.powerlaw_cluster_graph(500, 6, 0.8, seed=0),
        nearly_complete(150, 9),
    ],
)
def test_maximal_cliques_match_igraph(graph, least):
    result = cavity.clique(graph, all=True, size=least)
    ours, theirs = cliques_of(result), igraph.Graph.from_networkx(graph).maximal_cliques(least or 0)
    assert sorted(ours) == sorted(map(sorted, theirs))
    assert ours == sorted(ours, key=len, reverse=True)
    assert (result.summary["cliques"], result.summary["complete"]) == (len(theirs), True)


def test_a_long_list_is_resumed_alike_on_any_threads_or_refused(monkeypatch):
    graph = nx.complete_multipartite_graph(*[3] * 10, 2)
    one, three = (cavity.clique(graph, all=True, threads=n) for n in (1, 3))
    assert one.summary["cliques"] == 2 * 3**10
    assert one.table == three.table
    assert not cavity.clique(graph, all=True, cancelled=lambda: True).summary["complete"]
    monkeypatch.setattr(solve_all, "MOST_ROWS", 1000)
    with pytest.raises(cavity.InputError, match="limit of 1,000 rows"):
        cavity.clique(graph, all=True)


@pytest.mark.parametrize("seed", range(30))
def test_the_heaviest_clique_matches_brute_force(seed):
    rng, graph = np.random.default_rng(seed), nx.gnp_random_graph(15, 0.2 + seed / 45, seed=seed)
    draws = (rng.exponential, rng.normal, lambda: float(rng.integers(3)), lambda: 2.0, lambda: -1.0)
    nx.set_edge_attributes(graph, {edge: draws[seed % 5]() for edge in graph.edges}, "weight")
    weights = nx.to_numpy_array(graph)
    most = max(weights[np.ix_(own, own)].sum() / 2 for own in nx.enumerate_all_cliques(graph))
    result = cavity.clique(graph, heaviest=True)
    nodes = [int(node) for node in result.table.column("node")]
    assert result.summary["proven"]
    assert (
        result.summary["weight"] == pytest.approx(most) == weights[np.ix_(nodes, nodes)].sum() / 2
    )


def test_an_unfinished_search_for_the_heaviest_is_not_proven():
    weights = np.triu(np.random.default_rng(0).random((200, 200)), 1)
    weights[weights < 0.15] = 0
    s = cavity.clique(weights + weights.T, heaviest=True, cancelled=lambda: True).summary
    assert not s["proven"]
    assert s["upper_bound"] > s["weight"]


@pytest.mark.parametrize(
    ("settings", "finding", "drawn"),
    [
        ({"all": True, "size": 4}, "The network has 4 maximal cliques of at least 4 nodes", 5),
        ({"all": True, "size": 9}, "The network has 0 maximal cliques", 0),
        ({"heaviest": True}, "The heaviest clique has 5 nodes and a total weight of 38", 5),
    ],
)
def test_pages(settings, finding, drawn):
    analysis, inputs = ANALYSES["clique"], {"graph": GRAPH.load(nx.karate_club_graph())}
    result = analysis.run(inputs, analysis.params(**settings))
    assert analysis.view(result, Selection()).finding.startswith(finding)
    network = neighbourhood(analysis, result, inputs, Selection(row="2"))
    assert sum(node.role == "main" for node in network.nodes) == drawn
    assert all(export.write(result, inputs, 0) for export in exports_of(analysis).values())


def test_direction_is_ignored():
    arcs = nx.DiGraph([(0, 1), (1, 0), (1, 2), (0, 2)])
    graph = GRAPH.convert(arcs, directed=True)
    assert cavity.clique(graph).summary["edges"] == 3
    assert cliques_of(cavity.clique(graph, all=True)) == [[0, 1, 2]]
