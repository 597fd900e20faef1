"""The fast way through the plain rows of a large table. See `scan`."""

import secrets
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cavity.formats.cells import tidy
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.tables.splitting import Delimited, Place
from cavity.kernels.arrays import Doubles, Ints
from cavity.kernels.jit import inlined, kernel

if TYPE_CHECKING:
    from cavity.formats.tables.scan import Layout

Bytes = NDArray[np.uint8]
Longs = NDArray[np.int64]

_BATCH = 2**13
_LONGEST_NUMBER = 40
_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _BRACKET, _BRACE = b'\t\n "#%({'
_PLUS, _MINUS, _POINT, _COMMA, _SLASH, _ZERO, _NINE, _E, _TICK = b"+-.,/09e`"
_POWERS = np.array([float(10**power) for power in range(23)])
_HASH_MASK = 2**31 - 1
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(8)] + [-1])
_KEPT = 24


class _Shape(NamedTuple):
    separator: int
    first: int
    second: int
    value: int  # −1 if there is none
    widest: int
    decimal: int
    required: bool


class Scanner:
    """Keeps a hash table of the names seen.

    A slot is 0, or a name's hash in its high half and the name's code + 1 in its low half.
    """

    def __init__(self, body: Delimited, layout: "Layout", links: EdgeRows) -> None:
        self._text, self._links = body.text, links
        # Words are read past a name's end, so the lines near the end of the text are left out.
        safe = body.text.rfind(b"\n", 0, max(len(body.text) - _KEPT - 8, 0)) + 1
        self._bytes = np.frombuffer(body.text, np.uint8)[:safe]
        self._words: Longs = np.ndarray(max(len(body.text) - 7, 0), "<i8", body.text, strides=(1,))
        self._shape = _Shape(
            ord(body.separator),
            layout.first,
            layout.second,
            -1 if layout.value is None else layout.value,
            min(layout.widest or 1000, 1000),
            ord(layout.decimal or "."),
            layout.required,
        )
        self._seed = secrets.randbits(62)  # so that no file can be made of colliding names
        self._count = 0
        self._slots: Longs = np.zeros(0, np.int64)
        self._known: Longs = np.zeros((0, 5), np.int64)
        self._nodes: Ints = np.zeros(0, np.int32)
        self._cells = np.empty((2 * _BATCH, 2), np.int64)
        self._values = np.empty(_BATCH)
        self._spill = np.empty(_BATCH * (_LONGEST_NUMBER + 1), np.uint8)

    def advance(self, place: Place) -> Place:
        """Read on to the first line that is not plain, or is among the very last."""
        (at, line), rows = place, _BATCH
        while rows == _BATCH:
            at, rows, spilled = _scan(
                self._bytes, at, self._shape, self._cells, self._values, self._spill
            )
            line += rows
            values = self._values[:rows]
            if spilled:
                values[np.isinf(values)] = list(map(float, self._spill[:spilled].tobytes().split()))
            if rows:
                self._links.extend(self._as_nodes(self._cells[: 2 * rows]), values)
        return Place(at, line)

    def _as_nodes(self, cells: Longs) -> Ints:
        before, codes = self._count, np.empty(len(cells), np.int32)
        if before + 2 * _BATCH > len(self._known):
            size = max(2 * len(self._known), 4 * _BATCH)
            self._known, self._nodes = (
                np.resize(self._known, (size, 5)),
                np.resize(self._nodes, size),
            )
            slots = np.zeros(2 * size, np.int64)
            _move(self._slots, slots)
            self._slots = slots
        self._count = _encode(
            self._words, cells, self._seed, self._slots, self._known, before, codes
        )
        node, text = self._links.node, self._text
        starts, lengths = self._known[before : self._count, :2].T.tolist()
        self._nodes[before : self._count] = [
            node(tidy(text[start : start + length].decode()))
            for start, length in zip(starts, lengths, strict=True)
        ]
        return self._nodes[codes]


@kernel
def _move(old: Longs, new: Longs) -> None:
    for entry in old:
        if entry:
            slot = (entry >> 32) & (len(new) - 1)
            while new[slot]:
                slot = (slot + 1) & (len(new) - 1)
            new[slot] = entry


@inlined
def _byte(text: Bytes, at: int) -> int:
    """Past the end, a line break. The unsigned index spares numba a check for negative ones."""
    return text[np.uint64(at)] if at < len(text) else _NEWLINE


@inlined
def _cell(text: Bytes, at: int, separator: int) -> tuple[int, int, int]:
    """A cell's start and end, and the position of what follows it; −1 there if it is not plain."""
    other = _TAB if separator == _SPACE else separator
    while _byte(text, at) == _SPACE or (separator == _SPACE and _byte(text, at) == _TAB):
        at += 1
    byte = _byte(text, at)
    if byte == _QUOTE:
        end = at + 1
        while _byte(text, end) != _QUOTE and _byte(text, end) != _NEWLINE:
            end += 1
        byte = _byte(text, end + 1)
        closed = _byte(text, end) == _QUOTE and byte in (separator, other, _NEWLINE)
        return at + 1, end, end + 1 if closed else -1
    if separator == _SPACE and byte in (_HASH, _BRACKET, _BRACE):
        return at, at, -1
    after = at
    while byte != separator and byte != other and byte != _NEWLINE:
        after += 1
        byte = _byte(text, after)
    end = after
    while end > at and _byte(text, end - 1) == _SPACE:
        end -= 1
    return at, end, after


