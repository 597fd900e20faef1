"""What NCBI's taxonomy says of an origin: its name, and whether it is one species at all.

The whole taxonomy comes from taxoniq, an optional extra. Without it, the commonest catch-alls are
known by number or by the form of their name.
"""

import re
from functools import cache, lru_cache
from importlib import import_module
from typing import Any, NamedTuple

from cavity.formats.sequences.headers import Origin

_CATCH_ALL = {
    "0": "unclassified",
    "1": "root",
    "2": "Bacteria",
    "2157": "Archaea",
    "2759": "Eukaryota",
    "10239": "Viruses",
    "12908": "unclassified sequences",
    "28384": "other sequences",
    "32630": "synthetic construct",
    "32644": "unidentified",
    "77133": "uncultured bacterium",
    "131567": "cellular organisms",
    "155900": "uncultured organism",
    "256318": "metagenome",
    "408170": "human gut metagenome",
    "408172": "marine metagenome",
    "412755": "marine sediment metagenome",
}
_CATCH_ALL_NAMES = {name.casefold() for name in _CATCH_ALL.values()}
_MIXTURE = re.compile(r".*\bmetagenome|(uncultured|unidentified)( marine| soil)? (archae|prok).*")
_VIRAL = re.compile(r"vir(us|uses|idae|inae|ales)\b|phage\b", re.I)
_VIRUSES = 10239


class _Taxon(NamedTuple):
    name: str
    above_species: bool
    viral: bool


@cache
def _taxoniq() -> Any:
    try:
        return import_module("taxoniq")
    except ImportError:
        return None


def has_taxonomy() -> bool:
    return _taxoniq() is not None


@lru_cache(maxsize=2**16)
def _taxon(number: str) -> _Taxon | None:
    """None without the taxonomy, and for a number that it does not hold."""
    if not number or not has_taxonomy():
        return None
    try:
        found = _taxoniq().Taxon(int(number))
        lineage, name = found.lineage, found.scientific_name
    except (KeyError, ValueError):
        return None
    specific = any(step.rank.name == "species" for step in lineage)
    return _Taxon(name, not specific, any(step.tax_id == _VIRUSES for step in lineage))


def vetted(origin: Origin) -> Origin:
    """A database's origin, with its name filled in; or without a species if it spans many."""
    taxon = _taxon(origin.taxon)
    name = origin.name or (taxon.name if taxon else _CATCH_ALL.get(origin.taxon, ""))
    if taxon:
        broad = taxon.above_species
    elif origin.taxon:  # only a virus's species may be named by one word
        broad = name.isalpha() and not _VIRAL.search(name)
    else:  # UniProt's codes for groups begin with 9
        broad = not name and origin.code.startswith("9")
    mixed = name.casefold() in _CATCH_ALL_NAMES or _MIXTURE.fullmatch(name)
    if broad or mixed or origin.taxon in _CATCH_ALL:
        return Origin(group=name or origin.code)
    return origin._replace(name=name)


def is_viral(origin: Origin) -> bool:
    taxon = _taxon(origin.taxon)
    return taxon.viral if taxon else bool(_VIRAL.search(origin.name))
