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

    ours: Doubles
    theirs: Doubles
    categorical: bool = False

    def scaled(self) -> tuple[Doubles, Doubles]:
        """Numbers to unit spread: together, unless the two files clearly use different units."""
        sides = self.ours, self.theirs
        if self.categorical:
            return sides
        given = [side[~np.isnan(side)] for side in sides]
        if not (len(given[0]) and len(given[1])):
            return sides[0] * np.nan, sides[1] * np.nan
        pooled = np.concatenate(given)
        centres, spreads = [x.mean() for x in given], [x.std() for x in given]
        alien = max(spreads) > 3 * min(spreads) or abs(centres[0] - centres[1]) > 2 * max(spreads)
        if alien and min(spreads) and np.isin(given[0], given[1]).mean() < 0.5:
            return (sides[0] - centres[0]) / spreads[0], (sides[1] - centres[1]) / spreads[1]
        centre, spread = pooled.mean(), pooled.std() or 1
        return (sides[0] - centre) / spread, (sides[1] - centre) / spread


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
    itself: Ints | None = None
    """If the graphs are one, where each source node is in the target."""
    doubted: bool = False
    """Whether to suppose at first that any listed hit is nearly as likely as the best."""
