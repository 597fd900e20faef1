"""Tables as people and programs save them."""

import datetime
import random

import pytest

from cavity.core.errors import InputError
from cavity.formats.kinds import GRAPH, PAIRS
from cavity.formats.tables import scan
from tests.engine.formats.support import edges, read, spelled
from tests.engine.formats.writers import delimited, xlsx

PLAIN, WEIGHTED = "p-q q-r r-s", "p-q:0.5 q-r:2 r-s:1.25"
BODY = "p,q,0.5\nq,r,2\nr,s,1.25\n"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BODY, WEIGHTED),
        ("Hefe,Mensch,Stärke\n" + BODY, WEIGHTED),
        ("Table S1, final\n\nfrom,to,score\n" + BODY, WEIGHTED),
        ("Exported:,2020\nBy:,the lab\n,,\nfrom,to,score\n" + BODY, WEIGHTED),
        ("Proteins,,Evidence\nGene A,Gene B,Score\n" + BODY, WEIGHTED),
        ("Interactions of the screen\n" + BODY, WEIGHTED),
        ("All interactions of the screen\nfrom to score\n" + BODY.replace(",", " "), WEIGHTED),
        ("sep=;\np;q;0,5\nq;r;2\nr;s;1,25", WEIGHTED),
        ("p q 0,5\nq r 2\nr s 1,25", WEIGHTED),
        ("p\tq\t0,5\nq\tr\t2\nr\ts\t1,25", WEIGHTED),
        ('p,q,"0,5"\nq,r,2\nr,s,"1,25"', WEIGHTED),
        ("p q\t0.5\nq r\t2\nr s\t1.25", WEIGHTED),
        ("p\tq\t0.5\nq r 2\n  r   s\t1.25 ", WEIGHTED),
        ("p q 0.5 # sure\nq r 2\n# a remark\nr s 1.25", WEIGHTED),
        ("p|q|0.5\nq|r|2\nr|s|1.25", WEIGHTED),
        ('p, "q", 5e-1\nq , r ,+2\nr,s,１.25', WEIGHTED),
        (",source,target,weight\n0,p,q,0.5\n1,q,r,2\n2,r,s,1.25", WEIGHTED),
        (",0,1,2\n0,p,q,0.5\n1,q,r,2\n2,r,s,1.25\n3,p,q,0.5", WEIGHTED),
        ("0,1,2\n" + BODY, WEIGHTED),
        ('"V1" "V2" "V3"\n"1" "p" "q" 0.5\n"4" "q" "r" 2\n"9" "r" "s" 1.25', WEIGHTED),
        ("1,p,q,0.5\n2,q,r,2\n3,r,s,1.25", WEIGHTED),
        ("#,Bait,Prey,Score\n1,p,q,0.5\n2,q,r,2\n3,r,s,1.25", WEIGHTED),
        ("No.,Yeast,Fly,Score\n1,p,q,0.5\n2,q,r,2\n3,r,s,1.25", WEIGHTED),
        (",,\n,from,to,w\n,p,q,0.5\n,q,r,2\n,r,s,1.25", WEIGHTED),
        ("weight,target,source\n0.5,q,p\n2,r,q\n1.25,s,r", WEIGHTED),
        ("Id,Source,Target,Year,Weight\n7,p,q,2001,0.5\n3,q,r,2002,2\n5,r,s,2003,1.25", WEIGHTED),
        ("from,to,w\np,q,0.5\nfrom,to,w\nq,r,2\nr,s,1.25", WEIGHTED),
        ("p q binds 0.5\nq r binds 2\nr s cuts 1.25", WEIGHTED),
        (
            "p q {'weight': np.float64(0.5)}\nq r {'k': 'a, b', 'weight': 2}\nr s {'weight': 1.25}",
            WEIGHTED,
        ),
        (
            "#node1\tnode2\tnode1_string_id\tnode2_string_id\tcoexpression\tcombined_score\n"
            "p\tq\t1.P\t1.Q\t0\t0.5\nq\tr\t1.Q\t1.R\t0.1\t2\nr\ts\t1.R\t1.S\t0\t1.25",
            WEIGHTED,
        ),
        ('from,to,w,note\np,q,0.5,"two\nlines, even"\nq,r,2\nr,s,1.25,5" disk', WEIGHTED),
        ("Stärke,Fly,Yeast\n0.5,q,p\n2,r,q\n1.25,s,r", WEIGHTED),
        ("My report\np\tq\nq\tr\nr\ts", PLAIN),
        ("yeast fly\nY1 F1\nY2 F2\nY3 F3\nY4 F4", "Y1-F1 Y2-F2 Y3-F3 Y4-F4"),
        (",P,Q,R\np,0,2,0\nq,2,0,3\nr,0,3,0", "p-q:2 q-r:3"),
        ("Protein A\tProtein B\np\tq\nq\tr\nr\ts", PLAIN),
        ("Quelle;Ziel\np;q\nq;r\nr;s", PLAIN),
        ("My network\n\nsource,target\np,q\nq,r\nr,s", PLAIN),
        ("My network, again\n\nsource,target\np,q\nq,r\nr,s", PLAIN),
        (",source,target\n0,p,q\n1,q,r\n2,r,s", PLAIN),
        ("1\tp\tq\n2\tq\tr\n3\tr\ts", PLAIN),
        ("p,q,50%\nq,r,200%\nr,s,125 %", WEIGHTED),
        (
            "SUID,name,weight\n7,p (pp) q,0.5\n8,q (binds to) r,2\n9,r (pp) s,1.25",
            WEIGHTED,
        ),
        ("p h activates\nq h inhibits\nr h activates\ns h binds", "p-h q-h r-h s-h"),
        ("0,1,2,3\n0,1,0,0\n1,0,2,0\n0,2,0,3\n0,0,3,0", "0-1 1-2:2 2-3:3"),
        ("p 1 q\nq -1 r\nr 1 s", "p-q q-r:-1 r-s"),
        ("p typeA q\nr typeB q s\nlone", PLAIN),
        ("p q binds\nq r binds\nr s cuts", PLAIN),
        (
            "| from | to | w |\n|---|:---|---:|\n| p | q | 0.5 |\n| q | r | 2 |\n| r | s | 1.25 |",
            WEIGHTED,
        ),
        ('"from,to,w"\n"p,q,0.5"\n"q,""r"",2"\n"r,s,1.25"\n', WEIGHTED),
        (xlsx({"opened wrongly": [["from;to;w"], ["p;q;0,5"], ["q;r;2"], ["r;s;1,25"]]}), WEIGHTED),
        ("('p', 'q', 0.5)\n('q', 'r', 2)\n('r', 's', 1.25)", WEIGHTED),
        ("(1, 2)\n(2, 3)", "1-2 2-3"),
        (BODY + ",,\n* seen twice,,\nScores are means of three screens,,\n", WEIGHTED),
        ("p,q\nq,r\nr,s\n\nSource: Ito et al., 2001\n", PLAIN),
        ("p,q\nq,r\n\nr,s\n", PLAIN),
        ("Yeast,Alias,Fly,Score\np,,q,0.5\nq,,r,2\nr,,s,1.25", WEIGHTED),
        ("p pp q 0.5\nq pd r 2\nr pp s 1.25", WEIGHTED),
        ("Hefe,Art,Fliege,Wert\np,pp,q,0.5\nq,pp,r,2\nr,pp,s,1.25", WEIGHTED),
        ("p - q\nr - s", "p-q r-s"),
        ("Kinase,Kinase ID,Substrate,Substrate ID\np,1,q,2\nq,2,r,3\nr,3,s,4", PLAIN),
        ("p\t216\tq\t71\t0.5\nq\t71\tr\t960\t2\nr\t960\ts\t55\t1.25", WEIGHTED),
        ("p\tq\tRepression\t22909821\nq\tr\tUnknown\t9157788\nr\ts\tUnknown\t23146908", PLAIN),
        ("Bait,Prey,Prey length\np,q,150\nq,r,320\nr,s,95", PLAIN),
        ("SUID,EdgeBetweenness,name\n7,6,p (pp) q\n8,8,q (pp) r\n9,6,r (pp) s", PLAIN),
        ("4 5\n1 2\n2 3\n3 4\n1 3\n1 4\n", "1-2 2-3 3-4 1-3 1-4"),
        ("% sizes\n4 4 5\n1 2\n2 3\n3 4\n1 3\n1 4\n", "1-2 2-3 3-4 1-3 1-4"),
        ("4 6\n1 2\n2 3\n3 4\n1 3\n1 4\n", "4-6 1-2 2-3 3-4 1-3 1-4"),
        ("6 5\n1 2\n2 3\n3 4\n4 5\n1 6\n", "6-5 1-2 2-3 3-4 4-5 1-6"),
        ("p near q\nq near r\nr near s", PLAIN),
        ("source\tinteraction\ttarget\np\tpp\tq\nq\tpp\tr\nr\tpp\ts", PLAIN),
        ("PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\np\tx\tq\nq\tx\tr\nr\tx\ts", PLAIN),
        ("from,to,p-value\np,q,0.01\nq,r,0.02\nr,s,0.5", PLAIN),
        ("p q 1082040961\nq r 1082155839\nr s 1082414391", PLAIN),
        ("p q\nq r 2\nr s", "p-q q-r:2 r-s"),
        ("a b\nc d", "a-b c-d"),
        ("a b", "a-b"),
        ("gene1 gene2\ngene3 gene4", "gene1-gene2 gene3-gene4"),
        ("proteinA proteinB\nproteinC proteinD", "proteinA-proteinB proteinC-proteinD"),
        ("x,y\n1,2\n2,3", "1-2 2-3"),
        ("1 2 5\n2 3 7\n3 4 1", "1-2:5 2-3:7 3-4:1"),
        ("0 1 1\n1 2 1\n2 0 1", "0-1 1-2 0-2"),
        ("1 2 3\n2 5 1\n3 4 2", "1-2:3 2-5:1 3-4:2"),
        (",source,target\n0,5,6\n1,6,7", "5-6 6-7"),
        (",source,target,weight\n0,5,6,2\n1,6,7,3\n2,7,8,4", "5-6:2 6-7:3 7-8:4"),
        ("1 pp 2\n2 pp 3 4", "1-2 2-3 2-4"),
        ("p hub 2\nq hub 3\nr hub 4\ns hub 5", "p-hub:2 q-hub:3 r-hub:4 s-hub:5"),
        ("#p #q\n# remark\nr #q\n#q #s", "#p-#q r-#q #q-#s"),
        ("(0,0) (0,1)\n(0,1) (1,1)", "(0,0)-(0,1) (0,1)-(1,1)"),
        ("sp|P1|X sp|P2|Y\nsp|P2|Y sp|P3|Z", "sp|P1|X-sp|P2|Y sp|P2|Y-sp|P3|Z"),
        ("p;q;1.234,5\nq;r;1.000\nr;s;1\xa0234,5", "p-q:1234.5 q-r:1000 r-s:1234.5"),
        ("p\tq\t1,234.5\nq\tr\t1,000\nr\ts\t−2", "p-q:1234.5 q-r:1000 r-s:-2"),
        ("e\u0301 q\n\xe9 r", "é-q é-r"),
        ("p q 2\nq p -3\nq r -1\nr q 1", "p-q:-3 q-r:1"),
        ("% bip unweighted\n1 1\n1 2\n2 2", "L1-R1 L1-R2 L2-R2"),
        ("gene,p,q,r\np,0,2,0\nq,2,0,3\nr,0,3,0", "p-q:2 q-r:3"),
        ("p q r\np 0 2 0\nq 2 0 3\nr 0 3 0", "p-q:2 q-r:3"),
        ("p,q,r\n0,2,0\n2,0,3\n0,3,0", "p-q:2 q-r:3"),
        ("p,0,2,0\nq,2,0,3\nr,0,3,0", "p-q:2 q-r:3"),
        (",p,q,r\nr,0,3,NA\np,NA,2,0\nq,2,NA,3", "p-q:2 q-r:3"),
        (",p,q,r\np\nq,2\nr,,3", "p-q:2 q-r:3"),
        (",p,q,r\np,,2,\nq,,,3\nr,,,", "p-q:2 q-r:3"),
        ("Correlations\n\n;p;q;r\np;1;0,5;0\nq;0,5;1;3\nr;0;3;1", "p-q:0.5 q-r:3"),
        (",p,q\np,0,2\nq,2,0", "p-q:2"),
        (",0,1,2\n0,0,2,0\n1,2,0,3\n2,0,3,0", "0-1:2 1-2:3"),
        ('"","X7","a.b"\n"7",0,2\n"a+b",2,0', "7-a+b:2"),
        (",x,y,z\np,1,0,0\nq,0,2,1", "p-x q-y:2 q-z"),
        (",p,q,r\np,FALSE,TRUE,FALSE\nq,TRUE,FALSE,TRUE\nr,FALSE,TRUE,FALSE", "p-q q-r"),
        ("0 1 0\n1 0 1\n0 1 0", "1-2 2-3"),
        ("0 1 0 0\n0 0 1 0\n0 0 0 1\n0 0 0 0", "1-2 2-3 3-4"),
        ("1 2 1 99\n2 3 1 98\n3 4 1 97\n4 5 1 96", "1-2 2-3 3-4 4-5"),
    ],
)
def test_ordinary_tables(text, expected):
    assert edges(read(text)) == spelled(expected)


