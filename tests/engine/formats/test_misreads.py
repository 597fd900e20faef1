"""Tables that could be taken for something else, small and large, sorted and not."""

import random

import networkx as nx
import pytest

from cavity.core.errors import InputError
from cavity.core.notes import DirectionCaution
from tests.engine.formats.support import edges, read, spelled


class Network:
    """A random one, whose nodes each have a symbol, a gene number, an accession and a place."""

    def __init__(self, nodes, count, in_order):
        self.rng = rng = random.Random(count)
        graph = nx.gnm_random_graph(nodes, count, seed=count)
        self.graph = nx.convert_node_labels_to_integers(nx.k_core(graph, 1))
        size = len(self.graph)
        codes = rng.sample(range(10_000, 99_999), size)
        self.names = {
            "s": ["".join(rng.choices("ACDEGKMPRST", k=3)) + str(at) for at in range(size)],
            "g": list(map(str, rng.sample(range(10, 120_000), size))),
            "u": [f"P{code}" for code in codes],
            "i": list(map(str, range(size))),
            "j": list(map(str, range(1, size + 1))),
        }
        rows = [rng.sample(ends, 2) for ends in self.graph.edges]
        self.rows = sorted(rows) if in_order else rng.sample(rows, len(rows))

    def table(self, header, row, separator):
        """The text, and the values that each row was filled with."""
        rng, filled = self.rng, []
        for at, ends in enumerate(self.rows):
            own = {kind: [names[end] for end in ends] for kind, names in self.names.items()}
            own |= {"row": at, "key": 500 + 9 * at + rng.randrange(9), "one": 1}
            own |= {"paper": rng.randrange(10**6, 3 * 10**7), "year": rng.randint(1995, 2022)}
            own |= {"score": rng.randint(5, 99) / 100, "count": rng.choice([1, 1, 2, 3, 14])}
            filled.append(own | {axis: rng.randrange(30_000) for axis in "xyz"})
        lines = [header] * bool(header) + [row.format(**own) for own in filled]
        return "\n".join(lines).replace("|", separator), filled

    def edges(self, kind):
        return {tuple(sorted(self.names[kind][end] for end in ends)): 1 for ends in self.rows}


@pytest.fixture(params=[(7, 12, True), (30, 60, False), (300, 620, True)], ids=str)
def network(request):
    return Network(*request.param)


@pytest.mark.parametrize(
    ("header", "row", "names", "weight"),
    [
        ("", "{s[0]}|{s[1]}|{paper}", "s", "one"),
        ("", "{s[0]}|{s[1]}|{year}", "s", "one"),
        ("", "{u[0]}|{u[1]}|9606|9606", "u", "one"),
        ("", "{s[0]}|{s[1]}|{g[0]}|{g[1]}", "s", "one"),
        ("", "{s[0]}|{u[0]}|{s[1]}|{u[1]}|{score}", "s", "score"),
        ("TF|Target|Evidence", "{s[0]}|{s[1]}|{paper}", "s", "one"),
        ("gene|partner|entrez", "{s[0]}|{s[1]}|{g[1]}", "s", "one"),
        ("Bait|Prey|PreyGeneID|SaintScore", "{s[0]}|{s[1]}|{g[1]}|{score}", "s", "score"),
        ("Id.TF|Id.Target|GeneID.TF|GeneID.Target", "{u[0]}|{u[1]}|{g[0]}|{g[1]}", "u", "one"),
        ("", "{key}|{s[0]}|{s[1]}", "s", "one"),
        ("", "EBI-{key}|{u[0]}|{u[1]}|{score}", "u", "score"),
        ("", "{row}|{i[0]}|{i[1]}", "i", "one"),
        ("", "{key}|{g[0]}|{g[1]}", "g", "one"),
        ("id|Protein A|Protein B", "{key}|{s[0]}|{s[1]}", "s", "one"),
        ("edge_id|Hefe|Partner|score", "{key}|{s[0]}|{s[1]}|{score}", "s", "score"),
        ("id|pre_root_id|post_root_id|x|y|z", "{key}|{g[0]}|{g[1]}|{x}|{y}|{z}", "g", "one"),
        ("pre|post|type|synapses", "{s[0]}|{s[1]}|chemical|{count}", "s", "count"),
        ("", "{s[0]}|{s[1]}|{count}", "s", "count"),
        ("", "{j[0]}|{j[1]}|{count}", "j", "count"),
        ("", "{g[0]}|{g[1]}|{score}", "g", "score"),
    ],
)
def test_columns_are_told_by_their_contents(network, header, row, names, weight):
    text, filled = network.table(header, row, "," if header else "\t")
    assert edges(read(text)) == {tuple(sorted(own[names])): own[weight] for own in filled}


