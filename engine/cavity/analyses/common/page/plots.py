"""The plots that `clique`, `find` and `count` share."""

import html
from collections.abc import Sequence
from typing import Any

from cavity.analyses.common.solver.stages import STAGES
from cavity.core.monitor import Progress
from cavity.core.text import abbreviated
from cavity.views.models import Figure
from cavity.views.plots import COLOURS, figure, plain

_LABEL_LENGTH = 10


def by_stage(trace: Sequence[Progress], measure: str) -> list[dict[str, Any]]:
    """A measure against time as a staircase, with each gain marked by the stage that made it."""
    events = [event for event in trace if measure in event]
    gains = [e for at, e in enumerate(events) if at == 0 or e[measure] > events[at - 1][measure]]

    def points(name: str, chosen: list[Progress], **style: Any) -> dict[str, Any]:
        x, y = ([event[key] for event in chosen] for key in ("seconds", measure))
        return {"type": "scatter", "name": name, "x": x, "y": y, **style}

    data = [points("Best so far", events, mode="lines", line={"color": COLOURS[-1], "shape": "hv"})]
    for colour, stage in zip(COLOURS, STAGES.values(), strict=False):
        if made := [event for event in gains if event["stage"] == stage]:
            data.append(points(stage, made, mode="markers", marker={"color": colour, "size": 10}))
    return data


def bars(name: str, beliefs: Sequence[Sequence[Any]], colour: int = 0) -> dict[str, Any]:
    """A bar for each (node, belief)."""
    return {
        "type": "bar",
        "name": name,
        "x": [plain(node) for node, _ in beliefs],
        "hovertext": [plain(node) for node, _ in beliefs],
        "hoverinfo": "text+y",
        "y": [belief for _, belief in beliefs],
        "marker": {"color": COLOURS[colour]},
    }


def linked(trace: dict[str, Any], rows: list[str], chosen: str | None) -> dict[str, Any]:
    """Bars that stand for these rows of the main table, with the chosen one marked."""
    marked = {"selectedpoints": [rows.index(chosen)]} if chosen in rows else {}
    style = {
        "selected": {"marker": {"color": COLOURS[1]}},
        "unselected": {"marker": {"opacity": 1}},
    }
    return trace | style | marked | {"customdata": rows}


def belief_figure(data: list[dict[str, Any]], x: str, caption: str) -> Figure:
    return by_name(figure("beliefs", "Beliefs", data, x=x, y="Belief", caption=caption))


def by_name(drawn: Figure) -> Figure:
    """Fit the horizontal axis to the names of nodes."""
    drawn.plot["layout"]["xaxis"]["type"] = "category"  # names such as 007 are not numbers
    names = [name for trace in drawn.plot["data"] for name in trace["x"]]
    ticks = abbreviated([html.unescape(name) for name in names], _LABEL_LENGTH)
    drawn.plot["layout"]["xaxis"]["labelalias"] = dict(zip(names, map(plain, ticks), strict=True))
    return drawn
