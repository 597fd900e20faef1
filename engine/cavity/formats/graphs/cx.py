"""NDEx's CX and CX2: a JSON list of aspects, each of which may come in several fragments."""

import re
from collections import defaultdict
from typing import Any

from cavity.core.errors import InputError
from cavity.formats.edge_rows import EdgeRows
from cavity.formats.graphs.attributed import Document, Element
from cavity.formats.graphs.json_graphs import as_id, fields_of, parsed
from cavity.formats.options import GraphOptions

OPENING = re.compile(
    rb'\s*+\[\s*+\{\s*+"(?:CXVersion|hasFragments|(?:numberVerification|metaData|nodes|edges|'
    rb"\w+Attributes|attributeDeclarations|@context|cy[A-Z]\w+|cartesianLayout|ndexStatus|"
    rb'provenanceHistory)"\s*+:\s*+\[)'
)
_Aspects = dict[str, list[dict[str, Any]]]


def read_cx(name: str, text: bytes, options: GraphOptions, notes: list[str]) -> EdgeRows:
    aspects: _Aspects = defaultdict(list)
    for fragment in parsed(name, text):
        for aspect, items in _mapping(fragment).items():
            aspects[aspect] += map(_mapping, items) if isinstance(items, list) else ()
    if any(status.get("success") is False for status in aspects["status"]):
        raise InputError(f"{name} says that its export failed. Download it again.")
    document = Document(name)
    for kind in ("node", "edge"):
        attributes = _attributes(aspects, kind)
        for at, (item, own) in enumerate(zip(aspects[f"{kind}s"], attributes, strict=True)):
            ids = [item.get("@id", item.get("id"))] if kind == "node" else map(item.get, "st")
            document.add(Element(f"{kind.title()} {at + 1}", tuple(map(as_id, ids)), own))
    return document.links(("name", "represents"), options, notes)


def _attributes(aspects: _Aspects, kind: str) -> list[dict[str, Any]]:
    """CX lists them apart from their owners. CX2 has them inside, perhaps under short aliases."""
    aliases = {"n": "name", "r": "represents", "i": "interaction"}
    own_aliases: dict[str, str] = {}
    defaults: dict[str, Any] = {}
    for declarations in aspects["attributeDeclarations"]:
        for title, declared in _mapping(declarations.get(f"{kind}s")).items():
            own_aliases[str(_mapping(declared).get("a", title))] = title
            if "v" in _mapping(declared) and len(defaults) < 30:
                defaults[title] = declared["v"]
    apart: dict[str | None, dict[str, Any]] = defaultdict(dict)
    for item in aspects[f"{kind}Attributes"]:
        owners = item.get("po")
        for owner in owners if isinstance(owners, list) else [owners]:
            apart[as_id(owner)][str(item.get("n"))] = item.get("v")
    return [
        fields_of(
            defaults
            | apart.get(as_id(item.get("@id")), {})
            | {title: item[short] for short, title in aliases.items() if short in item}
            | {own_aliases.get(key, key): value for key, value in _mapping(item.get("v")).items()}
        )
        for item in aspects[f"{kind}s"]
    ]


def _mapping(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}
