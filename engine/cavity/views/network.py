"""A neighbourhood as a figure, so that it is saved and reported like any other."""

from typing import Any

from cavity.core.text import abbreviated
from cavity.views.edge_marks import edge_marks
from cavity.views.models import Figure, Network, Node, Role
from cavity.views.plots import COLOURS, plain
from cavity.views.positions import crowded, positions

# Roles differ in line and shape as well as in colour.
_STYLES: dict[Role, tuple[str, str, str]] = {
    "context": (COLOURS[-1], "solid", "circle-open"),
    "second": (COLOURS[2], "dot", "diamond"),
    "first": (COLOURS[1], "dash", "square"),
    "main": (COLOURS[0], "solid", "circle"),
}
_SIDES = ("middle left", "middle right")
_LONGEST_NAME, _LONGEST_LINE = 14, 18

# In pixels.
_LINE, _LETTER = 13, 7.2


def _labels(nodes: list[Node]) -> list[list[str]]:
    """The lines of each node's label. Long pairs take two."""
    firsts = abbreviated([n.pair[0] if n.pair else n.label for n in nodes], _LONGEST_NAME)
    seconds = iter(abbreviated([n.pair[2] for n in nodes if n.pair], _LONGEST_NAME))
    labels = [
        [first, f"{node.pair[1]} {next(seconds)}"] if node.pair else [first]
        for node, first in zip(nodes, firsts, strict=True)
    ]
    joined = [" ".join(label) for label in labels]
    return labels if max(map(len, joined)) > _LONGEST_LINE else [[line] for line in joined]


def network_figure(network: Network, skeleton: list[tuple[int, int]] | None = None) -> Figure:
    """Drawings with the same `skeleton`, as pairs of places in `nodes`, are laid out alike."""
    at = {node.id: place for place, node in enumerate(network.nodes)}
    ends = [(at[edge.source], at[edge.target]) for edge in network.edges]
    skeleton = skeleton or sorted({(min(i, j), max(i, j)) for i, j in ends})
    x, y = (values.round(3).tolist() for values in positions(len(at), skeleton))
    labels = _labels(network.nodes)
    margin = _LETTER * max(len(line) for label in labels for line in label) + 12
    # On a ring, the rows of each side are two apart.
    row = 5 + _LINE * (1 if crowded(len(at), skeleton) else max(map(len, labels)))

    def text(node: Node) -> str:
        label = "<br>".join(map(plain, labels[at[node.id]]))
        return f"<b>{label}</b>" if node.id == network.focus else label

    lines: list[dict[str, Any]] = []
    marks: list[dict[str, Any]] = []
    for role, (colour, dash, symbol) in _STYLES.items():
        if pairs := [ends[n] for n, edge in enumerate(network.edges) if edge.role == role]:
            lines.append(
                _trace(network.edge_legend.get(role), "lines")
                | {
                    "x": [value for i, j in pairs for value in (x[i], x[j], None)],
                    "y": [value for i, j in pairs for value in (y[i], y[j], None)],
                    "line": {"color": colour, "dash": dash, "width": 1.5},
                    "opacity": min(0.35 if role == "context" else 0.85, 0.1 + 40 / len(pairs)),
                    "hoverinfo": "skip",
                }
            )
        if own := [n for n, edge in enumerate(network.edges) if edge.role == role]:
            spans = [((x[i], y[i]), (x[j], y[j])) for i, j in (ends[n] for n in own)]
            lines += edge_marks([network.edges[n] for n in own], spans, colour)
        if nodes := [node for node in network.nodes if node.role == role]:
            sizes = [19 if node.id == network.focus else 10 for node in nodes]
            marks.append(
                _trace(network.node_legend.get(role), "markers+text")
                | {
                    "x": [x[at[node.id]] for node in nodes],
                    "y": [y[at[node.id]] for node in nodes],
                    "text": [text(node) for node in nodes],
                    "textposition": [_SIDES[x[at[node.id]] >= 0.5] for node in nodes],
                    "textfont": {"size": 11, "shadow": "auto"},
                    "hovertext": [plain(node.label) for node in nodes],
                    "hoverinfo": "text",
                    "customdata": [node.row for node in nodes],
                    "marker": {"color": colour, "symbol": symbol, "size": sizes, "opacity": 1},
                    "cliponaxis": False,
                }
            )
    hidden = {"visible": False, "fixedrange": True}
    layout = {
        "xaxis": hidden | {"range": [-0.05, 1.05]},
        "yaxis": hidden | {"range": [-1, len(at)]},
        "height": 100 + row * max(len(at), 10),
        "margin": {"l": margin, "r": margin, "t": 0, "b": 0},
        "legend": {"orientation": "h", "x": 0.5, "xanchor": "center", "y": 0, "yanchor": "top"},
    }
    plot = {"data": lines + marks, "layout": layout}
    return Figure(id="neighbourhood", title="Neighbourhood", caption=network.caption, plot=plot)


def _trace(name: str | None, mode: str) -> dict[str, Any]:
    return {"type": "scatter", "mode": mode, "name": plain(name or ""), "showlegend": bool(name)}
