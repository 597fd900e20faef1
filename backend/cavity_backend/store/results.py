"""A stored job's inputs, progress and result, as the engine takes them."""

import json
import zlib
from collections.abc import Iterator, Mapping, Sequence
from typing import Any
from uuid import UUID

from sqlalchemy import select
from sqlalchemy.orm import Session

from cavity.analyses.common.declaration import Analysis
from cavity.core.monitor import Progress
from cavity.core.result import Result
from cavity.formats.source import Source
from cavity.registry import KINDS
from cavity_backend.store import contents
from cavity_backend.store.errors import Conflict
from cavity_backend.store.tables import Event, JobInput, StoredResult


def packed(result: Result) -> bytes:
    return zlib.compress(json.dumps(result.to_json(), allow_nan=False).encode(), 3)


def load_result(db: Session, job_id: UUID) -> Result:
    stored = db.get(StoredResult, job_id)
    if stored is None:
        raise Conflict("This job has no result: it has not finished, or it ended without one.")
    return Result.from_json(json.loads(zlib.decompress(stored.data)))


def load_events(db: Session, job_id: UUID, after: int = 0) -> list[tuple[int, Progress]]:
    newer = select(Event.number, Event.data).where(Event.job_id == job_id, Event.number > after)
    return [(number, data) for number, data in db.execute(newer.order_by(Event.number))]


def read_input(analysis: Analysis, item: JobInput, db: Session | None = None) -> Any:
    kind = KINDS[next(slot.kind for slot in analysis.slots if slot.name == item.slot)]
    source = Source(item.name, contents.get(item.sha256, db), item.edition)
    return kind.read(source, kind.options.checked(item.options))


class StoredInputs(Mapping[str, Any]):
    """Reads each input when it is first asked for."""

    def __init__(self, analysis: Analysis, items: Sequence[JobInput]) -> None:
        self._analysis = analysis
        self._items = {item.slot: item for item in items}
        self._read: dict[str, Any] = {}

    def __getitem__(self, slot: str) -> Any:
        if slot not in self._read:
            self._read[slot] = read_input(self._analysis, self._items[slot])
        return self._read[slot]

    def __contains__(self, slot: object) -> bool:
        return slot in self._items

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)
