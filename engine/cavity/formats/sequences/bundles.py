"""Alignments inside the files of structure predictors, which may hold several chains."""

import io
import json
import re
from dataclasses import replace
from typing import TypeVar

from cavity.core.errors import InputError
from cavity.core.text import listed, quoted
from cavity.formats import limits
from cavity.formats.sequences.records import COMPLEX, Entry, fasta, numbered, within_limit

Part = TypeVar("Part")

PARQUET = b"PAR1"
_ALPHAFOLD = re.compile(r'"(unpairedMsa|pairedMsa)(Path)?"\s*:|"dialect"\s*:\s*"alphafold')
_QUERY = re.compile(r"^\0*>10\d$", re.M)


def is_alphafold(text: str) -> bool:
    return text.lstrip().startswith(("{", "[")) and bool(_ALPHAFOLD.search(text[: 2**16]))


def is_chai(content: bytes) -> bool:
    """Parquet lists its columns at the end."""
    return content.startswith(PARQUET) and b"pairing_key" in content[-(2**20) :]


def _chosen(name: str, chains: dict[str, Part], chain: str | None, notes: list[str]) -> Part:
    if chain is None and len({id(part) for part in chains.values()}) == 1:
        return next(iter(chains.values()))
    if chain is None or chain not in chains:
        first, last = next(iter(chains)), next(reversed(chains))
        fault = "holds several chains" if chain is None else f"has no chain {quoted(chain)}"
        raise InputError(
            f"{name} {fault}. Set its chain option to one of {listed(list(chains))}. To pair two "
            f"of them, give the file twice, with --chain a={first} --chain b={last}."
        )
    notes.append(f"Chain: {chain}.")
    return chains[chain]


def alphafold_records(name: str, text: str, chain: str | None, notes: list[str]) -> list[Entry]:
    """A chain's `pairedMsa`, and then its `unpairedMsa` as spare rows."""
    limits.within(name, len(text), limits.MOST_UNPACKED // 2, "bytes")
    notes.append("Format: AlphaFold 3 JSON.")
    try:
        job = json.loads(text)
        polymers = [e[kind] for e in job["sequences"] for kind in ("protein", "rna") if kind in e]
        chains = {
            str(id): polymer
            for polymer in polymers
            if polymer.get("pairedMsa") or polymer.get("unpairedMsa")
            for id in (polymer["id"] if isinstance(polymer["id"], list) else [polymer["id"]])
        }
    except json.JSONDecodeError as error:
        raise InputError(
            f"{name} is not valid JSON at line {error.lineno}. If it was cut short, copy it again."
        ) from None
    except (TypeError, KeyError, AttributeError, RecursionError):
        chains = {}
    if not chains:
        raise InputError(
            f"{name} holds no alignment. Give the file that AlphaFold 3's search writes, named "
            "JOB_data.json, or the A3M files that this one points to."
        )
    polymer = _chosen(name, chains, chain, notes)
    paired, unpaired = (_a3m(name, key, polymer.get(key)) for key in ("pairedMsa", "unpairedMsa"))
    repeated = bool(paired and unpaired and paired[0].parts == unpaired[0].parts)
    records = paired + [replace(record, spare=True) for record in unpaired[repeated:]]
    within_limit(name, len(records))
    return records


def _a3m(name: str, key: str, text: object) -> list[Entry]:
    if not text:
        return []
    if not isinstance(text, str) or not text.lstrip().startswith(">"):
        raise InputError(f"The {key} of {name} is not in A3M format. Run the search again.")
    return fasta(name, numbered(text))


def chai_records(name: str, content: bytes, notes: list[str]) -> list[Entry]:
    """Rows without a pairing key are spare. A row's number stands for its line."""
    import pyarrow
    from pyarrow import parquet

    notes.append("Format: Chai's Parquet.")
    columns = ["sequence", "comment", "pairing_key"]
    try:
        file = parquet.ParquetFile(io.BytesIO(content))
        within_limit(name, file.metadata.num_rows)
        size = sum(file.metadata.row_group(n).total_byte_size for n in range(file.num_row_groups))
        limits.within(name, size, limits.MOST_UNPACKED, "unpacked bytes")
        table = file.read(columns, use_threads=False)
        cells = [table[column].cast(pyarrow.string()).to_pylist() for column in columns]
    except (pyarrow.ArrowException, KeyError, OSError):
        raise InputError(
            f"{name} is not a whole alignment of Chai's, which has the columns "
            f"{', '.join(columns)}. Copy the .aligned.pqt file again."
        ) from None
    return [
        Entry((comment or "").strip() or f"row{n}", n, [row or ""], key or "", n > 1 and not key)
        for n, (row, comment, key) in enumerate(zip(*cells, strict=True), 1)
    ]


def is_colabfold_complex(text: str) -> bool:
    """Chains side by side, under a line of their lengths; or one search after another."""
    if COMPLEX.match(text.lstrip()):
        return True
    return text.startswith(">101\n") and len({q.strip("\0") for q in _QUERY.findall(text)}) > 1


def colabfold_records(name: str, text: str, chain: str | None, notes: list[str]) -> list[Entry]:
    notes.append("Format: ColabFold's A3M of a complex.")
    sizes = COMPLEX.match(text.lstrip())
    records = fasta(name, (line for line in numbered(text) if line[1][0] != "#"))
    chains: dict[str, list[Entry]] = {}
    if sizes:
        widths = [int(width) for width in sizes[1].split(",")]
        limits.within(name, max(widths), limits.MOST_COLUMNS, "columns")
        chains = {str(n + 1): [] for n in range(len(widths))}
        for record in records:
            for own, part in zip(chains.values(), _side_by_side(name, record, widths), strict=True):
                own += [part] * bool(part.parts[0].strip("-"))
    else:
        for record in records:
            if _QUERY.match(f">{record.header}"):
                own = chains.setdefault(record.header[-1], [])
            own.append(record)
    # A hit may be listed among the paired rows and again among the unpaired.
    distinct: dict[tuple[str, str], Entry] = {}
    for record in _chosen(name, chains, chain, notes):
        distinct.setdefault(("".join(record.header.split()[:1]), "".join(record.parts)), record)
    return list(distinct.values())


def _side_by_side(name: str, record: Entry, widths: list[int]) -> list[Entry]:
    """A paired row's header has the same number of fields for each chain."""
    pattern = "".join(f"((?:[a-z]*+[^a-z]){{{width}}})" for width in widths) + "[a-z]*"
    if not (found := re.fullmatch(pattern, "".join(record.parts))):
        raise InputError(
            f"The sequence at line {record.line} of {name} does not have the {sum(widths):,} "
            "columns that the first line announces. If the file was cut short, fetch it again."
        )
    fields = record.header.split("\t")
    each, rest = divmod(len(fields), len(widths))
    paired = not rest and sum(bool(part.strip("-")) for part in found.groups()) > 1
    return [
        Entry("\t".join(fields[n * each :][:each]) if paired else record.header, record.line, [row])
        for n, row in enumerate(found.groups())
    ]
