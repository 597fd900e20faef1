"""The paired alignment, in the forms that coevolution tools and structure predictors read.

A predictor folds the first sequence of each file, its query. Columns where the query has a gap
become insertions, so that every row has the query's length.
"""

import json
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from cavity.core.errors import InputError
from cavity.core.result import Inputs, Result, Table
from cavity.formats.exports.export import Export
from cavity.formats.exports.tables import to_tsv
from cavity.formats.sequences.alignment import AMINO_ACIDS, Alignment
from cavity.formats.sequences.columns import without_insertions

UNPAIRED_COLUMNS = ["file", "name", "species", "reason"]


class _Chain(NamedTuple):
    """The query, then one row for each pair."""

    molecule: str
    names: list[str]
    rows: list[str]


def _pairs(result: Result, inputs: Inputs, confidence: float) -> list[tuple[int, int]]:
    a, b = inputs["a"].index, inputs["b"].index
    return [(a[x], b[y]) for x, y, *_ in result.table.above(confidence).rows]


def _chain(alignment: Alignment, chosen: Iterable[int]) -> _Chain:
    hidden = np.isin(alignment.letters[0], list(b"-*"))
    if hidden.all():
        raise InputError(
            f"The first sequence of {alignment.name} is all gaps. Put the one to fold first."
        )
    protein = alignment.molecule == "protein"
    other = re.compile(f"[^{AMINO_ACIDS if protein else 'ACGU'}a-z-]")

    def relative(row: str) -> str:
        letters = np.frombuffer(row.replace("*", "-").encode(), np.uint8).copy()
        columns = np.flatnonzero(letters < ord("a"))[hidden]
        letters[columns] = np.where(letters[columns] == ord("-"), 0, letters[columns] + 32)
        row = letters[letters > 0].tobytes().decode()
        return other.sub("X", row) if protein else other.sub("N", row.translate({84: 85, 116: 117}))

    rows = [0, *chosen]
    texts = [relative(alignment.rows[row]) for row in rows]
    texts[0] = without_insertions(texts[0])
    return _Chain(alignment.molecule, [alignment.names[row] for row in rows], texts)


def _chains(
    result: Result, inputs: Inputs, confidence: float, program: str, molecules: tuple[str, ...]
) -> list[_Chain]:
    pairs = [pair for pair in _pairs(result, inputs, confidence) if pair != (0, 0)]
    for alignment in (inputs["a"], inputs["b"]):
        if alignment.molecule not in molecules:
            raise InputError(
                f"{program} takes no alignments of {alignment.molecule}, which {alignment.name} "
                "holds. Use the paired FASTA file instead."
            )
    return [_chain(inputs[slot], (pair[at] for pair in pairs)) for at, slot in enumerate("ab")]


def _fasta(result: Result, inputs: Inputs, confidence: float) -> bytes:
    """Columns only, as coevolution tools expect. Two queries of no species come first."""
    a, b = inputs["a"], inputs["b"]
    pairs = _pairs(result, inputs, confidence)
    if (0, 0) in pairs or result.details["queries"]:
        pairs = [(0, 0), *(pair for pair in pairs if pair != (0, 0))]
    return b"".join(
        f">{a.names[i]} {b.names[j]}\n".encode()
        + (a.letters[i].tobytes() + b.letters[j].tobytes()).replace(b"*", b"-")
        + b"\n"
        for i, j in pairs
    )


def _colabfold(result: Result, inputs: Inputs, confidence: float) -> bytes:
    """ColabFold splits a paired header at its tab, and wants each query again, unpaired."""
    a, b = _chains(result, inputs, confidence, "ColabFold", ("protein",))
    x, y = a.rows[0], b.rows[0]
    lines = [f"#{len(x)},{len(y)}\t1,1", ">101\t102", x + y]
    for at in range(1, len(a.rows)):
        lines += [f">{a.names[at]}\t{b.names[at]}", a.rows[at] + b.rows[at]]
    lines += [">101", x + "-" * len(y), ">102", "-" * len(x) + y, ""]
    return "\n".join(lines).encode()


def _boltz(side: int) -> Export:
    def write(result: Result, inputs: Inputs, confidence: float) -> bytes:
        """Boltz reads one file for each chain, and pairs the rows that share a key."""
        rows = _chains(result, inputs, confidence, "Boltz", ("protein",))[side].rows
        return "".join(["key,sequence\n", *(f"{k},{row}\n" for k, row in enumerate(rows))]).encode()

    label = f"Boltz CSV, {('first', 'second')[side]} chain"
    return Export(f"boltz-{'ab'[side]}.csv", label, "text/csv", write)


def _alphafold(result: Result, inputs: Inputs, confidence: float) -> bytes:
    """AlphaFold 3 keeps a pairing that is given row by row in `unpairedMsa`."""
    sequences = []
    chains = _chains(result, inputs, confidence, "AlphaFold 3", ("protein", "RNA"))
    for letter, chain in zip("AB", chains, strict=True):
        records = zip(["query", *chain.names[1:]], chain.rows, strict=True)
        entry: dict[str, Any] = {"id": letter, "sequence": chain.rows[0]}
        entry["unpairedMsa"] = "".join(f">{name}\n{row}\n" for name, row in records)
        if chain.molecule == "protein":
            entry |= {"pairedMsa": "", "templates": []}
        sequences.append({chain.molecule.lower(): entry})
    job = {"name": "cavity_pair", "modelSeeds": [1], "sequences": sequences}
    return json.dumps(job | {"dialect": "alphafold3", "version": 1}, indent=1).encode()


EXPORTS = (
    Export("paired.fasta", "Paired alignment (FASTA)", "text/plain", _fasta),
    Export("colabfold.a3m", "ColabFold A3M", "text/plain", _colabfold),
    _boltz(0),
    _boltz(1),
    Export("alphafold3.json", "AlphaFold 3 JSON", "application/json", _alphafold),
    Export(
        "unpaired.tsv",
        "Unpaired sequences (TSV)",
        "text/tab-separated-values",
        lambda result, *_: to_tsv(Table(UNPAIRED_COLUMNS, result.details["unpaired"])),
    ),
)