@pytest.mark.parametrize(
    ("header", "row", "doubt"),
    [
        ("", "{s[0]}|{s[1]}|{count}", None),
        ("", "{i[0]}|{i[1]}", None),
        ("from|to|weight|pmid", "{s[0]}|{s[1]}|{score}|{paper}", None),
        ("from|to|km", "{s[0]}|{s[1]}|{score}", "The weights are taken from column 3"),
        ("", "{s[0]}|{s[1]}|{score}|{x}", "one of several columns"),
        ("", "{s[0]}|{s[1]}|{paper}", "publication numbers"),
    ],
)
def test_only_a_guess_earns_a_caution(network, header, row, doubt):
    cautions = read(network.table(header, row, "\t")[0]).cautions
    cautions = [note for note in cautions if not isinstance(note, DirectionCaution)]
    assert [doubt in note for note in cautions] == [True] * bool(doubt)


@pytest.mark.parametrize("name", ["{}", "n{}"])
@pytest.mark.parametrize(
    "graph",
    [
        nx.star_graph(25),
        nx.path_graph(25),
        nx.full_rary_tree(2, 25),
        nx.Graph((at, at + 25) for at in range(25)),
        nx.complete_bipartite_graph(3, 9),
    ],
    ids=["star", "path", "tree", "matching", "bipartite"],
)
def test_regular_shapes_are_not_taken_for_keys_or_kinds(graph, name):
    rng = random.Random(0)
    for ends in (list(graph.edges), sorted((y, x) for x, y in graph.edges)):
        rows = [(name.format(x), name.format(y), rng.randint(1, 9)) for x, y in ends]
        found = read("".join(f"{x} {y} {w}\n" for x, y, w in rows))
        assert edges(found) == {tuple(sorted((x, y))): w for x, y, w in rows}


@pytest.mark.parametrize("top", ["{n} {m}", "{m} {n}", "{n} {n} {m}", "{n}\n{m}"])
@pytest.mark.parametrize("names", "ijgs")
def test_a_line_of_counts_is_no_edge(network, top, names):
    body = network.table("", f"{{{names}[0]}} {{{names}[1]}}", " ")[0]
    top = top.format(n=len(network.graph), m=len(network.rows))
    assert edges(read(f"{top}\n{body}")) == network.edges(names)


@pytest.mark.parametrize(
    ("top", "row", "mark", "names"),
    [
        ("", "{node} {others}", " ", "i"),
        ("", "{node},{others}", ",", "s"),
        ("", "{node}: {others}", ", ", "s"),
        ("", "{node}:{others}", ",", "j"),
        ("", "{node} -> {others}", ",", "g"),
        ("", "{node}\t{others}", " ", "s"),
        ("gene\tinteractors\n", "{node}\t{others}", ";", "s"),
        ("{n}\n", "{node} {degree} {others}", " ", "j"),
        ("{n}\n", "{degree} {others}", " ", "i"),
        ("{n} {m}\n", " {others}", " ", "j"),
        ("% weighted nodes\n{n} {m} 010\n", "{degree} {others}", " ", "j"),
    ],
)
def test_lists_of_neighbours(network, top, row, mark, names):
    graph, own = network.graph, network.names[names]
    lines = (
        row.format(node=own[x], degree=len(graph[x]), others=mark.join(own[y] for y in graph[x]))
        for x in graph
    )
    text = top.format(n=len(graph), m=len(graph.edges)) + "\n".join(lines)
    assert edges(read(text)) == network.edges(names)


@pytest.mark.parametrize(
    ("header", "row", "mark"),
    [
        (
            "ComplexID\tComplexName\tOrganism\tsubunits(IDs)",
            "{at}\tBig one {at}\tHuman\t{all}",
            ";",
        ),
        ("#Complex ac\tRecommended name\tMolecules", "CPX-{at}\tBig one {at}\t{all}(1)", "(1)|"),
        ("Map_ID,Confidence,Uniprot_ACCs", "Map_{at},3,{all}", " "),
        ("", "{all}", "\t"),
        ("", "SET_{at}\tna\t{all}", "\t"),
        ("", "C{at}\t{all}", ";"),
        ("", "C{at}\t{all}", " "),
    ],
)
def test_a_list_of_complexes_is_refused(header, row, mark):
    rng, names = random.Random(0), [f"P{at}" for at in range(10_000, 10_060)]
    members = (mark.join(rng.sample(names, rng.choice([2, 3, 3, 4, 9]))) for _ in range(20))
    lines = [row.format(at=at + 1, all=own) for at, own in enumerate(members)]
    with pytest.raises(InputError, match="complexes"):
        read("\n".join([header, *lines]))


