"""Submit, list, rerun, cancel and delete jobs."""

import json
from collections.abc import Sequence
from datetime import datetime
from typing import Annotated, Any
from uuid import UUID

from fastapi import APIRouter, BackgroundTasks, Header
from sqlalchemy.orm import Session

from cavity_backend.api.capacity import ring
from cavity_backend.api.deps import Db, Limit, Me, Member, Offset, Reader, Transactional
from cavity_backend.api.schemas import OwnedOut, Request, Text, owned_fields
from cavity_backend.api.sharing import add_sharing
from cavity_backend.record import RunRecord
from cavity_backend.store import jobs, queue
from cavity_backend.store.access import Viewer
from cavity_backend.store.accounts import digest
from cavity_backend.store.tables import Job, State

router = APIRouter(prefix="/jobs", tags=["jobs"], route_class=Transactional)


class JobIn(Request):
    kind: Text
    inputs: dict[Text, Text | None]
    """A dataset's id for each slot; for a pattern, also a name such as `clique:4`."""
    params: dict[Text, Any] = {}
    name: Text | None = None


class Rerun(Request):
    params: dict[Text, Any] = {}
    """Only those that change."""
    known: list[tuple[Text, Text]] = []
    """Pairs to add to the known ones."""


class JobOut(OwnedOut, RunRecord):
    state: State
    cancelling: bool
    attempts: int
    started_at: datetime | None
    finished_at: datetime | None
    error: str | None
    summary: dict[str, Any] | None
    sweep_id: UUID | None
    place: int | None = None
    """In the queue, from 1, while it waits."""
    waiting_for: str | None = None


_COLUMNS = [
    name
    for name in JobOut.model_fields
    if name not in (*OwnedOut.model_fields, "place", "waiting_for")
]


def described(db: Session, found: Sequence[Job], viewer: Viewer) -> list[JobOut]:
    replies = [
        JobOut.model_validate(
            owned_fields(job, viewer) | {name: getattr(job, name) for name in _COLUMNS},
            from_attributes=True,
        )
        for job in found
    ]
    if waiting := [reply for reply in replies if reply.state == "queued"]:
        places = {id: at for at, id in enumerate(db.scalars(queue.waiting_order()), 1)}
        staffed = bool(queue.live_workers(db))
        for reply in waiting:
            reply.place = places.get(reply.id, 1)
            reply.waiting_for = _reason(reply.place, reply.attempts, staffed)
    return replies


def _reason(place: int, attempts: int, staffed: bool) -> str:
    if not staffed:
        return "No worker is connected. The job is safe, and will start when one is."
    if attempts:
        return "Its worker stopped unexpectedly, so it will start again on a free one."
    if place == 1:
        return "It is next, and starts as soon as a worker is free."
    return "Other jobs are ahead of it. Users take turns, so nobody's batch holds up the rest."


@router.post("", status_code=202)
def submit(
    request: JobIn,
    db: Db,
    user: Me,
    later: BackgroundTasks,
    idempotency_key: Annotated[Text | None, Header()] = None,
) -> JobOut:
    """Queue a job. Sending the same `Idempotency-Key` again returns the same job."""
    fingerprint = digest(json.dumps(request.model_dump(), sort_keys=True))
    job = (
        jobs.already_submitted(db, user, idempotency_key, fingerprint) if idempotency_key else None
    )
    if job is None:
        analysis = jobs.analysis_named(request.kind)
        params = analysis.params.checked(request.params).model_dump()
        inputs = jobs.resolve_inputs(db, user, analysis, request.inputs)
        name = request.name or analysis.name_for({item.slot: item.name for item in inputs})
        job = jobs.new_job(user, analysis.name, name, inputs, params=params)
        job.idempotency_key, job.request_hash = idempotency_key, fingerprint
        jobs.submit(db, job)
        later.add_task(ring)
    return described(db, [job], Viewer(user))[0]


@router.get("")
def list_jobs(
    db: Db,
    viewer: Member,
    limit: Limit = 50,
    offset: Offset = 0,
    state: State | None = None,
    kind: Text | None = None,
    sweep: UUID | None = None,
) -> list[JobOut]:
    """Yours and those shared with the lab, newest first. A sweep's jobs are listed on request."""
    chosen = viewer.visible(Job).where(Job.sweep_id == sweep)
    chosen = chosen.filter_by(**{k: v for k, v in {"state": state, "kind": kind}.items() if v})
    page = chosen.order_by(Job.created_at.desc()).limit(limit).offset(offset)
    return described(db, db.scalars(page).all(), viewer)


@router.get("/{id}")
def get_job(id: UUID, db: Db, viewer: Reader) -> JobOut:
    return described(db, [viewer.read(db, Job, id)], viewer)[0]


@router.post("/{id}/cancel")
def cancel(id: UUID, db: Db, viewer: Member) -> JobOut:
    """Stop it. A running job keeps its best answer so far; a finished one is left as it is."""
    job = viewer.own(db, Job, id)
    jobs.cancel(db, Job.id == id)
    db.refresh(job)
    return described(db, [job], viewer)[0]


@router.post("/{id}/rerun", status_code=202)
def rerun(id: UUID, request: Rerun, db: Db, viewer: Member, later: BackgroundTasks) -> JobOut:
    """Queue a new job on the same inputs."""
    job = jobs.rerun(db, viewer.own(db, Job, id), request.params, request.known)
    later.add_task(ring)
    return described(db, [job], viewer)[0]


@router.delete("/{id}", status_code=204)
def delete_job(id: UUID, db: Db, viewer: Member) -> None:
    jobs.remove(db, Job.id == viewer.own(db, Job, id).id)


add_sharing(router, Job)
