"""Tell apart the networks that come as tables, and read them."""

import re

from cavity.formats.blast import as_blast
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs import databases
from cavity.formats.graphs.cytoscape_table import edge_name_column, read_cytoscape_table
from cavity.formats.graphs.edge_list import read_edge_list
from cavity.formats.graphs.matrix import matrix_shape, read_matrix
from cavity.formats.graphs.sif import has_weights, is_sif, read_sif
from cavity.formats.options import GraphOptions
from cavity.formats.tables.delimited import find_table, first_records
from cavity.formats.tables.splitting import Delimited


def read_tabular(body: Delimited, options: GraphOptions, notes: list[str]) -> tuple[str, EdgeRows]:
    """The name of the format, and its rows."""
    layout = options.layout or ("edges" if options.columns or options.weight else None)
    rows = [record.cells for record in first_records(body)[0]]
    if not (options.layout or options.columns) and (at := edge_name_column(rows)) is not None:
        table = find_table(body, True, notes)
        return "Cytoscape edge table", read_cytoscape_table(table, at, options, notes)
    elsewhere = (options.layer or "").isdigit() and options.layer != "2"
    if not (options.layout or options.columns or options.header or elsewhere) and is_sif(
        body.name, rows
    ):
        if has_weights(rows):
            layout, options = (
                "edges",
                options.model_copy(update={"columns": "1,3", "layer": options.layer and "2"}),
            )
        layout = layout or "sif"
    if layout == "sif":
        return "SIF", read_sif(body, options, notes)

    decisions: list[str] = []
    table = find_table(body, options.header, decisions)
    blast, structure = as_blast(table), databases.konect_structure(table)
    may_be_matrix = layout == "matrix" or not (layout or blast or structure or options.layer)
    if may_be_matrix and (shape := matrix_shape(table, options)):
        notes += [note for note in decisions if re.search(" of (title|footnotes)", note)]
        return "adjacency matrix", read_matrix(table, shape, options, notes)
    notes += decisions
    if databases.is_biogrid(table):
        return "BioGRID", databases.read_biogrid(table, options, notes)
    if databases.is_mitab(table):
        return "PSI-MITAB", databases.read_mitab(table, options, notes)
    links = read_edge_list(blast or table, options, notes)
    if structure:
        return "KONECT", databases.as_bipartite(links) if structure == "bip" else links
    if blast:
        links.directed = False
    if "combined_score" in table.headings:
        return "STRING", links
    return "BLAST tabular output" if blast else "edge list", links
