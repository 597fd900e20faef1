"""The order in which jobs run, and a job's life from claim to final state.

An attempt holds a lease that it renews by heartbeat. Every write names the attempt's claim, so
one that was given up for lost can change nothing, and a job ends once.
"""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any
from uuid import UUID, uuid4

from sqlalchemy import ColumnElement, Select, delete, func, insert, select, update
from sqlalchemy.dialects import postgresql
from sqlalchemy.orm import Session

from cavity import __version__
from cavity.core.monitor import Progress
from cavity.core.result import Result
from cavity_backend.config import GB, config
from cavity_backend.store.database import lock
from cavity_backend.store.results import packed
from cavity_backend.store.tables import ACTIVE, Event, Job, State, StoredResult, User, Worker

WORKER_SILENCE = timedelta(seconds=12)


def waiting_order() -> Select[UUID]:
    """Users take turns: each one's first job, counting running ones, before anyone's second."""
    turn = func.row_number().over(
        partition_by=Job.owner_id, order_by=(Job.state == "queued", Job.created_at)
    )
    active = (
        select(Job.id, Job.state, Job.created_at, User.served_at, turn.label("turn"))
        .join(User)
        .where(Job.state.in_(ACTIVE))
        .subquery()
    )
    order = (active.c.turn, active.c.served_at.nulls_first(), active.c.created_at)
    return select(active.c.id).where(active.c.state == "queued").order_by(*order)


def live_workers(db: Session) -> Sequence[Worker]:
    recent = Worker.seen_at > func.now() - WORKER_SILENCE
    return db.scalars(select(Worker).where(recent).order_by(Worker.name)).all()


def _briefly(db: Session) -> None:
    """A worker that freezes within this transaction must not keep its locks from everyone else."""
    db.execute(select(func.set_config("idle_in_transaction_session_timeout", "20s", True)))


def claim_next(db: Session, worker: str) -> Job | None:
    _briefly(db)
    lock(db, "queue")
    while job_id := db.scalar(waiting_order().limit(1)):
        claimed = (
            update(Job)
            .where(Job.id == job_id, Job.state == "queued")  # it may just have been cancelled
            .values(state="running", claim=uuid4(), worker=worker, attempts=Job.attempts + 1)
            .values(started_at=func.now(), heartbeat_at=func.now(), version=__version__)
        )
        if owner_id := db.scalar(claimed.returning(Job.owner_id)):
            db.execute(update(User).where(User.id == owner_id).values(served_at=func.now()))
            db.execute(delete(Event).where(Event.job_id == job_id))
            return db.get_one(Job, job_id)
    return None


def held(job: Job) -> ColumnElement[bool]:
    """Matches the job's row for as long as this attempt is its current one."""
    return (Job.id == job.id) & (Job.claim == job.claim) & (Job.state == "running")


def heartbeat(db: Session, job: Job, events: Sequence[Progress], memory: int) -> bool:
    """Renew the lease, and store those of all the attempt's events that are new. False: stop."""
    _briefly(db)
    row = db.execute(select(Job.last_event, Job.cancelling).where(held(job)).with_for_update())
    if (current := row.first()) is None:
        return False
    numbered = enumerate(events, job.last_event + 1)
    new = [{"job_id": job.id, "number": n, "data": e} for n, e in numbered if n > current[0]]
    if new:
        db.execute(insert(Event), new)
    renewed = {"heartbeat_at": func.now(), "memory": memory, "last_event": current[0] + len(new)}
    db.execute(update(Job).where(held(job)).values(renewed))
    return not current[1]


def finish(
    db: Session, job: Job, state: State, result: Result | None = None, error: str | None = None
) -> None:
    """Store the final state and the result together, or neither."""
    data = packed(result) if result else b""
    values: dict[str, Any] = {"state": state, "finished_at": func.now(), "error": error}
    values |= {"summary": result and result.summary, "result_size": len(data)}
    if db.scalar(update(Job).where(held(job)).values(values).returning(Job.id)) and result:
        db.add(StoredResult(job_id=job.id, data=data))


def hand_back(db: Session, worker: str) -> None:
    """A worker is shutting down in good order: its jobs wait again, and no attempt is counted."""
    running = (Job.worker == worker) & (Job.state == "running")
    again = {"state": "queued", "claim": None, "attempts": Job.attempts - 1}
    db.execute(update(Job).where(running, ~Job.cancelling).values(again))
    db.execute(update(Job).where(running).values(state="cancelled", finished_at=func.now()))
    db.execute(delete(Worker).where(Worker.name == worker))


def recover_lost(db: Session) -> None:
    """Requeue the jobs whose lease has run out, or fail them after too many attempts."""
    expiry = func.now() - timedelta(seconds=config().lease_seconds)
    # Nobody could renew a lease while Postgres was down, so allow a moment after it starts.
    settled = func.pg_postmaster_start_time() < func.now() - timedelta(seconds=3)
    lost = select(Job).where(Job.state == "running", Job.heartbeat_at < expiry, settled)
    for job in db.scalars(lost.with_for_update(of=Job, skip_locked=True)).all():
        if job.cancelling:
            finish(db, job, "cancelled")
        elif job.attempts < config().job_attempts:
            job.state, job.claim = "queued", None
        else:
            error = (
                f"The worker died each of the {job.attempts} times it ran this job, most likely "
                f"out of memory (last seen using {job.memory / GB:.1f} GB). Use smaller inputs, "
                "or ask the administrator for a worker with more memory."
            )
            finish(db, job, "failed", error=error)


def announce(db: Session, worker: str, slots: int) -> None:
    """Record that a worker takes work."""
    _briefly(db)
    facts = {"slots": slots, "version": __version__, "seen_at": func.now()}
    row = postgresql.insert(Worker).values(name=worker, **facts)
    db.execute(row.on_conflict_do_update(index_elements=[Worker.name], set_=facts))


def forget_silent(db: Session) -> None:
    db.execute(delete(Worker).where(Worker.seen_at < func.now() - timedelta(days=1)))


def workload(db: Session, worker: str) -> tuple[int, int]:
    """How many jobs are waiting, and how many this worker is running."""
    counts = select(
        func.count().filter(Job.state == "queued"),
        func.count().filter(Job.state == "running", Job.worker == worker),
    )
    waiting, running = db.execute(counts.where(Job.state.in_(ACTIVE))).one()
    return waiting, running


def threads_asked(db: Session, worker: str | None) -> dict[UUID, int | None]:
    """By each job that the worker is running, oldest first."""
    running = select(Job.id, Job.params).where(Job.state == "running", Job.worker == worker)
    return {
        id: params.get("threads") for id, params in db.execute(running.order_by(Job.started_at))
    }
