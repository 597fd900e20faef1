"""Split FASTA (with A2M and A3M), Stockholm, Clustal and PHYLIP text into records.

Nothing here looks at the letters. Repeated names are kept, as separate records.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from cavity.core.errors import InputError, LimitError
from cavity.core.text import counted, quoted

MOST_SEQUENCES = 100_000
COMPLEX = re.compile(r"#(\d+(?:,\d+)+)\t[\d,]+")
"""The first line of ColabFold's alignments of several chains: their lengths and copies."""
_CLUSTAL = re.compile(
    r"CLUSTAL [WXO]\b|(CLUSTAL|MUSCLE|PROBCONS|MSAPROBS|Kalign)\b.*(alignment|format)|CLUSTAL$",
    re.I,
)
_FILLED = re.compile(r"[ \t\n]*+([^\n]++)")
_PIR = re.compile(r"(P1|F1|DL|DC|RL|RC|XX);")
_PHYLIP = re.compile(r"(\d{1,9})\s+(\d{1,9})(\s+[A-Za-z])*")
_ANNOTATIONS = {"ss_pred", "ss_conf", "ss_dssp", "sa_dssp"}  # HH-suite's rows that are no sequences

Lines = Iterator[tuple[int, str]]


@dataclass(slots=True)
class Entry:
    header: str
    line: int
    parts: list[str] = field(default_factory=list)
    key: str = ""
    """What the file itself pairs this row by."""
    spare: bool = False
    """Whether the file keeps this row out of its pairing."""
    reference: str = ""
    """Stockholm's `#=GC RF` line, which has a gap wherever the row has an insertion."""


def numbered(text: str) -> Lines:
    """The lines that hold something, without the NUL bytes that search servers leave."""
    number, end = 1, 0
    while found := _FILLED.match(text, end):
        number += text.count("\n", end, found.start(1))
        end = found.end()
        for part in found[1].replace("\0>", "\n>").replace("\0", "").split("\n"):
            if part := part.strip().strip("\ufeff\x1a"):
                yield number, part


def format_of(text: str) -> str | None:
    """Told from the first lines. A FASTA file may begin with comments."""
    for _, line in numbered(text[:100_000]):
        if re.match(r"#\s*STOCKHOLM", line, re.I):
            return "Stockholm"
        if line.startswith(">"):
            return "FASTA"
        if _CLUSTAL.match(line):
            return "Clustal"
        if _PHYLIP.fullmatch(line):
            return "PHYLIP"
        if not line.startswith(("#", ";")):
            break
    return None


def read_records(name: str, text: str, notes: list[str]) -> list[Entry]:
    form = format_of(text)
    if form is None:
        first = next(numbered(text[:100_000]), None)
        found = f"line {first[0]} is {quoted(first[1])}" if first else "it is empty"
        raise InputError(
            f"{name} is not a sequence alignment: {found}. Give a FASTA, A2M, A3M, Stockholm, "
            "Clustal or PHYLIP file, AlphaFold 3's data JSON or Chai's Parquet."
        )
    notes.append(f"Format: {form}.")
    return _READERS[form](name, numbered(text))


def within_limit(name: str, count: int) -> None:
    if count > MOST_SEQUENCES:
        raise LimitError(
            f"{name} holds more than the limit of {MOST_SEQUENCES:,} sequences. Keep fewer species."
        )


def fasta(name: str, lines: Lines) -> list[Entry]:
    records: list[Entry] = []
    for number, line in lines:
        if line[0] == ">":
            records.append(Entry(line[1:].strip(), number))
            within_limit(name, len(records))
        elif COMPLEX.fullmatch(line):
            raise InputError(
                f"Line {number} of {name} marks a ColabFold alignment of several chains. "
                "Give one file for each of the two chains."
            )
        elif line[0] not in "#;":
            records[-1].parts.append(line)
    if records and all(
        _PIR.match(r.header) and r.parts and r.parts[-1].endswith("*") for r in records
    ):
        raise InputError(
            f"Line {records[0].line} of {name} opens a PIR file, which has descriptions among its "
            "sequences. Export the alignment as FASTA."
        )
    return [record for record in records if record.header.partition(" ")[0] not in _ANNOTATIONS]


