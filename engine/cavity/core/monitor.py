"""What a running analysis is given: a clock, threads, a memory limit and a place to report."""

import math
import os
import threading
import time
import weakref
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Literal, Self, TypeVar

import psutil

from cavity.core.blas import ONE_THREAD
from cavity.core.crew import Crew
from cavity.core.errors import LimitError

Item = TypeVar("Item")
Progress = dict[str, Any]
"""`stage`, `fraction` (0 to 1), `seconds`, and the analysis's own measures."""
_CGROUP = Path("/sys/fs/cgroup")


def available_cores() -> int:
    """Those that this process may run on, but no more than a container's quota of their time."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):  # no such file, or "max"
            quota, period = (int(n) for name in names for n in (_CGROUP / name).read_text().split())
            if quota > 0:
                return min(cores or 1, math.ceil(quota / period))
    return cores or 1


class Monitor:
    """Solvers work in rounds of well under a second and ask `should_stop` between them.

    On a worker, `share` tells how many of the `threads` other jobs leave free at the moment.
    """

    def __init__(
        self,
        *,
        time_limit: float | None = None,
        most_seconds: float | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
        progress: Callable[[Progress], None] | None = None,
        cancelled: Callable[[], bool] | None = None,
        share: Callable[[], int] | None = None,
    ) -> None:
        self.time_limit = time_limit
        self._deadline = min(time_limit or math.inf, most_seconds or math.inf)
        self.threads = threads or available_cores()
        self.memory_limit = memory_limit or psutil.virtual_memory().total
        self.trace: list[Progress] = []
        self.stopped: Literal["time limit", "cancelled"] | None = None
        self._progress, self._cancelled = progress, cancelled
        self._crew = Crew(self.threads, share)
        weakref.finalize(self, self._crew.dismiss)
        self._part = 0.0, 1.0
        self._began = time.perf_counter()

    def __enter__(self) -> Self:
        ONE_THREAD.take()
        return self

    def __exit__(self, error: object, *_: object) -> None:
        if error:
            self.stopped = "cancelled"  # lets the other threads end
        try:
            self._crew.close()
        finally:
            ONE_THREAD.release()

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._began

    @property
    def free_threads(self) -> int:
        """What to give another program, which cannot follow the share as it changes."""
        return self._crew.allowed()

    def should_stop(self) -> bool:
        """Whether to return the best answer so far. Any thread may ask."""
        ONE_THREAD.renew()
        if self.stopped is None:
            if self._cancelled and self._cancelled():
                self.stopped = "cancelled"
            elif self.seconds >= self._deadline:
                self.stopped = "time limit"
        return self.stopped is not None or self._crew.in_vain()

    def report(self, stage: str, fraction: float, **measures: float | None) -> None:
        """Record progress, from the calling thread only. Measures of None are left out."""
        start, end = self._part
        fraction = start + (end - start) * min(fraction, 1.0)
        event: Progress = {"stage": stage, "fraction": round(fraction, 4)}
        event["seconds"] = round(self.seconds, 4)
        event |= {name: value for name, value in measures.items() if value is not None}
        self.trace.append(event)
        if self._progress:
            self._progress(event)

    @contextmanager
    def part(self, start: float, end: float) -> Iterator[None]:
        """Within it, reported fractions are of this stretch of the whole run."""
        self._part = start, end
        try:
            yield
        finally:
            self._part = 0.0, 1.0

    def map(self, function: Callable[..., Item], *arguments: Iterable[Any]) -> list[Item]:
        """Like `map`, on the run's threads. Split work the same way whatever their number.

        The calling thread takes tasks too, and a task may itself call `map`.
        """
        ONE_THREAD.renew()
        calls = list(zip(*arguments, strict=False))
        if self.threads == 1 or len(calls) < 2:
            return [function(*call) for call in calls]
        batch = self._crew.batch(function, calls)
        self._crew.run(batch)
        return batch.outcome()

    def together(
        self, tasks: Iterable[Callable[[], Item]], meanwhile: Callable[[], None]
    ) -> list[Item]:
        """Run long tasks on the threads, while this one calls `meanwhile` to report for them."""
        batch = self._crew.batch(lambda task: task(), [(task,) for task in tasks])
        stand_in = threading.Thread(target=self._crew.run, args=[batch], daemon=True)
        stand_in.start()
        try:
            while True:
                stand_in.join(0.1)
                ended = not stand_in.is_alive()
                meanwhile()
                if ended:
                    return batch.outcome()
        except BaseException as error:
            self._crew.abandon(batch, error)
            stand_in.join()
            raise

    def require_memory(self, needed: int, remedy: str) -> None:
        """Refuse before allocating `needed` bytes that are not there."""
        if needed > self.memory_limit:
            raise LimitError(
                f"This needs about {needed / 2**30:.2f} GB of memory and the limit is "
                f"{self.memory_limit / 2**30:.2f} GB. {remedy}"
            )
