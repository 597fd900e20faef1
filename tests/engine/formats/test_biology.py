"""Sequences, terms, gene names and ontologies, as their databases write them."""

import gzip

import pytest

import cavity
from cavity.formats.biology.described import Described
from cavity.formats.biology.kinds import ANNOTATIONS, NAMES, ONTOLOGY, PROTEINS
from cavity.formats.graphs.objects import convert_graph
from cavity.formats.source import Source
from cavity.registry import kind_of

X, Y, Z = "GO:0000001", "GO:0000002", "GO:0000003"
WANTED = {("P1", X), ("P1", Y), ("P2", Y)}


def gaf_row(id, symbol, qualifier, term, code, synonyms=""):
    cells = ["SGD", id, symbol, qualifier, term, "PMID:1", code, Z, "F", 'a "name', synonyms]
    return "\t".join([*cells, "protein", "taxon:559292", "20200101", "SGD", "", ""]) + "\n"


GAF = "!gaf-version: 2.2\n! a remark\n" + "".join(
    [
        gaf_row("P1", "ONE", "enables", X, "IDA", "YAA001W|SHARED"),
        gaf_row("P1", "ONE", "enables", Y, "IEA", "YAA001W|SHARED"),
        gaf_row("P2", "TWO", "", Y, "IBA", "YAA002W|SHARED"),
        gaf_row("P2", "TWO", "NOT|enables", X, "IDA"),
    ]
)
FILES = {
    "sgd.gaf": GAF,
    "cut-from-a-gaf.txt": GAF.split("remark\n")[1],
    "gene2go": "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\tPubMed\tCategory\n"
    f"9606\tP1\t{X}\tIDA\tenables\tx\t-\tFunction\n9606\tP1\t{Y}\tIEA\tenables\ty\t1|2\tFunction\n"
    f"9606\tP2\t{Y}\tIBA\t-\ty\t-\tFunction\n9606\tP2\t{X}\tIDA\tNOT enables\tx\t-\tFunction\n",
    "sets.gmt": f"{X}\tx\tP1\n{Y}\ty\tP1\tP2\n",
    "enrichr.txt": f"x ({X})\t\tP1\t\ny ({Y})\t\tP1\tP2\t\n",
    "plain.tsv": f"P1\t{X}\nP1\t{Y}\nP2\t{Y}\n",
    "term-first.csv": f"go,gene\n{X},P1\n{Y},P1\n{Y},P2\n",
    "name-last.csv": f"aspect,go,gene\nF,{X},P1\nF,{Y},P1\nF,{Y},P2\n",
    "lists.tsv": f"P1\t{X}, {Y}\nP2\t{Y}\n",
    "a-term-a-cell.tsv": f"P1\t{X}\t{Y}\nP2\t{Y}\n",
    "uniprot.tsv": "Entry\tGene Ontology (molecular function)\tGene Ontology (cellular component)\n"
    f"P1\tx, of a kind [{X}]\ty [{Y}]\nP2\t\ty [{Y}]\nP3\t\t\n",
    "quickgo.tsv": "GENE PRODUCT DB\tGENE PRODUCT ID\tSYMBOL\tGO TERM\tWITH/FROM\n"
    f"UniProtKB\tP1\tONE\t{X}\t{Z}\nUniProtKB\tP1\tONE\t{Y}\t\nUniProtKB\tP2\tTWO\t{Y}\t\n",
    "string.txt": "#string_protein_id\tcategory\tterm\tdescription\n"
    "P1\tAnnotated Keywords (UniProt)\tKW-0001\tA keyword\n"
    f"P1\tMolecular Function (Gene Ontology)\t{X}\tx\n"
    f"P1\tMolecular Function (Gene Ontology)\t{Y}\ty\n"
    f"P2\tMolecular Function (Gene Ontology)\t{Y}\ty\n"
    "P2\tLocal Network Cluster (STRING)\tCL:1\tA cluster\n",
}


def read(kind, text, name="file.txt", **options):
    data = text if isinstance(text, bytes) else text.encode()
    return kind.read(Source(name, data), kind.options.checked(options))


def pairs(annotations):
    return {(annotations.roster.names[p], annotations.terms[t]) for p, t in annotations.ends}


@pytest.mark.parametrize("name", FILES)
def test_every_layout_gives_the_same_terms(name):
    windows = b"\xef\xbb\xbf" + FILES[name].replace("\n", "\r\n").encode()
    assert pairs(read(ANNOTATIONS, FILES[name], name)) == WANTED
    assert pairs(read(ANNOTATIONS, gzip.compress(windows), f"{name}.gz")) == WANTED


