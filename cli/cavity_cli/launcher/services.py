"""Find the database and the broker: by URL, from a running server, or by starting them."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from alembic.util import CommandError
from sqlalchemy.exc import ArgumentError, DBAPIError

from cavity.core.errors import InputError
from cavity_backend.config import config
from cavity_backend.store.database import engine, migrate
from cavity_cli.launcher.embedded import start_postgres
from cavity_cli.launcher.folder import DataFolder
from cavity_cli.launcher.supervisor import Supervisor


def use(**urls: str) -> None:
    """Through the environment, so that child processes see the same."""
    os.environ.update({f"CAVITY_{name.upper()}": url for name, url in urls.items()})
    config.cache_clear()


def migrate_or_explain() -> None:
    try:
        migrate()
    except (DBAPIError, ArgumentError) as error:
        cause = str(getattr(error, "orig", error)).splitlines()[0]
        raise InputError(f"Cannot use the database: {cause} Check CAVITY_DATABASE_URL.") from None
    except CommandError:
        raise InputError("The database belongs to a newer Cavity. Upgrade this one.") from None


def join_server(data: Path) -> None:
    """Take whichever URLs are not set from the server that is running in `data`."""
    missing = [name for name in ("database_url", "broker_url") if not getattr(config(), name)]
    folder = DataFolder(data)
    if missing and not (folder.in_use() and all(map(folder.recall().get, missing))):
        raise InputError(
            "Set CAVITY_DATABASE_URL and CAVITY_BROKER_URL, or give --data the folder of a "
            "server that is running on this machine."
        )
    use(**{name: folder.recall()[name] for name in missing})


@contextmanager
def database(data: Path, create: bool = False) -> Iterator[None]:
    """A migrated database for the length of a command."""
    with reached(data, create):
        migrate_or_explain()
        yield


@contextmanager
def reached(data: Path, create: bool) -> Iterator[None]:
    """The database as it is, started if need be."""
    folder = DataFolder(data)
    with ExitStack() as stack:
        if config().database_url:
            pass
        elif folder.in_use() and (url := folder.recall().get("database_url")):
            use(database_url=url)
        elif create or (folder.path / "postgres").exists():
            stack.enter_context(folder.locked())
            use(database_url=start_postgres(folder, stack.enter_context(Supervisor(folder))))
            folder.note(database_url=config().database_url)
        else:
            raise InputError(f"{data} holds no database. Give --data, or set CAVITY_DATABASE_URL.")
        yield
        engine().dispose()
