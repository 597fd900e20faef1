"""A result as a notebook shows it."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from html import escape
from typing import Any, Self

from cavity.analyses.common.declaration import Analysis
from cavity.analyses.common.page.presentation import completed
from cavity.core.graph import Graph
from cavity.core.result import Cell, Inputs, Result
from cavity.views.models import Selection, View

_ROWS = 10
_MARKS = {"good": "✓", "caution": "⚠", "bad": "✗"}


@dataclass(frozen=True)
class Notebook:
    """It keeps no input, so that a result stays small and can be pickled."""

    view: Callable[[Result, Selection], View]
    nodes: tuple[dict[str, Hashable], dict[str, Hashable]]

    @classmethod
    def of(cls, analysis: Analysis, inputs: Inputs) -> Self:
        graphs = [read for read in inputs.values() if isinstance(read, Graph)]
        named = [dict(zip(g.names, g.objects or (), strict=False)) for g in graphs] or [{}]
        return cls(analysis.view, (named[0], named[:2][-1]))

    def figures(self, result: Result) -> dict[str, Any]:
        from plotly.graph_objects import Figure

        return {
            figure.id: Figure(figure.plot).update_layout(title_text=escape(figure.title))
            for figure in self.view(result, Selection()).figures
        }

    def html(self, result: Result) -> str:
        view, table = completed(self.view(result, Selection()), result), result.table
        verdicts = "".join(f"{_MARKS[v.level]} {escape(v.text)}<br>" for v in view.verdicts)
        metrics = " · ".join(f"{escape(m.label)}: <b>{escape(m.value)}</b>" for m in view.metrics)
        rows = [_row("th", [*table.columns]), *(_row("td", row) for row in table.rows[:_ROWS])]
        more = f"<p>The first {_ROWS} of {len(table.rows):,} rows.</p>" * (len(table.rows) > _ROWS)
        return (
            f"<div><p><b>{escape(view.finding)}</b></p><p>{verdicts}</p><p>{metrics}</p>"
            f"<table>{''.join(rows)}</table>{more}</div>"
        )


def _row(tag: str, cells: list[Cell]) -> str:
    texts = ("" if cell is None else escape(str(cell)) for cell in cells)
    return f"<tr>{''.join(f'<{tag}>{text}</{tag}>' for text in texts)}</tr>"
