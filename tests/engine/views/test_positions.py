import networkx as nx
import numpy as np
import pytest

from cavity.core.text import abbreviated
from cavity.views.positions import positions

GRAPHS = {
    "one node": nx.empty_graph(1),
    "no edges": nx.empty_graph(5),
    "star": nx.star_graph(30),
    "clique": nx.complete_graph(12),
    "pieces": nx.disjoint_union(nx.cycle_graph(6), nx.path_graph(3)),
}


@pytest.mark.parametrize("graph", GRAPHS.values(), ids=GRAPHS)
def test_each_node_has_a_row_of_its_own_inside_the_frame(graph):
    x, y = positions(len(graph), list(graph.edges))
    assert sorted(y) == list(range(len(graph)))
    assert np.all((x >= 0) & (x <= 1))


@pytest.mark.parametrize(
    "form",
    [
        "9606.ENSP00000{:06}",
        "sp|P{:05}|KINASE_YEAST",
        "a_long_common_prefix_{}_and_a_long_suffix",
        "{}",
    ],
)
def test_shortened_labels_stay_distinct(form):
    labels = abbreviated([form.format(number) for number in range(30)], 14)
    assert len(set(labels)) == 30
    assert max(len(label.strip("…")) for label in labels) <= 14


def test_two_groups_joined_by_one_edge_are_drawn_apart():
    order = np.random.default_rng(0).permutation(12)
    _, y = positions(12, [(order[i], order[j]) for i, j in nx.barbell_graph(6, 0).edges])
    assert sorted(y[order[:6]]) in (list(range(6)), list(range(6, 12)))
