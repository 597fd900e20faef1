"""Parsing and drawing happen in helper processes, so that they never hold the API's GIL."""

import asyncio
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from importlib import import_module
from typing import TypeVar, TypeVarTuple

from cavity_backend.config import config
from cavity_backend.store.errors import BUSY, Busy, TooLarge

Arguments = TypeVarTuple("Arguments")
Value = TypeVar("Value")


def _prepare() -> None:
    def end_with_parent() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.nice(5)
    threading.Thread(target=end_with_parent, daemon=True).start()
    import_module("cavity_backend.rendering")


class Helpers:
    def __init__(self, most: int) -> None:
        self._most = most
        self._pool: ProcessPoolExecutor | None = None
        self._waiting = 0

    def start(self) -> ProcessPoolExecutor:
        if self._pool is None:
            context = multiprocessing.get_context("spawn")
            self._pool = ProcessPoolExecutor(self._most, context, _prepare)
            self._pool.submit(int)  # the first process starts now, not on the first request
        return self._pool

    async def run(self, function: Callable[[*Arguments], Value], *arguments: *Arguments) -> Value:
        """Slow work may fill only a third of the server's queue, so quick requests still enter."""
        if self._waiting >= max(1, config().waiting_requests // 3):
            raise Busy(BUSY)
        self._waiting += 1
        try:
            return await self._run(function, *arguments)
        finally:
            self._waiting -= 1

    async def _run(self, function: Callable[[*Arguments], Value], *arguments: *Arguments) -> Value:
        for _ in range(2):  # the pool may have been broken by someone else's request
            pool = self.start()
            try:
                return await asyncio.wrap_future(pool.submit(function, *arguments))
            except BrokenProcessPool:
                self._pool = None if self._pool is pool else self._pool
            except MemoryError:
                break
        raise TooLarge("The server ran out of memory on this. Use a smaller file.")


UPLOADS = Helpers(2)
PAGES = Helpers(3)


def stop_helpers() -> None:
    for process in multiprocessing.active_children():
        process.kill()