@pytest.mark.parametrize(
    "name", ["<img src=x onerror=alert(1)>", "<html>", "<script>x</script>", "{a}", "[1]", "=1+1"]
)
@pytest.mark.parametrize("separator", "\t,")
def test_markup_at_the_start_is_a_name(name, separator):
    graph = read(delimited([(name, "p"), ("p", "q"), ("q", "r")], separator))
    assert graph.names == (name, "p", "q", "r")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("source,target,weight\n", "no rows"),
        ("p q 1\nq r 1\nr\ns t 1", "Line 3"),
        ("p,q,oops\nq,r,1\nr,s,1", "Line 1"),
        ("p,q,1\nq,r,NaN\nr,s,1", "Line 2"),
        ("p,q,1\n,r,1\nr,s,1", "Line 2"),
        ("from,to,w\np,q,0,5\nq,r,1,25", "decimal comma"),
        ("p,q,0,5\nq,r,0,25", "decimal comma"),
        ("from,to,w\np,q,1\nq,r,1\nr,s,0,5\ns,t,1", "decimal comma"),
        ("p\tq\t1,000\nq\tr\t900", "decimals or thousands"),
        ("p q\nq r\nheat shock r\nr s", "Line 3"),
        ('p,q\n"q,r\nr,s\ns",t\nt,u', "Line 2"),
        (",p,q\np,0,1\nq,1,0,4", "Line 3"),
        (",p,q,r\np,0,1,0\nq,1,0,#REF!\nr,0,1,0", "Line 3"),
        ("0 1 0 0 1 1\n1 0 0 0 1 0\n0 0 0 1 0 0", "3 rows and 6 columns"),
        (",p,q,r\np,0,1,0\nq,1,0,1\nr,0,1,0\nTotal,1,2,1", "totals"),
        ("p pp q\nq pp\nq pp r\nr pp s", "Line 2"),
        (b"p\tq\n" + "Белок\tq\n".encode("cp1251"), "Line 2 .* encoding"),
        ("é\tq\n".encode() + "q\té\n".encode("cp1252"), "Line 2 .* encoding"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not a text file"),
        ("<!-- moved -->\n<html><body>Sign in</body></html>", "HTML"),
        ("digraph G {\n a -> b;\n}", "DOT"),
    ],
)
def test_refusals_name_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


