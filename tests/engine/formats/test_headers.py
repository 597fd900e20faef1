"""Headers in words that the reader does not know, and first rows that only look like them."""

import pytest

from cavity.formats.kinds import PAIRS
from tests.engine.formats.support import read

HUMAN = "CDK1,TP53\nSRC,EGFR\nAKT1,MTOR\nCDK1,RB1\nATM,C9orf72\n"
MOUSE = "Cdk1,Trp53\nSrc,Mdm2\nAkt1,Mtor\nCdk1,Rb1\nAtm,Chek2\n"
NUMBERED_MOUSE = "Cdk1,Trp53\nAkt1,Mdm2\nCdk4,Rb1\nBrca1,Chek2\n"
YEAST = "YAL001C,YBR123C\nYAL002W,YDR362C\nYGR047C,YOR110W\nYAL001C,YPL007C\n"
COLI = "dnaK,grpE\nenvZ,ompR\nphoR,phoB\ndnaK,dnaJ\n"
DRUGS = "aspirin,PTGS1\nimatinib,ABL1\nimatinib,KIT\ngefitinib,EGFR\n"
TOWNS = "Bath,York\nYork,Hull\nHull,Bath\nBath,Ely\nEly,York\n"


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    ("header", "body"),
    [
        ("Enzyme,Modified_Protein", HUMAN),
        ("Eiweiß1,Eiweiß2", HUMAN),
        ("Köder,Beute", HUMAN),
        ("诱饵,猎物", HUMAN),
        ("TF,Reguliert", HUMAN),
        ("p1,p2", HUMAN),
        ("Bait protein,Interacting partner", MOUSE),
        ("KOEDER,BEUTE", YEAST),
        ("Sensor,Response regulator", COLI),
        ("Compound,Symbol", DRUGS),
    ],
)
def test_words_above_identifiers_are_a_header(header, body, separator):
    text = f"{header}\n{body}".replace(",", separator)
    graph = read(text)
    assert graph.names == read(body).names
    assert "set the header option to false" in " ".join(graph.notes)
    assert read(f"Table S2\n\n{text}").names == read(text + text).names == graph.names
    assert read(text, kind=PAIRS).rows == read(body, kind=PAIRS).rows


@pytest.mark.parametrize(
    ("first", "body"),
    [
        ("MYC,MAX", HUMAN),
        ("HLA-A,TAPBP", HUMAN),
        ("Insulin,INSR", HUMAN),
        ("BRCA1,BRCA2", HUMAN),
        ("Egfr,Kras", MOUSE),
        ("Egfr,Kras", NUMBERED_MOUSE),
        ("Pkd1,Pkd2", MOUSE),
        ("Rictor,Nfkbia", MOUSE),
        ("lag-1,daf-2", "C01G5.2,lin-12\nC01G5.2,ced-3\nced-4,ced-9\n"),
        ("smo,dpp", "RpL32,CG4455\nCG1234,Ras85D\nAct5C,CG9012\n"),
        ("CLN1,CLN2", YEAST),
        ("cheA,cheY", COLI),
        ("query,Escherichia coli", "".join(f"HK{at},Vibrio cholerae\n" for at in range(5))),
        ("warfarin,VKORC1", DRUGS),
        ("Milton Keynes,St Albans", TOWNS),
        ("n1,n2", "n3,n4\nn5,n6\nn7,n8\n"),
    ],
)
def test_a_first_row_of_names_is_kept(first, body):
    assert read(f"{first}\n{body}").names[:2] == tuple(first.split(","))


def test_a_word_that_comes_back_far_down_is_a_name():
    rows = "".join(f"AB{at},CD{at}\n" for at in range(900))
    assert "Insulin" not in read(f"Insulin,Glucagon\n{rows}AB1,Proinsulin\n").names
    assert "Insulin" in read(f"Insulin,Glucagon\n{rows}AB1,Glucagon\n").names


def test_words_above_words_are_kept_and_pointed_out():
    graph = read("Abfahrt,Ankunft\n" + TOWNS)
    assert "Abfahrt" in graph.names
    assert "set the header option to true" in " ".join(graph.notes)
    assert "header option" not in " ".join(read(TOWNS).notes)


@pytest.mark.parametrize(
    "text",
    [
        '"Hefe" "Fliege"\n"1" "p" "q"\n"2" "r" "s"\n',
        '"","x"\n"p","q"\n"r","s"\n',
        ",0\np,q\nr,s\n",
        "level_0,level_1,0\np,q,0.5\nr,s,2\n",
    ],
)
def test_headers_that_r_and_pandas_make_up(text):
    assert read(text, kind=PAIRS).rows == [("p", "q"), ("r", "s")]


def test_a_biomart_table_of_orthologues():
    text = "Gene stable ID,Gene name,Mouse gene stable ID,Mouse gene name\n" + "".join(
        f"ENSG00{at},ABC{at},ENSMUSG00{at},Abc{at}\n" for at in range(4)
    )
    assert read(text, kind=PAIRS).rows == [(f"ENSG00{at}", f"ENSMUSG00{at}") for at in range(4)]
