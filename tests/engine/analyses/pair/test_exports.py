import json

import pytest

import cavity
from cavity.analyses.pair.page.exports import EXPORTS
from tests.engine.analyses.pair.support import read

A = ">queryA\nMK-TA\n>a1|x\nMggKLT-\n>a2|y\nB--TAw\n>a3|z\nMKLT*\n"
B = ">queryB\nDEF\n>b2|y\nD-F\n>b1|x\nkDEyF\n"


def exported(name, a=A, b=B, confidence=0.0):
    inputs = {"a": read(a), "b": read(b)}
    result = cavity.pair(**inputs, known={"a1": "b1"})
    (export,) = (export for export in EXPORTS if export.filename == name)
    return export.write(result, inputs, confidence).decode()


def test_fasta_holds_the_columns_above_the_confidence():
    sure = ">queryA queryB\nMK-TADEF\n>a1|x b1|x\nMKLT-DEF\n"
    assert exported("paired.fasta") == sure + ">a2|y b2|y\nB--TAD-F\n"
    assert exported("paired.fasta", confidence=1) == sure


def test_colabfold():
    assert exported("colabfold.a3m").splitlines() == [
        "#4,3\t1,1",
        *(">101\t102", "MKTADEF"),
        *(">a1|x\tb1|x", "MggKlT-kDEyF"),
        *(">a2|y\tb2|y", "X-TAwD-F"),
        *(">101", "MKTA---", ">102", "----DEF"),
    ]


def test_boltz_pairs_rows_by_key():
    assert exported("boltz-a.csv") == "key,sequence\n0,MKTA\n1,MggKlT-\n2,X-TAw\n"
    assert exported("boltz-b.csv") == "key,sequence\n0,DEF\n1,kDEyF\n2,D-F\n"


def test_alphafold_pairs_rows_by_position():
    job = json.loads(exported("alphafold3.json", b=">q\nACGU\n>b1|x\nACuGT\n>b2|y\nA-GU\n"))
    assert (job["dialect"], job["version"], job["modelSeeds"]) == ("alphafold3", 1, [1])
    protein = {"id": "A", "sequence": "MKTA", "pairedMsa": "", "templates": []}
    protein["unpairedMsa"] = ">query\nMKTA\n>a1|x\nMggKlT-\n>a2|y\nX-TAw\n"
    rna = {
        "id": "B",
        "sequence": "ACGU",
        "unpairedMsa": ">query\nACGU\n>b1|x\nACuGU\n>b2|y\nA-GU\n",
    }
    assert job["sequences"] == [{"protein": protein}, {"rna": rna}]


def test_predictors_take_no_dna():
    with pytest.raises(cavity.InputError, match="no alignments of DNA"):
        exported("colabfold.a3m", b=">b1|x\nACGT\n")


def test_unpaired():
    assert "a\ta3|z\tz\tIts species is not in the other file\n" in exported("unpaired.tsv")
