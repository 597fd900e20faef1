"""Validate a file and store it."""

from pathlib import Path
from typing import Any
from uuid import UUID

from sqlalchemy import select

from cavity.formats.source import Source
from cavity.registry import ANALYSES, KINDS, check_kind, kind_of
from cavity_backend.store import contents
from cavity_backend.store.database import transaction
from cavity_backend.store.errors import Unusable
from cavity_backend.store.tables import Dataset


def add_source(owner_id: UUID, source: Source, kind: str | None, options: dict[str, Any]) -> UUID:
    if kind and kind not in KINDS:
        raise Unusable(f"There is no kind {kind!r}. Choose from {', '.join(KINDS)}.", "kind")
    chosen = KINDS[kind] if kind else kind_of(source)
    settings = chosen.options.checked(options)
    check_kind(source, chosen, settings)
    summary = chosen.describe(chosen.read(source, settings))
    summary.pop("names", None)  # as long as the file, and of no use to a page
    with transaction() as db:
        dataset = Dataset(
            owner_id=owner_id,
            name=source.name,
            kind=chosen.name,
            options=settings.model_dump(exclude_defaults=True),
            sha256=contents.put(db, source.data),
            size=len(source.data),
            summary=summary,
        )
        db.add(dataset)
        contents.check_storage(db, owner_id)
    return dataset.id


def add_file(
    owner_id: UUID, name: str, path: Path, kind: str | None, options: dict[str, Any]
) -> UUID:
    return add_source(owner_id, Source(name, path.read_bytes()), kind, options)


def add_example(owner_id: UUID, name: str) -> dict[str, UUID]:
    """The example's datasets by slot. Those that the user already has are not added again."""
    analysis = ANALYSES[name]
    generator = analysis.generators[0]
    files = generator.make(generator.settings())
    ids = {}
    for slot in (slot for slot in analysis.slots if slot.name in files):
        source = files[slot.name]
        same = select(Dataset.id).filter_by(
            owner_id=owner_id, kind=slot.kind, name=source.name, sha256=contents.hashed(source.data)
        )
        with transaction() as db:
            earlier = db.scalar(same)
        options = dict(generator.reading.get(slot.name, {}))
        ids[slot.name] = earlier or add_source(owner_id, source, slot.kind, options)
    return ids
