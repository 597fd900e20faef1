"""What the patterns of a census are called, and when one is called a motif."""

from functools import cache
from itertools import permutations
from typing import NamedTuple, Self

from cavity.formats.graphs.shapes import Arcs, arcs_of

LEVEL = 0.05
LEAST_CHANGE = 0.1
"""A motif also differs from its mean in the shuffles by this share, as in mfinder."""
LEAST_COPIES = 4
"""And it has this many copies or, if it is an anti-motif, would have by chance."""

# 12 is an edge from node 1 to node 2.
_DIRECTED = {
    "fan-out": ("12 13", "12 13 14", "12 13 14 15"),
    "fan-in": ("21 31", "21 31 41", "21 31 41 51"),
    "cascade": ("12 23", "12 23 34", "12 23 34 45"),
    "feedback loop": ("12 23 31", "12 23 34 41", "12 23 34 45 51"),
    "feed-forward loop": ("12 13 23",),
    "mutual pair with an input": ("12 21 31",),
    "mutual pair with an output": ("12 21 13",),
    "chain of mutual pairs": ("12 21 23 32",),
    "regulated mutual pair": ("12 21 31 32",),
    "regulating mutual pair": ("12 21 13 23",),
    "loop with a mutual pair": ("12 21 23 31",),
    "semi-clique": ("12 21 23 32 13",),
    "clique": tuple(" ".join(map("".join, permutations("12345"[:n], 2))) for n in (3, 4, 5)),
    "bi-fan": ("13 14 23 24",),
    "bi-parallel": ("12 13 24 34",),
    "two-output feed-forward loop": ("12 13 23 14 24",),
    "two-input feed-forward loop": ("13 14 23 24 34",),
}
_UNDIRECTED = {
    "path": ("12 23", "12 23 34", "12 23 34 45"),
    "triangle": ("12 23 31",),
    "star": ("12 13 14", "12 13 14 15"),
    "cycle": ("12 23 34 41", "12 23 34 45 51"),
    "tailed triangle": ("12 23 31 14",),
    "diamond": ("12 23 34 41 13",),
    "clique": ("12 13 14 23 24 34", "12 13 14 15 23 24 25 34 35 45"),
    "fork": ("12 13 14 45",),
    "bull": ("12 23 31 14 25",),
    "bow tie": ("12 23 31 14 45 51",),
    "house": ("12 23 34 41 15 25",),
    "wheel": ("12 13 14 15 23 34 45 52",),
    "cricket": ("12 23 31 14 15",),
    "tadpole": ("12 23 31 14 45",),
    "banner": ("12 23 34 41 15",),
    "biclique": ("13 14 15 23 24 25",),
    "dart": ("12 23 34 41 13 15",),
    "kite": ("12 23 34 41 13 25",),
    "gem": ("12 13 14 15 23 34 45",),
    "book": ("12 13 14 15 23 24 25",),
    "tailed clique": ("12 13 14 23 24 34 15",),
    "capped clique": ("12 13 14 23 24 34 15 25",),
    "wheel less a spoke": ("12 13 14 23 34 45 52",),
    "clique less an edge": ("12 13 14 15 23 24 25 34 35",),
}


class Motif(NamedTuple):
    size: int
    number: int
    directed: bool

    @classmethod
    def of(cls, id: str, directed: bool) -> Self:
        size, number = id.removeprefix("motif").split(":")
        return cls(int(size), int(number), directed)

    @property
    def id(self) -> str:
        """`find` and `count` take it as a pattern."""
        return f"motif{self.size}:{self.number}"

    @property
    def name(self) -> str:
        return _names(self.directed).get((self.size, self.number), "")

    @property
    def arcs(self) -> Arcs:
        """Without direction, each edge once."""
        return [(i, j) for i, j in arcs_of(self.size, self.number) if self.directed or i < j]

    @property
    def edges(self) -> str:
        arcs = self.arcs
        return " ".join(
            f"{i + 1}{'↔' if (j, i) in arcs else '→' if self.directed else '–'}{j + 1}"
            for i, j in arcs
            if i < j or (j, i) not in arcs
        )


@cache
def _names(directed: bool) -> dict[tuple[int, int], str]:
    names = {}
    for name, patterns in (_DIRECTED if directed else _UNDIRECTED).items():
        for pattern in patterns:
            arcs = [(int(i) - 1, int(j) - 1) for i, j in map(list, pattern.split())]
            arcs += [] if directed else [(j, i) for i, j in arcs]
            size = 1 + max(map(max, arcs))
            orders = permutations(range(size))
            names[size, min(sum(1 << size * p[i] + p[j] for i, j in arcs) for p in orders)] = name
    return names
