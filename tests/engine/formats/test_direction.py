"""Directions and kinds of edge, and what a result says about how its inputs were read."""

import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import cavity
from cavity.analyses.common.page.presentation import present
from cavity.core.errors import SettingError
from cavity.formats.graphs.objects import convert_graph
from cavity.formats.source import Source
from cavity.registry import ANALYSES
from cavity.views.models import Selection
from tests.engine.formats.support import read


def arcs(graph):
    kinds = [graph.layers[at] for at in graph.layer] if graph.layers else [""] * len(graph.edges)
    rows = zip(graph.edges, kinds, strict=True)
    return sorted(f"{graph.names[i]}>{graph.names[j]}{kind}" for (i, j), kind in rows)


def saved(write, graph):
    write(graph, file := io.BytesIO())
    return file.getvalue()


CYCLE = nx.DiGraph([("1", "2"), ("2", "3"), ("3", "1")])
ONE_WAY = [
    *(saved(write, CYCLE) for write in (nx.write_graphml, nx.write_gml, nx.write_pajek)),
    json.dumps(nx.node_link_data(CYCLE)),
    "0 1 0\n0 0 1\n1 0 0",
    "p sp 3 3\na 1 2\na 2 3\na 3 1",
    "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 2\n2 3\n3 1",
    "% asym unweighted\n1 2\n2 3\n3 1",
    "TF,target\n1,2\n2,3\n3,1",
]


@pytest.mark.parametrize("text", ONE_WAY, ids=range(len(ONE_WAY)))
def test_a_direction_is_kept_on_request_and_otherwise_pointed_out(text):
    assert arcs(read(text, directed=True)) == ["1>2", "2>3", "3>1"]
    assert "direction is ignored" in read(text).cautions[0]
    assert read(text).suggests_direction
    assert not read(text, directed=False).cautions


@pytest.mark.parametrize(
    "text",
    [
        *(saved(write, nx.Graph(["12"])) for write in (nx.write_graphml, nx.write_gml)),
        saved(nx.write_graphml, nx.DiGraph(["12", "21"])),
        "*Vertices 2\n*Edges\n1 2",
        "p edge 2 1\ne 1 2",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1",
        "source target\n1 2\n2 1",
    ],
    ids=range(7),
)
def test_an_undirected_edge_goes_both_ways(text):
    assert arcs(read(text, directed=True)) == ["1>2", "2>1"]
    assert not read(text).cautions


def test_rows_suggest_a_direction():
    assert read("p q 2\nq p 3").suggests_direction
    assert read("p q\nq p\nq r").suggests_direction
    assert not read("source target\np q\nq r").suggests_direction


def test_pajek_mixes_arcs_and_edges():
    assert arcs(read("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3", directed=True)) == [
        "1>2",
        "2>3",
        "3>2",
    ]


LAYERED = nx.MultiDiGraph([("1", "2", {"k": "a"}), ("1", "2", {"k": "b"}), ("3", "2", {"k": "a"})])


@pytest.mark.parametrize(
    ("text", "layer"),
    [
        ("from,to,k\n1,2,a\n1,2,b\n3,2,a", "k"),
        ("k,Hefe,Fliege\na,1,2\nb,1,2\na,3,2", "k"),
        ("a 1 2 5\nb 1 2 5\na 3 2 5", 1),
        ("1 a 2\n1 b 2\n3 a 2", 2),
        ("name,x\n1 (a) 2,u\n1 (b) 2,u\n3 (a) 2,u", "interaction"),
        ('*Vertices 3\n*Arcs :1 "a"\n1 2\n3 2\n*Arcs :2 "b"\n1 2', "relation"),
        *((saved(w, LAYERED), "k") for w in (nx.write_graphml, nx.write_gml, nx.write_edgelist)),
    ],
    ids=range(9),
)
def test_layers(text, layer):
    assert arcs(read(text, directed=True, layer=layer)) == ["1>2a", "1>2b", "3>2a"]


def test_a_numbered_layer_is_no_weight():
    graph = read("p q 1\np q 2\nq r 1", layer=3)
    assert (graph.layers, graph.weights.tolist()) == (("1", "2"), [1, 1, 1])


@pytest.mark.parametrize("text", ["p q\nq r", "p edge 2 1\ne 1 2", ONE_WAY[0]], ids=range(3))
def test_a_layer_that_is_not_there(text):
    with pytest.raises(SettingError) as caught:
        read(text, layer="kind")
    assert caught.value.name == "layer"


@pytest.mark.parametrize(
    "value", [CYCLE, nx.to_numpy_array(CYCLE), pd.DataFrame(CYCLE.edges, columns=["pre", "post"])]
)
def test_objects_with_a_direction(value):
    assert convert_graph(value).cautions
    assert np.bincount(convert_graph(value, directed=True).edges[:, 0]).tolist() == [1, 1, 1]


def test_a_result_says_how_its_inputs_were_read():
    truth = {"1": "1", "2": "2", "3": "gone"}
    result = cavity.align(Source("a", ONE_WAY[0]), nx.Graph(CYCLE), truth=truth, effort="fast")
    readings = json.loads(json.dumps(result.summary))["readings"]
    assert "Format: GraphML." in readings["a"]["notes"]
    assert [len(readings[slot]["cautions"]) for slot in ("a", "b", "truth")] == [1, 0, 1]
    view = present(ANALYSES["align"], result, Selection())
    assert any("direction is ignored" in verdict.text for verdict in view.verdicts)
    assert any("GraphML" in note for note in view.notes)


def test_no_caution_where_it_cannot_matter():
    assert not cavity.clique(CYCLE, effort="fast").summary["readings"]["graph"]["cautions"]