TABLE = "left,right,alias,score,other\np,q,P,900,1\nq,r,Q,400,2\nr,s,R,150,3\nz,z,Z,999,4\n"


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        (TABLE, {"columns": "alias, 2"}, "P-q:900 Q-r:400 R-s:150 Z-z:999"),
        (TABLE, {"columns": [1, 2], "weight": 5}, "p-q:1 q-r:2 r-s:3"),
        (TABLE, {"weight": "Other"}, "p-q:1 q-r:2 r-s:3"),
        (TABLE, {"min_weight": "400"}, "p-q:900 q-r:400"),
        (TABLE, {"min_weight": 400, "ignore_weights": "true"}, "p-q q-r"),
        ("p q #N/A\nq r 2\nr s 3", {"ignore_weights": True}, PLAIN),
        ("yeast fly\np q", {"header": True}, "p-q"),
        ("source target\np q", {"header": False}, "source-target p-q"),
        ("p\tq\t1,000", {"decimal": "point"}, "p-q:1000"),
        ("p\tq\t1,500", {"decimal": "comma"}, "p-q:1.5"),
        ("a,b c,d", {"separator": "space"}, "a,b-c,d"),
        ("Белок q".encode("cp1251"), {"encoding": "cp1251"}, "Белок-q"),
        ("0 1 2\n1 0 3\n2 3 0", {"layout": "edges"}, "0-1:3 2-3:0"),
        ("0 4\n4 0", {"layout": "matrix"}, "1-2:4"),
        ("p x q", {"layout": "sif"}, "p-q"),
    ],
)
def test_overrides(text, options, expected):
    assert edges(read(text, **options)) == spelled(expected)


