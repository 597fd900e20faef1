"""Similarities as a matrix: one network's nodes down the side, and the other's across the top."""

import numpy as np

from cavity.formats.cells import at_line, is_number
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.matrix import matrix_decimal, row_of_numbers
from cavity.formats.options import SimilarityOptions
from cavity.formats.tables import headings
from cavity.formats.tables.delimited import TextTable
from cavity.formats.tables.header import column_of, holds_fractions, mostly_numbers, usual_width


def score_labels(table: TextTable) -> list[str] | None:
    """The names across the top, if the table is a matrix."""
    top, rows = table.headings, [row[:50] for row in table.sample[:20]]
    if len(top) < 3 or not all(is_number(cell) for row in rows for cell in row[1:] if cell):
        return None
    cornerless = len(top) == usual_width(table.sample) - 1
    labels = top if cornerless else top[1:]
    if headings.weight_heading(labels) is not None or any(map(headings.is_evalue, labels)):
        return None
    worded = not mostly_numbers(column_of(rows, 0))
    if holds_fractions(column_of(rows, 1)) or (worded and (cornerless or not top[0])):
        return labels if all(labels) else None
    return None


def read_score_matrix(
    table: TextTable, labels: list[str], options: SimilarityOptions, notes: list[str]
) -> EdgeRows:
    notes.append("Format: a matrix, with one network down the side and the other across the top.")
    links = EdgeRows(table.name, notes)
    across = np.array([links.node(label) for label in labels])
    cells = [cell for row in table.sample[:20] for cell in row[1:200]]
    decimal = matrix_decimal(table, options, cells, notes)
    for line, (name, *row) in table.rows(notes):
        if not name or len(row) > len(labels):
            raise at_line(
                table.name, line, "should hold a name and a score for each column. Correct it."
            )
        values = row_of_numbers(table, (line, row), decimal)
        # An e-value of 0 is the best of hits.
        hits = list(map(is_number, row)) if options.score == "evalue" else values
        filled = np.flatnonzero(hits)
        ends = np.column_stack([np.full(len(filled), links.node(name)), across[filled]])
        links.extend(ends, values[filled])
    if not len(links.values):
        raise at_line(table.name, table.start.line, "opens a matrix without scores. Fill it in.")
    return links
