"""One self-contained HTML page of a result."""

from pathlib import Path

from cavity.analyses.common.page.presentation import neighbourhood, present
from cavity.core.result import Inputs, Result
from cavity.registry import ANALYSES
from cavity.views.models import Listing, Selection
from cavity_backend.record import RunRecord

STATIC = Path(__file__).with_name("static")
REPORT = "report.html"
_MOST_ROWS = 20_000


def report(record: RunRecord, result: Result, inputs: Inputs, selection: Selection) -> bytes:
    from jinja2 import Environment, PackageLoader

    analysis = ANALYSES[record.kind]
    confidence = selection.confidence
    view = present(analysis, result, selection)
    if drawing := neighbourhood(analysis, result, inputs, selection).figure:
        view.figures.append(drawing)
    table = result.table.above(confidence)
    caption = f"Rows of confidence {confidence:g} or more. " if confidence else ""
    if len(table.rows) > _MOST_ROWS:
        caption += f"The first {_MOST_ROWS:,} of {len(table.rows):,} rows."
    main = Listing(
        id="main",
        title="Result",
        caption=caption,
        columns=[analysis.heading(column) for column in table.columns],
        rows=table.rows[:_MOST_ROWS],
    )
    template = Environment(loader=PackageLoader("cavity_backend", "."), autoescape=True)
    page = template.get_template(REPORT).render(
        record=record,
        title=analysis.title,
        view=view,
        listings=[*view.listings, main],
        plots=[figure.plot for figure in view.figures],
        plotly=(STATIC / "plotly.min.js").read_text("utf-8").replace("</script", "<\\/script"),
    )
    return page.encode()
