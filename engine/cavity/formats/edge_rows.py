"""Named nodes and the rows that join them, as a reader collects them."""

import math
from array import array
from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from cavity.core.text import counted
from cavity.formats import limits
from cavity.kernels.arrays import Doubles, Ints


class EdgeRows:
    """Rows in the file's order, repeats and all. A row without a number has the value NaN."""

    def __init__(self, name: str, notes: list[str]) -> None:
        self.name, self.notes = name, notes
        self.names: list[str] = []
        self.headings = ["node", "node", "weight"]
        self.directed = False
        self.passed = 0
        """The rows that were left out for an empty name."""
        self._index: dict[str, int] = {}
        self._ends, self._values = array("i"), array("d")

    def node(self, name: str) -> int:
        """The index of a name, which is added if it is new."""
        at = self._index.get(name)
        if at is None:
            at = self._index[name] = len(self.names)
            self.names.append(name)
            if at >= limits.MOST_NODES or len(name) > limits.MOST_NAME:
                limits.within(self.name, at + 1, limits.MOST_NODES, "nodes")
                limits.within(self.name, len(name), limits.MOST_NAME, "characters in a name")
        return at

    def add(self, first: int, second: int, value: float = math.nan) -> None:
        self._ends.append(first)
        self._ends.append(second)
        self._values.append(value)
        limits.within(self.name, len(self._values), limits.MOST_EDGES, "edges")

    def extend(self, ends: ArrayLike, values: ArrayLike) -> None:
        """Add many rows; `ends` has shape (n, 2)."""
        self._ends.frombytes(np.asarray(ends, np.int32).tobytes())
        self._values.frombytes(np.asarray(values, np.float64).tobytes())
        limits.within(self.name, len(self._values), limits.MOST_EDGES, "edges")

    def replace(self, ends: ArrayLike, values: ArrayLike) -> None:
        self._ends, self._values = array("i"), array("d")
        self.extend(ends, values)

    @property
    def ends(self) -> Ints:
        return np.frombuffer(self._ends, np.int32).reshape(-1, 2)

    @property
    def values(self) -> Doubles:
        return np.frombuffer(self._values, np.float64)

    def relabel(self, labels: Sequence[str]) -> None:
        """Name nodes by their labels. One without keeps its id; a shared one gains the id."""
        wanted = [label or name for label, name in zip(labels, self.names, strict=True)]
        uses = Counter(wanted)
        ids, self.names, self._index = self.names, [], {}
        for label, name in zip(wanted, ids, strict=True):
            label = label if uses[label] == 1 else f"{label} ({name})"
            while label in self._index:
                label += f" ({name})"
            self.node(label)
        if shared := sum(count for count in uses.values() if count > 1):
            self.notes.append(
                f"{counted(shared, 'node')} share a name with another, so their ids are added."
            )
