"""Tables of BLAST, DIAMOND and MMseqs2, with the columns that their user chose."""

import random

import pytest

from cavity.core.errors import InputError
from cavity.formats.kinds import SIMILARITY
from tests.engine.formats.support import read

PLACES = "pident length mismatch gapopen qstart qend sstart send"


def hits(columns, queries=12, whole_bits=False):
    """Each query has its orthologue, and a short fragment that is more alike."""
    rng, rows = random.Random(queries), []
    for at in range(queries):
        for target, length, identity in (
            (f"F{at}", rng.randint(150, 700), rng.uniform(35, 80)),
            (f"G{at}", rng.randint(18, 30), rng.uniform(95, 100)),
        ):
            bits = 0.021 * length * identity
            evalue = 2.0 ** (25 - 1.1 * bits)
            own = {"qseqid": f"Y{at}", "sseqid": target, "pident": f"{identity:.1f}"}
            own |= {"length": length, "mismatch": round(length * (1 - identity / 100))}
            own |= {"gapopen": 0, "qstart": 3, "qend": length + 2, "sstart": 1, "send": length}
            own |= {"qlen": 720, "slen": rng.randint(700, 900), "score": round(2.6 * bits)}
            own |= {"evalue": f"{evalue:.2e}" if evalue > 1e-180 else "0.0"}
            own |= {"bitscore": f"{bits:.{0 if whole_bits or bits > 99 else 1}f}"}
            own |= {"stitle": f"{target} a protein [Drosophila]"}
            rows.append("\t".join(str(own[column]) for column in columns.split()))
    return "\n".join(rows) + "\n"


def best(table):
    ranked = sorted(zip(table.scores.tolist(), table.ends.tolist(), strict=True))
    return {table.names[x]: table.names[y] for _, (x, y) in ranked}


@pytest.mark.parametrize("queries", [3, 300])
@pytest.mark.parametrize("whole_bits", [False, True])
@pytest.mark.parametrize(
    "columns",
    [
        "qseqid sseqid pident length evalue bitscore",
        "qseqid sseqid bitscore evalue",
        "qseqid sseqid length pident evalue",
        "qseqid sseqid evalue pident score bitscore stitle",
        "qseqid qlen sseqid slen pident evalue bitscore",
        f"qseqid sseqid {PLACES} bitscore evalue",
        f"qseqid sseqid {PLACES} qlen slen evalue bitscore",
        f"qseqid sseqid {PLACES} evalue bitscore qlen slen",
    ],
)
def test_the_orthologue_beats_the_fragment(columns, whole_bits, queries):
    text = hits(columns, queries, whole_bits)
    for top in ("", columns.replace(" ", "\t") + "\n"):
        table = read(top + text, kind=SIMILARITY)
        assert best(table) == {f"Y{at}": f"F{at}" for at in range(queries)}
        if "bitscore" in columns and not whole_bits:
            assert table.scores.tolist() == list(map(float, hits("bitscore", queries).split()))


@pytest.mark.parametrize("columns", ["pident length", f"{PLACES} qlen slen"])
def test_without_a_score_the_reader_asks(columns):
    text = hits(f"qseqid sseqid {columns}")
    with pytest.raises(InputError, match="weight option"):
        read(text, kind=SIMILARITY)
    assert best(read(text, kind=SIMILARITY, weight=4))["Y0"] == "F0"


def test_identities_alone_earn_a_caution():
    table = read(hits("qseqid sseqid pident") + "Y0\tH0\t100.0", kind=SIMILARITY)
    assert "percent identities" in table.cautions[0]


def test_evalues_are_known_among_mostly_weak_hits():
    text = "".join(f"Y0\tG{at}\t{(at + 1) / 4}\n" for at in range(30)) + "Y0\tF0\t2e-37"
    assert best(read(text, kind=SIMILARITY)) == {"Y0": "F0"}


@pytest.mark.parametrize("mark", "\t,")
@pytest.mark.parametrize("row", ["Y9\t*\t-1\t-1\t-1", '"Y9"\t"*"\t0\t-1\t-1'])
def test_queries_without_a_hit_are_skipped(row, mark):
    text = hits("qseqid sseqid pident evalue bitscore", 3)
    table = read(f"{row}\n{text}{row}\n".replace("\t", mark), kind=SIMILARITY)
    assert best(table) == {"Y0": "F0", "Y1": "F1", "Y2": "F2"}
    assert "Skipped 2 rows" in " ".join(table.notes)


def test_as_a_network_hits_weigh_their_bit_scores():
    text = "Y9\t*\t-1\t-1\t-1\t-1\n" + hits("qseqid sseqid pident length evalue bitscore", 3)
    assert sorted(read(text).weights) == sorted(map(float, hits("bitscore", 3).split()))
