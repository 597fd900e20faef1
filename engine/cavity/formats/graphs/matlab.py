"""MATLAB's `.mat`, versions 5 to 7: nested elements, each a type, a length and the data.

`scipy.io.loadmat` believes the lengths and types that a file states, and crashes on damaged ones.
"""

import math
import struct
import zlib
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from cavity.formats import limits
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.arrays import loaded, sparse_matrix
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.graphs.variables import Arrays, network_among
from cavity.formats.options import GraphOptions

_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8", 12: "i8"}
_TYPES |= {13: "u8", 16: "u1", 17: "u2", 18: "u4"}
_MATRIX, _COMPRESSED, _UTF8 = 14, 15, 16
_CELL, _STRUCT, _CHAR, _SPARSE, _NUMERIC = 1, 2, 4, 5, range(6, 16)
_COMPLEX, _LOGICAL = 0x800, 0x200
_MOST_VARIABLES = 1000


def is_matlab(name: str, content: bytes) -> bool:
    return content[124:128] in (b"\0\1IM", b"\1\0MI")


def read_matlab(name: str, content: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    arrays = loaded(name, "MATLAB", _File(name, content).variables)
    return network_among(arrays, Numbered(name, options, notes), options)


class _File:
    def __init__(self, name: str, content: bytes) -> None:
        self._name, self._body = name, memoryview(content)[128:]
        self._order = "<" if content[126:128] == b"IM" else ">"
        self._inflated, self._most = 0, limits.most_inflated(len(content))

    def variables(self) -> Arrays:
        arrays: Arrays = {}
        for kind, data in islice(self._elements(self._body), _MOST_VARIABLES):
            if kind == _COMPRESSED:
                kind, data = self._inflate(data)
            if kind == _MATRIX:
                arrays |= self._variable(data, "", 0)
        return {title: array for title, array in arrays.items() if title}

    def _elements(self, data: memoryview) -> Iterator[tuple[int, memoryview]]:
        at = 0
        while at + 8 <= len(data):
            kind, size = struct.unpack_from(self._order + "II", data, at)
            if kind >> 16:  # up to four bytes share the tag
                yield kind & 0xFFFF, data[at + 4 : at + 8][: kind >> 16]
                size = 0
            elif at + 8 + size > len(data):
                raise EOFError
            else:
                yield kind, data[at + 8 : at + 8 + size]
            at += 8 + size + (0 if kind == _COMPRESSED else -size % 8)

    def _inflate(self, data: memoryview) -> tuple[int, memoryview]:
        stream = zlib.decompressobj()
        kind, size = struct.unpack(self._order + "II", stream.decompress(data, 8))
        self._inflated += size
        limits.within(self._name, self._inflated, self._most, "unpacked bytes")
        return kind, memoryview(stream.decompress(stream.unconsumed_tail, size + 1))

    def _numbers(self, element: tuple[int, memoryview]) -> Any:
        return np.frombuffer(element[1], self._order + _TYPES[element[0]])

    def _variable(self, data: memoryview, title: str, depth: int) -> Arrays:
        """The real arrays and the texts in it. A structure's fields are named `structure.field`."""
        parts = self._elements(data)
        flags = int(self._numbers(next(parts))[0]) if len(data) else 0
        kind = flags & 0xFF
        if flags & _COMPLEX or depth > 2 or kind not in (_CELL, _STRUCT, _CHAR, _SPARSE, *_NUMERIC):
            return {}
        shape = self._numbers(next(parts))[:32].tolist()
        title += str(next(parts)[1][:100], "latin-1")
        if kind == _SPARSE:
            rows, starts, values = (
                self._numbers(next(parts)),
                self._numbers(next(parts)),
                next(parts),
            )
            count = int(starts[-1])
            entries = np.ones(len(rows), bool) if flags & _LOGICAL else self._numbers(values)
            given = {"data": entries[:count], "indices": rows[:count], "indptr": starts}
            return {title: sparse_matrix(self._name, given | {"shape": shape, "format": "csc"})}
        cells = math.prod(shape)
        limits.within(self._name, cells, limits.MOST_CELLS, "cells")
        if kind in _NUMERIC:
            return {title: self._numbers(next(parts)).reshape(shape, order="F")}
        if kind == _CHAR:
            return {title: self._rows_of_text(next(parts), shape[0])} if cells else {}
        if kind == _STRUCT:
            width, names = int(self._numbers(next(parts))[0]), next(parts)[1]
            arrays: Arrays = {}
            places = range(0, len(names), width)[: 100 * (cells == 1)]
            for at, (_, field) in zip(places, parts, strict=False):
                own = str(names[at : at + width], "latin-1").rstrip("\0")
                arrays |= self._variable(field, f"{title}.{own}", depth + 1)
            return arrays
        return self._cells(islice(parts, min(cells, limits.MOST_NODES)), title, depth)

    def _cells(self, parts: Iterator[tuple[int, memoryview]], title: str, depth: int) -> Arrays:
        """Texts make one array. Other cells are named `cells{1}` and so on."""
        texts: list[str] = []
        arrays: Arrays = {}
        for at, (_, cell) in enumerate(parts):
            inner = self._variable(cell, "", max(depth + 1, 2)).get("")
            if inner is not None and inner.dtype.kind == "U" and len(inner) == 1:
                texts.append(inner[0])
            elif at >= _MOST_VARIABLES:
                return arrays
            elif inner is not None:
                arrays[f"{title}{{{at + 1}}}"] = inner
        if arrays:
            return arrays
        limits.within(
            self._name, len(texts) * max(map(len, texts), default=0), self._most // 4, "characters"
        )
        return {title: np.array(texts, str)}

    def _rows_of_text(self, element: tuple[int, memoryview], height: int) -> Any:
        limits.within(self._name, height, limits.MOST_NODES, "nodes")
        if element[0] == _UTF8:
            text = str(element[1], "utf-8", "replace")
        else:
            text = self._numbers(element).astype("<u4").tobytes().decode("utf-32-le", "replace")
        return np.array([text[row::height] for row in range(min(height, len(text)))], str)