@pytest.mark.parametrize(
    ("text", "option", "choices"),
    [
        ("a;b\nb;c;d\ne;c;a;d\nf;d", "layout", {"neighbours": "a-b b-c b-d e-c e-a e-d f-d"}),
        ("1 2 3\n2 4\n3 4 1\n4 1 2", "layout", {"edges": "1-2:3 2-4 3-4 1-4:2"}),
        (",p,q,r\np,0,950,0\nq,950,0,1.200\nr,0,1.200,0", "decimal", {"comma": "p-q:950 q-r:1200"}),
        ("p\tq\t950\nq\tr\t1.200", "decimal", {"point": "p-q:950 q-r:1.2"}),
        ("p\tq\t950\nq\tr\t1.200", "decimal", {"comma": "p-q:950 q-r:1200"}),
    ],
)
def test_a_tie_is_refused_with_the_option_that_settles_it(text, option, choices):
    for value, expected in choices.items():
        with pytest.raises(InputError, match=f"{option} option.* {value}"):
            read(text)
        assert edges(read(text, **{option: value})) == spelled(expected)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1\t2,5\t3,7\n2\t1,5\n3\t1,7\t4,2\n4\t3,2", "1-2:5 1-3:7 3-4:2"),
        ('{"p": ["q", "r"], "q": ["p"], "r": []}', "p-q p-r"),
        ('{"p": {"q": {"weight": 2}, "r": {}}, "q": {"r": 3}, "r": {}}', "p-q:2 p-r q-r:3"),
        ("1.000000000000000000e+00 1.200000000000000000e+01 5.000000000000000000e-01", "1-12:0.5"),
        ("Data,Cells,Cells\nsynapse ID,pre,post\n31,p,q\n35,p,r\n39,q,r", "p-q p-r q-r"),
        ("Cells,,\nsynapse ID,pre,post\n31,p,q\n35,p,r\n39,q,r\n42,r,s", "p-q p-r q-r r-s"),
        ("Supplementary Table 2\n\np\tq\t5\nq\tr\t3", "p-q:5 q-r:3"),
        ("p\tq\t1.200.000\nq\tr\t950\nr\ts\t1.500", "p-q:1200000 q-r:950 r-s:1500"),
        ("Nodes: 3\nEdges: 2\n1 2\n2 3", "1-2 2-3"),
        ("4 3\n1 2 1\n2 3 -1\n3 4 1", "1-2 2-3:-1 3-4"),
        ("# LAD\n3\n2 1 2\n2 0 2\n2 0 1", "0-1 0-2 1-2"),
        ("4 7\n2 3 4\n3 4\n4\n1", "1-2 1-3 1-4 2-3 2-4 3-4"),
        ("*Description x\n*Vertices 2\n0 p\n1 q\n*Edges\n0 1", "p-q"),
        ("A.)\t\tAn id\n" * 40 + "INTERACTOR_A\tINTERACTOR_B\tPUBMED_ID\np\tq\t112", "p-q"),
        ("p q 1.250\nq r 3\nr s 0.5", "p-q:1.25 q-r:3 r-s:0.5"),
        ("2 1 5\n3 1 2\n4 2 7\n5 2 1", "1-2:5 1-3:2 2-4:7 2-5:1"),
        ("By the lab\n*Vertices 2\n*Edges\n1 2", "1-2"),
        ("By the lab\ngraph [ node [ id 1 ] node [ id 2 ] edge [ source 1 target 2 ] ]", "1-2"),
    ],
)
def test_small_cases(text, expected):
    assert edges(read(text)) == spelled(expected)


@pytest.mark.parametrize("rows", [6, 20_000])
def test_a_stray_quote_in_biogrid_swallows_nothing(rows):
    sides = [f"{kind} Interactor {s}" for kind in ("BioGRID ID", "Official Symbol") for s in "AB"]
    remarks = {1: '"weak', 4: 'as in the 3"'}
    lines = ["\t".join(["#BioGRID Interaction ID", *sides, "Qualifications", "Score"])]
    lines += [f"{k}\t{k}\t{k + 1}\tG{k}\tG{k + 1}\t{remarks.get(k, '-')}\t-" for k in range(rows)]
    assert edges(read("\n".join(lines))) == spelled(" ".join(f"G{k}-G{k + 1}" for k in range(rows)))


@pytest.mark.parametrize("header", ["", "ID interactor A\tID interactor B" + "\tMore" * 14 + "\n"])
def test_a_dip_name_is_one_identifier(header):
    rest = "\t-" * 7 + "\ttaxid:4932(yeast)" * 2 + "\t-" * 5 + "\n"
    rows = ["DIP-1N|uniprotkb:P1\tDIP-2N|refseq:NP_2|uniprotkb:P2", "DIP-3N\tDIP-2N|uniprotkb:P2"]
    assert read(header + rest.join([*rows, ""])).names == ("DIP-1N", "DIP-2N", "DIP-3N")
    assert read("\n".join(rows)).names == ("DIP-1N", "DIP-2N", "DIP-3N")


def test_a_negative_interaction_is_no_edge():
    rows = [("p", "q", "true"), ("q", "r", "false"), ("r", "s", "-")]
    text = "".join("\t".join([f"db:{x}", f"db:{y}", *"-" * 33, no, "-\n"]) for x, y, no in rows)
    assert edges(read(text)) == spelled("q-r r-s")
