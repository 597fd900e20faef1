"""The input of each structure predictor, with paired and unpaired rows as that program takes them.

AlphaFold 3 is given its pairs by position, ColabFold side by side, OpenFold3 in files of equal
depth, and the other three by a key that one row of each chain shares.
"""

import hashlib
import io
import json
import re
from collections.abc import Callable, Iterable
from itertools import count, zip_longest
from string import ascii_lowercase
from typing import Any, NamedTuple

from cavity.analyses.pair.page.folding import Chain, Hit
from cavity.core.errors import InputError

_JOB = "cavity_pair"

Files = dict[str, bytes]


class Predictor(NamedTuple):
    name: str
    title: str
    molecules: tuple[str, ...]
    files: Callable[[list[Chain]], Files]
    command: str
    """Run in the folder of those files."""


def _a3m(records: Iterable[tuple[str, str]]) -> str:
    return "".join(f">{name}\n{row}\n" for name, row in records)


def _named(hits: Iterable[Hit]) -> list[tuple[str, str]]:
    return [(hit.name, hit.row) for hit in hits]


def _searched(chain: Chain, *hits: list[Hit]) -> bytes:
    """The query, then these."""
    return _a3m([("query", chain.sequence), *(r for some in hits for r in _named(some))]).encode()


def _json(value: object) -> bytes:
    return json.dumps(value, indent=1).encode()


def _distinct(chains: list[Chain], program: str) -> None:
    if len({chain.sequence for chain in chains}) < len(chains):
        raise InputError(
            f"{program} takes one alignment for each sequence, and two chains have the same query. "
            "Choose other queries (--queries), or give the family once with more copies (--copies)."
        )


def colabfold_a3m(chains: list[Chain]) -> bytes:
    """A paired header splits at its tabs. Each chain's unpaired rows begin with its query again."""
    widths, numbers = [len(c.sequence) for c in chains], [str(101 + n) for n in range(len(chains))]
    records = [("\t".join(numbers), "".join(chain.sequence for chain in chains))]
    for hits in zip(*(chain.paired for chain in chains), strict=True):
        # An insertion after a chain's last column would be counted into the next chain.
        rows = [*(hit.row.rstrip(ascii_lowercase) for hit in hits[:-1]), hits[-1].row]
        records.append(("\t".join(hit.name for hit in hits), "".join(rows)))
    for at, chain in enumerate(chains):
        before, after = "-" * sum(widths[:at]), "-" * sum(widths[at + 1 :])
        own = [(numbers[at], chain.sequence), *_named(chain.unpaired)]
        records += [(name, before + row + after) for name, row in own]
    copies = ",".join(str(len(chain.ids)) for chain in chains)
    return f"#{','.join(map(str, widths))}\t{copies}\n{_a3m(records)}".encode()


def boltz_csv(chain: Chain) -> bytes:
    """The key −1 leaves a row unpaired."""
    lines = [f"{key},{hit.row}\n" for key, hit in enumerate([chain.query, *chain.paired])]
    return "".join(["key,sequence\n", *lines, *(f"-1,{h.row}\n" for h in chain.unpaired)]).encode()


def _boltz(chains: list[Chain]) -> Files:
    _distinct(chains, "Boltz")
    lines = ["version: 1", "sequences:"]
    for chain in chains:
        # Quoted, because YAML reads the bare ids N and Y as booleans.
        lines += ["  - protein:", f"      id: {json.dumps(chain.ids)}"]
        lines += [f'      sequence: "{chain.sequence}"', f"      msa: boltz-{chain.slot}.csv"]
    files = {f"boltz-{chain.slot}.csv": boltz_csv(chain) for chain in chains}
    return {"complex.yaml": "\n".join([*lines, ""]).encode(), **files}


def alphafold_json(chains: list[Chain]) -> bytes:
    """An unpaired row faces gaps. Chains take turns, so that a cut in depth costs all alike."""
    turns = zip_longest(*(chain.unpaired for chain in chains))
    alone = [(at, hit) for turn in turns for at, hit in enumerate(turn) if hit]
    sequences = []
    for at, chain in enumerate(chains):
        padding = ("padding", "-" * len(chain.sequence))
        rest = _a3m((hit.name, hit.row) if owner == at else padding for owner, hit in alone)
        entry: dict[str, Any] = {"id": chain.ids if chain.ids[1:] else chain.ids[0]}
        entry["sequence"] = chain.sequence
        entry["unpairedMsa"] = _searched(chain, chain.paired).decode() + rest
        if chain.molecule == "protein":
            entry |= {"pairedMsa": "", "templates": []}
        sequences.append({chain.molecule.lower(): entry})
    job = {"name": _JOB, "modelSeeds": [1], "sequences": sequences}
    return _json(job | {"dialect": "alphafold3", "version": 1})


