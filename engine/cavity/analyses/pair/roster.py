"""Who takes part: each sequence's species, and the known and true rows among them."""

from collections import Counter
from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np

from cavity.analyses.pair.chains import families_of
from cavity.analyses.pair.species import Origins, origins_for
from cavity.core.errors import InputError
from cavity.core.monitor import Monitor
from cavity.core.result import Inputs
from cavity.core.text import counted, quoted
from cavity.formats.pairs import Pairs
from cavity.formats.sequences.alignment import Alignment
from cavity.formats.sequences.remedies import no_species, shortage
from cavity.formats.sequences.species import species_of, without_strain
from cavity.formats.sequences.taxonomy import is_viral
from cavity.kernels.arrays import Ints


@dataclass(frozen=True)
class Roster:
    families: list[Alignment]
    origins: Origins
    labels: list[str]
    species: list[Ints]
    """For each sequence, its place in `labels`; -1 if it has none."""
    known: Ints
    """One to one, with a column for each of the first two or more families."""
    warnings: list[str]
    """Why most sequences cannot be paired, if so, and what to do about it."""
    notes: list[str]

    @property
    def known_whole(self) -> Ints:
        """The known rows, if they leave no family out."""
        whole = self.known.shape[1] == len(self.families)
        return self.known if whole else np.zeros((0, len(self.families)), np.int32)


def enrol(inputs: Inputs, monitor: Monitor, uniprot: bool = False) -> Roster:
    families, notes = families_of(inputs), list[str]()
    origins = origins_for(families, inputs.get("species_table"), uniprot, monitor, notes)
    for family, own in zip(families, origins, strict=True):
        if not any(origin.style for origin in own):
            if monitor.stopped:
                raise InputError(f"The run stopped before it had the species of {family.name}.")
            raise no_species(family)
    warnings = list(filter(None, map(shortage, families, origins)))

    labelled = _labelled(origins)
    # Strains are merged only where two databases name them differently, never within one scheme.
    if len({Counter(o.style for o in own if o.style).most_common(1)[0][0] for own in origins}) > 1:
        loose = _labelled([[without_strain(origin) for origin in own] for own in origins])
        if _possible(loose) > 2 * _possible(labelled):
            labelled = loose
            notes.append(
                "The files name strains differently, so genus and species alone were used."
            )
    if 10 * _possible(labelled) < min(sum(map(bool, own)) for own in labelled):
        warnings += _host_and_virus(families, origins)
    if not _possible(labelled):
        raise InputError(_nothing_in_common(families, labelled, warnings))
    labels = sorted({label for own in labelled for label in own} - {""})
    number = {label: at for at, label in enumerate(labels)} | {"": -1}
    species = [np.array([number[x] for x in own], np.int32) for own in labelled]

    known = np.zeros((0, len(families)), np.int32)
    if "known" in inputs:
        known = located_rows(inputs["known"], families, notes)
        single = np.all([np.bincount(side)[side] == 1 for side in known.T], axis=0)
        if not single.all():
            notes.append(
                f"Left out {counted(int((~single).sum()), 'known pair')} in which a protein has "
                "several partners; pairing is one to one."
            )
        known = known[single]
        if across := int(np.ptp(species_in(known, species), axis=1).astype(bool).sum()):
            notes.append(f"Kept {counted(across, 'known pair')} whose species differ.")
    return Roster(families, origins, labels, species, known, warnings, notes)


def species_in(rows: Ints, species: list[Ints]) -> Ints:
    """The species of every member of these rows."""
    return np.column_stack([own[side] for own, side in zip(species, rows.T, strict=False)])


def located_rows(table: Pairs, families: list[Alignment], notes: list[str]) -> Ints:
    """The table's rows as those of the files, for as many families as it has columns."""
    first = families[0]
    rows, remarks = table.locate(first.index, families[1].index)
    notes += remarks
    for column, family in enumerate(families[2:], 2):
        try:
            pairs, remarks = table.beside(column).locate(first.index, family.index)
        except InputError:
            notes.append(f"{table.name} names members of the first {column} families only.")
            break
        notes += remarks
        partner = np.full(len(first.names), -1, np.int32)
        partner[pairs[:, 0]] = pairs[:, 1]
        rows = np.column_stack([rows, partner[rows[:, 0]]])
        rows = rows[rows[:, -1] >= 0]
    return rows


def _labelled(origins: Origins) -> list[list[str]]:
    labels = iter(species_of([origin for own in origins for origin in own]))
    return [[next(labels) for _ in own] for own in origins]


def _possible(labelled: list[list[str]]) -> int:
    """The most rows that these species allow."""
    return reduce(and_, (Counter(filter(None, own)) for own in labelled)).total()


def _host_and_virus(families: list[Alignment], origins: Origins) -> list[str]:
    named = [[origin for origin in own if origin.style] for own in origins]
    viral = [2 * sum(map(is_viral, own)) > len(own) for own in named]
    if all(viral) or not any(viral):
        return []
    virus, host = (families[viral.index(kind)].name for kind in (True, False))
    return [
        f"{virus} holds proteins of viruses and {host} those of their hosts, which are never the "
        "same species. Give a species table (--species-table) that lists each viral sequence "
        "under its host's species, or fold the chains from their unpaired alignments."
    ]


def _nothing_in_common(
    families: list[Alignment], labelled: list[list[str]], warnings: list[str]
) -> str:
    *names, last = (family.name for family in families)
    fault = f"{', '.join(names)} and {last} have no species in common"
    if warnings:
        return f"{fault}. {' '.join(warnings)}"
    x, *_, y = (quoted(next(filter(None, own))) for own in labelled)
    return (
        f"{fault}: the first has {x} and the last {y}, for example. Name species the same way "
        "throughout, choose another species field (--species-field), or give a table of names "
        "and species (--species-table)."
    )
