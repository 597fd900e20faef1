"""`cavity users`. Each command imports the server's libraries itself."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cavity.core.errors import InputError
from cavity_cli.operations import data_option

if TYPE_CHECKING:
    from sqlalchemy.orm import Session

    from cavity_backend.store.tables import User


@click.group()
def users() -> None:
    """Invite, disable and list users, and reset passwords."""


@contextmanager
def _accounts(data: Path) -> Iterator["Session"]:
    from cavity_backend.store.accounts import administrator
    from cavity_backend.store.database import transaction
    from cavity_backend.store.errors import Refusal
    from cavity_cli.launcher.services import database

    try:
        with database(data), transaction() as db:
            administrator(db)
            yield db
    except Refusal as refusal:
        raise InputError(str(refusal)) from None


def _named(db: "Session", name: str) -> "User":
    from cavity_backend.store.accounts import by_name

    if user := by_name(db, name):
        return user
    raise InputError(f"There is no user {name}. `cavity users list` shows them.")


def _invitation(db: "Session", user: "User", data: Path) -> str:
    from cavity_backend.store.accounts import invite
    from cavity_cli.launcher.folder import DataFolder

    link = DataFolder(data).address() + invite(db, user)
    return f"Send {user.name} this link. It works once, for seven days:\n{link}"


@users.command("list")
@data_option
def list_users(data: Path) -> None:
    """Show every user."""
    from cavity_backend.store.tables import User

    with _accounts(data) as db:
        for user in db.query(User).order_by(User.name):
            role = "administrator" if user.admin else "user"
            click.echo(f"{user.name}\t{role}\t{'disabled' if user.disabled else 'enabled'}")


@users.command()
@click.argument("name")
@click.option("--admin", is_flag=True, help="Make an administrator.")
@data_option
def invite(name: str, admin: bool, data: Path) -> None:
    """Add a user, and print the link at which they choose a password."""
    from cavity_backend.store.accounts import create_user

    with _accounts(data) as db:
        message = _invitation(db, create_user(db, name, admin), data)
    click.echo(message)


@users.command()
@click.argument("name")
@data_option
def reset(name: str, data: Path) -> None:
    """End a user's password and sessions, and print a link for choosing a new one."""
    with _accounts(data) as db:
        message = _invitation(db, _named(db, name), data)
    click.echo(message)


@users.command()
@click.argument("name")
@data_option
def disable(name: str, data: Path) -> None:
    """Lock a user out; their data stays."""
    _set_disabled(name, data, True)


@users.command()
@click.argument("name")
@data_option
def enable(name: str, data: Path) -> None:
    """Undo disable."""
    _set_disabled(name, data, False)


def _set_disabled(name: str, data: Path, disabled: bool) -> None:
    from cavity_backend.store.accounts import set_disabled

    with _accounts(data) as db:
        set_disabled(db, _named(db, name), disabled)
    click.echo(f"{name} is {'disabled' if disabled else 'enabled'}.")
