"""Two runs of one analysis, side by side."""

from itertools import zip_longest

from cavity.analyses.common.declaration import Analysis
from cavity.core.result import Cell, Result
from cavity.core.text import counted
from cavity.views.models import Figure, Listing, Selection, View
from cavity.views.plots import COLOURS

_RUNS = ("First run", "Second run")
_MOST_ROWS = 5000


def compare(analysis: Analysis, first: Result, second: Result) -> View:
    measures = [
        {metric.label: metric.value for metric in analysis.view(run, Selection()).metrics}
        | {"Seconds": f"{run.summary['seconds']:.1f}"}
        for run in (first, second)
    ]
    if alike := _on_the_same_rows(first, second):
        label = f"Right, of the {len(alike[0]):,} rows that both had to find"
        measures = [
            {label: f"{own.count('y') / len(own):.1%}"} | run
            for own, run in zip(alike, measures, strict=True)
        ]
    labels = measures[0] | measures[1]
    metrics = Listing(
        id="metrics",
        title="Measures",
        columns=["Measure", *_RUNS],
        rows=[[label, *(run.get(label) for run in measures)] for label in labels],
    )
    finding, differences = _differences(analysis, first, second)
    return View(
        finding=finding,
        figures=_overlaid(*(analysis.progress_figures(run.trace) for run in (first, second))),
        listings=[metrics, differences],
    )


def _on_the_same_rows(first: Result, second: Result) -> list[tuple[str, ...]]:
    """Each run's marks, y or n, for the rows that both were scored on, if either had known pairs.

    A run's own accuracy leaves those out, and they are usually the easy ones.
    """
    marks = [run.details.get("marks", "") for run in (first, second)]
    if not all(marks) or "k" not in "".join(marks):
        return []
    side = int(first.summary.get("source") == "b")
    ours, theirs = (
        {row[side]: mark for row, mark in zip(run.table.rows, own, strict=True) if mark in "yn"}
        for run, own in zip((first, second), marks, strict=True)
    )
    return list(zip(*((ours[key], theirs[key]) for key in ours if key in theirs), strict=True))


def _differences(analysis: Analysis, first: Result, second: Result) -> tuple[str, Listing]:
    """Rows are the same if their first two cells are, confidence aside."""
    columns = first.table.columns
    paired = len(columns) > 1 and columns[1] != "confidence"
    ours, theirs = (
        {row[0]: row[1] if paired else "included" for row in run.table.rows}
        for run in (first, second)
    )
    keys = ours | theirs
    rows: list[list[Cell]] = [
        [key, ours.get(key), theirs.get(key)] for key in keys if ours.get(key) != theirs.get(key)
    ]
    listing = Listing(
        id="differences",
        title="Rows that differ",
        caption=f"The first {_MOST_ROWS:,} are listed." if len(rows) > _MOST_ROWS else "",
        columns=[analysis.heading(columns[0]), *_RUNS],
        rows=rows[:_MOST_ROWS],
    )
    finding = f"The runs agree on {len(keys) - len(rows):,} of {counted(len(keys), 'row')}."
    if rows and "confidence" in columns:
        sure = [{row[0] for row in run.table.above(0.9).rows} for run in (first, second)]
        both = len(sure[0] & sure[1] & {row[0] for row in rows})
        finding += f" Of the others, {both:,} had a confidence of 0.9 or more in both."
    return finding, listing


def _overlaid(first: list[Figure], second: list[Figure]) -> list[Figure]:
    """Colour tells the runs apart, and dashes the measures within a figure."""
    figures: dict[str, Figure] = {}
    for run, own in enumerate((first, second)):
        for figure in own:
            traces = figure.plot["data"]
            for trace, dash in zip_longest(traces, ("solid", "dot", "dash")[: len(traces)]):
                name = f"{_RUNS[run]}: {trace.get('name', '')}" if len(traces) > 1 else _RUNS[run]
                trace |= {"name": name, "marker": {"color": COLOURS[run]}}
                trace["line"] = trace.get("line", {}) | {"color": COLOURS[run], "dash": dash}
            figure.plot["layout"]["showlegend"] = True
            if figures.setdefault(figure.id, figure) is not figure:
                figures[figure.id].plot["data"] += traces
    return list(figures.values())
