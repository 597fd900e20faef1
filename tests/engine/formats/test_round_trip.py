import bz2
import gzip
import io
import lzma
import os
import random
import zipfile

import pytest

from cavity.core.errors import InputError
from cavity.formats.kinds import GRAPH, PAIRS, SIMILARITY
from tests.engine.formats.support import edges, read
from tests.engine.formats.writers import WRITERS, sample

ROUNDS = int(os.environ.get("CAVITY_FUZZ_ROUNDS", 1))
"""Raise it for a long run."""
_SPLINTERS = [
    *(bytes([byte]) for byte in b'\n\r\t ,;"[]{}<>#%*-.0:|\\\0\xff'),
    *(b"9" * 30, b"1e999", b"nan", b"null", b"\\ud800", b"&#0;", b"\xc2\xa0", b"\xc2\xb2", b"\n\n"),
]


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.mkdir("folder")
        archive.writestr("folder/network", data)
        archive.writestr("folder/about.txt", "This is the network of the second screen.")
        archive.writestr("__MACOSX/folder/._network", b"\0\5")
    return file.getvalue()


def disguised(form, data, rng):
    if form.split()[0] not in ("xls", "xlsx", "parquet", "npy", "npz", "mat", "binary"):
        text = data.decode().replace("\r\n", "\n").replace("\n", rng.choice(["\n", "\r\n", "\r"]))
        data = text.encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"]))
    return rng.choice([bytes, bytes, gzip.compress, zipped, bz2.compress, lzma.compress])(data)


@pytest.mark.parametrize("form", WRITERS)
def test_what_is_written_is_read(form):
    for seed in range(12 * ROUNDS):
        rng = random.Random(seed)
        graph = sample(form, rng)
        found = read(disguised(form, WRITERS[form](graph), rng))
        assert sorted(found.names) == sorted(graph), seed
        assert edges(found) == {tuple(sorted(e)): w for *e, w in graph.edges(data="weight")}, seed


def damaged(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 4, 12])):
        at, other = (rng.randrange(len(data) + 1) for _ in range(2))
        change = rng.choice([b"", rng.choice(_SPLINTERS), data[other : other + rng.randrange(40)]])
        data[at : at + rng.choice([0, 1, 1, 3, 20, 20 * rng.randrange(50)])] = change
    return bytes(data)


@pytest.mark.parametrize("form", WRITERS)
def test_damaged_files_are_read_or_cleanly_refused(form):
    options = [{}] * 10 + [{"layout": "matrix"}, {"layout": "sif"}, {"header": True}]
    options += [{"layout": layout} for layout in ("edges", "neighbours", "lad", "metis")]
    options += [{"header": False}, {"min_weight": 1}, {"columns": "2,1"}, {"weight": "3"}]
    outcomes = set()
    for seed in range(3 * ROUNDS):
        rng = random.Random(seed)
        data = WRITERS[form](sample(form, rng))
        data = rng.choice([gzip.compress, zipped])(data) if seed % 10 == 2 else data
        for _ in range(25):
            kind = rng.choice([GRAPH] * 6 + [PAIRS, SIMILARITY])
            chosen = rng.choice(options) if kind is GRAPH else {}
            try:
                summary = kind.describe(read(damaged(data, rng), kind=kind, **chosen))
            except InputError as error:
                summary = {"text": str(error)}
            outcomes.add(summary["text"])
            "".join(summary.get("names", [])).encode()
    assert len(outcomes) > 1
