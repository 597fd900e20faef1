"""Which file of an archive holds the data."""

import re
from collections.abc import Callable
from typing import IO

from cavity.core.errors import InputError
from cavity.core.notes import Caution
from cavity.core.text import listed, quoted

_CLUTTER = re.compile(r"^__MACOSX/|/$|(^|/)(\._[^/]*|\.DS_Store|Thumbs\.db)$")
_README = re.compile(r"(^|/)(read_?me|licen[cs]e)(\.\w+)?$", re.I)
_ABOUT = re.compile(
    r"(\b|_)(read_?me|licen[cs]e|citation|descr[a-z]*|about|meta(data)?|gprops|notes?|info|legend|"
    r"datapackage|changelog|manifest|md5[a-z]*|copying)(\b|_)[^/]*$"
    r"|\.(md|rst|pdf|html?|bib|cff|docx?|rtf|png|jpe?g|svg|py|r|m|sh|ipynb|ya?ml|log)$",
    re.I,
)
_NETWORK = re.compile(
    r"\.(gml|graphml|gexf|xgmml|cx2?|cyjs|net|paj|mtx|sif|edges|edgelist|clq|mitab|lad|[gs]6)$"
    r"|(^|/)out\.[^/]*$",
    re.I,
)
_EDGES = re.compile(r"(edge|link|interaction)[^/]*$", re.I)
_SENTENCE = re.compile(rb"(?:\b[A-Za-z][a-z]*,? ){4}[a-z]")
_MOST_LOOKED_AT = 20


def data_among(
    name: str, paths: list[str], opened: Callable[[str], IO[bytes]], notes: list[str]
) -> str:
    """The one file that is no description, or else the one that is named like a network."""
    files = [path for path in paths if not _CLUTTER.search(path)]
    if len(files) == 1:
        return files[0]
    data = [path for path in files if not _README.search(path)]
    if len(data) > 1:
        data = [path for path in data if _NETWORK.search(path) or not _ABOUT.search(path)]
    if 1 < len(data) <= _MOST_LOOKED_AT:
        data = [path for path in data if _NETWORK.search(path) or not _is_prose(opened(path))]
    chosen = data
    if len(data) > 1:
        chosen = list(filter(_NETWORK.search, data)) or list(filter(_EDGES.search, data))
    if len(chosen) != 1:
        shown = f" ({listed(list(map(quoted, files)), 5)})" if files else ""
        raise InputError(
            f"{name} is an archive of {len(files):,} files{shown}. Give the one file to read, or "
            "zip it alone."
        )
    others = listed([quoted(path) for path in files if path != chosen[0]], 5)
    note = f"Read {quoted(chosen[0])} from the archive, and not {others}."
    notes.append(note if len(data) == 1 else Caution(note))
    return chosen[0]


def _is_prose(file: IO[bytes]) -> bool:
    """Whether most of its start, comments aside, is in lines that hold a run of plain words."""
    rows = [row for row in file.read(2**12).splitlines() if not row.startswith((b"#", b"%", b">"))]
    worded = [row for row in rows if _SENTENCE.search(row) and b"\t" not in row.strip()]
    commas = {row.count(b",") for row in rows[:-1]}
    tabular = len(rows) > 3 and len(commas) == 1 and commas != {0}
    return not tabular and 3 * sum(map(len, worded)) > sum(map(len, rows))
