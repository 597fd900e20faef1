"""Patterns by name. The number in a name is always the number of nodes."""

import re
from collections.abc import Callable
from itertools import combinations

from cavity.core.errors import InputError
from cavity.core.text import quoted
from cavity.formats.source import Source

MOST_NODES = 64
SUGGESTIONS = ("clique:3", "clique:4", "cycle:4", "cycle:5", "path:4", "star:6", "wheel:5")

# The fewest nodes of each shape, and its edges among nodes 0 to n − 1.
_SHAPES: dict[str, tuple[int, Callable[[int], list[tuple[int, int]]]]] = {
    "clique": (2, lambda n: list(combinations(range(n), 2))),
    "cycle": (3, lambda n: [(i, (i + 1) % n) for i in range(n)]),
    "path": (2, lambda n: [(i - 1, i) for i in range(1, n)]),
    "star": (2, lambda n: [(0, i) for i in range(1, n)]),
    "wheel": (4, lambda n: [(j, i) for i in range(1, n) for j in (0, i % (n - 1) + 1)]),
}


def named_pattern(text: str) -> Source | None:
    """An edge list for a name such as `cycle:5`, with nodes from 1; a hub is node 1."""
    match = re.fullmatch(r"([a-z]{2,})\s*:\s*([^./\\]*)", text.strip().lower())
    if not match:
        return None
    shape, number = match.groups()
    if shape not in _SHAPES:
        raise InputError(
            f"There is no pattern {quoted(text)}. Choose from {', '.join(_SHAPES)}, as in "
            "cycle:5, or give a file."
        )
    fewest, edges = _SHAPES[shape]
    if not re.fullmatch(r"[0-9]{1,9}", number) or not fewest <= int(number) <= MOST_NODES:
        raise InputError(
            f"Cannot use {quoted(text)}. After the colon, give a number of nodes from {fewest} "
            f"to {MOST_NODES}."
        )
    lines = "".join(f"{i + 1}\t{j + 1}\n" for i, j in edges(int(number)))
    return Source(f"{shape}:{int(number)}", f"source\ttarget\n{lines}".encode())