@inlined
def _is_visible(text: Bytes, start: int, end: int) -> bool:
    """Whether a name surely holds more than blanks. Unicode's blanks open with C2, E1–E3 or EF."""
    for at in range(start, end):
        byte = _byte(text, at)
        if _SPACE < byte < 0x7F or 0xC3 <= byte <= 0xE0 or 0xE4 <= byte <= 0xEE:
            return True
    return False


@inlined
def _number(text: Bytes, at: int, end: int, decimal: int) -> float:
    """NaN if it is no plain number, and infinity if one rounding here would not be exact."""
    if end - at > _LONGEST_NUMBER:
        return np.nan
    sign = -1.0 if _byte(text, at) == _MINUS else 1.0
    at += _byte(text, at) in (_MINUS, _PLUS)
    whole, digits, mark = 0.0, 0, -1
    while at < end:
        byte = _byte(text, at)
        if _ZERO <= byte <= _NINE:
            whole, digits = whole * 10 + (byte - _ZERO), digits + 1
        elif byte == decimal and mark < 0:
            mark = digits
        else:
            break
        at += 1
    power = 0
    if at < end:
        negative = _byte(text, at + 1) == _MINUS
        start = at + 1 + (_byte(text, at + 1) in (_MINUS, _PLUS))
        if _byte(text, at) | 32 != _E or not 0 < end - start < 4:
            return np.nan
        for at in range(start, end):
            if not _ZERO <= _byte(text, at) <= _NINE:
                return np.nan
            power = power * 10 + _byte(text, at) - _ZERO
        power = -power if negative else power
    power -= digits - mark if mark >= 0 else 0
    if digits == 0 or power > 250:
        return np.nan
    if whole >= 2.0**53 or abs(power) >= len(_POWERS):
        return np.inf
    return sign * (whole / _POWERS[-power] if power < 0 else whole * _POWERS[power])  # type: ignore[no-any-return]


@inlined
def _word(words: Longs, at: int, end: int) -> int:
    """The eight bytes from `at`, with those from `end` on set to zero."""
    return words[np.uint64(at)] & _MASKS[np.uint64(min(max(end - at, 0), 8))]  # type: ignore[no-any-return]


@kernel
def _encode(
    words: Longs, cells: Longs, seed: int, slots: Longs, known: Longs, count: int, codes: Ints
) -> int:
    """Give each cell its name's code, and return the new count of names.

    A row of `known` is a name's start, its length and its first three words, so that a usual name
    is compared without a jump back into the text.
    """
    for cell in range(len(cells)):
        start, end = cells[cell, 0], cells[cell, 1]
        x, y, z = (
            _word(words, start, end),
            _word(words, start + 8, end),
            _word(words, start + 16, end),
        )
        mixed = _mix(_mix(_mix(seed, x), y), z)
        for at in range(start + _KEPT, end, 8):
            mixed = _mix(mixed, _word(words, at, end))
        mixed = _mix(mixed, seed) & _HASH_MASK
        slot = mixed & (len(slots) - 1)
        code = -1
        while slots[slot]:
            code = (slots[slot] & _HASH_MASK) - 1
            if slots[slot] >> 32 == mixed and known[code, 1] == end - start:
                differing = (known[code, 2] ^ x) | (known[code, 3] ^ y) | (known[code, 4] ^ z)
                shift = known[code, 0] - start
                for at in range(start + _KEPT, end, 8):
                    differing |= _word(words, at, end) ^ _word(words, at + shift, end + shift)
                if not differing:
                    break
            slot = (slot + 1) & (len(slots) - 1)
        if not slots[slot]:
            code, count = count, count + 1
            slots[slot] = (mixed << 32) | count
            known[code, 0], known[code, 1] = start, end - start
            known[code, 2], known[code, 3], known[code, 4] = x, y, z
        codes[cell] = code
    return count


@inlined
def _mix(state: int, word: int) -> int:
    state = (state ^ word) * 0x2545F4914F6CDD1D
    return state ^ ((state >> 32) & 0xFFFFFFFF)


@kernel
def _scan(
    text: Bytes, at: int, shape: _Shape, cells: Longs, values: Doubles, spill: Bytes
) -> tuple[int, int, int]:
    """Fill `cells` with the spans of two names a line, and `values` with its number.

    Numbers left at infinity are copied to `spill`. Returns the position reached, and the counts
    of rows and of spilled bytes.
    """
    row = spilled = 0
    while row < len(values) and at < len(text):
        here = at
        while _byte(text, here) == _SPACE:
            here += 1
        if _byte(text, here) in (_HASH, _PERCENT, _SLASH, _TICK):
            break
        first = second = number = (0, 0)
        column, plain = 0, True
        while plain:
            start, end, here = _cell(text, here, shape.separator)
            plain = here >= 0 and (column < shape.widest or start == end)
            if column == shape.first:
                first = (start, end)
            elif column == shape.second:
                second = (start, end)
            elif column == shape.value:
                number = (start, end)
            if not plain or _byte(text, here) == _NEWLINE:
                break
            column, here = column + 1, here + 1
        if not (plain and _is_visible(text, *first) and _is_visible(text, *second)):
            break
        value = np.nan
        if number[0] < number[1] or shape.required:
            value = _number(text, number[0], number[1], shape.decimal)
            if np.isnan(value):
                break
        if value == np.inf:
            for digit in range(number[0], number[1]):
                spill[spilled] = _POINT if text[digit] == _COMMA else text[digit]
                spilled += 1
            spill[spilled] = _SPACE
            spilled += 1
        cells[2 * row, 0], cells[2 * row, 1] = first
        cells[2 * row + 1, 0], cells[2 * row + 1, 1] = second
        values[row] = value
        row, at = row + 1, here + 1
    return at, row, spilled