@pytest.mark.parametrize(
    "options", [{"columns": "1,9"}, {"weight": "size"}, {"min_weight": 1000}, {"encoding": "hex"}]
)
def test_a_bad_override_names_its_field(options):
    with pytest.raises(InputError) as caught:
        read(TABLE, **options)
    assert [caught.value.name] == list(options)


def test_the_form_sees_the_first_rows_and_each_decision():
    summary = GRAPH.describe(read("Title\n" + TABLE, min_weight=400))
    assert summary["names"] == ["p", "q", "r", "z"]
    assert summary["preview"] == {
        "columns": ["left", "right", "score"],
        "rows": [["p", "q", 900], ["q", "r", 400], ["z", "z", 999]],
    }
    for word in ("UTF-8", "comma", "title", "Line 2", "'score'", "'other'", "1 row", "self-loop"):
        assert word in " ".join(summary["notes"])


def test_row_numbers_among_numbered_nodes():
    rows = [(at, 20 + at, 50 - at) for at in range(10)]
    assert edges(read(delimited([(*row, 0.5) for row in rows])))["20", "50"] == 0.5
    assert read(delimited(rows), kind=PAIRS).rows[0] == ("20", "50")
    assert "set the columns option to 2,3" in read(delimited(rows)).cautions[0]


