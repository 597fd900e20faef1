"""Refusals, each with the HTTP status that carries it."""

import errno

from psycopg.errors import DiskFull
from sqlalchemy import exc

DISK_FULL = "The server's disk is full, so nothing was stored. Ask the administrator to free space."
BUSY = "The server is too busy to take this now. Try again in a moment."
UNREACHABLE = (exc.OperationalError, exc.InterfaceError, exc.TimeoutError)
"""The database is down, has dropped the connection, or has none to spare. Worth trying again."""


class Refusal(Exception):
    status = 400

    def __init__(self, message: str, field: str | None = None) -> None:
        super().__init__(message)
        self.field = field


class SignInNeeded(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooLarge(Refusal):
    status = 413


class Unusable(Refusal):
    status = 422


class TooMany(Refusal):
    status = 429


class Busy(Refusal):
    status = 503


def is_disk_full(error: BaseException) -> bool:
    if isinstance(error, OSError):
        return error.errno in (errno.ENOSPC, errno.EDQUOT)
    return isinstance(getattr(error, "orig", None), DiskFull)


def cause(error: BaseException) -> str:
    """The driver's own words, without the statement."""
    return str(getattr(error, "orig", None) or error)
