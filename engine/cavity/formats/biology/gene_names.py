"""A table of identifiers and their gene names, such as STRING's protein.info."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cavity.core.errors import InputError
from cavity.core.text import counted
from cavity.formats.biology.aliases import Roster
from cavity.formats.biology.headed import headed_table
from cavity.formats.frames import is_missing, rows_of
from cavity.formats.options import TableOptions
from cavity.formats.source import Source
from cavity.formats.tables.columns import name_columns
from cavity.formats.tables.delimited import all_rows, text_of

_HEADING = re.compile(r"preferred.name|(gene.?)?symbol|gene.?names?( \(primary\))?", re.I)


@dataclass(frozen=True, eq=False)
class GeneNames:
    roster: Roster
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return self.roster.file


def read_gene_names(source: Source, options: TableOptions) -> GeneNames:
    notes: list[str] = []
    table = headed_table(source, text_of(source, options, notes), options, _HEADING, notes)
    first, second = table.skip, table.skip + 1
    if options.columns:
        first, second = name_columns(table, options.columns)
    elif headed := [at for at, text in enumerate(table.headings) if _HEADING.fullmatch(text)]:
        first, second = first + (headed[0] == first), headed[0]
    notes.append(f"Identifiers: column {table.label(first)}. Names: column {table.label(second)}.")
    rows = (cells for _, cells in all_rows(table, notes) if len(cells) > max(first, second))
    return _named(source.name, [(cells[first], cells[second]) for cells in rows], notes)


def _named(file: str, rows: list[tuple[str, str]], notes: list[str]) -> GeneNames:
    symbols: dict[str, str] = {}
    for name, symbol in rows:
        if name and symbol:
            symbols.setdefault(name, symbol)
    if not symbols:
        raise InputError(f"{file} has no row with both an identifier and a name. Add them.")
    return GeneNames(Roster(file, list(symbols), symbols), tuple(notes))


def describe_gene_names(names: GeneNames) -> dict[str, Any]:
    roster = names.roster
    return {
        "rows": len(roster.names),
        "notes": list(names.notes),
        "text": counted(len(roster.names), "name"),
        "preview": {
            "columns": ["identifier", "name"],
            "rows": [[name, roster.symbols[name]] for name in roster.names[:8]],
        },
    }


def convert_gene_names(value: Any) -> GeneNames:
    if isinstance(value, GeneNames):
        return value
    try:
        items = value.items() if isinstance(value, Mapping) else rows_of(value)
        rows = [(str(x), str(y)) for x, y in items if not is_missing(y)]
    except (TypeError, ValueError):
        raise InputError("Give gene names as a path, a dictionary or a list of pairs.") from None
    return _named("the given gene names", rows, [])
