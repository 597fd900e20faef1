"""Decide which sequences share a species, when their headers name it in different ways."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

from cavity.formats.sequences.headers import Origin


def species_of(origins: Sequence[Origin]) -> list[str]:
    """One label for each species, or "" for a sequence that names none.

    A taxonomy number outranks a name, and a name a code. A header that has only the weaker kind
    joins the species that other headers tie it to, if there is exactly one.
    """
    distinct = sorted(set(origins))
    by_name = _sole((_folded(o.name), f"#{o.taxon}") for o in distinct if o.taxon and o.name)

    def strong(origin: Origin) -> str:
        name = _folded(origin.name)
        return f"#{origin.taxon}" if origin.taxon else by_name.get(name, name)

    by_code = _sole((_folded(o.code), strong(o)) for o in distinct if o.code and strong(o))
    keys = {}
    for origin in distinct:
        key = strong(origin) or _folded(origin.code)
        keys[origin] = by_code.get(key, key)
    labels, taken = {"": ""}, {""}
    for origin in sorted(distinct, key=lambda o: (not o.name, not o.taxon)):
        if (key := keys[origin]) not in labels:
            label = origin.name or (f"Taxon {origin.taxon}" if origin.taxon else origin.code)
            labels[key] = f"{label} ({key})" if label in taken else label
            taken.add(labels[key])
    return [labels[keys[origin]] for origin in origins]


def without_strain(origin: Origin) -> Origin:
    """Genus and species alone, where the name begins with them."""
    found = re.match(r"(Candidatus )?\[?[A-Z][a-z]+\]? [a-z]{3,}\b", origin.name.replace("_", " "))
    if not found or found[0].endswith(("bacterium", "archaeon")):
        return origin
    return Origin(name=found[0], code=origin.code)


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).replace("_", " ").casefold()


def _sole(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    values = defaultdict(set)
    for key, value in pairs:
        values[key].add(value)
    return {key: found.pop() for key, found in values.items() if len(found) == 1}
