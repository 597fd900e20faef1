"""Live progress as server-sent events. One poll of Postgres serves all open streams."""

import asyncio
import json
import time
from collections.abc import AsyncIterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Annotated
from uuid import UUID

from fastapi import APIRouter, Header
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from sqlalchemy import select
from sqlalchemy.exc import SQLAlchemyError

from cavity_backend.api.deps import Bearer, Cookie, Reader, identify
from cavity_backend.api.results import Readable, readable
from cavity_backend.store.access import Viewer
from cavity_backend.store.database import transaction
from cavity_backend.store.errors import Refusal
from cavity_backend.store.results import load_events
from cavity_backend.store.tables import ACTIVE, Job

router = APIRouter(tags=["jobs"])

_POLL_SECONDS, _CROWDED_POLL_SECONDS = 0.04, 0.25
_CHECK_SECONDS = 10  # between keep-alive comments, and checks that the reader may still read


@dataclass
class _Feed:
    state: str = ""
    last: int = 0
    lines: list[tuple[int, str]] = field(default_factory=list)
    listeners: set[asyncio.Event] = field(default_factory=set)


_feeds: dict[UUID, _Feed] = {}
_pollers: set[asyncio.Task[None]] = set()


def _news(seen: dict[UUID, int]) -> dict[UUID, tuple[str, list[tuple[int, str]]]]:
    """The state is read first, so a final one never arrives ahead of its events."""
    news = {}
    with transaction() as db:
        states = select(Job.id, Job.state, Job.last_event).where(Job.id.in_(seen))
        for id, state, last in db.execute(states).all():
            events = load_events(db, id, seen[id]) if last > seen[id] else []
            lines = [(n, f"id: {n}\nevent: progress\ndata: {json.dumps(e)}\n\n") for n, e in events]
            news[id] = (str(state), lines)
    return news


async def _poll() -> None:
    try:
        while feeds := dict(_feeds):
            with suppress(SQLAlchemyError):
                news = await run_in_threadpool(_news, {id: f.last for id, f in feeds.items()})
                for id, feed in feeds.items():
                    state, lines = news.get(id, ("deleted", []))
                    if lines or state != feed.state:
                        feed.state, feed.last = state, lines[-1][0] if lines else feed.last
                        feed.lines += lines
                        for listener in feed.listeners:
                            listener.set()
            crowded = sum(len(feed.listeners) for feed in feeds.values()) > 5
            await asyncio.sleep(_CROWDED_POLL_SECONDS if crowded else _POLL_SECONDS)
    finally:
        _pollers.clear()


async def _stream(id: UUID, after: int) -> AsyncIterator[str]:
    feed, changed = _feeds.setdefault(id, _Feed()), asyncio.Event()
    feed.listeners.add(changed)
    if not _pollers:
        _pollers.add(asyncio.create_task(_poll()))
    sent, state = 0, ""
    try:
        while True:
            changed.clear()
            text = "".join(line for number, line in feed.lines[sent:] if number > after)
            if feed.state != state:
                text += f"event: state\ndata: {json.dumps({'state': feed.state})}\n\n"
            sent, state = len(feed.lines), feed.state
            yield text or ":\n\n"
            if state and state not in ACTIVE:
                return
            with suppress(TimeoutError):
                await asyncio.wait_for(changed.wait(), _CHECK_SECONDS)
    finally:
        feed.listeners.remove(changed)
        if not feed.listeners:
            del _feeds[id]


@router.get("/jobs/{id}/events", response_class=StreamingResponse)
async def events(
    job: Readable,
    viewer: Reader,
    bearer: Bearer,
    cookie: Cookie,
    last_event_id: Annotated[int, Header(ge=0)] = 0,
) -> StreamingResponse:
    """`progress` events from the start or after `Last-Event-ID`, and `state` events to the last."""

    async def while_allowed() -> AsyncIterator[str]:
        checked = time.monotonic()
        async for text in _stream(job.id, last_event_id):
            if time.monotonic() - checked >= _CHECK_SECONDS:
                checked = time.monotonic()
                try:
                    user = await run_in_threadpool(identify, bearer, cookie)
                    await run_in_threadpool(readable, job.id, Viewer(user, viewer.link))
                except Refusal:
                    return
                except SQLAlchemyError:
                    pass
            yield text

    headers = {"X-Accel-Buffering": "no"}  # or nginx holds the events back
    return StreamingResponse(while_allowed(), media_type="text/event-stream", headers=headers)
