"""Whether the server can run a job."""

import asyncio
from collections.abc import Callable

from fastapi import APIRouter, Response
from sqlalchemy.exc import SQLAlchemyError

from cavity import __version__
from cavity_backend.api.problems import RETRY
from cavity_backend.api.schemas import Reply
from cavity_backend.store import broker, queue
from cavity_backend.store.database import transaction

router = APIRouter(tags=["health"])

_PATIENCE_SECONDS = 10


class Health(Reply):
    detail: str
    down: list[str]
    version: str = __version__


class _Probe:
    """Runs apart from the requests' threads. Callers share a run, so a hang costs one thread."""

    def __init__(self, name: str, check: Callable[[], list[str]]) -> None:
        self._name, self._check = name, check
        self._run: asyncio.Task[list[str]] | None = None

    async def down(self) -> list[str]:
        if self._run is None or self._run.done():
            self._run = asyncio.create_task(asyncio.to_thread(self._check))
        try:
            return await asyncio.wait_for(asyncio.shield(self._run), _PATIENCE_SECONDS)
        except (TimeoutError, SQLAlchemyError):
            return [self._name]


def _workers() -> list[str]:
    with transaction() as db:
        return [] if queue.live_workers(db) else ["worker"]


_PROBES = (
    _Probe("broker", lambda: [] if broker.answers() else ["broker"]),
    _Probe("database", _workers),
)


@router.get("/health", responses={503: {"model": Health}})
async def health(response: Response) -> Health:
    """200 while the database and the broker answer, and a worker takes work. Needs no sign-in."""
    found = await asyncio.gather(*(probe.down() for probe in _PROBES))
    down = [name for names in found for name in names]
    if down:
        response.status_code = 503
        response.headers.update(RETRY)
    return Health(detail=f"No answer from: {', '.join(down)}." if down else "ok", down=down)
