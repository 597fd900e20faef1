"""Numba's cache on disk, made quicker to read."""

from importlib import import_module
from typing import Any

from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys


class KernelCache(FunctionCache):  # type: ignore[misc]
    """Before it reads, numba imports all that it knows how to compile, and SciPy's LAPACK.

    Finished machine code needs only the symbols that it links to: the runtime's, and the secrets
    of hashing. After a miss, the compiler imports the rest by itself.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        rtsys.initialize(target_context)
        import_module("numba.cpython.hashing")
        with self._guard_against_spurious_io_errors():
            return self._load_overload(sig, target_context)


def quickened(dispatcher: Any) -> Any:
    """A numba whose insides differ from those used here keeps its own cache."""
    known = all(
        hasattr(FunctionCache, name)
        for name in ("_load_overload", "_guard_against_spurious_io_errors")
    )
    if known and type(getattr(dispatcher, "_cache", None)) is FunctionCache:
        dispatcher._cache.__class__ = KernelCache  # making another would search the disk again
    return dispatcher
