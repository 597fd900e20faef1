"""Walk through text a line at a time, without copying all of it."""

import re
from collections.abc import Iterator

import numpy as np

from cavity.formats import limits
from cavity.formats.charsets import not_text

_FILLED = re.compile(rb"\s*+([^\n]++)")


def line_count(text: bytes) -> int:
    """The line breaks, several times faster than `bytes.count`."""
    data = np.frombuffer(text, np.uint8)
    pieces = (data[at : at + 2**18] for at in range(0, len(data), 2**18))
    return sum(int(np.count_nonzero(piece == ord("\n"))) for piece in pieces)


def check_lines(name: str, text: bytes) -> None:
    """Refuse what is no text, or has too many or too long lines."""
    if b"\0" in text:
        raise not_text(name)
    if len(text) > limits.MOST_LINES:
        limits.within(name, line_count(text), limits.MOST_LINES, "lines")
    at = 0
    while len(text) - at > limits.MOST_LINE:
        end = text.rfind(b"\n", at, at + limits.MOST_LINE + 1)
        limits.within(name, (len(text) if end < 0 else end) - at, limits.MOST_LINE, "bytes a line")
        at = end + 1


def lines(text: bytes, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
    """Each line that is not blank or a comment, stripped, with its number."""
    number, end = 1, 0
    while found := _FILLED.match(text, end):
        number += text.count(b"\n", end, found.start(1))
        end = found.end()
        line = found[1].decode().strip()
        if line and not line.startswith(comments):
            yield number, line
