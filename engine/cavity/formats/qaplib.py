"""QAPLIB files: the size n, then two n × n matrices."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cavity.core.errors import InputError, LimitError
from cavity.core.settings import Settings
from cavity.core.text import quoted
from cavity.formats.kind import Kind
from cavity.formats.source import Source, decoded, head
from cavity.kernels.arrays import Doubles

MOST_SIZE = 2000


@dataclass(frozen=True, eq=False)
class Instance:
    flow: Doubles
    distance: Doubles
    notes: tuple[str, ...] = ()


def _within_limit(size: int) -> None:
    if size > MOST_SIZE:
        raise LimitError(
            f"A size of {size:,} is past the limit of {MOST_SIZE:,} for dense matrices."
        )


def _read(source: Source, _: Settings) -> Instance:
    notes: list[str] = []
    lines = [(n, line.split()) for n, line in enumerate(decoded(source, notes).split("\n"), 1)]
    lines = [(number, words) for number, words in lines if words]
    if not lines or not re.fullmatch("[1-9][0-9]{0,17}", lines[0][1][0]):
        raise InputError(f"{source.name} must start with its size, as QAPLIB files do.")
    size = int(lines[0][1].pop(0))
    _within_limit(size)
    rows = [_numbers(source, number, words) for number, words in lines]
    found = sum(map(len, rows))
    if rows[0].size and found - rows[0].size == 2 * size**2:
        notes.append("The numbers after the size on the first line are ignored.")
        rows = rows[1:]
    elif found != 2 * size**2:
        raise InputError(
            f"{source.name} has size {size}, so two matrices of {2 * size**2:,} numbers in all "
            f"should follow, but {found:,} do. Check that the file is whole."
        )
    flow, distance = np.concatenate(rows).reshape(2, size, size)
    return Instance(flow, distance, ("Format: QAPLIB.", *notes))


def _numbers(source: Source, line: int, words: list[str]) -> Doubles:
    for word in words:
        if not re.fullmatch(r"[-+]?([0-9]{1,30}\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?", word):
            raise InputError(
                f"Line {line} of {source.name} has {quoted(word)}. Put a number there."
            )
    return np.array(words, np.float64)


def _convert(value: Any) -> Instance:
    try:
        flow, distance = np.array(value, np.float64)
    except (TypeError, ValueError):
        flow = distance = np.zeros(0)
    if flow.shape != (len(np.atleast_1d(flow)),) * 2 or not np.isfinite([flow, distance]).all():
        raise InputError("Give a path, or two square matrices of finite numbers and equal size.")
    _within_limit(len(flow))
    return Instance(flow, distance)


def _describe(instance: Instance) -> dict[str, Any]:
    corner = instance.flow[:8, :6]
    return {
        "size": len(instance.flow),
        "notes": list(instance.notes),
        "text": f"two matrices of size {len(instance.flow):,}",
        "preview": {
            "columns": [str(n + 1) for n in range(corner.shape[1])],
            "rows": corner.tolist(),
        },
    }


def _recognises(source: Source) -> bool:
    """A graph may start with a count of nodes too, but is not followed by two matrices."""
    if not re.match(r"\s*[0-9]+[ \t0-9]*\n\s*([-+.0-9]+[ \t]+){3}[-+.0-9]", head(source)):
        return False
    try:
        _read(source, Settings())
    except InputError:
        return False
    return True


QAPLIB = Kind(
    name="qap",
    options=Settings,
    read=_read,
    describe=_describe,
    convert=_convert,
    formats="A QAPLIB file: the size, the matrix of flows, then the matrix of distances.",
    sample="3\n\n0 5 2\n5 0 3\n2 3 0\n\n0 8 15\n8 0 13\n15 13 0",
    recognises=_recognises,
)
