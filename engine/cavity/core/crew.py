"""A run's threads, which share the tasks of nested calls to `map`."""

import threading
from collections.abc import Callable, Sequence
from typing import Any


class Batch:
    """The tasks of one call. `parent` is the batch whose task made the call."""

    def __init__(
        self, function: Callable[..., Any], calls: Sequence[Sequence[Any]], parent: "Batch | None"
    ) -> None:
        self.function, self.calls = function, calls
        self.lineage: tuple[Batch, ...] = (*parent.lineage, parent) if parent else ()
        self.results: list[Any] = [None] * len(calls)
        self.errors: dict[int, BaseException] = {}
        self.taken = self.running = 0

    def outcome(self) -> list[Any]:
        """The results in order, or the error that one thread alone would have met."""
        if self.errors:
            raise self.errors[min(self.errors)]
        return self.results


class _Place(threading.local):
    batch: Batch | None = None


class Crew:
    """The caller and `size - 1` helpers, so that never more than `size` threads are busy.

    A caller works through its own batch, and therefore never waits for a task that nobody has
    begun. While the last ones end elsewhere, it helps with the batches that they open, and no
    others: those might keep it long after its own is done.

    `share` tells how many threads may be busy just now. Those beyond it rest after their task.
    """

    def __init__(self, size: int, share: Callable[[], int] | None = None) -> None:
        self._size, self._share = size, share
        self._lock = threading.RLock()  # a finalizer may call `dismiss` at any moment
        self._for_helpers = threading.Condition(self._lock)
        self._for_callers = threading.Condition(self._lock)
        self._open: list[Batch] = []
        self._helpers: list[threading.Thread] = []
        self._idle = self._helping = 0
        self._closed = False
        self._place = _Place()

    def batch(self, function: Callable[..., Any], calls: Sequence[Sequence[Any]]) -> Batch:
        return Batch(function, calls, self._place.batch)

    def run(self, batch: Batch) -> None:
        """Do the tasks. After an error, no more of them begin."""
        with self._lock:
            if batch.calls and not batch.errors:
                self._open.append(batch)
                self._rouse(len(batch.calls) - 1)
                if len(batch.calls) > 1:
                    self._for_callers.notify_all()
            try:
                while batch.running or batch in self._open:
                    near = (b for b in self._open if b is batch or batch in b.lineage)
                    if chosen := next(near, None):
                        self._do_next(chosen)
                    else:
                        self._for_callers.wait()
            except BaseException as error:
                self._fail(batch, -1, error)

    def abandon(self, batch: Batch, error: BaseException) -> None:
        with self._lock:
            self._fail(batch, -1, error)

    def in_vain(self) -> bool:
        """Whether this thread works for a batch that has already failed."""
        batch = self._place.batch
        return batch is not None and any(b.errors for b in (batch, *batch.lineage))

    def dismiss(self) -> None:
        with self._lock:
            self._closed = True
            self._for_helpers.notify_all()

    def close(self) -> None:
        self.dismiss()
        for helper in self._helpers:
            helper.join()

    def allowed(self) -> int:
        """How many threads may be busy just now."""
        return min(self._size, self._share()) if self._share else self._size

    def _room(self) -> int:
        """How many more helpers may work."""
        return max(0, self.allowed() - 1 - self._helping)

    def _rouse(self, wanted: int) -> None:
        wanted = min(wanted, self._room())
        woken = min(wanted, self._idle)
        self._idle -= woken
        self._for_helpers.notify(woken)
        if not self._closed:
            for _ in range(min(wanted - woken, self._size - 1 - len(self._helpers))):
                helper = threading.Thread(target=self._help, daemon=True)
                helper.start()
                self._helpers.append(helper)

    def _help(self) -> None:
        with self._lock:
            while not self._closed:
                if self._open and self._room():
                    self._helping += 1
                    self._do_next(self._open[0])
                    self._helping -= 1
                else:
                    self._idle += 1
                    self._for_helpers.wait()

    def _do_next(self, batch: Batch) -> None:
        """Entered and left with the lock, which is let go for the task itself."""
        at, outer, failure = batch.taken, self._place.batch, None
        batch.taken += 1
        batch.running += 1
        if batch.taken == len(batch.calls):
            self._open.remove(batch)
        elif self._share:
            self._rouse(1)  # the share may have grown
        try:
            self._lock.release()
            self._place.batch = batch
            batch.results[at] = batch.function(*batch.calls[at])
        except BaseException as error:
            failure = error
        finally:
            self._place.batch = outer
            self._lock.acquire()
        batch.running -= 1
        if failure:
            self._fail(batch, at, failure)
        if not batch.running:
            self._for_callers.notify_all()

    def _fail(self, batch: Batch, at: int, error: BaseException) -> None:
        batch.errors[at if isinstance(error, Exception) else -1] = error
        if batch in self._open:
            self._open.remove(batch)