def _chai_keys(wanted: int) -> list[str]:
    """Chai compares keys by the first seven digits of their SHA-256, which must not coincide."""
    keys: dict[str, str] = {}
    for key in (f"pair {n}" for n in count(1)):
        if len(keys) == wanted:
            break
        keys.setdefault(hashlib.sha256(key.encode()).hexdigest()[:7], key)
    return list(keys.values())


def _chai(chains: list[Chain]) -> Files:
    """A file is named by the hash of its query. The two sources are those with the most room."""
    import pyarrow
    from pyarrow import parquet

    _distinct(chains, "Chai")
    fasta = _a3m((f"protein|name={id}", chain.sequence) for chain in chains for id in chain.ids)
    files, keys = {"complex.fasta": fasta.encode()}, _chai_keys(len(chains[0].paired))
    for chain in chains:
        hits, alone = [chain.query, *chain.paired, *chain.unpaired], len(chain.unpaired)
        columns = {
            "sequence": [hit.row for hit in hits],
            "source_database": ["query", *["uniprot"] * len(keys), *["bfd_uniclust"] * alone],
            "pairing_key": ["", *keys, *[""] * alone],
            "comment": [hit.header for hit in hits],
        }
        parquet.write_table(pyarrow.table(columns), written := io.BytesIO())
        digest = hashlib.sha256(chain.sequence.encode()).hexdigest()
        files[f"msas/{digest}.aligned.pqt"] = written.getvalue()
    return files


def _protenix(chains: list[Chain]) -> Files:
    """It pairs by the taxonomy number in a UniRef name, so each pair gets a number of its own.

    The other file holds every sequence, because the profile comes from that one alone; Protenix
    drops from it the rows that it paired. The `msa` entry is for its versions before 1.0.
    """
    files, sequences = {}, []
    for chain in chains:
        paired = [
            (f"UniRef100_{re.sub('[^A-Za-z0-9]', '', hit.name) or 'x'}_{n}/\t{hit.name}", hit.row)
            for n, hit in enumerate(chain.paired, 1)
        ]
        folder = f"msa/{chain.slot}"
        files[f"{folder}/pairing.a3m"] = _a3m([("query", chain.sequence), *paired]).encode()
        files[f"{folder}/non_pairing.a3m"] = _searched(chain, chain.unpaired, chain.paired)
        entry = {
            "sequence": chain.sequence,
            "count": len(chain.ids),
            "pairedMsaPath": f"{folder}/pairing.a3m",
            "unpairedMsaPath": f"{folder}/non_pairing.a3m",
            "msa": {"precomputed_msa_dir": folder, "pairing_db": "uniref100"},
        }
        sequences.append({"proteinChain": entry})
    return {"complex.json": _json([{"name": _JOB, "sequences": sequences}]), **files}


def _openfold(chains: list[Chain]) -> Files:
    """It knows a chain by its folder, and by default reads only files of certain names.

    As for Protenix, the main file holds every sequence.
    """
    files, entries = {}, []
    for chain in chains:
        main, paired = (f"msas/{chain.slot}/colabfold_{part}.a3m" for part in ("main", "paired"))
        files[main] = _searched(chain, chain.unpaired, chain.paired)
        files[paired] = _searched(chain, chain.paired)
        entries.append(
            {
                "molecule_type": chain.molecule.lower(),
                "chain_ids": chain.ids,
                "sequence": chain.sequence,
                "main_msa_file_paths": [main],
                "paired_msa_file_paths": [paired],
            }
        )
    return {"query.json": _json({"queries": {_JOB: {"chains": entries}}}), **files}


COLABFOLD = Predictor(
    "colabfold",
    "ColabFold",
    ("protein",),
    lambda chains: {"complex.a3m": colabfold_a3m(chains)},
    "colabfold_batch complex.a3m out",
)
BOLTZ = Predictor(
    "boltz",
    "Boltz",
    ("protein",),
    _boltz,
    "boltz predict complex.yaml --out_dir out --max_msa_seqs 16384",
)
ALPHAFOLD = Predictor(
    "alphafold3",
    "AlphaFold 3",
    ("protein", "RNA"),
    lambda chains: {"complex.json": alphafold_json(chains)},
    'python "${ALPHAFOLD3:?Set it to the folder of run_alphafold.py}/run_alphafold.py" '
    "--json_path=complex.json --output_dir=out --norun_data_pipeline --resolve_msa_overlaps=false",
)
PREDICTORS = (
    COLABFOLD,
    ALPHAFOLD,
    BOLTZ,
    Predictor(
        "chai",
        "Chai-1",
        ("protein",),
        _chai,
        "chai-lab fold --msa-directory msas complex.fasta out",
    ),
    Predictor(
        "protenix", "Protenix", ("protein",), _protenix, "protenix pred -i complex.json -o out"
    ),
    Predictor(
        "openfold3",
        "OpenFold3",
        ("protein", "RNA"),
        _openfold,
        "run_openfold predict --query-json query.json --output-dir out "
        "--use-msa-server false --use-templates false",
    ),
)
