"""Parse XML as a stream, without entities, and without opening any other file or address."""

from collections.abc import Callable
from typing import IO
from xml.parsers import expat

from cavity.core.errors import LimitError
from cavity.formats import limits
from cavity.formats.cells import at_line

PROLOGUE = rb"\s*+(?:<[?!](?:--.*?--|[^>]*+)>\s*+)*+<(?:\w+:)?"
"""A pattern for everything before the name of a document's root."""


def parse_xml(
    name: str,
    stream: IO[bytes],
    start: Callable[[str, dict[str, str], int], None] | None = None,
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
    encoding: str | None = None,
) -> None:
    """Call `start(tag, attributes, line)`, `text` and `end(tag)`. Tags lose their prefixes."""
    parser = expat.ParserCreate(encoding)
    parser.buffer_text = parser.specified_attributes = True
    depth = 0

    def opened(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        limits.within(name, depth, limits.MOST_DEPTH, "levels of nesting")
        if start:
            start(tag.rpartition(":")[2], attributes, parser.CurrentLineNumber)

    def closed(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if end:
            end(tag.rpartition(":")[2])

    def entity(*_: object) -> None:
        raise LimitError(
            f"{name} uses XML entities of its own, which can expand without limit or refer to "
            "other files. Export it again without them."
        )

    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    parser.CharacterDataHandler = text
    given = 0
    try:
        while piece := stream.read(2**20):
            parser.Parse(piece)
            given += len(piece)
            limits.within(name, given - parser.CurrentByteIndex, limits.MOST_LINE, "bytes a tag")
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise at_line(name, error.lineno, f"is not valid XML: {cause}. Export it again.") from None
