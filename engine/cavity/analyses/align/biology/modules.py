"""Conserved modules: groups of matches that are joined in both networks."""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import breadth_first_order

from cavity.analyses.align.biology.communities import communities, pieces, symmetric
from cavity.analyses.align.biology.matches import BOTH, Matches
from cavity.analyses.align.biology.significance import NO_HIT, Chance
from cavity.analyses.align.biology.stored import Module
from cavity.kernels.arrays import Ints

_LEAST_MEMBERS = 3
_LIKELY = 0.5


def find_modules(matches: Matches, chance: Chance | None) -> list[Module]:
    """The most significant first; without similarities, those with most edges to be trusted.

    With similarities, a match that has none and is probably wrong joins no module: it is there
    only because every node has a row.
    """
    ends = matches.conserved
    if chance:
        ends = ends[((chance.rank < NO_HIT) | (matches.confidence >= _LIKELY))[ends].all(axis=1)]
    group = communities(len(matches), ends)
    ends = ends[group[ends[:, 0]] == group[ends[:, 1]]]
    inner = group[matches.edges.ends[:, 0]] == group[matches.edges.ends[:, 1]]
    owner, count = group[matches.edges.ends[inner, 0]], int(group.max(initial=0)) + 1
    possible = np.bincount(owner, minlength=count)
    conserved = np.bincount(owner[matches.edges.where[inner] == BOTH], minlength=count)
    members, links = _grouped(group, count), _grouped(group[ends[:, 0]], count)
    modules = []
    for at in np.flatnonzero(np.bincount(group) >= _LEAST_MEMBERS).tolist():
        own = members[at]
        places = np.searchsorted(own, ends[links[at]]).astype(np.int32)
        modules.append(
            Module(
                rows=own.tolist(),
                conserved=int(conserved[at]),
                possible=int(possible[at]),
                confidence=round(float(matches.confidence[own].mean()), 3),
                p_value=chance.p_value(own, places) if chance else None,
                title="",
            )
        )
    return sorted(modules, key=lambda m: (m["p_value"] or 1, -m["conserved"] * m["confidence"]))


def largest_piece(matches: Matches) -> Module | None:
    """The most matches that conserved edges join, from the best joined one outwards."""
    ends = matches.conserved
    if not len(ends):
        return None
    piece = pieces(len(matches), ends)
    inside = piece == np.bincount(piece).argmax()
    hub = (np.bincount(ends.ravel(), minlength=len(matches)) * inside).argmax()
    rows = breadth_first_order(symmetric(len(matches), ends), hub, return_predecessors=False)
    where = matches.edges.where[inside[matches.edges.ends].all(axis=1)]
    return Module(
        rows=rows.tolist(),
        conserved=int((where == BOTH).sum()),
        possible=len(where),
        confidence=round(float(matches.confidence[inside].mean()), 3),
        p_value=None,
        title="",
    )


def _grouped(group: Ints, count: int) -> list[NDArray[np.intp]]:
    """For each group, where its number stands, in order."""
    sizes = np.bincount(group, minlength=count)
    return np.split(np.argsort(group, kind="stable"), np.cumsum(sizes)[:-1])
