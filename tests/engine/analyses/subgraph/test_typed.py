"""Direction, kinds of edge and labels, against trying every map."""

import csv
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pytest

import cavity
from cavity.analyses.subgraph.query import query_of
from cavity.analyses.subgraph.setup import prepared
from cavity.analyses.subgraph.solver.matcher import Matcher
from cavity.analyses.subgraph.solver.sampler import Sampler
from cavity.core.graph import build_graph
from cavity.core.monitor import Monitor
from cavity.registry import ANALYSES, exports_of
from tests.cli_support import cavity as command


def random_arcs(rng, size, density, layers, directed):
    arcs = (rng.random((layers, size, size)) < density) & ~np.eye(size, dtype=bool)
    return arcs if directed else np.triu(arcs) | np.triu(arcs).transpose(0, 2, 1)


def graph_of(arcs, directed):
    layer, sources, targets = np.nonzero(arcs)
    kinds = {"layers": ["x", "y"], "layer": layer} if len(arcs) > 1 else {}
    names = list(map(str, range(arcs.shape[1])))
    return build_graph(names, sources, targets, np.ones(len(layer)), directed=directed, **kinds)


class Case:
    def __init__(self, seed, nodes=7):
        rng = np.random.default_rng(seed)
        self.directed, self.induced = seed % 4 > 0, bool(rng.integers(2))
        layers, size, labelled = rng.integers([1, 1, 0], [3, 6, 2]).tolist()
        self.b = random_arcs(rng, nodes, rng.uniform(0.1, 0.7), layers, self.directed)
        self.a = random_arcs(rng, size, rng.uniform(0, 0.6) / layers, layers, self.directed)
        self.theirs = rng.choice(["p", "q", ""], nodes, p=[0.6, 0.3, 0.1])
        self.ours = rng.choice(["p", "q", ""], size) if labelled else np.full(size, "")
        if rng.integers(2):  # a part of the network, so that there is a copy
            self.a = self.b[:, :size, :size]
            self.ours = np.where(self.ours == "", "", self.theirs[:size])
        self.graphs = graph_of(self.a, self.directed), graph_of(self.b, self.directed)
        self.settings = {"induced": self.induced, "effort": "fast", "threads": 1}
        if labelled:
            self.settings["attributes_a"] = dict(enumerate(self.ours.tolist()))
            self.settings["attributes_b"] = dict(enumerate(self.theirs.tolist()))
        self.maps = np.array(list(permutations(range(nodes), size)))
        self.symmetries = [
            list(p)
            for p in permutations(range(size))
            if (self.a[:, p][:, :, p] == self.a).all() and (self.ours[list(p)] == self.ours).all()
        ]

    def faults(self, maps):
        found = self.b[:, maps[:, :, None], maps[:, None, :]]
        wrong = (self.a[:, None] != found) & (self.a[:, None] | self.induced)
        labels = (self.ours != "") & (self.theirs[maps] != self.ours)
        return wrong.sum(axis=(0, 2, 3)) // (2 - self.directed) + labels.sum(axis=1)

    def copies(self, maps):
        return [min(tuple(images[p]) for p in self.symmetries) for images in maps]


def exported(result, name):
    text = exports_of(ANALYSES["count"])[name].write(result, {}, 0).decode()
    return list(csv.reader(text.splitlines(), delimiter="\t"))[1:]


@pytest.mark.parametrize("seed", range(120))
def test_counts_copies_and_shares_match_brute_force(seed):
    case = Case(seed)
    copies = set(case.copies(case.maps[case.faults(case.maps) == 0]))
    result = cavity.count(*case.graphs, **case.settings)
    assert (result.summary["count"], result.summary["exact"]) == (len(copies), True)
    listed = [np.array(row[1:], int) for row in exported(result, "copies.tsv")]
    assert sorted(case.copies(listed)) == sorted(copies)
    shares = {int(node): int(number) for node, number, _ in exported(result, "shares.tsv")}
    assert shares == Counter(node for copy in copies for node in copy)


@pytest.mark.parametrize("seed", range(200, 240))
def test_find_gives_the_map_with_fewest_faults(seed):
    case = Case(seed)
    result = cavity.find(*case.graphs, **case.settings)
    s, fewest = result.summary, case.faults(case.maps).min()
    images = np.array([[int(result.mapping[name]) for name in case.graphs[0].names]])
    assert (s["found"], s["proven"]) == (fewest == 0, True)
    faults = len(s["missing_edges"] + s["extra_edges"] + s["wrong_labels"])
    assert faults == fewest == case.faults(images)[0]


def directed_problem(pattern, graph, monitor):
    graphs = (graph_of(nx.to_numpy_array(g, dtype=bool)[None], True) for g in (pattern, graph))
    query = query_of(dict(zip(("pattern", "graph"), graphs, strict=True)), None)
    return prepared(query, False, np.random.default_rng(0), monitor)[0]


