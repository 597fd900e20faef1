"""How a worker's cores are shared among the jobs that it is running."""

from collections.abc import Hashable, Mapping
from typing import TypeVar

Key = TypeVar("Key", bound=Hashable)


def shares(cores: int, asked: Mapping[Key, int | None]) -> dict[Key, int]:
    """Equal parts of at least one core. What a job does not ask for goes to the others."""
    given: dict[Key, int] = {}
    for at, job in enumerate(sorted(asked, key=lambda job: asked[job] or cores)):
        part = (cores - sum(given.values())) // (len(asked) - at)
        given[job] = max(1, min(asked[job] or cores, part))
    return given
