"""The arrowheads and labels of a drawing's edges."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from cavity.core.text import shortened
from cavity.views.models import Edge
from cavity.views.plots import plain

Point = tuple[float, float]
Span = tuple[Point, Point]

_MOST_WRITTEN = 30
_LONGEST_LABEL = 24


def _along(span: Span, share: float) -> Point:
    (x, y), (to_x, to_y) = span
    return round(x + share * (to_x - x), 4), round(y + share * (to_y - y), 4)


def edge_marks(edges: Sequence[Edge], spans: Sequence[Span], colour: str) -> list[dict[str, Any]]:
    """Traces to lay over the edges' lines. Where labels would crowd, they show on hovering."""
    shared = {"type": "scatter", "showlegend": False}
    traces: list[dict[str, Any]] = []
    if arcs := [span for edge, span in zip(edges, spans, strict=True) if edge.directed]:
        # An unseen point before each head gives it its angle, whatever the plot's shape.
        x, y = zip(*(_along(span, share) for span in arcs for share in (0, 0.8)), strict=True)
        head = {"symbol": "arrow", "angleref": "previous", "color": colour, "opacity": 1}
        marker = head | {"size": [0, 11] * len(arcs), "line": {"width": 0}}
        points = {"x": list(x), "y": list(y), "marker": marker}
        traces.append(shared | points | {"mode": "markers", "hoverinfo": "skip"})
    labels: dict[Point, list[str]] = defaultdict(list)
    for edge, span in zip(edges, spans, strict=True):
        if edge.label:
            labels[_along(span, 0.62 if edge.directed else 0.5)].append(edge.label)
    if labels:
        texts = [", ".join(own) for own in labels.values()]
        traces.append(
            shared
            | {
                "mode": "text" if len(labels) <= _MOST_WRITTEN else "markers",
                "x": [x for x, _ in labels],
                "y": [y for _, y in labels],
                "text": [plain(shortened(text, _LONGEST_LABEL)) for text in texts],
                "textfont": {"size": 10, "shadow": "auto"},
                "marker": {"size": 4, "color": colour},
                "hovertext": [plain(text) for text in texts],
                "hoverinfo": "text",
            }
        )
    return traces
