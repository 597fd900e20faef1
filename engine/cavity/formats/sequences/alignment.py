"""An alignment as the analyses take it, and how a file becomes one."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field, field_validator

from cavity.core.settings import Settings
from cavity.core.text import counted, quoted
from cavity.formats.sequences.columns import aligned_rows, without_insertions
from cavity.formats.sequences.headers import FIELD, Origin, detected, picked
from cavity.formats.sequences.records import Entry, read_records
from cavity.formats.source import Source, decoded

AMINO_ACIDS = "ACDEFGHIKLMNPQRSTVWY"
FROM_TABLE = "table"


class AlignmentOptions(Settings):
    """Overrides of what the reader would decide."""

    species_field: str | None = Field(
        None,
        description="Where headers name the species: a field's number (2 in id|species, -1 for "
        "the last, _2 to split at _), a tag such as OS, or 'table' if a table will give them.",
    )
    lower_case: Literal["auto", "insertions", "columns"] = Field(
        "auto", description="Whether lower-case letters are insertions, as in A3M, or columns."
    )

    @field_validator("species_field")
    @classmethod
    def _is_field(cls, value: str | None) -> str | None:
        if value and not FIELD.fullmatch(value):
            raise ValueError("give a number such as 2, -1 or _2, a tag such as OS, or 'table'")
        return value or None


@dataclass(frozen=True, eq=False)
class Alignment:
    """`names` are distinct. `rows` are as in A3M: insertions in lower case, and no dots."""

    name: str
    names: tuple[str, ...]
    headers: tuple[str, ...]
    rows: tuple[str, ...]
    origins: tuple[Origin, ...]
    awaits_table: bool
    notes: tuple[str, ...]

    @cached_property
    def letters(self) -> NDArray[np.uint8]:
        """(sequences, columns), as ASCII."""
        joined = without_insertions("".join(self.rows)).encode()
        return np.frombuffer(joined, np.uint8).reshape(len(self.rows), -1)

    @cached_property
    def molecule(self) -> Literal["protein", "DNA", "RNA"]:
        counts = Counter(self.letters[:: 1 + len(self.rows) // 500].tobytes().decode())
        residues = counts.total() - sum(counts[gap] for gap in "-*X")
        if sum(counts[base] for base in "ACGTUN") <= 0.95 * residues or not residues:
            return "protein"
        return "RNA" if counts["U"] > counts["T"] else "DNA"

    @cached_property
    def codes(self) -> NDArray[np.uint8]:
        """Each residue's number from 1; 0 for gaps and for letters such as X that name none."""
        table = np.zeros(256, np.uint8)
        alphabet = AMINO_ACIDS if self.molecule == "protein" else "ACGT"
        table[list(alphabet.encode())] = np.arange(1, len(alphabet) + 1)
        if self.molecule != "protein":
            table[ord("U")] = table[ord("T")]
        return table[self.letters]

    @cached_property
    def aliases(self) -> dict[str, list[int]]:
        """The rows that a table may mean by a name: also an id or accession without the rest."""
        short: dict[str, list[int]] = {}
        for at, (name, header) in enumerate(zip(self.names, self.headers, strict=True)):
            whole = re.sub(r"/\d+-\d+$", "", (header.split() or [name])[0])
            fields = whole.split("|")
            ids = fields[1:] if fields[0] in ("sp", "tr") else fields[:1]
            for alias in {header, whole, *ids, *(re.sub(r"\.\d+$", "", one) for one in ids)}:
                short.setdefault(alias, []).append(at)
        return short | {name: [at, *short.get(name, ())] for at, name in enumerate(self.names)}

    @cached_property
    def index(self) -> dict[str, int]:
        """The names and aliases that mean one row."""
        sole = {alias: rows[0] for alias, rows in self.aliases.items() if len(rows) == 1}
        return sole | {name: at for at, name in enumerate(self.names)}


def read_alignment(source: Source, options: AlignmentOptions) -> Alignment:
    notes: list[str] = []
    records = read_records(source.name, decoded(source, notes), notes)
    rows = aligned_rows(source.name, records, options.lower_case, notes)
    headers = tuple(record.header for record in records)
    if options.species_field == FROM_TABLE:
        origins = [Origin()] * len(records)
    elif field := FIELD.fullmatch(options.species_field or ""):
        origins = [picked(header, field) for header in headers]
    else:
        origins = [detected(header) for header in headers]
    notes += _about_species(origins)
    names = _distinct_names(records, notes)
    awaits = options.species_field == FROM_TABLE
    return Alignment(source.name, names, headers, tuple(rows), tuple(origins), awaits, tuple(notes))


def _about_species(origins: list[Origin]) -> list[str]:
    styles = Counter(origin.style for origin in origins)
    lacking = styles.pop("", 0)
    if not styles:
        return []
    notes = [f"Species from {', and from '.join(style for style, _ in styles.most_common())}."]
    if lacking:
        notes.append(f"No species is named for {counted(lacking, 'sequence')}.")
    if broad := [o.code for o in origins if o.code[:1] == "9" and not (o.name or o.taxon)]:
        notes.append(
            f"Codes such as {broad[0]} stand for many species, which are treated as one "
            f"({counted(len(broad), 'sequence')}). Headers with OS= or OX= would tell them apart."
        )
    return notes


def _distinct_names(records: list[Entry], notes: list[str]) -> tuple[str, ...]:
    words = [(record.header.split() or ["unnamed"])[0] for record in records]
    taken, names, renamed = set(words), [], []
    seen: Counter[str] = Counter()
    for word in words:
        seen[word] += 1
        name = word
        if seen[word] > 1:
            while (name := f"{word}#{seen[word]}") in taken:
                seen[word] += 1
            renamed.append(name)
        names.append(name)
    if renamed:
        notes.append(
            f"Numbered {counted(len(renamed), 'repeated name')}, as in {quoted(renamed[0])}."
        )
    return tuple(names)
