"""Which encoding some bytes are in."""

import codecs
import re

from cavity.core.errors import InputError, SettingError

_MARKS = (
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF32_LE, "UTF-32LE"),
    (codecs.BOM_UTF32_BE, "UTF-32BE"),
    (codecs.BOM_UTF16_LE, "UTF-16LE"),
    (codecs.BOM_UTF16_BE, "UTF-16BE"),
)
_DECLARED = re.compile(rb"<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]{1,30})")
_USUAL_UTF8 = re.compile(rb"[\xc2\xc3\xce\xcf][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
_CONTROL = re.compile(rb"[\x01-\x08\x0e-\x1f]")
_NOT_WESTERN = re.compile(rb"[\x80-\x9f\xa1-\xff]{4}")


def marked(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by a NUL in every other byte."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2048:2], data[1:2048:2]
    for high, low, encoding in ((odd, even, "UTF-16LE"), (even, odd, "UTF-16BE")):
        if high.count(0) > max(1, len(high) / 2) and low.count(0) <= len(low) / 20:
            return encoding
    return None


def to_utf8(name: str, data: bytes, encoding: str | None = None) -> tuple[bytes, str]:
    """The same text in UTF-8 without a byte-order mark, and the encoding it was in."""
    encoding = encoding or marked(data)
    if encoding is None:
        if data.isascii() or _is_utf8(data):
            return data, "UTF-8"
        declared = _DECLARED.match(data)
        encoding = declared[1].decode() if declared else _western(name, data)
    try:
        return data.decode(encoding).encode().removeprefix(codecs.BOM_UTF8), encoding
    except UnicodeError as error:
        raise _unreadable(name, data, getattr(error, "start", 0), f"is not {encoding}") from None
    except (LookupError, ValueError):
        raise SettingError(
            f"Cannot read {name} in the unknown encoding {encoding!r}. Try utf-8 or cp1252.",
            "encoding",
        ) from None


def _is_utf8(data: bytes) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for at in range(0, len(data), 2**22):
            decoder.decode(data[at : at + 2**22])
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _western(name: str, data: bytes) -> str:
    """Almost any bytes decode as Windows-1252, so look for signs that they are something else."""
    if b"\0" in data[:1024] and _CONTROL.search(data, 0, 1024):
        raise not_text(name)
    if found := _NOT_WESTERN.search(data):
        raise _unreadable(name, data, found.start(), "is neither UTF-8 nor Windows-1252")
    if _USUAL_UTF8.search(data):
        valid = re.match("[^\udc80-\udcff]*", data.decode(errors="surrogateescape"))
        at = len(valid[0].encode()) if valid else 0
        raise _unreadable(name, data, at, "is not UTF-8, though other parts are")
    return "Windows-1252"


def _unreadable(name: str, data: bytes, at: int, cause: str) -> InputError:
    line = max(data.count(b"\n", 0, at), data.count(b"\r", 0, at)) + 1
    return InputError(
        f"Line {line} of {name} is in an unexpected encoding: it {cause}. Save it as UTF-8 text."
    )


def not_text(name: str) -> InputError:
    return InputError(
        f"{name} is not a text file (it holds NUL bytes), nor in a binary format that Cavity "
        "knows. Export it from its program as text."
    )
