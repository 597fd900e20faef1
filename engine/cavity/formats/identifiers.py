"""Match the names in one file to the nodes of another, though databases dress them differently."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from cavity.core.notes import Caution
from cavity.core.text import counted, quoted
from cavity.formats.cells import tidy
from cavity.kernels.arrays import Ints

_TAGS = frozenset({"sp", "tr", "gi", "ref", "gb", "emb", "dbj", "pir", "prf", "lcl", "tpg"})
_DATABASE = re.compile(
    r"(?:uniprot(?:kb)?(?:/[\w-]+)?|refseq|ensembl\w*|string(?:db)?|entrez[\w /]*|ncbigene|"
    r"geneid|flybase|fb|wormbase|wb|sgd|tair|dip|intact):(.+)",
    re.I,
)
_TAXON = re.compile(r"([1-9]\d{2,6})\.([A-Za-z].+)")
_VERSION = re.compile(r"([A-Z]+_?[A-Z]*\d{5,}|[A-Z]\d(?:[A-Z\d]{3}\d){1,2})\.\d{1,3}(?:_\d+)?")
_UNIPROT = re.compile(r"[OPQ]\d[A-Z\d]{3}\d|[A-NR-Z]\d(?:[A-Z][A-Z\d]{2}\d){1,2}")


def match_names(
    names: Sequence[str], index: Mapping[str, int], file: str
) -> tuple[Ints, list[str]]:
    """For each name its node in `index`, or −1; and notes, which mention `file`.

    An exact name always wins. The rest are matched by the identifier inside `sp|P12345|NAME`,
    `uniprotkb:P12345`, `9606.ENSP0001` or `NP_000537.3`, on either side, but only where one name
    fits one node that no other name fits.
    """
    nodes = exact_names(names, index)
    unknown = {name for name, node in zip(names, nodes.tolist(), strict=True) if node < 0}
    if not unknown:
        return nodes, []
    holders: dict[str, list[tuple[str, str]]] = defaultdict(list)
    for node in index:
        taxon, cores = _cores(node)
        for core in cores:
            holders[core].append((taxon, node))
    fits = {name: found for name in unknown if (found := _fitting(name, holders))}
    claims = Counter(index[node] for found in fits.values() for node in found)
    claims.update(set(nodes.tolist()))
    sure = {name: only for name, (only, *more) in fits.items() if not more}
    sure = {name: node for name, node in sure.items() if claims[index[node]] == 1}
    notes: list[str] = []
    if sure:
        nodes = np.maximum(nodes, [index[sure[x]] if x in sure else -1 for x in names])
        example = min(sure)
        notes.append(
            f"Matched {counted(len(sure), 'name')} in {file} by identifier, as {quoted(example)} "
            f"to {quoted(sure[example])}."
        )
    if unsure := fits.keys() - sure.keys():
        notes.append(
            Caution(
                f"Left {counted(len(unsure), 'name')} in {file} unmatched, such as "
                f"{quoted(min(unsure))}: several names or nodes share the identifier."
            )
        )
    return nodes.astype(np.int32), notes


def exact_names(names: Sequence[str], index: Mapping[str, int]) -> Ints:
    """−1 for an unknown name. Tables tidy their names, which other inputs may not have done."""
    tidied = {tidy(name): at for name, at in index.items() if not name.isascii()}
    return np.array([index.get(name, tidied.get(name, -1)) for name in names], np.int32)


def _fitting(name: str, holders: Mapping[str, list[tuple[str, str]]]) -> set[str]:
    """The nodes that share the name's most telling identifier, and are of no other species."""
    taxon, cores = _cores(name)
    for core in cores:
        some = holders.get(core, [])[:100]
        if found := {node for own, node in some if own == taxon or not (own and taxon)}:
            return found
    return set()


def _cores(name: str) -> tuple[str, list[str]]:
    """STRING's taxon, if any, and the identifiers inside a name, the most telling first."""
    parts, taxon = [name], ""
    if "|" in name:
        fields = name.split()[0].split("|")
        if fields[0] in _TAGS:
            parts = [field for field in fields if field and field not in _TAGS]
        elif _UNIPROT.fullmatch(fields[0]):
            parts = fields[:1]
    cores = []
    for part in parts:
        if found := _DATABASE.fullmatch(part):
            part = found[1]
        if found := _TAXON.fullmatch(part):
            taxon, part = found.groups()
        cores.append(part)
        if found := _VERSION.fullmatch(part):
            cores.append(found[1])
    return taxon, cores
