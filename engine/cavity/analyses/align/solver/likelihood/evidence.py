"""All that the likelihood may look at: no names, no row order and no truth."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from cavity.kernels.arrays import Doubles, Ints, Rows, to_matrix


@dataclass(frozen=True, eq=False)
class Web:
    """A graph with direction and layers.

    `joined` has an entry of 1 for each ordered pair that any edge joins. `weights[entry, layer]`
    holds the weight from the row's node and, if edges are directed, that to it; NaN for no edge.
    """

    joined: Rows
    weights: Doubles

    @property
    def size(self) -> int:
        return self.joined.size

    @cached_property
    def degrees(self) -> Ints:
        return np.diff(self.joined.start)

    @cached_property
    def owners(self) -> Ints:
        return self.joined.owners()

    @cached_property
    def matrix(self) -> sparse.csr_array:
        return to_matrix(self.joined)


@dataclass(frozen=True, eq=False)
class Attribute:
    """One column, for the nodes of both graphs. NaN is a missing value."""

    label: str
    ours: Doubles
    theirs: Doubles
    categorical: bool = False


@dataclass(frozen=True, eq=False)
class Evidence:
    """`source` is mapped into `target`."""

    source: Web
    target: Web
    known: Ints
    """For each source node, its known partner or -1."""
    similarity: sparse.csr_array | None = None
    listed_only: bool = False
    attributes: tuple[Attribute, ...] = ()
    same: Attribute | None = None
    """A category that matched nodes must share."""
