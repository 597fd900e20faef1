"""The mean and spread of what a sweep's runs found."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean, stdev
from typing import Any

from cavity.analyses.common.declaration import Analysis
from cavity.analyses.common.sweep import Grid
from cavity.core.result import Cell
from cavity.core.text import words
from cavity.views.models import Listing, View
from cavity.views.plots import figure, line, plain

_CAPTION = "Mean and standard deviation over the repeats."


def summarise(
    analysis: Analysis, grid: Grid, finished: Iterable[tuple[int, int, dict[str, Any]]]
) -> View:
    """From (series, value, summary) of each finished run. The table keeps the summary's names."""
    samples: dict[str, dict[tuple[int, int], list[float]]] = defaultdict(lambda: defaultdict(list))
    for series, value, summary in finished:
        for measure, number in summary.items():
            if isinstance(number, int | float):
                samples[measure][series, value].append(float(number))
    labels = [", ".join(f"{k} = {v}" for k, v in s.items()) or "default" for s in grid.series]
    values: list[tuple[int, Any]] = list(enumerate(grid.values))
    if all(isinstance(x, int | float) for x in grid.values):
        values.sort(key=lambda value: value[1])
    view = View()
    rows: list[list[Cell]] = []
    for measure in filter(samples.get, grid.measures or [*analysis.measures, "seconds"]):
        traces = []
        for s, label in enumerate(labels):
            found = [(x, samples[measure].get((s, v))) for v, x in values]
            stats = [
                (x, len(y), fmean(y), round(stdev(y), 4) if y[1:] else None) for x, y in found if y
            ]
            rows += [[measure, label, x, n, round(m, 4), sd] for x, n, m, sd in stats]
            xs = [x if isinstance(x, int | float) else plain(str(x)) for x, *_ in stats]
            trace = line(plain(label), xs, [stat[2] for stat in stats], s)
            traces.append(trace | {"error_y": {"array": [stat[3] or 0 for stat in stats]}})
        title, x = analysis.measures.get(measure, words(measure)), plain(words(grid.vary))
        view.figures.append(figure(measure, title, traces, x=x, y=title, caption=_CAPTION))
    columns = ["measure", "series", grid.vary, "runs", "mean", "sd"]
    view.listings.append(Listing(id="means", title="Means", columns=columns, rows=rows))
    return view
