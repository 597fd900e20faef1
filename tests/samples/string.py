"""The simulated species, in the shapes of STRING's downloads for yeast and human."""

import gzip
import re
from functools import cache

from cavity.analyses.align.species import TwoSpecies, two_species

CATEGORIES = {"1": "Cellular Component", "2": "Biological Process", "3": "Molecular Function"}


@cache
def files():
    made = {
        slot: source.data.decode().replace("SIM:", "GO:999")
        for slot, source in two_species(TwoSpecies(nodes=150)).items()
    }
    titles = dict(re.findall(r"^id: (.+)\nname: (.+)", made["ontology"], re.M))
    found = {"go-basic.obo": made["ontology"].encode()}
    for side, taxon in (("a", 4932), ("b", 9606)):
        edges = [line.split() for line in made[side].splitlines()]
        proteins = re.findall(r">(\S+) GN=(.+)\n(.+)", made[f"sequences_{side}"])
        terms = [line.split() for line in made[f"annotations_{side}"].splitlines()[1:]]
        lines = {
            "physical.links.v12.0.txt": [
                "protein1 protein2 combined_score",
                *(f"{taxon}.{u} {taxon}.{v} 900" for e in edges for u, v in (e, e[::-1])),
                f"{taxon}.{proteins[0][0]} {taxon}.{proteins[1][0]}x 150",
            ],
            "sequences.v12.0.fa": [f">{taxon}.{name}\n{letters}" for name, _, letters in proteins],
            "info.v12.0.txt": [
                "#string_protein_id\tpreferred_name\tprotein_size\tannotation",
                *(f"{taxon}.{x}\t{gene}\t{len(s)}\tSimulated; no more." for x, gene, s in proteins),
            ],
            "enrichment.terms.v12.0.txt": [
                "#string_protein_id\tcategory\tterm\tdescription",
                *(
                    f"{taxon}.{x}\t{CATEGORIES[term[6]]} (Gene Ontology)\t{term}\t{titles[term]}"
                    for x, term in terms
                ),
                f"{taxon}.{terms[0][0]}\tProtein Domains (Pfam)\tPF00069\tProtein kinase domain",
            ],
        }
        for name, own in lines.items():
            found[f"{taxon}.protein.{name}.gz"] = gzip.compress("\n".join([*own, ""]).encode())
    return found
