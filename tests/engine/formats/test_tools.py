"""A network as the writers of other tools save it."""

import csv
import io

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from cavity.core.errors import InputError
from tests.engine.formats.support import edges, read, spelled
from tests.engine.formats.test_limits import archive

ROWS = [("p", "q", 2), ("p", "r", 3), ("q", "r", 5), ("q", "s", 7), ("r", "t", 4), ("s", "t", 6)]


def network(names="pqrst"):
    graph = nx.Graph()
    graph.add_weighted_edges_from(ROWS, kind="pp")
    return nx.relabel_nodes(graph, dict(zip("pqrst", names, strict=True)))


def expected(graph, weight="weight"):
    return {tuple(sorted(map(str, (u, v)))): w for u, v, w in graph.edges(data=weight, default=1)}


def written(write, graph, **options):
    write(graph, file := io.BytesIO(), **options)
    return file.getvalue()


@pytest.mark.parametrize("delimiter", " ,\t")
@pytest.mark.parametrize("names", ["pqrst", range(5)])
def test_networkx_lists(names, delimiter):
    graph = network(names)
    for write in (nx.write_edgelist, nx.write_multiline_adjlist):
        assert edges(read(written(write, graph, delimiter=delimiter))) == expected(graph)
    graph.add_node("alone")
    found = read(written(nx.write_adjlist, graph, delimiter=delimiter))
    assert edges(found) == expected(graph, "none")
    assert "alone" in found.names


def test_a_multiline_list_that_was_cut_short():
    text = written(nx.write_multiline_adjlist, network())
    with pytest.raises(InputError, match=r"Line 5 .* ends inside"):
        read(b"".join(text.splitlines(True)[:5]))


@pytest.mark.parametrize("weight", ["weight", None])
@pytest.mark.parametrize("names", ["pqrst", "12345"])
def test_igraph_lgl(names, weight, tmp_path):
    graph = network(names)
    other = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    other.write_lgl(str(tmp_path / "out"), weights=weight)
    assert edges(read((tmp_path / "out").read_bytes())) == expected(graph, weight or "none")


def test_one_word_comments_are_not_lgl():
    assert edges(read("# 1\n1 2\n1 3\n# 2\n2 3\n# 3\n3 4")) == spelled("1-2 1-3 2-3 3-4")
    assert edges(read("# edges\n1 2\n2 3")) == spelled("1-2 2-3")


@pytest.mark.parametrize(
    "names", [range(1, 6), [7157, 4193, 672, 675, 472], ["CDK1", "CDK2", "RB1", "SRC", "ATM"]]
)
def test_a_matrix_with_only_its_columns_labelled(names):
    graph = network(names)
    assert edges(read(nx.to_pandas_adjacency(graph).to_csv(index=False))) == expected(graph)


@pytest.mark.parametrize("style", [{}, {"sep": " ", "index_label": False}])
def test_r_heads_unnamed_matrices_and_edge_lists_alike(style):
    def saved(rows):
        frame = pd.DataFrame(rows).rename(index=lambda i: f"{i + 1}", columns=lambda j: f"V{j + 1}")
        return frame.to_csv(quoting=csv.QUOTE_NONNUMERIC, **style)

    graph = network(range(1, 6))
    assert edges(read(saved(nx.to_numpy_array(graph)))) == expected(graph)
    rows = list(graph.edges(data="weight"))
    assert edges(read(saved(rows))) == expected(graph)
    assert edges(read(saved(rows[:3]))) == spelled("1-2:2 1-3:3 2-3:5")


def test_scipy_unsigned_entries():
    graph = network(range(1, 6))
    scipy_io.mmwrite(
        file := io.BytesIO(), sparse.coo_array(nx.to_numpy_array(graph, dtype=np.uint32))
    )
    assert edges(read(file.getvalue())) == expected(graph)


def test_a_readme_beside_the_network_in_a_zip():
    assert read(archive({"net.edges": "p q", "readme.html": "<html>"})).names == ("p", "q")


def test_the_end_mark_of_joined_files():
    assert edges(read("p q\r\nq r\r\n\x1a")) == spelled("p-q q-r")


@pytest.mark.parametrize("heading", ["gene", ""])
@pytest.mark.parametrize("columns", ["pqrst", "tsrqp"])
def test_a_matrix_with_its_row_names_in_the_last_column(heading, columns):
    frame = nx.to_pandas_adjacency(network())[list(columns)]
    frame[heading] = frame.index
    assert edges(read(frame.to_csv(index=False))) == expected(network())


def test_a_matrix_with_remarks_is_refused_with_a_remedy_that_works():
    frame = nx.to_pandas_adjacency(network()).assign(remarks="checked")
    with pytest.raises(InputError, match=r"Line 2 .*'checked'.*remove its row or column"):
        read(frame.to_csv())
    assert edges(read(frame.drop(columns="remarks").to_csv())) == expected(network())
