import gzip
import io
import struct
import tracemalloc
import zipfile
import zlib

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from cavity.core.errors import InputError, LimitError
from cavity.formats import limits
from cavity.formats.source import MOST_BYTES, Source
from tests.engine.formats.support import read
from tests.engine.formats.writers import in_memory, parquet, xlsx

BILLION = 10**9
LAUGHS = '<!DOCTYPE g [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><graphml>&b;</graphml>'
MATRIX = in_memory(savemat, {"A": np.eye(3)})


def npy_header(shape):
    about = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return in_memory(np.lib.format.write_array_header_1_0, about) + bytes(8)


def packed_element(size):
    body = zlib.compress(struct.pack("<II", 14, size) + bytes(64))
    return struct.pack("<II", 15, len(body)) + body


def peak_of_refusal(text, error):
    read(in_memory(savemat, {"A": sparse.eye_array(2)}))  # loads the readers
    tracemalloc.start()
    with pytest.raises(error):
        read(text)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


@pytest.mark.parametrize(
    "text",
    [
        f"p edge {BILLION} 1\ne 1 2",
        f"p edge 2 {'9' * 5000}\ne 1 2",
        f"*Vertices {BILLION}\n",
        f"LEDA.GRAPH\nvoid\nvoid\n-2\n{BILLION}\n",
        f"%%MatrixMarket matrix coordinate pattern general\n{BILLION} {BILLION} 1\n1 2",
        "%%MatrixMarket matrix array real general\n1000000 1000000\n1",
        LAUGHS,
        "<graphml>" + "<a>" * 200,
        "graph [ " + "a [ " * 200,
        '{"nodes": ' + "[" * 100_000,
        "[" * 100_000,
        "p\t" + "q" * 20_000,
        "p," * 200_000,
        f"{BILLION}\n2 1 2\n1 0\n1 0\n0\n",
        f"{BILLION} 3\n2 3 4 5\n1\n1\n1\n1\n",
        ">>graph6<<~~~~~~~~A",
        ":~~~~~~~~A",
        f"20\np edge {BILLION} 1\n\0",
        "<gexf>" + "<a>" * 200,
        LAUGHS.replace("graphml", "gexf"),
        '[{"CXVersion": ' + "[" * 100_000,
        npy_header((10**6, 10**6)),
        in_memory(np.savez, shape=[BILLION] * 2, data=[1], row=[0], col=[1], format="coo"),
        MATRIX.replace(struct.pack("<ii", 3, 3), struct.pack("<ii", 10**6, 10**6)),
        MATRIX[:128] + packed_element(2**32 - 1),
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_small_files_that_ask_for_much(text):
    assert peak_of_refusal(text, LimitError) < 2**24


@pytest.mark.parametrize(
    "text",
    [
        "4000000\n2 1 2\n1 0\n1 0\n0\n",
        "4000000 40000000\n2 3 4 5\n1\n1\n1\n1\n",
        ">>graph6<<~~??N???A",
        "17\np edge 4000000 1\n\0",
        npy_header((7000, 7000)),
        MATRIX.replace(struct.pack("<ii", 3, 3), struct.pack("<ii", 7000, 7000)),
        MATRIX[:128] + packed_element(2**28),
        parquet([("a", "b"), ("p", "q")])[:-8] + struct.pack("<I", 2**31 - 1) + b"PAR1",
    ],
    ids=lambda text: ascii(text[:24]),
)
def test_headers_that_lie_within_the_limits(text):
    assert peak_of_refusal(text, InputError) < 2**24


def test_parquet_is_measured_before_its_cells_are_repeated(monkeypatch):
    monkeypatch.setattr(limits, "MOST_UNPACKED", 2**20)
    assert peak_of_refusal(parquet([("a", "b")] + [("p" * 9000, "q")] * 5000), LimitError) < 2**24


@pytest.mark.parametrize(
    ("limit", "text"),
    [
        ("MOST_NODES", "".join(f"p{at} q\n" for at in range(101))),
        ("MOST_EDGES", "p pp " + "q " * 101),
        ("MOST_ROWS", "[" + '["p", "q"], ' * 100 + '["q", "r"]]'),
        ("MOST_ROWS", "graph [ node [ id 1 ] " + "edge [ source 1 target 1 ] " * 100 + "]"),
        ("MOST_LINES", "p q" + "\n" * 101),
        ("MOST_COMMENTS", "# remark\n" * 101 + "p q"),
        ("MOST_COMMENTS", "p q\n" + '""\n' * 101),
        ("MOST_LINE", "p q\n" * 50 + "p " + "q" * 99 + "\np q"),
        ("MOST_UNPACKED", gzip.compress(b"p q\n" * 26)),
        ("MOST_DOCUMENT", gzip.compress(b"p q\n" * 100_000)),
        ("MOST_DOCUMENT", "graph [ node [ id 1 ] ]" + " " * 100),
        ("MOST_DOCUMENT", xlsx({"edges": [["p", "q"]]})),
        ("MOST_CELLS", xlsx({"edges": [["p", "q"]] * 51})),
    ],
    ids=lambda value: value if str(value).startswith("MOST") else "",
)
def test_each_limit_is_enforced(limit, text, monkeypatch):
    assert read(text).names
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(LimitError):
        read(text)


def test_a_huge_file_is_refused_unread(tmp_path):
    with open(tmp_path / "huge", "wb") as file:
        file.truncate(MOST_BYTES + 1)
    with pytest.raises(LimitError):
        Source.from_path(tmp_path / "huge")


def test_xml_opens_no_other_file(tmp_path):
    (tmp_path / "names.dtd").write_text('<!ENTITY name "leaked">')
    body = '<graphml><graph><node id="p"><data key="name">&name;</data></node></graph></graphml>'
    address = (tmp_path / "names.dtd").as_uri()
    for doctype in (f'SYSTEM "{address}"', f'[<!ENTITY name SYSTEM "{address}">]'):
        with pytest.raises(LimitError, match="entities"):
            read(f"<!DOCTYPE graphml {doctype}>{body}")


def archive(files):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as zipped:
        for name, data in files.items():
            zipped.writestr(name, data)
    return file.getvalue()


def test_archives():
    with pytest.raises(InputError, match="2 files"):
        read(archive({"a": "p q", "b": "p q"}))
    with pytest.raises(InputError, match="incomplete"):
        read(gzip.compress(b"p q\n" * 99)[:-9])
    with pytest.raises(LimitError, match="entities"):
        read(archive({"[Content_Types].xml": LAUGHS}))
    with pytest.raises(LimitError, match="layers"):
        read(gzip.compress(gzip.compress(gzip.compress(b"p q"))))


@pytest.mark.parametrize("blank", ["\n", " \t\n"])
@pytest.mark.parametrize("top", ["p q\nq r\n", "*Vertices 2\n*Edges\n"])
def test_blank_lines_are_passed_over_but_counted(top, blank):
    with pytest.raises(InputError, match="Line 1000003 "):
        read(top + blank * 10**6 + "1\n")
    with pytest.raises(InputError, match="empty"):
        read(gzip.compress(blank.encode() * 10**6))
