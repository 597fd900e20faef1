"""How a download declares itself."""

from collections.abc import Callable
from dataclasses import dataclass

from cavity.core.result import Inputs, Result


@dataclass(frozen=True)
class Export:
    """A download. `write` is given the least confidence to include."""

    filename: str
    label: str
    media_type: str
    write: Callable[[Result, Inputs, float], bytes]
