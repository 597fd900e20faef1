"""What users do with jobs: submit, rerun, cancel and delete them."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from sqlalchemy import ColumnElement, delete, func, select, update
from sqlalchemy.orm import Session

from cavity import __version__
from cavity.analyses.common.declaration import Analysis, Slot
from cavity.analyses.common.page.fit import fits
from cavity.core.result import Table
from cavity.formats.exports.tables import to_tsv
from cavity.formats.source import EDITION, Source
from cavity.registry import ANALYSES, KINDS, alike
from cavity.views.models import Verdict
from cavity_backend.config import config
from cavity_backend.store import contents
from cavity_backend.store.access import Viewer
from cavity_backend.store.database import lock, transaction
from cavity_backend.store.errors import Conflict, NotFound, TooMany, Unusable
from cavity_backend.store.results import StoredInputs, read_input
from cavity_backend.store.tables import Dataset, Job, JobInput, User


def analysis_named(kind: str) -> Analysis:
    if kind not in ANALYSES:
        raise Unusable(f"There is no kind {kind!r}. Choose from {', '.join(ANALYSES)}.", "kind")
    return ANALYSES[kind]


def resolve_inputs(
    db: Session, user: User, analysis: Analysis, given: Mapping[str, str | None]
) -> list[JobInput]:
    slots = {slot.name: slot for slot in analysis.slots}
    for name in given.keys() - slots.keys():
        raise Unusable(f"{analysis.name} has no input {name!r}; it has {', '.join(slots)}.", name)
    inputs = []
    for slot in analysis.slots:
        if value := given.get(slot.name):
            inputs.append(_resolve(db, user, slot, value))
        elif slot.required:
            raise Unusable(f"{slot.label} is missing. Give a file for it.", slot.name)
    return inputs


def check_inputs(user_id: UUID, kind: str, given: Mapping[str, str | None]) -> dict[str, Verdict]:
    """How the files given so far fit each other. An input given by a name needs no check."""
    analysis = ANALYSES[kind]
    with transaction() as db:
        user = db.get_one(User, user_id)
        items = [
            _resolve(db, user, slot, value)
            for slot in analysis.slots
            if (value := given.get(slot.name)) and not (slot.named and slot.named(value))
        ]
    return fits(analysis, StoredInputs(analysis, items))


def _resolve(db: Session, user: User, slot: Slot, value: str) -> JobInput:
    if slot.named and (source := slot.named(value)):
        return contents.as_input(db, slot.name, source)
    try:
        dataset = Viewer(user).read(db, Dataset, UUID(value))
    except (ValueError, NotFound):
        message = f"{slot.label} ({slot.name}) is not the id of a dataset. Upload the file first."
        raise Unusable(message, slot.name) from None
    if not alike(dataset.kind, slot.kind):
        raise Unusable(
            f"{dataset.name} was read as '{dataset.kind}', but {slot.label} ({slot.name}) needs "
            f"'{slot.kind}'. {KINDS[slot.kind].formats}",
            slot.name,
        )
    known = KINDS[slot.kind].options.model_fields
    options = {name: value for name, value in dataset.options.items() if name in known}
    return JobInput(
        slot=slot.name, name=dataset.name, options=options, sha256=dataset.sha256, edition=EDITION
    )


def reserve(db: Session, user_id: UUID, count: int) -> None:
    """Refuse if `count` more jobs would pass the user's limit on waiting ones."""
    lock(db, f"limits {user_id}")
    theirs = select(func.count()).where(Job.owner_id == user_id, Job.state == "queued")
    waiting, most = db.execute(theirs).scalar_one(), config().user_queued_jobs
    if waiting + count > most:
        raise TooMany(
            f"You have {waiting:,} jobs waiting, and {count:,} more would pass the limit of "
            f"{most:,}. Wait for some to finish, or cancel them."
        )


def new_job(user: User, kind: str, name: str, inputs: list[JobInput], **columns: Any) -> Job:
    return Job(
        owner_id=user.id, kind=kind, name=name, inputs=inputs, version=__version__, **columns
    )


def submit(db: Session, job: Job) -> Job:
    reserve(db, job.owner_id, 1)
    db.add(job)
    contents.check_storage(db, job.owner_id)
    return job


def already_submitted(db: Session, user: User, key: str, request_hash: str) -> Job | None:
    """The job made earlier under this Idempotency-Key. Holds the key until the commit."""
    lock(db, f"idempotency {user.id} {key}")
    job = db.scalar(select(Job).where(Job.owner_id == user.id, Job.idempotency_key == key))
    if job and job.request_hash != request_hash:
        raise Conflict("This Idempotency-Key was used for a different request. Use a new one.")
    return job


def rerun(db: Session, job: Job, changes: dict[str, Any], pinned: list[tuple[str, str]]) -> Job:
    """The same inputs with some parameters changed, and `pinned` added to the known pairs."""
    analysis = ANALYSES[job.kind]
    params = analysis.params.checked(job.params | changes).model_dump()
    inputs = {item.slot: item.copy() for item in job.inputs}
    if pinned:
        if not analysis.takes("known") or not inputs:
            raise Unusable("This job cannot take known pairs.", "known")
        earlier = read_input(analysis, inputs["known"], db).rows if "known" in inputs else []
        left, right = map(set, zip(*pinned, strict=True))
        rows = [(x, y) for x, y in earlier if x not in left and y not in right] + pinned
        table = to_tsv(Table(["a", "b"], [list(row) for row in rows]))
        inputs["known"] = contents.as_input(db, "known", Source("pinned-pairs.tsv", table))
        inputs["known"].options = {"header": True}
    name = f"{job.name.removesuffix(' (rerun)')} (rerun)"
    columns = {"params": params, "generated": job.generated}
    return submit(db, new_job(job.owner, job.kind, name, list(inputs.values()), **columns))


def cancel(db: Session, which: ColumnElement[bool]) -> None:
    """Waiting jobs end at once; running ones when their worker notices."""
    ended = {"state": "cancelled", "finished_at": func.now()}
    db.execute(update(Job).where(which, Job.state == "queued").values(ended))
    db.execute(update(Job).where(which, Job.state == "running").values(cancelling=True))


def remove(db: Session, which: ColumnElement[bool]) -> None:
    """A worker whose job is gone stops as if it were cancelled."""
    hashes = db.scalars(select(JobInput.sha256).join(Job).where(which)).all()
    db.execute(delete(Job).where(which))
    contents.release(db, hashes)
