import networkx as nx
import numpy as np

from cavity.analyses.common.shuffle import shuffled
from cavity.formats.graphs.reading import convert_graph


def test_degrees_stay_and_edges_move():
    graph = convert_graph(nx.barabasi_albert_graph(200, 3, seed=0))
    other = shuffled(graph, np.random.default_rng(0))
    assert (other.degrees == graph.degrees).all()
    shared = set(map(tuple, graph.edges)) & set(map(tuple, other.edges))
    assert len(shared) < 0.25 * len(graph.edges)
