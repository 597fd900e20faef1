"""Two simulated species with one ancestor, and all the files that a lab would have."""

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from cavity.analyses.align.generators import Edge, as_files
from cavity.core.settings import Settings
from cavity.formats.source import Source

_AMINO_ACIDS = np.array(list("ACDEFGHIKLMNPQRSTVWY"))
_MACHINES = (
    *(("Prs", "protein degradation"), ("Spl", "RNA splicing"), ("Pol", "transcription")),
    *(("Rep", "DNA replication"), ("Exo", "RNA decay"), ("Ves", "vesicle transport")),
    *(("Chr", "chromatin remodelling"), ("Ini", "translation initiation")),
    *(("Fol", "protein folding"), ("Nup", "nuclear import"), ("Coh", "chromosome cohesion")),
    *(("Atp", "ATP synthesis"),),
)
_ACTIVITIES = ("kinase", "ligase", "helicase", "protease", "transporter", "scaffold")
_ROOTS = {
    "cellular_component": "complex",
    "biological_process": "process",
    "molecular_function": "activity",
}
_UNSTUDIED = 0.2


class TwoSpecies(Settings):
    nodes: int = Field(300, ge=150, le=5000, description="Proteins in each species.")
    noise: float = Field(
        0.25, ge=0, le=0.9, description="The share of interactions that each species lacks."
    )
    divergence: float = Field(
        0.25, ge=0, le=0.9, description="The share of residues that each species has changed."
    )
    seed: int = Field(0, ge=0, description="Picks the species.")


def two_species(settings: TwoSpecies) -> dict[str, Source]:
    """A dozen complexes among loosely joined proteins. Families of paralogs look alike in
    sequence, so only their partners tell them apart."""
    rng, size = np.random.default_rng(settings.seed), settings.nodes
    machine = np.repeat(np.arange(len(_MACHINES)), rng.integers(5, 12, len(_MACHINES))).tolist()
    tight = [(i, j) for j, own in enumerate(machine) for i in range(j) if machine[i] == own]
    ancestral = [edge for edge in tight if rng.random() < 0.8]
    ancestral += [(int(rng.integers(node)), node) for node in range(len(machine), size, 2)]

    def interactions() -> list[Edge]:
        gained = np.sort(rng.integers(size, size=(size * 2 // 3, 2)), axis=1).tolist()
        kept = [edge for edge in ancestral if rng.random() >= settings.noise]
        return list(dict.fromkeys([*kept, *((i, j) for i, j in gained if i != j)]))

    files = as_files(size, interactions(), interactions(), rng)
    names = [line.split() for line in files["truth"].data.decode().splitlines()]
    family = rng.integers(size, size=size)
    founders = [rng.choice(_AMINO_ACIDS, rng.integers(80, 160)) for _ in range(size)]
    ancestors = [_mutated(founders[own], 0.02, rng) for own in family]
    genes = [f"{_MACHINES[own][0]}{at - machine.index(own) + 1}" for at, own in enumerate(machine)]
    genes += [f"Orf{at}" for at in range(1, size - len(machine) + 1)]
    terms = [[_term(2, (own + (rng.random() < 0.1)) % len(_ACTIVITIES))] for own in family.tolist()]
    for node, own in enumerate(machine):
        terms[node] += [_term(0, own), _term(1, own)]
    for at, side in enumerate("ab"):
        order = sorted(range(size), key=[pair[at] for pair in names].__getitem__)
        fasta = "".join(
            f">{names[node][at]} GN={genes[node].upper() if at else genes[node]}\n"
            f"{''.join(_mutated(ancestors[node], settings.divergence, rng))}\n"
            for node in order
        )
        studied = [node for node in order if rng.random() >= _UNSTUDIED]
        table = "".join(f"{names[node][at]}\t{term}\n" for node in studied for term in terms[node])
        files[f"sequences_{side}"] = Source(f"simulated-{side}.fasta", fasta.encode())
        files[f"annotations_{side}"] = Source(
            f"simulated-terms-{side}.tsv", f"protein\tterm\n{table}".encode()
        )
    return files | {"ontology": Source("simulated-terms.obo", _ontology().encode())}


def _mutated(letters: NDArray[np.str_], share: float, rng: np.random.Generator) -> NDArray[np.str_]:
    return np.where(
        rng.random(len(letters)) < share, rng.choice(_AMINO_ACIDS, len(letters)), letters
    )


def _term(aspect: int, number: int) -> str:
    """−1 is the aspect's root."""
    return f"SIM:{aspect + 1}{number + 1:03}"


def _ontology() -> str:
    titles = (
        [f"{process} complex" for _, process in _MACHINES],
        [process for _, process in _MACHINES],
        [f"{activity} activity" for activity in _ACTIVITIES],
    )
    stanzas = ["format-version: 1.2\n"]
    for aspect, (namespace, root) in enumerate(_ROOTS.items()):
        for number, title in enumerate([root, *titles[aspect]], -1):
            parent = f"is_a: {_term(aspect, -1)}\n" * (number >= 0)
            tags = f"id: {_term(aspect, number)}\nname: {title}\nnamespace: {namespace}\n"
            stanzas.append(f"[Term]\n{tags}{parent}")
    return "\n".join(stanzas)
