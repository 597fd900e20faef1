"""Holds BLAS to one thread while any analysis runs in this process.

Its own pool would ignore the run's thread count, and round differently for each size.
"""

import sys
import threading
from typing import Any


class _Hold:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._runs = 0
        self._modules = 0
        self._libraries: list[Any] = []
        self._before: dict[str, int] = {}

    def take(self) -> None:
        with self._lock:
            self._runs += 1
            self._limit()

    def renew(self) -> None:
        """NumPy and SciPy each bring a BLAS, and an import during the run may load one."""
        if len(sys.modules) != self._modules:
            with self._lock:
                if self._runs:
                    self._limit()

    def release(self) -> None:
        with self._lock:
            self._runs -= 1
            if not self._runs:
                for library in self._libraries:
                    if threads := self._before.pop(library.filepath, None):
                        library.set_num_threads(threads)

    def _limit(self) -> None:
        from threadpoolctl import ThreadpoolController

        if len(sys.modules) != self._modules:
            self._modules = len(sys.modules)
            self._libraries = ThreadpoolController().select(user_api="blas").lib_controllers
        for library in self._libraries:
            if (threads := library.num_threads) != 1:
                self._before.setdefault(library.filepath, threads)
                library.set_num_threads(1)


ONE_THREAD = _Hold()