class _Blocks:
    """Rows that are continued, block after block, under their names."""

    def __init__(self, name: str) -> None:
        self._name, self._last = name, -1
        self._seen: Counter[str] = Counter()
        self._rows: dict[tuple[str, int], Entry] = {}

    def skip(self, number: int) -> None:
        """An annotation line, which does not end a block."""
        self._last += number == self._last + 1

    def add(self, number: int, label: str, letters: str) -> None:
        if number > self._last + 1:  # an empty line ends a block
            self._seen.clear()
        self._last = number
        self._seen[label] += 1
        key = (label, self._seen[label])
        self._rows.setdefault(key, Entry(label, number)).parts.append(letters)
        within_limit(self._name, len(self._rows))

    @property
    def records(self) -> list[Entry]:
        return list(self._rows.values())


def _stockholm(name: str, lines: Lines) -> list[Entry]:
    blocks, ended = _Blocks(name), False
    about: dict[str, dict[str, str]] = {}
    marks: list[str] = []
    for number, line in lines:
        if ended and line[0] == "#" and format_of(line) is None:
            continue
        if ended:
            raise InputError(
                f"A second alignment begins at line {number} of {name}. Keep one in each file."
            )
        ended = line == "//"
        words = line.split(None, 3)
        if words[0] == "#=GS" and len(words) == 4:
            tags = about.setdefault(words[1], {})
            tags[words[2]] = f"{tags.get(words[2], '')} {words[3]}".strip()
        if words[:2] == ["#=GC", "RF"]:
            marks += words[2:]
        if line[0] == "#":
            blocks.skip(number)
        elif not ended:
            blocks.add(number, words[0], "".join(words[1:]))
    if not ended:
        raise InputError(f"{name} stops before its closing // line. Download it again.")
    reference = "".join(marks)
    for record in blocks.records:
        record.reference = reference
        tags = about.get(record.header, {})
        taxon = re.search(r"\d+", tags.get("OX", ""))
        extras = [tags.get("DE"), "OS" in tags and f"OS={tags['OS']}", taxon and f"OX={taxon[0]}"]
        record.header = " ".join([record.header, *(extra for extra in extras if extra)])
    return blocks.records


def _clustal(name: str, lines: Lines) -> list[Entry]:
    blocks = _Blocks(name)
    next(line for _, line in lines if _CLUSTAL.match(line))
    for number, line in lines:
        if line.strip("*:. \t"):
            label, *words = line.split()
            blocks.add(number, label, "".join(word for word in words if not word.isdigit()))
    return blocks.records


def _phylip(name: str, lines: Lines) -> list[Entry]:
    """Tries relaxed and ten-letter names, interleaved and sequential, until the sizes fit."""
    first, sizes = next((n, found) for n, line in lines if (found := _PHYLIP.fullmatch(line)))
    count, width = int(sizes[1]), int(sizes[2])
    within_limit(name, count)
    rest = list(lines)
    for interleaved in (True, False):
        for strict in (False, True):
            records: list[Entry] = []
            filled = width
            for at, (number, line) in enumerate(rest if count else []):
                if at < count if interleaved else filled >= width:
                    label = line[:10] if strict else line.split()[0]
                    records.append(Entry(label.strip().replace(" ", "_"), number))
                    line, filled = line[len(label) :], 0
                letters = "".join(line.split())
                records[at % count if interleaved else -1].parts.append(letters)
                filled += len(letters)
            if len(records) == count and all(sum(map(len, r.parts)) == width for r in records):
                return records
    raise InputError(
        f"Line {first} of {name} announces a PHYLIP alignment of {counted(count, 'sequence')} and "
        f"{counted(width, 'column')}, which the rest does not match. Export the alignment again."
    )


_READERS: dict[str, Callable[[str, Lines], list[Entry]]] = {
    "FASTA": fasta,
    "Stockholm": _stockholm,
    "Clustal": _clustal,
    "PHYLIP": _phylip,
}