def test_lanes_that_take_over_work_and_samples_agree_with_one_lane():
    pattern = nx.DiGraph([(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (3, 5)])
    graph = nx.gnp_random_graph(30, 0.2, seed=0, directed=True)
    problem = directed_problem(pattern, graph, Monitor(threads=1))
    roots = np.arange(30, dtype=np.int32)
    one, many = (Matcher(problem.graph, problem.plan, problem.allowed, roots, n) for n in (1, 40))
    one.advance(10**9, None)
    while not many.finished:
        many.advance(20_000, None)
    embeddings = nx.isomorphism.DiGraphMatcher(graph, pattern).subgraph_monomorphisms_iter()
    assert one.count == many.count == len(list(embeddings)) // 2
    assert one.holding.tolist() == many.holding.tolist()
    sampler = Sampler(problem, None, np.random.default_rng(0), 3)
    sampler.advance(10**8)
    assert sampler.estimate()[0] == pytest.approx(one.count, rel=0.02)
    assert sampler.shares == pytest.approx(one.holding / one.count, abs=0.02)


def test_belief_propagation_alone_follows_direction():
    graph = nx.gnp_random_graph(60, 0.04, seed=1, directed=True)
    pattern = nx.gnp_random_graph(8, 0.4, seed=1, directed=True)
    graph.add_edges_from(pattern.edges)
    graph.add_edges_from((20 + j, 20 + i) for i, j in pattern.edges)  # the same, but reversed
    assert cavity.find(pattern, graph, directed=True, method="bp").summary["found"]
    tree = cavity.count("fan-in:3", graph, directed=True).summary
    assert tree["bethe_entropy"] == pytest.approx(tree["log_count"], abs=0.3)


def test_no_cycle_is_found_in_an_acyclic_network():
    graph = nx.DiGraph(nx.gnp_random_graph(80, 0.4, seed=0).edges)
    s = cavity.find("cycle:12", graph, directed=True, effort="fast").summary
    assert (s["found"], s["proven"], len(s["missing_edges"])) == (False, True, 1)
    assert cavity.find("cycle:12", graph).summary["found"]


@pytest.mark.parametrize(
    ("name", "count"),
    [("Feed-forward loop", 4), ("ffl", 4), ("bi-fan", 1), ("feedback-loop", 0), ("clique:3", 0)],
)
def test_directed_names(name, count):
    order = [(i, j) for j in range(4) for i in range(j)]
    assert cavity.count(name, order, directed=True).summary["count"] == count


def test_shuffles_keep_what_the_pattern_asks_about_and_ignore_threads():
    graph = nx.gnp_random_graph(40, 0.15, seed=0, directed=True)
    labels = {"attributes_a": {1: "p", 2: "q"}, "attributes_b": {n: "pq"[n % 2] for n in graph}}
    s = cavity.count("fan-out:3", graph, directed=True, shuffles=5, **labels).summary
    assert (s["random_mean"], s["z_score"]) == (s["count"], None)
    one, three = (cavity.count("ffl", graph, directed=True, shuffles=20, threads=n) for n in (1, 3))
    assert one.details == three.details


def test_the_list_of_copies_says_that_it_is_cut_short():
    result = cavity.count("clique:3", nx.complete_graph(10), copies=7)
    assert (result.summary["listed"], len(exported(result, "copies.tsv"))) == (7, 7)
    assert "only 7" in result.summary["notes"][-1]
    assert {(n, share) for _, n, share in exported(result, "shares.tsv")} == {("36", "0.3")}


def test_labels_need_both_tables_and_one_attribute():
    graph, both = nx.path_graph(3), {n: {"type": "p", "side": "q"} for n in (1, 2)}
    with pytest.raises(cavity.InputError, match="two tables"):
        cavity.count("path:2", graph, attributes_b=both)
    with pytest.raises(cavity.InputError, match="'type', 'side'"):
        cavity.count("path:2", graph, attributes_a=both, attributes_b=both)
    result = cavity.count("path:2", graph, attributes_a=both, attributes_b=both, same="side")
    assert result.summary["count"] == 1


def test_reading_options_are_not_applied_to_a_name(tmp_path):
    path = tmp_path / "network.tsv"
    path.write_text("from\tto\tscore\tkind\na\tb\t900\tx\nb\tc\t800\ty\na\tc\t800\tx\nc\td\t9\tx\n")
    options = ("--min-weight", "700", "--layer", "kind", "--directed", "true")
    assert "has 1 copy" in command("count", "feed-forward-loop", path, *options).stdout


def test_a_self_loop_in_the_pattern_is_not_dropped_silently():
    result = cavity.find([("x", "x"), ("x", "y")], [("a", "b")], directed=True)
    assert "self-loops are ignored" in result.summary["readings"]["pattern"]["cautions"][0]
    assert not cavity.count("empty:2", [("a", "b")]).summary["readings"]["pattern"]["cautions"]


def test_the_first_example_of_count_compares_with_chance():
    analysis = ANALYSES["count"]
    example = analysis.generators[0]
    result = cavity.count(**example.make(example.settings()), **example.params)
    assert result.summary["shuffles"] == 100
    assert result.summary["p_value"] == pytest.approx(1 / 101)
