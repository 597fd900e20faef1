"""Users, passwords and the secrets that stand for them."""

import hashlib
import re
import secrets
from datetime import timedelta
from functools import cache
from typing import Literal

from argon2 import PasswordHasher
from argon2.exceptions import VerifyMismatchError
from sqlalchemy import delete, func, or_, select
from sqlalchemy.orm import Session

from cavity_backend.store.database import lock, transaction
from cavity_backend.store.errors import Conflict, SignInNeeded, TooMany, Unusable
from cavity_backend.store.tables import Credential, SignInAttempt, User

Purpose = Literal["token", "session", "invitation", "link"]
LIFETIMES: dict[Purpose, timedelta] = {
    "session": timedelta(days=30),
    "invitation": timedelta(days=7),
    "link": timedelta(days=1),
}
_WINDOW = timedelta(minutes=15)
_MOST_FAILURES_BY_NAME = 5
_MOST_FAILURES_BY_ADDRESS = 50
_hasher = PasswordHasher()


def digest(secret: str) -> str:
    """Secrets are 256 random bits, so a fast hash protects them."""
    return hashlib.sha256(secret.encode(errors="replace")).hexdigest()


def new_secret() -> str:
    return secrets.token_hex(32)


def issue(db: Session, user: User, purpose: Purpose, name: str = "") -> tuple[Credential, str]:
    """A new credential and its secret, which cannot be had again."""
    db.execute(delete(Credential).where(Credential.expires_at < func.now()))
    secret = new_secret()
    expiry = func.now() + LIFETIMES[purpose] if purpose in LIFETIMES else None
    credential = Credential(
        user_id=user.id, purpose=purpose, name=name, hash=digest(secret), expires_at=expiry
    )
    db.add(credential)
    db.flush()
    return credential, secret


def revoke(db: Session, user: User, *purposes: Purpose) -> None:
    theirs = Credential.user_id == user.id
    db.execute(delete(Credential).where(theirs, Credential.purpose.in_(purposes)))


def holder(db: Session, secret: str, purpose: Purpose) -> User | None:
    current = or_(Credential.expires_at.is_(None), Credential.expires_at > func.now())
    matching = (Credential.hash == digest(secret), Credential.purpose == purpose, current)
    return db.scalar(select(User).join(Credential).where(*matching, ~User.disabled))


def by_name(db: Session, name: str) -> User | None:
    return db.scalar(select(User).where(User.name == name.strip().lower()))


def create_user(db: Session, name: str, admin: bool = False) -> User:
    name = name.strip().lower()
    if not re.fullmatch(r"[\w.@+-]{1,64}", name):
        raise Unusable("A user name is up to 64 letters, digits and . _ - + @.", "name")
    lock(db, "users")
    if by_name(db, name):
        raise Conflict(f"There is already a user {name}.", "name")
    user = User(name=name, admin=admin)
    db.add(user)
    db.flush()
    return user


def administrator(db: Session) -> User:
    """The first administrator still enabled, created if there is none."""
    lock(db, "users")
    first = db.scalar(select(User).where(User.admin, ~User.disabled).order_by(User.created_at))
    return first or create_user(db, "admin", admin=True)


def invite(db: Session, user: User) -> str:
    """End the user's password and sessions, and return the path at which to choose a new one."""
    user.password_hash = None
    revoke(db, user, "session", "invitation", "link")
    return f"/welcome#{issue(db, user, 'invitation')[1]}"


def set_disabled(db: Session, user: User, disabled: bool) -> None:
    lock(db, "users")
    others = select(User).where(User.admin, ~User.disabled, User.id != user.id)
    if disabled and user.admin and db.scalar(others) is None:
        raise Conflict("The last administrator cannot be disabled.")
    user.disabled = disabled
    if disabled:
        revoke(db, user, "session", "link")


def set_password(db: Session, user: User, password: str) -> None:
    """Also signs the user out everywhere."""
    if len(password) < 10:
        raise Unusable("Choose a password of at least 10 characters.", "password")
    user.password_hash = _hasher.hash(password)
    revoke(db, user, "session", "invitation", "link")
    db.execute(delete(SignInAttempt).where(SignInAttempt.name == user.name))


@cache
def _decoy() -> str:
    """Checked for unknown names, so that they take as long as known ones."""
    return _hasher.hash(new_secret())


def check_password(db: Session, name: str, password: str, address: str) -> User:
    """Call before `db` has run anything: counting the attempt takes a connection of its own."""
    name = name.strip().lower()
    _count_attempt(name, address)
    user = by_name(db, name)
    try:
        _hasher.verify(user.password_hash if user and user.password_hash else _decoy(), password)
    except VerifyMismatchError:
        user = None
    if user is None or user.disabled:
        raise SignInNeeded("The name or the password is wrong.", "password")
    db.execute(delete(SignInAttempt).where(SignInAttempt.name == name))
    return user


def _count_attempt(name: str, address: str) -> None:
    """Committed before the check, so that guesses made at once are all counted."""
    with transaction() as db:
        lock(db, "sign-in")
        db.execute(delete(SignInAttempt).where(SignInAttempt.created_at < func.now() - _WINDOW))
        for same, most in (
            (SignInAttempt.name == name, _MOST_FAILURES_BY_NAME),
            (SignInAttempt.address == address, _MOST_FAILURES_BY_ADDRESS),
        ):
            if db.execute(select(func.count()).where(same)).scalar_one() >= most:
                raise TooMany("Too many wrong passwords. Try again in 15 minutes.", "password")
        db.add(SignInAttempt(name=name, address=address))
