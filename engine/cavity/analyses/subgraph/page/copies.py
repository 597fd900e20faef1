"""The copies that a count kept, and how many of all copies each node lies in."""

from typing import Any

from cavity.analyses.common.page.plots import bars, by_name
from cavity.core.result import Cell, Inputs, Result, Table
from cavity.formats.exports.export import Export
from cavity.formats.exports.tables import to_tsv
from cavity.views.models import Listing, View
from cavity.views.plots import figure

_SHOWN = 20
_NOT_STORED: dict[str, Any] = {"columns": ["node"], "nodes": [], "holding": [], "copies": []}


def _copies(result: Result, most: int | None = None) -> Table:
    listing = result.details.get("listing", _NOT_STORED)
    names, size = listing["nodes"], len(listing["columns"])
    flat = [names[node] for node in listing["copies"][: most and most * size]]
    rows = [[1 + at // size, *flat[at : at + size]] for at in range(0, len(flat), size)]
    return Table(["copy", *listing["columns"]], rows)


def _shares(result: Result) -> Table:
    listing, count = result.details.get("listing", _NOT_STORED), result.summary["count"]
    held = sorted(
        zip(listing["nodes"], listing["holding"], strict=True), key=lambda x: (-x[1], x[0])
    )
    rows: list[list[Cell]] = [[name, n, float(f"{n / count:.6g}")] for name, n in held if n]
    return Table(["node", "copies", "share"], rows)


def add_listing(page: View, result: Result) -> None:
    s = result.summary
    if "listing" not in result.details or not s["count"]:
        page.empty_downloads = [export.filename for export in EXPORTS]
        return
    shares, copies = _shares(result), _copies(result, _SHOWN)
    how = "" if s["exact"] else ", as estimated from the samples"
    caption = f"How many of all the copies each node lies in{how}."
    data = [bars("Copies", [row[:2] for row in shares.rows[:_SHOWN]])]
    drawn = figure("shares", "Nodes in most copies", data, x="Node", y="Copies", caption=caption)
    page.figures.append(by_name(drawn))
    if copies.rows:
        caption = f"A column for each node of the pattern. The download has {s['listed']:,}."
        page.listings.append(Listing(id="copies", title="Copies", caption=caption, **vars(copies)))


def _copies_file(result: Result, inputs: Inputs, confidence: float) -> bytes:
    return to_tsv(_copies(result))


def _shares_file(result: Result, inputs: Inputs, confidence: float) -> bytes:
    return to_tsv(_shares(result))


EXPORTS = (
    Export("copies.tsv", "Copies (TSV)", "text/tab-separated-values", _copies_file),
    Export("shares.tsv", "Each node's share (TSV)", "text/tab-separated-values", _shares_file),
)
