"""What a header says about its sequence's species."""

import re
import unicodedata
from typing import NamedTuple

FIELD = re.compile(
    r"(?P<mark>[^\w\s-]|_)?(?P<number>-?[1-9]\d{0,3})(-(?P<last>[1-9]\d{0,3}))?"
    r"|(?P<tag>[A-Za-z]\w*)=?"
)
BY_PLACE = "id|species"
BY_CODE = "the code that ends each name"
BY_NUMBER = "the taxonomy number that opens each name"
_TAXON = re.compile(r"\b(?:OX|TaxID|NCBI_TaxID)[=:](\d+)", re.I)
_RANGE = re.compile(r"(/\d+-\d+)+$")
_CODE = re.compile(r".+_((?=\d*[A-Z])[A-Z0-9]{3,5})")
_TAXON_FIRST = re.compile(r"fig\|(\d+)\.\d+\.peg\.\d+|([1-9]\d{2,6})\.[A-Za-z][\w.-]+")
"""BV-BRC's `fig|83333.1.peg.4`, and STRING's and eggNOG's `511145.b3404`."""
_PDB = re.compile(r"\w+\|Chains? [^|]*\|.*\|([^|(]+?) \((\d+)\)")
BINOMIAL = re.compile(r"[A-Z][a-z]{2,}[ _][a-z]{3,}([ _].*)?")
_GENUS = re.compile(r"[A-Z]([a-z]+|\.)")
_DATABASES = {"sp", "tr", "gi", "ref", "gb", "emb", "dbj", "pdb", "pir", "prf", "lcl", "gnl"}
_UNNAMED = {"", "unknown", "n/a", "na", "none", "null", "-", "?"}
_NO_VALUE = re.compile(r"nan|<na>|-?inf|#n/a|#[a-z/0]+[!?]", re.I)
_GROUPED = re.compile(r"[1-9]\d{0,2}([, ]\d{3})+")
_DECIMAL = re.compile(r"\d+\.0|\d(\.\d+)?[eE]\+0?\d")


class Origin(NamedTuple):
    """A header may give any of these; "" where it does not."""

    taxon: str = ""
    """The NCBI taxonomy number."""
    name: str = ""
    code: str = ""
    """UniProt's mnemonic, such as ECOLI."""
    style: str = ""
    """Where it was found, in words. Empty for a sequence that has no species."""
    group: str = ""
    """What the header names in place of a species, such as Aves."""
    spare: bool = False
    """Whether the file itself keeps this sequence out of any pairing."""


def named(name: str, style: str) -> Origin:
    """From free text, which may be a taxonomy number."""
    name = " ".join(name.split())
    if name.casefold() in _UNNAMED:
        return Origin()
    return Origin(taxon=name, style=style) if name.isdecimal() else Origin(name=name, style=style)


def from_cell(cell: str, style: str) -> Origin:
    """As `named`, for a table that pandas or a spreadsheet may have saved."""
    cell = unicodedata.normalize("NFKC", cell).strip()
    if _NO_VALUE.fullmatch(cell):
        return Origin()
    if _GROUPED.fullmatch(cell):
        cell = re.sub(r"\D", "", cell)
    elif _DECIMAL.fullmatch(cell) and float(cell).is_integer():
        cell = str(int(float(cell)))
    return named(cell, style)


def detected(header: str) -> Origin:
    """By the header's form alone. `origins.py` judges what this finds."""
    word, *rest = header.split() or [""]
    fields = _RANGE.sub("", word).split("|")
    database = len(fields) > 1 and fields[0] in _DATABASES
    entry = "" if word.startswith("UniRef") else fields[-1]
    code = found[1] if (found := _CODE.fullmatch(entry)) else ""
    taxon = found[1] if (found := _TAXON.search(header)) else ""
    for tag, style in (
        ("OS", "OS= and OX="),
        ("Tax", "Tax= and TaxID="),
        ("organism", "organism="),
    ):
        if name := _tagged(header, tag):
            return Origin(taxon, named(name, style).name, code, style)
    if taxon:
        return Origin(taxon, "", code, "taxonomy numbers")
    if name := _bracketed(header):
        return named(name, "the last brackets")._replace(code=code)
    if found := _PDB.fullmatch(header):
        return Origin(found[2], found[1], style="the PDB's last field")
    if len(fields) > 2 and BINOMIAL.fullmatch(entry) and re.fullmatch(r"[A-Z\d_.]+", fields[1]):
        return named(entry, "the last field")
    if found := _TAXON_FIRST.fullmatch(_RANGE.sub("", word)):
        return Origin(found[1] or found[2], "", code, BY_NUMBER)
    # In Q0ZZ01|ZKN1_ECOLI the second field is an entry name; in hk1|Vibrio_N16 it is a species.
    if len(fields) > 1 and not database and not (code and entry.isupper() and _is_uniprot(fields)):
        name = fields[1]
        if len(fields) == 2 and rest and (not name or _GENUS.fullmatch(name)):
            name = header.split("|")[1] if not name or rest[0][0].islower() else name
        return named(name, BY_PLACE)
    if rest[:1] == ["|"]:
        return named(header.split("|")[1], BY_PLACE)
    return Origin(code=code, style=BY_CODE) if code else Origin()


def picked(header: str, field: re.Match[str]) -> Origin:
    """From the place that the user chose: a match of `FIELD`."""
    style = f"header field {field[0]}"
    if field["tag"]:
        return named(_tagged(header, field["tag"]), style)
    mark = field["mark"] or ("|" if "|" in header else None)
    parts = (header.split() or [""])[0].split(mark) if mark == "_" else header.split(mark)
    number = int(field["number"])
    if abs(number) > len(parts):
        return Origin()
    first = number - (number > 0)
    chosen = parts[first : int(field["last"])] if field["last"] else [parts[first]]
    return named(_RANGE.sub("", " ".join(chosen).strip()), style)


def _is_uniprot(fields: list[str]) -> bool:
    return bool(re.fullmatch(r"[A-Z]\d[A-Z0-9]{3}\d([A-Z0-9]{3}\d)?(\.\d+)?", fields[0]))


def _tagged(header: str, tag: str) -> str:
    """The text after `tag=`, up to the next tag."""
    at = re.search(rf"(?<![^\s|;\[]){tag}=", header) if f"{tag}=" in header else None
    if not at:
        return ""
    value = header[at.end() :]
    if header[: at.start()].endswith("["):
        return re.split(r"\](?=\s*\[|\s*$)", value)[0].strip()
    return re.split(r"\s\w+=|[|;\t]", value)[0].strip()


def _bracketed(header: str) -> str:
    """NCBI's closing [species], which may hold brackets itself."""
    header = header.partition("\x01")[0].rstrip(". ")  # the nr database joins several titles
    depth = 0
    for at in range(len(header) - 1, 0, -1) if header.endswith("]") else ():
        depth += (header[at] == "]") - (header[at] == "[")
        if not depth:
            name = header[at + 1 : -1]
            return name if header[at - 1].isspace() and "=" not in name else ""
    return ""
