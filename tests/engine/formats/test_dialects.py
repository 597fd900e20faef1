"""The corners of each format's specification."""

import pytest

from cavity.core.errors import InputError
from tests.engine.formats.support import edges, read, spelled

MARKET = "%%MatrixMarket matrix "
GRAPHML = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">{}</graphml>'
NODES = '<node id="p"/><node id="q"/><node id="r"/>'
BIOGRID = (
    "#BioGRID Interaction ID\tBioGRID ID Interactor A\tBioGRID ID Interactor B\t"
    "Official Symbol Interactor A\tOfficial Symbol Interactor B\tScore\n"
    "1\t10\t11\tTP53\tMDM2\t0.5\n2\t12\t11\tTP53\tMDM2\t-\n3\t13\t11\t-\tMDM2\t4\n"
)
MITAB = "".join(
    "\t".join([a, b, *"-" * 12, score]) + "\n"
    for a, b, score in [
        ("uniprotkb:P1", 'chebi:"CHEBI:9"', "author score:7|intact-miscore:0.5"),
        ("uniprotkb:P1", "entrez gene/locuslink:64", "-"),
        ("uniprotkb:P2", "-", "-"),
    ]
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("*Network x\n*Vertices 3\n*Edgeslist\n1 2 3\n*Arcslist\n2 3", "1-2 1-3 2-3"),
        ('*vertices 3\n1 p\n3 "r" 0.1 0.2\n*matrix\n0 2 0\n2 0 3\n0 3 0', "p-2:2 2-r:3"),
        ("*Vertices 3 1\n*Matrix\n2 3", "1-2:2 1-3:3"),
        ('*Vertices 2\n*Arcs :1 "likes"\n1 2 c Blue\n*Partition x\n*Vertices 2\n1\n1', "1-2"),
        ("p edge 3 4\nn 1 7\ne 1 2\ne 2 3", "1-2 2-3"),
        ("p sp 3 2\na 1 2 7\na 2 3 8", "1-2:7 2-3:8"),
        ("p tw 3 2\n1 2\n2 3", "1-2 2-3"),
        (MARKET + "coordinate integer general\n2 2 2\n1 2 0\n2 1 0", ""),
        (MARKET + "coordinate pattern general\n1 2 2\n1 1\n1 2", "R1-C1 R1-C2"),
        (MARKET + "array real skew-symmetric\n3 3\n-2\n0\n3", "1-2:2 2-3:3"),
        (MARKET + "array real general\n2 2\n0\n0\n5\n0", "1-2:5"),
        ("# old\nLEDA.GRAPH\nvoid\nint\n2\n|{}|\n|{}|\n1\n1 2 0 |{0}|", "1-2"),
        (
            '# x\ngraph[node[id 1 label "&#233;"]node[id 2 label "a&b"]edge[source 1 target 2 '
            "value 3 graphics[width 9]]]",
            "é-a&b:3",
        ),
        (
            GRAPHML.format(
                '<key id="w" for="edge" attr.name="weight"><default>2</default></key><graph>'
                f'<edge source="p" target="q"/>{NODES}'
                '<edge source="q" target="r"><data key="w">3</data></edge></graph>'
            ),
            "p-q:2 q-r:3",
        ),
        (
            '<?xml version="1.0" encoding="ISO-8859-2"?><!DOCTYPE graphml SYSTEM "absent.dtd">'
            '<graphml><graph><node id="Ł"><graph><node id="q"/></graph></node>'
            '<edge source="Ł" target="q"/></graph></graphml>'.encode("iso-8859-2"),
            "Ł-q",
        ),
        (
            '{"nodes": [{"name": "p"}, {"name": "q"}], "links": [{"source": 0, "target": 1, '
            '"value": 2}]}',
            "p-q:2",
        ),
        (
            '[{"data": {"id": "p"}}, {"data": {"id": "q"}}, '
            '{"data": {"source": "p", "target": "q"}}]',
            "p-q",
        ),
        ('{"edges": [{"from": 1, "to": 2}]}', "1-2"),
        ('[["p", "q", 2], ["q", "r"]]', "p-q:2 q-r"),
    ],
)
def test_dialects(text, expected):
    assert edges(read(text)) == spelled(expected)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("p edge 3 5\ne 1 2", "promises 5 edges"),
        ("p edge 3 1\ne 0 2", "Line 2"),
        ("*Vertices 2\n*Edges\n1 3", "Line 3"),
        ("*Vertices 2\n*Matrix\n0 1", "promises 4"),
        (MARKET + "coordinate complex general\n1 1 0", "real, integer or pattern"),
        (MARKET + "coordinate real general\n2 2 2\n1 2 1\n2 1", "Line 4"),
        ("LEDA.GRAPH\nstring\nint\n-2\n2\n|{p}|", "promises 2 nodes"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 9 ] ]", "Line 3 .* '9'"),
        ("graph [\nnode [ id 1 ]", "cut short"),
        (GRAPHML.format(f"<graph>{NODES}\n{NODES}</graph>"), "Line 2 .* repeats"),
        (GRAPHML.format("<graph><hyperedge/></graph>"), "hyperedge"),
        ('<?xml version="1.0"?><network/>', "not GraphML"),
        ('{"nodes": [],\n"links": [}', "Line 2"),
        ('{"error": "not found"}', "no lists"),
        ('{"nodes": [1, 2], "links": [{"source": 1, "target": 2, "weight": NaN}]}', "Edge 1"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_biogrid_keeps_apart_genes_that_share_a_symbol():
    assert read(BIOGRID).names == ("TP53 (10)", "MDM2", "TP53 (12)", "13")
    assert sorted(read(BIOGRID, weight="Score").weights) == [0.5, 1, 4]
    assert read(BIOGRID, columns="2,3").names == ("10", "11", "12", "13")


def test_mitab_names_and_scores():
    assert read(MITAB).names == ("P1", "CHEBI:9", "64", "P2")
    assert edges(read(MITAB, weight=15)) == {("CHEBI:9", "P1"): 0.5, ("64", "P1"): 1}


def test_attributes_can_be_chosen():
    text = 'graph [ node [ id 1 label "p" orf "Y1" ] node [ id 2 label "q" orf "Y2" ] '
    text += "edge [ source 1 target 2 weight 2 length 7 ] ]"
    assert edges(read(text)) == spelled("p-q:2")
    assert edges(read(text, node_names="orf", weight="length")) == spelled("Y1-Y2:7")
    assert edges(read(text, node_names="id", ignore_weights=True)) == spelled("1-2")