def test_string_terms_are_found_below_any_number_of_other_rows():
    header, rest = FILES["string.txt"].split("\n", 1)
    papers = "".join(f"P1\tReference publications (PubMed)\tPMID:{n}\tA\n" for n in range(600))
    assert pairs(read(ANNOTATIONS, f"{header}\n{papers}{rest}")) == WANTED


def test_terms_may_be_any_words():
    table = read(ANNOTATIONS, "gene\tpathway\nP1\tglycolysis; DNA repair\nP2\tNA\nP3\tglycolysis\n")
    assert pairs(table) == {("P1", "glycolysis"), ("P1", "DNA repair"), ("P3", "glycolysis")}


@pytest.mark.parametrize("name", ["sgd.gaf", "gene2go"])
@pytest.mark.parametrize(
    ("evidence", "kept"),
    [("experimental", {("P1", X)}), ("not iea", {("P1", X), ("P2", Y)}), ("IEA, IBA,IDA", WANTED)],
)
def test_evidence_codes_filter(name, evidence, kept):
    assert pairs(read(ANNOTATIONS, FILES[name], name, evidence=evidence)) == kept


@pytest.mark.parametrize(
    ("kind", "text", "options", "words"),
    [
        (ANNOTATIONS, GAF, {"evidence": "IAE"}, "codes to keep"),
        (ANNOTATIONS, GAF, {"evidence": "TAS"}, "such evidence"),
        (ANNOTATIONS, GAF + "SGD\tP3\tTHR", {}, "Line 7 of file.txt"),
        (ANNOTATIONS, "a\tb\nb\tc\nc\td\nd\te\ne\ta\n", {}, "as a network"),
        (PROTEINS, "a\tb\n", {}, "Line 1 of file.txt"),
        (PROTEINS, ">a\nMKV\n>b\nMK?V\n", {}, "Line 4 of file.txt"),
        (PROTEINS, ">a\n" + "ACGT" * 20, {}, "DNA"),
        (ONTOLOGY, "a\tb\n", {}, "OBO"),
    ],
)
def test_a_bad_file_says_what_is_wrong(kind, text, options, words):
    with pytest.raises(cavity.InputError, match=words):
        read(kind, text, **options)


def test_an_ontology_keeps_current_terms_and_two_relations():
    text = (
        f"format-version: 1.2\n\n[Term]\nid: {X}\nname: x\nalt_id: GO:0000009\nis_a: {Y} ! y\n"
        f"relationship: part_of {Z} ! z\nrelationship: regulates GO:0000004\n\n"
        "[Term]\nid: GO:0000005\nis_obsolete: true\n\n[Typedef]\nid: part_of\n"
    )
    ontology = read(ONTOLOGY, text)
    assert {id: (t.title, t.is_a, t.part_of) for id, t in ontology.terms.items()} == {
        X: ("x", (Y,), (Z,))
    }
    assert ontology.merged == {"GO:0000009": X}
    assert kind_of(Source("a", text.encode())) is ONTOLOGY
    assert kind_of(Source("a", GAF.encode())) is ANNOTATIONS


def test_proteins_are_found_by_identifier_gene_name_or_a_synonym_of_their_own():
    fasta = ">sp|P00546|CDK1_YEAST A kinase GN=CDC28 PE=1\nmsge\nLANY*\n>other\nMK\n"
    info = "#string_protein_id\tpreferred_name\tprotein_size\n1234.ENSP1\tTWO\t7\n1234.E2\tB\t9\n"
    inputs = {
        "a": convert_graph([("P00546", "4932.YAA001W"), ("1234.ENSP1", "SHARED")]),
        "sequences_a": read(PROTEINS, fasta),
        "names_a": read(NAMES, info),
        "annotations_a": read(ANNOTATIONS, GAF),
    }
    described = Described(inputs, "a")
    assert inputs["sequences_a"].sequences == ["MSGELANY", "MK"]
    assert described.labels == {"P00546": "CDC28", "4932.YAA001W": "ONE", "1234.ENSP1": "TWO"}
    assert "covers 2 of 4 nodes" in described.notes["annotations"][0]
    with pytest.raises(cavity.InputError, match="names no node"):
        Described(inputs | {"a": convert_graph([("x", "y")])}, "a")
