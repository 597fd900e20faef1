"""Read a block of plain rows with Arrow. At the least doubt it reads nothing. See `scan`."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray
from pyarrow import compute, csv

from cavity.core.errors import InputError
from cavity.formats.cells import tidy, weight_at
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.tables.splitting import Delimited
from cavity.kernels.arrays import Doubles, Ints

if TYPE_CHECKING:
    from cavity.formats.tables.scan import Layout

_PADDED = re.compile(rb"\t|  |^ | $", re.M)
_MOST_COLUMNS = 1000


class _NotPlain(Exception):
    pass


def read_block(body: Delimited, block: bytes, layout: "Layout", links: EdgeRows) -> int | None:
    """Add the rows of whole lines, and return how many were comments; None if nothing was added."""
    try:
        block, comments = _plain(body, block)
        columns = _columns(block, body.separator, layout)
        values = _values(columns.get(layout.value), len(columns[layout.first]), layout)
        names, ends = _encoded(columns[layout.first], columns[layout.second])
        if not all(names):
            raise _NotPlain
    except (_NotPlain, InputError, pa.ArrowException):
        return None
    links.extend(links.nodes(names)[ends], values)
    if layout.layer is not None:
        kinds, rows = _encoded(columns[layout.layer])
        links.mark(list(map(layout.extract_kind, kinds)), rows)
    return comments


def _plain(body: Delimited, block: bytes) -> tuple[bytes, int]:
    """Without comments or runs of blanks, and with no quote or bracket that needs judgement."""
    comments, mark = 0, body.separator
    if any(sign[:1] in block for sign in body.comments):
        signs = b"|".join(map(re.escape, body.comments))
        block, comments = re.subn(rb"\n *+(?:%s)[^\n]*+" % signs, b"", b"\n" + block)
    if mark == " " and (b"\t" in block or _PADDED.search(block, 0, 2**14)):
        if b'"' in block:
            raise _NotPlain
        block = block.replace(b"\t", b" ")
        while b"  " in block:
            block = block.replace(b"  ", b" ")
        block = block.replace(b"\n ", b"\n").replace(b" \n", b"\n").strip(b" ")
    opening = rf"(^|[{mark}\n])"
    doubts = {b'"': rf'{opening}( +"|"[^"\n]*($|\n|"[^{mark}\n]))', b"{": r"\{'"}
    if mark == " ":
        doubts |= dict.fromkeys((b"(", b"{", b"#"), opening + "[({#]")
    for sign, pattern in doubts.items():
        if sign in block and _holds(block, pattern):
            raise _NotPlain
    return block, comments


def _holds(block: bytes, pattern: str) -> bool:
    """Arrow's expressions search many times faster than Python's."""
    bounds = pa.py_buffer(np.array([0, len(block)], np.int32))
    whole = pa.Array.from_buffers(pa.binary(), 1, [None, bounds, pa.py_buffer(block)])
    return bool(compute.match_substring_regex(whole, pattern)[0].as_py())


def _columns(block: bytes, mark: str, layout: "Layout") -> dict[int | None, Any]:
    top = block[: 2**16].lstrip(b"\n").partition(b"\n")[0]
    width = re.sub(rb'"[^"]*"', b"", top).count(mark.encode()) + 1
    named = {layout.first, layout.second, layout.layer or 0}
    if not max(named) < width < _MOST_COLUMNS:
        raise _NotPlain
    used = {
        at for at in (layout.first, layout.second, layout.layer, layout.value) if at is not None
    }
    surplus = set(range(layout.widest or width, width))
    between = set(range(min(max(used), width))) - {layout.value} if mark == " " else set()
    types = {at: pa.string() for at in used | surplus | between if at < width}
    if layout.value in types and not layout.extract:
        types[layout.value] = pa.float64()
    table = csv.read_csv(
        pa.BufferReader(block),
        csv.ReadOptions(use_threads=False, column_names=list(map(str, range(width)))),
        csv.ParseOptions(delimiter=mark),
        csv.ConvertOptions(
            check_utf8=False,
            column_types={str(at): kind for at, kind in types.items()},
            include_columns=list(map(str, types)),
            null_values=[] if mark == " " else [""],
            decimal_point="\n" if layout.among_wholes else layout.decimal or ".",
        ),
    )
    columns: dict[int | None, Any] = dict(zip(types, table.columns, strict=True))
    for at in (surplus | between) - {layout.first, layout.second} if len(table) else ():
        lengths = compute.min_max(compute.binary_length(columns[at])).as_py()
        if lengths["max"] if at in surplus else not lengths["min"]:
            raise _NotPlain
    if not len(table):
        raise _NotPlain
    return columns


def _values(column: Any, rows: int, layout: "Layout") -> Doubles:
    if column is None:
        values = np.full(rows, np.nan)
    elif layout.extract:
        cells, codes = _encoded(column)
        values = np.array([weight_at("", 0, layout.extract(x), layout.decimal) for x in cells])[
            codes
        ]
    else:
        values = np.concatenate([_numbers(chunk, np.float64) for chunk in column.chunks])
        if not np.isfinite(values).all():
            raise _NotPlain
        if column.null_count:
            empty = compute.is_null(column).cast(pa.uint8()).combine_chunks()
            values[_numbers(empty, np.bool_)] = np.nan
    if layout.required and np.isnan(values).any():
        raise _NotPlain
    return values


def _encoded(*columns: Any) -> tuple[list[str], Ints]:
    """The distinct cells in order of appearance, and each cell's index among them, row by row."""
    chunks = [chunk for column in columns for chunk in column.chunks]
    encoded = compute.dictionary_encode(pa.chunked_array(chunks)).chunks
    codes = np.concatenate([_numbers(chunk.indices, np.int32) for chunk in encoded])
    codes, cells = codes.reshape(len(columns), -1).T.ravel(), encoded[-1].dictionary
    first_seen = np.full(len(cells), len(codes), np.int32)
    np.minimum.at(first_seen, codes, np.arange(len(codes), dtype=np.int32))
    order = np.argsort(first_seen)
    rank = np.empty(len(cells), np.int32)
    rank[order] = np.arange(len(cells))
    taken = pa.Array.from_buffers(pa.int64(), len(order), [None, pa.py_buffer(order)])
    texts = cells.take(taken).to_pylist()
    return list(map(str.strip if "".join(texts).isascii() else tidy, texts)), rank[codes]


def _numbers(array: Any, kind: type) -> NDArray[Any]:
    """Arrow's own `to_numpy` would import pandas."""
    return np.frombuffer(array.buffers()[1], kind, array.offset + len(array))[array.offset :]
