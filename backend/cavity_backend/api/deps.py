"""What handlers are given: a transaction, and who is asking."""

import inspect
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any

from fastapi import Depends, Query
from fastapi.routing import APIRoute
from fastapi.security import APIKeyCookie, HTTPAuthorizationCredentials, HTTPBearer
from sqlalchemy.orm import Session

from cavity_backend.store import accounts
from cavity_backend.store.access import Viewer
from cavity_backend.store.database import engine, transaction
from cavity_backend.store.errors import Forbidden, SignInNeeded
from cavity_backend.store.tables import User

COOKIE = "cavity_session"


class Transactional(APIRoute):
    """Begins and commits a handler's `db` within the handler's own thread.

    FastAPI gives each dependency, the handler and the reply's validation a thread in turn. A
    transaction that spanned them would hold its connection and locks while it waits for a thread,
    and every thread may be waiting for those.
    """

    def __init__(self, path: str, endpoint: Callable[..., Any], **options: Any) -> None:
        @wraps(endpoint)
        def committed(db: Session, **arguments: Any) -> Any:
            with db, db.begin():
                return endpoint(db=db, **arguments)

        # Including a router may make its routes again, from the endpoints as wrapped here.
        wanted = "db" in inspect.signature(endpoint).parameters
        wanted = wanted and not hasattr(endpoint, "__wrapped__")
        super().__init__(path, committed if wanted else endpoint, **options)


async def _session() -> Session:
    """Refuses to work on a route that is not `Transactional`."""
    return Session(engine(), expire_on_commit=False, autobegin=False)


Db = Annotated[Session, Depends(_session)]
Cookie = Annotated[str | None, Depends(APIKeyCookie(name=COOKIE, auto_error=False))]
Bearer = Annotated[HTTPAuthorizationCredentials | None, Depends(HTTPBearer(auto_error=False))]


def identify(bearer: Bearer, cookie: Cookie) -> User | None:
    """In its own transaction, so that no connection is held while waiting for a thread."""
    if not (bearer or cookie):
        return None
    with transaction() as db:
        if bearer:
            return accounts.holder(db, bearer.credentials, "token")
        return accounts.holder(db, cookie or "", "session")


MaybeUser = Annotated[User | None, Depends(identify)]


async def _user(user: MaybeUser) -> User:
    if user is None:
        raise SignInNeeded("Sign in, or send an API token as 'Authorization: Bearer TOKEN'.")
    return user


Me = Annotated[User, Depends(_user)]


async def _admin(user: Me) -> User:
    if not user.admin:
        raise Forbidden("Only an administrator can do that.")
    return user


async def _member(user: Me) -> Viewer:
    return Viewer(user)


async def _reader(
    user: MaybeUser,
    link: Annotated[str | None, Query(description="The secret of a read-only link.")] = None,
) -> Viewer:
    return Viewer(user, link) if link else Viewer(await _user(user))


ADMIN = Depends(_admin)
Member = Annotated[Viewer, Depends(_member)]
Reader = Annotated[Viewer, Depends(_reader)]
Limit = Annotated[int, Query(ge=1, le=1000)]
Offset = Annotated[int, Query(ge=0, le=10**9)]
