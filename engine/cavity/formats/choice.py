"""Weigh the ways in which a file could be read."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, TypeVar

from cavity.core.errors import SettingError
from cavity.core.notes import Caution

_T = TypeVar("_T")

_TIE, _CLEAR = 1.0, 3.0


@dataclass(frozen=True)
class Reading(Generic[_T]):
    what: str
    """Completes "The file could be …"."""
    support: float
    """Roughly log2 of the odds for it. Only differences count."""
    setting: str | None
    """The option's value that asks for it; None if it is recognised but cannot be read."""
    value: _T


def likeliest(name: str, option: str, readings: Iterable[Reading[_T]], notes: list[str]) -> _T:
    """The best supported. A rival that comes near earns a caution, and one as likely a refusal."""
    best, *others = sorted(readings, key=lambda reading: -reading.support)
    near = [other for other in others if best.support - other.support < _CLEAR]
    tied = [best, *(other for other in near if best.support - other.support < _TIE)]
    if len(tied) > 1 or best.setting is None:
        ways = ", or to ".join(f"{x.setting} for {x.what}" for x in (best, *near) if x.setting)
        raise SettingError(
            f"{name} could be {' or '.join(reading.what for reading in tied)}. Set the {option} "
            f"option to {ways}.",
            option,
        )
    for rival in near[:1]:
        remedy = f" If so, set the {option} option to {rival.setting}." if rival.setting else ""
        notes.append(Caution(f"Read as {best.what}, but it could be {rival.what}.{remedy}"))
    return best.value
