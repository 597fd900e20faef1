"""Tables of nodes' attributes, and names that differ in dress between files."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse

from cavity.core.errors import InputError
from cavity.core.notes import Caution
from cavity.formats.attributes import ATTRIBUTES
from cavity.formats.identifiers import match_names
from cavity.formats.kinds import PAIRS, SIMILARITY
from tests.engine.formats.support import read
from tests.engine.formats.writers import xlsx

INDEX = {"p": 0, "q": 1, "r": 2}


def values(table, index=INDEX):
    rows = table.locate(index)[0]
    columns = [[None if x != x else x for x in own[rows].tolist()] for own in table.columns]
    return dict(zip(table.headings, columns, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        "node\tsize\tkind\nq\tNA\tx\np\t0.5\ty\nr\t2\t\n",
        "Table S3\n\nEiweiß;size;kind\np;0,5;y\nq;n/a;x\nr;2;NA\n",
        ",size,kind\np,0.5,y\nq,,x\nr,2,\n",
        ",gene,size,kind\n0,p,0.5,y\n1,q,NaN,x\n2,r,2,\n",
        '"size" "kind"\n"p" 0.5 "y"\n"q" NA "x"\n"r" 2 NA\n',
        "#node\tsize\tkind\np\t0.5\ty\nq\t-\tx\nr\t2\t#N/A\np\t0.5\ty\n",
        "SUID,size,name,kind\n61,0.5,p,y\n62,,q,x\n63,2,r,\n",
        xlsx({"nodes": [["id", "size", "kind"], ["p", 0.5, "y"], ["q", None, "x"], ["r", 2]]}),
    ],
    ids=range(8),
)
def test_tables(text):
    assert values(read(text, kind=ATTRIBUTES)) == {"size": [0.5, None, 2], "kind": ["y", "x", ""]}


@pytest.mark.parametrize("top", ["", "node side\n", "Neuron Hemisphere\n", "Zelle label\n"])
@pytest.mark.parametrize("names", ["pqr", "012", ["gene1", "gene2", "gene3"], "abc"])
@pytest.mark.parametrize("labels", [["left", "right", "right"], ["a", "b", "c"], [1, 0, 0]])
def test_labels_with_or_without_a_header(top, names, labels):
    text = top + "".join(f"{x} {label}\n" for x, label in zip(names, labels, strict=True))
    table = read(text, kind=ATTRIBUTES)
    assert (list(table.nodes), table.columns[0].tolist()) == (list(names), labels)


@pytest.mark.parametrize(
    ("text", "message"),
    [("node,x\np,1\np,2", "Line 3"), ("node,x\np,1\n,2", "Line 3"), ("p\nq", "names only")],
)
def test_refusals(text, message):
    with pytest.raises(InputError, match=message):
        read(text, kind=ATTRIBUTES)


@pytest.mark.parametrize(
    "value",
    [
        {"r": 3, "p": 1, "q": None},
        {"r": {"x": 3}, "p": {"x": 1}, "q": {}},
        {"r": [3], "p": [1], "q": [np.nan]},
        [("r", 3), ("p", 1), ("q", None)],
        [1, None, 3],
        np.array([[1], [np.nan], [3]]),
        sparse.csr_array([[1], [np.nan], [3]]),
        pd.Series({"r": 3, "p": 1, "q": None}),
        pd.DataFrame({"x": [1, None, 3]}),
        pd.DataFrame({"who": ["r", "p", "q"], "x": [3, 1, None]}),
        pl.DataFrame({"node": ["r", "p", "q"], "x": [3, 1, None]}),
    ],
    ids=range(11),
)
def test_python_objects(value):
    assert list(values(ATTRIBUTES.load(value)).values()) == [[1, None, 3]]


def test_nodes_without_a_row():
    rows, notes = ATTRIBUTES.load({"q": "x", "z": "y"}).locate(INDEX)
    assert rows.tolist() == [-1, 0, -1]
    assert [isinstance(note, Caution) for note in notes] == [False, True]
    with pytest.raises(InputError, match="2 rows"):
        ATTRIBUTES.load(np.ones((2, 5))).locate(INDEX)


@pytest.mark.parametrize(
    ("name", "node", "same"),
    [
        ("sp|P04637|P53_HUMAN", "P04637", True),
        ("sp|P04637|P53_HUMAN", "P53_HUMAN", True),
        ("tr|A0A024R161|X_HUMAN", "uniprotkb:A0A024R161", True),
        ("gi|120407068|ref|NP_000537.3|", "NP_000537", True),
        ("9606.ENSP00000269305", "ENSP00000269305.4", True),
        ("4932.YAL001C", "YAL001C", True),
        ("NP_000537.2", "NP_000537.3", True),
        ("9606.ABC1", "10090.ABC1", False),
        ("C01G5.2", "C01G5", False),
        ("P04637-2", "P04637", False),
        ("1.5", "5", False),
        ("a1|Escherichia", "a2|Escherichia", False),
        ("Cdk1", "CDK1", False),
    ],
)
def test_identifiers(name, node, same):
    for x, y in ((name, node), (node, name)):
        assert match_names([x], {y: 7}, "f")[0].tolist() == [7 if same else -1]


def test_exact_names_win_and_ambiguity_is_not_guessed():
    index = {"NP_000001.1": 0, "NP_000001.2": 1, "P11111": 2, "NP_000002": 3}
    names = ["NP_000001", "sp|P11111|X", "P11111", "NP_000002.1", "NP_000002.2", "NP_000001.2"]
    nodes, (note,) = match_names(names, index, "f")
    assert nodes.tolist() == [-1, -1, 2, -1, -1, 1]
    assert isinstance(note, Caution)


@pytest.mark.parametrize("kind", [PAIRS, SIMILARITY])
def test_tables_are_located_by_identifier(kind):
    table = read("sp|q|Q_YEAST 9606.ENSP1 5\nsp|p|P_YEAST 9606.ENSP2 7", kind=kind)
    pairs, *_, notes = table.locate(INDEX, {"ENSP1": 0, "ENSP2": 1})
    assert pairs.tolist() == [[0, 1], [1, 0]]
    assert "Matched 2 names" in notes[0]
