"""Graphs packed into bits: nauty's graph6, sparse6 and digraph6, and binary DIMACS."""

import re
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from cavity.core.errors import InputError
from cavity.core.notes import Caution
from cavity.formats import limits
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.numbered import Numbered
from cavity.formats.lines import lines
from cavity.formats.options import GraphOptions

_Bytes = NDArray[np.uint8]
_Longs = NDArray[np.int64]

_GRAPH6 = re.compile(
    rb"\s*+(>>(?:graph|sparse|digraph)6<<)?([:&]?)(~~[?-~]{6}|~[?-~]{3}|[?-}])([?-~]*+) *+(?:\n|\Z)"
)
_DIMACS = re.compile(rb"\s*+(\d{1,7})[ \r]*\n(?=c\s|p )")
_PROBLEM = re.compile(rb"^p +\w+ +(\d+) +(\d+)", re.M)


def _size(found: re.Match[bytes]) -> tuple[int, int]:
    """The number of nodes, and of the characters that a full matrix of them takes."""
    digits = found[3][{1: 0, 4: 1, 8: 2}[len(found[3])] :]
    size = sum((digit - 63) << 6 * at for at, digit in enumerate(reversed(digits)))
    return size, -(-(size * size if found[2] else size * (size - 1) // 2) // 6)


def is_graph6(name: str, text: bytes) -> bool:
    """A word such as `Eggs` is a valid graph too, so the next lines must be so as well."""
    if not (first := _GRAPH6.match(text)):
        return False
    if first[1] or re.search(r"\.[gsd]6(\.\w+)?$", name, re.I):
        return True
    rows = (_GRAPH6.match(row.encode()) for _, row in islice(lines(text), 20))
    return all(x and (x[2] == b":" or x[3][1:] or len(x[4]) == _size(x)[1] > 0) for x in rows)


def read_graph6(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    found = _GRAPH6.match(text)
    assert found
    graph, (size, due) = Numbered(name, options, notes, first=0), _size(found)
    graph.size = graph.count(1, str(size), "nodes")
    sixes = ((np.frombuffer(found[4], np.uint8) - 63) << 2).view(np.uint8)
    if found[2] == b":":
        ends = _sparse6(name, sixes, size)
    elif len(sixes) != due:
        raise graph.cut_short(due, len(sixes), "characters")
    else:
        byte, bit = _set_bits(name, sixes)
        cell = 6 * byte + bit
        starts = np.arange(size) * size if found[2] else np.cumsum(np.arange(-1, size - 1).clip(0))
        cell = cell[cell < (size * size if found[2] else size * (size - 1) // 2)]
        row = np.searchsorted(starts, cell, "right") - 1
        ends = np.column_stack([row, cell - starts[row]])
    graph.links.extend(ends, np.full(len(ends), np.nan))
    graph.links.directed, graph.links.mutual = found[2] == b"&", found[2] != b"&"
    if text[found.end() :].strip():
        notes.append(Caution("The file holds several graphs, and only the first is read."))
    return graph.named()


def _set_bits(name: str, data: _Bytes) -> tuple[_Longs, _Longs]:
    """The byte of each bit that is set, and its place there from the highest."""
    limits.within(name, int(np.bitwise_count(data).sum()), limits.MOST_EDGES, "edges")
    filled = np.flatnonzero(data)
    which, bit = np.nonzero(np.unpackbits(data[filled, None], axis=1))
    return filled[which], bit


def _sparse6(name: str, sixes: _Bytes, size: int) -> NDArray[np.int32]:
    """Each item (b, x) moves the current node on by b, then jumps to x if that is larger, and
    otherwise joins the two."""
    width = 1 + max((size - 1).bit_length(), 1)
    count = 6 * len(sixes) // width
    limits.within(name, count, limits.MOST_EDGES, "edges")
    bits = np.unpackbits(sixes[:, None], axis=1, count=6).ravel()[: count * width]
    steps, x = np.cumsum(bits[::width], dtype=np.int32), np.zeros(count, np.int32)
    for at in range(1, width):
        x = x << 1 | bits[at::width]
    jumped = np.maximum.accumulate(np.append(np.int32(0), x - steps))[:-1]
    current = steps + jumped
    return np.column_stack([x, current])[(x <= current) & (current < size)]


def is_binary_dimacs(name: str, content: bytes) -> bool:
    found = _DIMACS.match(content, 0, 64)
    if not (found and _PROBLEM.search(content, found.end(), found.end() + 2**16)):
        return False
    return not re.search(rb"\ne \d+ \d", content[: 2**16])


def read_binary_dimacs(
    name: str, content: bytes, options: GraphOptions, notes: list[str]
) -> EdgeRows:
    """The length of a preamble, the preamble, and a lower triangle whose rows fill whole bytes."""
    graph, found = Numbered(name, options, notes), _DIMACS.match(content)
    assert found
    end = found.end() + int(found[1])
    if end > len(content) or not (problem := _PROBLEM.search(content, found.end(), end)):
        raise InputError(f"{name} gives a wrong length for its preamble. Download it again.")
    graph.size = graph.count(2, problem[1].decode(), "nodes")
    promised = graph.count(2, problem[2].decode(), "edges")
    eights, rest = divmod(graph.size, 8)
    if len(content) - end != (due := (eights + 1) * (4 * eights + rest)):
        raise graph.cut_short(due, len(content) - end, "bytes of edges")
    starts = np.append(0, np.cumsum(np.arange(graph.size) // 8 + 1))
    byte, bit = _set_bits(name, np.frombuffer(content, np.uint8, offset=end))
    row = np.searchsorted(starts, byte, "right") - 1
    ends = np.column_stack([row, 8 * (byte - starts[row]) + bit])
    ends = ends[ends[:, 1] <= row]
    if promised not in (len(ends), 2 * len(ends)):
        notes.append(Caution(f"The p line counts {promised:,} edges; {len(ends):,} are there."))
    graph.links.extend(ends, np.full(len(ends), np.nan))
    graph.links.mutual = True
    return graph.named()