def test_a_spreadsheet_error_among_the_names_is_pointed_out():
    assert "#N/A" in " ".join(read("p,q\nq,#N/A").notes)


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("1,2.0\n2,3.0\n3,1.0", "'2' and '2.0' are different nodes"),
        ("1e+05,2\n100000,3", "'100000' and '1e+05' are different nodes"),
        ("p,0.5\nq,0.25", "Column 2 holds fractions"),
    ],
)
def test_doubtful_names_are_pointed_out(text, remark):
    assert remark in " ".join(read(text).notes)


def test_workbooks():
    data = xlsx(
        {
            "Legend": [["Sheet", "Holds"], ["S1", "the screen"]],
            "S1": [["Table S1"], [], [None, "Bait", "Prey"], [None, 7, datetime.date(2020, 9, 2)]],
            "S2": [["p", "q", 1], [], ["q", "r", "#DIV/0!"], ["r", "s", 2]],
        }
    )
    graph = read(data)
    assert graph.names == ("7", "2020-09-02")
    assert "SEPT2" in " ".join(graph.notes)
    assert edges(read(data, sheet=3, ignore_weights=True)) == spelled(PLAIN)
    with pytest.raises(InputError, match="Line 3"):
        read(data, sheet="s2")
    with pytest.raises(InputError, match="'Legend', 'S1', 'S2'"):
        read(data, sheet="S9")


def outcome(text):
    try:
        graph = read(text)
    except InputError as error:
        return str(error)
    return graph.names, edges(graph), graph.notes


def test_arrow_reads_as_python_does(monkeypatch):
    monkeypatch.setattr(scan, "_BLOCK_BYTES", (64, 1024, 2048))
    names = ["", '"x y"', '"x""y"', " é", "\xa0", "α", "#x", "(1, 2)", '"a\nb"', '"n1" ', 'x"', "/"]
    numbers = ["", "1e-300", "-.5", "1.", "1,5", "1.234", "1e999", "+1E+2", "x", "1 2", "-", "1e"]
    numbers += ["nan", "inf", "0x10", '"2"', " 3 ", "1_0"]
    graphs = 0
    for seed in range(300):
        rng = random.Random(seed)
        mark, oddness = rng.choice("\t,; "), rng.choice([0, 0.004, 0.02])
        point = "," if mark == ";" else "."

        def cell(usual, odd, rng=rng, oddness=oddness):
            return rng.choice(odd) if rng.random() < oddness else usual

        lines = []
        for _ in range(60):
            weight = str(round(rng.uniform(-9, 9), rng.choice([1, 2, 17]))).replace(".", point)
            ends = [
                cell(f"{'n' * rng.choice([1, 7, 23, 40])}{rng.randrange(20)}", names)
                for _ in range(2)
            ]
            lines.append(cell(mark.join([*ends, cell(weight, numbers)]), ["", "# x", mark * 2]))
        text = "\n".join(lines) + rng.choice(["", "\n"])
        monkeypatch.setattr(scan, "LARGE_BYTES", 2**30)
        expected = outcome(text)
        monkeypatch.setattr(scan, "LARGE_BYTES", 0)
        assert outcome(text) == expected, seed
        graphs += not isinstance(expected, str)
    assert 150 < graphs < 300
