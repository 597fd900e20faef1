"""One sheet of an Excel workbook as tab-separated text, a line for each row.

Sheets are read a row at a time: a reader that fills in the whole grid can be made to ask for
500 GB by two cells in opposite corners.
"""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice
from typing import Any

from cavity.core.errors import InputError, SettingError
from cavity.core.notes import Caution
from cavity.core.text import quoted
from cavity.formats import limits
from cavity.formats.markup import parse_xml
from cavity.formats.packing import ZIP, check_entries
from cavity.formats.tables import headings

_Sheets = dict[str, Callable[[], Iterable[list[Any]]]]

_MOST_SHEET_ROWS = 2**20


def sheet_as_text(name: str, content: bytes, wanted: str | None, notes: list[str]) -> bytes:
    try:
        sheets, hidden = (_xlsx if content.startswith(ZIP) else _xls)(name, content)
        title = _stated(name, sheets, wanted) if wanted else _likeliest(sheets, hidden, notes)
        others = ", ".join(quoted(other) for other in islice(sheets, 20) if other != title)
        notes.append(f"Sheet: {quoted(title)}{f' (others: {others})' if others else ''}.")
        return _as_text(name, sheets[title](), notes)
    except InputError:
        raise
    except Exception:  # the libraries have no error class of their own for a damaged file
        raise InputError(
            f"{name} is damaged, protected by a password, or not an Excel workbook. "
            "Save it as .xlsx or CSV."
        ) from None


def _xlsx(name: str, content: bytes) -> tuple[_Sheets, set[str]]:
    import openpyxl

    warnings.filterwarnings("ignore", module="openpyxl")  # about styles, which are not used
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_entries(name, archive.infolist(), limits.MOST_DOCUMENT)
    for entry in archive.infolist():
        if entry.filename.endswith((".xml", ".rels")):
            with archive.open(entry) as part:
                parse_xml(name, part)

    def rows(sheet: Any) -> Iterator[list[Any]]:
        sheet.reset_dimensions()  # the size that a sheet states is often wrong
        for row in sheet.iter_rows():
            yield [_as_shown(cell) for cell in row]

    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=True, keep_links=False
    )
    hidden = {sheet.title for sheet in book.worksheets if sheet.sheet_state != "visible"}
    return {sheet.title: partial(rows, sheet) for sheet in book.worksheets}, hidden


def _as_shown(cell: Any) -> Any:
    """The number 7 in the format `000` is the name 007."""
    if type(cell.value) is int and re.fullmatch("0{2,30}", cell.number_format or ""):
        return str(cell.value).zfill(len(cell.number_format))
    return cell.value


def _xls(name: str, content: bytes) -> tuple[_Sheets, set[str]]:
    import xlrd

    limits.within(name, len(content), limits.MOST_DOCUMENT, "bytes for a workbook")
    book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
    readers = {
        xlrd.XL_CELL_DATE: lambda value: xlrd.xldate_as_datetime(value, book.datemode),
        xlrd.XL_CELL_ERROR: xlrd.error_text_from_code.get,
        xlrd.XL_CELL_BOOLEAN: bool,
    }

    def rows(sheet: Any) -> Iterator[list[Any]]:
        for row in sheet.get_rows():
            yield [readers[c.ctype](c.value) if c.ctype in readers else c.value for c in row]

    hidden = {sheet.name for sheet in book.sheets() if sheet.visibility}
    return {sheet.name: partial(rows, sheet) for sheet in book.sheets()}, hidden


def _stated(name: str, sheets: _Sheets, wanted: str) -> str:
    titles = list(sheets)
    at = headings.find(titles, wanted)
    if at is None and re.fullmatch("[1-9][0-9]{0,3}", wanted) and int(wanted) <= len(titles):
        at = int(wanted) - 1
    if at is None:
        listed = ", ".join(map(quoted, titles[:20]))
        raise SettingError(f"{name} has no sheet {quoted(wanted)}. Choose from {listed}.", "sheet")
    return titles[at]


def _likeliest(sheets: _Sheets, hidden: set[str], notes: list[str]) -> str:
    """The first visible sheet with headings of edges, or else the first that holds a table."""

    def promise(title: str) -> tuple[bool, bool, bool, bool]:
        top = [list(map(_cell_text, row[:50])) for row in islice(sheets[title](), 40)]
        top = [row for row in top if any(row)]
        wide = [row for row in top if sum(map(bool, row)) > 1]
        named = any(
            headings.is_naming(row[first]) for row in wide[:3] for first, _ in headings.paired(row)
        )
        about = re.search(r"read ?me|legend|notes|about|descr|contents|nodes|vertices", title, re.I)
        return title not in hidden, 2 * len(wide) > len(top), not about, named

    promises = {title: promise(title) for title in islice(sheets, 100)}
    best, *equal = (title for title, own in promises.items() if own == max(promises.values()))
    if equal:
        notes.append(
            Caution(
                f"The sheet {quoted(equal[0])} is as likely as {quoted(best)}, which is read. "
                "Set the sheet option."
            )
        )
    return best


def _cell_text(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return str(value)


def _as_text(name: str, rows: Iterable[list[Any]], notes: list[str]) -> bytes:
    text, cells, dated = io.BytesIO(), 0, 0
    for number, row in enumerate(rows, 1):
        cells += len(row)
        limits.within(name, number, _MOST_SHEET_ROWS, "rows in a sheet")
        limits.within(name, cells, limits.MOST_CELLS, "cells")
        if not dated and any(isinstance(v, datetime.date) for v in islice(filter(None, row), 2)):
            dated = number
        for value in row:
            cell = re.sub(r"[\r\n]+", " ", _cell_text(value)) if value is not None else ""
            if "\t" in cell or '"' in cell:
                cell = '"' + cell.replace('"', '""') + '"'
            text.write(cell.encode() + b"\t")
            limits.within(name, text.tell(), limits.MOST_DOCUMENT, "unpacked bytes")
        text.write(b"\n")
    if dated:
        notes.append(
            Caution(
                f"Row {dated} has a date among its first cells. Excel turns gene names such as "
                "SEPT2 into dates: check the names."
            )
        )
    return text.getvalue()
