"""Whether rows of edges have a direction, and the graph that they make with or without it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from cavity.core.graph import Graph, build_graph
from cavity.core.notes import DirectionCaution
from cavity.core.text import counted, listed, quoted
from cavity.formats.tables.headings import key
from cavity.kernels.arrays import Doubles, Ints

_ONE_WAY = re.compile(
    r"^tf|tf$|regulator|^pre(?!y|f)|kinase|sender|follower|citing|predator|upstream|parent"
)
"""Headings of a first column. `source` and `from` head undirected lists just as often."""
_SAMPLE = 100_000


@dataclass(frozen=True)
class Rows:
    """Edges as they were listed, repeats and all."""

    ends: Ints
    weights: Doubles
    directed: bool | None = None
    """True if the input declares a direction; False if the order of a row's ends means little."""
    mutual: bool | NDArray[np.bool_] = False
    """Which rows are declared to lead both ways."""
    heading: str = ""
    """Of the first column of names."""
    layers: Sequence[str] = ()
    layer: Ints | None = None


def is_two_sided(ends: Ints) -> bool:
    """Whether a matrix has entries above and below its diagonal, so that they show directions."""
    return bool((ends[:, 0] < ends[:, 1]).any() and (ends[:, 0] > ends[:, 1]).any())


def graph_of(names: Sequence[str], rows: Rows, directed: bool | None, notes: list[str]) -> Graph:
    """`directed` is the user's word. Without it, a direction is ignored, but not in silence."""
    ends, weights, layer = rows.ends, rows.weights, rows.layer
    if rows.layers:
        notes.append(f"Kinds of edge: {listed(list(map(quoted, sorted(rows.layers))))}.")
    if directed:
        notes.append("Directed: each edge leads from its first node to its second.")
        back = np.flatnonzero(np.broadcast_to(rows.mutual, len(ends)) & (ends[:, 0] != ends[:, 1]))
        if len(back):
            notes.append(f"{counted(len(back), 'edge')} declared without direction go both ways.")
            ends, weights = np.vstack([ends, ends[back, ::-1]]), np.append(weights, weights[back])
            layer = None if layer is None else np.append(layer, layer[back])
    graph = build_graph(
        names,
        ends[:, 0],
        ends[:, 1],
        weights,
        notes,
        directed=bool(directed),
        layers=rows.layers,
        layer=layer,
    )
    sign = _sign_of_direction(rows)
    if sign and not directed:
        note = f"{sign}, but direction is ignored."
        if directed is None:
            note = DirectionCaution(f"{note} To keep it, set the directed option to true.")
        graph = replace(graph, notes=(*graph.notes, note))
    return replace(graph, suggests_direction=bool(sign))


def _sign_of_direction(rows: Rows) -> str | None:
    if rows.directed is False or np.all(rows.mutual) or not len(rows.ends):
        return None
    ends, weights = rows.ends, rows.weights
    if not rows.directed and (step := len(ends) // _SAMPLE) > 1:
        some = (ends[:, 0] + ends[:, 1]) % step == 0  # a row and its reverse stay together
        ends, weights = ends[some], weights[some]
    returned, equal = _reciprocity(ends, weights)
    if returned == 1 and equal:
        return None
    if rows.directed:
        return "The edges are given a direction"
    if _ONE_WAY.search(key(rows.heading)):
        return f"The heading {quoted(rows.heading)} suggests that edges have a direction"
    if not equal:
        return "Some pairs are listed both ways with different weights"
    return "Some pairs are listed both ways and others not" if 0.02 < returned < 0.98 else None


def _reciprocity(ends: Ints, weights: Doubles) -> tuple[float, bool]:
    """The share of arcs whose reverse is there too, and whether those all weigh the same."""
    arcs = build_graph((), ends[:, 0], ends[:, 1], weights, directed=True)
    if not len(arcs.edges):
        return 1.0, True
    source, target = arcs.edges.astype(np.int64).T
    keys, reverse = source << 32 | target, target << 32 | source
    order = np.argsort(reverse)
    at = np.minimum(np.searchsorted(keys, reverse[order]), len(keys) - 1)
    found = keys[at] == reverse[order]
    equal = np.allclose(arcs.weights[order][found], arcs.weights[at[found]], 1e-6, 0)
    return float(found.mean()), equal
