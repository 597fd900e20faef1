"""Tables of words, whose header nothing but its own words can give away."""

import re

from cavity.formats.options import TableOptions
from cavity.formats.source import Source
from cavity.formats.tables.delimited import Text, TextTable, find_table, split_text

_MOST_TITLES = 30


def headed_table(
    source: Source,
    text: Text,
    options: TableOptions,
    heading: re.Pattern[str],
    notes: list[str],
) -> TextTable:
    """The first line with a cell that fits `heading` is the header, even behind a #."""
    *top, rest = text.data.split(b"\n", _MOST_TITLES)
    stated = options.header
    for at, line in enumerate(top if stated is not False else ()):
        cells = [cell.strip(' "#').lower() for cell in re.split("[\t,;]", line.decode())]
        if sum(map(bool, cells)) > 1 and any(map(heading.fullmatch, cells)):
            data = b"\n" * at + b"\n".join([line.lstrip(b"# "), *top[at + 1 :], rest])
            text = text._replace(data=data)
            stated = True
            break
    return find_table(split_text(source, text, notes), stated, notes)
