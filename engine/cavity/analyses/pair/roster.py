"""Who takes part: each sequence's species, and the known and true pairs among them."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from cavity.core.errors import InputError
from cavity.core.result import Inputs
from cavity.core.text import counted, quoted
from cavity.formats.pairs import Pairs
from cavity.formats.sequences.alignment import Alignment
from cavity.formats.sequences.headers import Origin, named
from cavity.formats.sequences.remedies import no_species
from cavity.formats.sequences.species import species_of, without_strain
from cavity.kernels.arrays import Ints

Origins = list[list[Origin]]


@dataclass(frozen=True)
class Roster:
    a: Alignment
    b: Alignment
    labels: list[str]
    species: tuple[Ints, Ints]
    """For each sequence, its place in `labels`; -1 if it has none."""
    known: Ints
    """(n, 2), one to one."""
    notes: list[str]


def enrol(inputs: Inputs) -> Roster:
    a: Alignment = inputs["a"]
    b: Alignment = inputs["b"]
    notes: list[str] = []
    origins = [list(a.origins), list(b.origins)]
    if "species_table" in inputs:
        _apply_table(inputs["species_table"], (a, b), origins, notes)
    for alignment, own in zip((a, b), origins, strict=True):
        if not any(origin.style for origin in own):
            raise no_species(alignment)

    ours, theirs = _labelled(origins)
    loose = _labelled([[without_strain(origin) for origin in own] for own in origins])
    styles = [Counter(o.style for o in own if o.style).most_common(1)[0][0] for own in origins]
    # Strains are merged only where two databases name them differently, never within one scheme.
    if styles[0] != styles[1] and _possible(*loose) > 2 * _possible(ours, theirs):
        ours, theirs = loose
        notes.append("The files name strains differently, so genus and species alone were used.")
    if not _possible(ours, theirs):
        x, y = (quoted(next(filter(None, own))) for own in (ours, theirs))
        raise InputError(
            f"{a.name} and {b.name} have no species in common: one has {x} and the other {y}, "
            "for example. Name species the same way in both, choose another species field "
            "(--species-field), or give a table of names and species (--species-table)."
        )
    labels = sorted({*ours, *theirs} - {""})
    number = {label: at for at, label in enumerate(labels)} | {"": -1}
    first, second = (np.array([number[x] for x in own], np.int32) for own in (ours, theirs))

    known = np.zeros((0, 2), np.int32)
    if "known" in inputs:
        known, remarks = inputs["known"].locate(a.index, b.index)
        notes += remarks
        single = np.all([np.bincount(side)[side] == 1 for side in known.T], axis=0)
        if not single.all():
            notes.append(
                f"Left out {counted(int((~single).sum()), 'known pair')} in which a protein has "
                "several partners; pairing is one to one."
            )
        known = known[single]
        if across := int((first[known[:, 0]] != second[known[:, 1]]).sum()):
            notes.append(f"Kept {counted(across, 'known pair')} whose species differ.")
    return Roster(a, b, labels, (first, second), known, notes)


def _labelled(origins: Origins) -> tuple[list[str], list[str]]:
    labels = species_of([*origins[0], *origins[1]])
    return labels[: len(origins[0])], labels[len(origins[0]) :]


def _possible(ours: list[str], theirs: list[str]) -> int:
    """The most pairs that these species allow."""
    return (Counter(filter(None, ours)) & Counter(theirs)).total()


def _apply_table(
    table: Pairs, alignments: tuple[Alignment, Alignment], origins: Origins, notes: list[str]
) -> None:
    """Where the table lists a sequence, it overrules the header."""

    def listed(column: int) -> int:
        return sum(row[column] in side.aliases for row in table.rows for side in alignments)

    if not listed(0) and not listed(1):
        raise InputError(
            f"No row of {table.name} names a sequence of the alignments: "
            f"{quoted(table.rows[-1][0])}, for example. Each row should hold a sequence's name, "
            "such as " + quoted(alignments[0].names[0]) + ", and then its species."
        )
    rows = table.rows if listed(0) >= listed(1) else [(y, x) for x, y in table.rows]
    given: dict[str, Origin] = {}
    for name, species in rows:
        origin = named(species, "the table")
        if given.setdefault(name, origin) != origin:
            raise InputError(f"{table.name} gives {quoted(name)} two species. Keep one of them.")
    for alignment, own in zip(alignments, origins, strict=True):
        # Shorter names go first, so that a full name overrules an id that several rows share.
        found = {
            row: given[name]
            for name in sorted(given, key=len)
            for row in alignment.aliases.get(name, ())
        }
        for row, origin in found.items():
            own[row] = origin
        notes.append(
            f"{table.name} gives the species of {len(found):,} of the "
            f"{counted(len(own), 'sequence')} in {alignment.name}."
        )
