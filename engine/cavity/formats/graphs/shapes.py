"""Patterns by name. The number after a colon is the number of nodes, but for `motifK:ID`."""

import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

import numpy as np

from cavity.core.errors import InputError
from cavity.core.graph import Graph, build_graph
from cavity.core.text import quoted
from cavity.formats.source import Source

MOST_NODES = 64
SUGGESTIONS = (
    *("clique:3", "clique:4", "cycle:4", "cycle:5", "path:4", "star:6", "wheel:5"),
    *("feed-forward-loop", "feedback-loop", "bi-fan", "bi-parallel", "fan-out:4"),
)
Arcs = list[tuple[int, int]]

# The fewest nodes of each shape, and its edges among nodes 0 to n − 1.
_SIZED: dict[str, tuple[int, Callable[[int], Arcs]]] = {
    "clique": (2, lambda n: list(combinations(range(n), 2))),
    "cycle": (3, lambda n: [(i, (i + 1) % n) for i in range(n)]),
    "path": (2, lambda n: [(i - 1, i) for i in range(1, n)]),
    "star": (2, lambda n: [(0, i) for i in range(1, n)]),
    "wheel": (4, lambda n: [(j, i) for i in range(1, n) for j in (0, i % (n - 1) + 1)]),
    "empty": (1, lambda n: []),
    "cascade": (2, lambda n: [(i - 1, i) for i in range(1, n)]),
    "fan-in": (2, lambda n: [(i, 0) for i in range(1, n)]),
    "fan-out": (2, lambda n: [(0, i) for i in range(1, n)]),
}
_ONE_WAY = ("cascade", "fan-in", "fan-out")
DIRECTED: dict[str, Arcs] = {
    "feed-forward-loop": [(0, 1), (0, 2), (1, 2)],
    "feedback-loop": [(0, 1), (1, 2), (2, 0)],
    "bi-fan": [(0, 2), (0, 3), (1, 2), (1, 3)],
    "bi-parallel": [(0, 1), (0, 2), (1, 3), (2, 3)],
}
_SPELLINGS = {name.replace("-", ""): name for name in (*_SIZED, *DIRECTED)} | {
    "ffl": "feed-forward-loop"
}


@dataclass(frozen=True, eq=False, kw_only=True)
class Shape(Graph):
    """A pattern by name, without direction. It takes on that of the network it is sought in."""

    title: str
    oriented: Graph
    needs_direction: bool


class _Parsed(NamedTuple):
    title: str
    nodes: int
    arcs: Arcs
    needs_direction: bool


def arcs_of(size: int, number: int) -> Arcs:
    """A motif's number is its adjacency matrix, row by row from the lowest bit, as in mfinder."""
    return [divmod(bit, size) for bit in range(size * size) if number >> bit & 1]


def _parsed(text: str) -> _Parsed | None:
    match = re.fullmatch(
        r"(motif[3-5]|[a-z][a-z _-]+?)\s*(?::\s*([^./\\]*))?", text.strip().lower()
    )
    if not match:
        return None
    shape, number = _SPELLINGS.get(re.sub("[ _-]", "", match[1]), match[1]), match[2]
    if shape in DIRECTED:
        size = int(np.max(DIRECTED[shape])) + 1
        if number not in (None, str(size)):
            raise InputError(f"Cannot use {quoted(text)}. That pattern has {size} nodes.")
        return _Parsed(shape, size, DIRECTED[shape], True)
    if number is None:
        return None
    value = int(number) if re.fullmatch(r"[0-9]{1,9}", number) else -1
    if shape[-1].isdigit():
        size = int(shape[-1])
        arcs = arcs_of(size, value)
        if not 0 <= value < 2 ** (size * size) or any(i == j for i, j in arcs):
            raise InputError(
                f"There is no pattern {quoted(text)}. Copy one from a table of motifs."
            )
        return _Parsed(f"{shape}:{value}", size, arcs, any((j, i) not in arcs for i, j in arcs))
    if shape not in _SIZED:
        raise InputError(
            f"There is no pattern {quoted(text)}. Choose from {', '.join(_SIZED)}, as in "
            f"cycle:5, or from {', '.join(DIRECTED)}; or give a file."
        )
    fewest, edges = _SIZED[shape]
    if not fewest <= value <= MOST_NODES:
        raise InputError(
            f"Cannot use {quoted(text)}. After the colon, give a number of nodes from {fewest} "
            f"to {MOST_NODES}."
        )
    return _Parsed(f"{shape}:{value}", value, edges(value), shape in _ONE_WAY)


def named_pattern(text: str) -> Source | None:
    """An edge list for a name such as `cycle:5`, with nodes from 1; a hub is node 1."""
    if not (shape := _parsed(text)):
        return None
    lone = sorted(set(range(shape.nodes)).difference(*shape.arcs))
    rows = shape.arcs + [(node, node) for node in lone]
    lines = "".join(f"{i + 1}\t{j + 1}\n" for i, j in rows)
    return Source(shape.title, f"source\ttarget\n{lines}".encode())


def read_shape(source: Source) -> Shape | None:
    """What `named_pattern` made. No reading option applies: those are meant for the network."""
    shape = None
    with suppress(InputError):
        shape = _parsed(source.name)
    made = shape and named_pattern(shape.title)
    if not (shape and made and made.data == source.data):
        return None
    ends = np.array(shape.arcs, np.int32).reshape(-1, 2)
    if shape.title.startswith("clique"):
        ends = np.vstack([ends, ends[:, ::-1]])
    names = [str(node + 1) for node in range(shape.nodes)]
    oriented = build_graph(names, ends[:, 0], ends[:, 1], np.ones(len(ends)), directed=True)
    plain = oriented.simple
    return Shape(
        plain.names,
        plain.edges,
        plain.weights,
        title=shape.title,
        oriented=oriented,
        needs_direction=shape.needs_direction,
    )
