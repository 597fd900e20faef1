"""Connections and migrations."""

import json
import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path

from alembic import command
from alembic.config import Config
from sqlalchemy import Connection, Engine, create_engine, func, make_url, select
from sqlalchemy.orm import Session

from cavity_backend.config import config

CONNECTIONS = 16
"""The most that one process opens."""


@cache
def _engine(url: str, process: int) -> Engine:
    """One for each process, since a fork must not share its parent's connections."""
    return create_engine(
        make_url(url).set(drivername="postgresql+psycopg"),
        pool_pre_ping=True,
        pool_size=CONNECTIONS,
        max_overflow=0,
        pool_use_lifo=True,
        hide_parameters=True,
        connect_args={
            "connect_timeout": 5,
            "keepalives_idle": 20,
            "keepalives_interval": 5,
            "client_encoding": "utf8",
            # Behind a pooler, the next transaction may run on a connection that never prepared it.
            "prepare_threshold": None,
        },
        json_serializer=partial(json.dumps, allow_nan=False),
    )


def engine() -> Engine:
    return _engine(config().database_url, os.getpid())


@contextmanager
def transaction() -> Iterator[Session]:
    """Commits at the end, unless an exception passes through."""
    with Session(engine(), expire_on_commit=False) as db, db.begin():
        yield db


def lock(db: Session | Connection, key: str) -> None:
    """Wait for anyone else who holds `key`, and hold it to the end of the transaction."""
    db.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(key, 0))))


def migrations(connection: Connection | None = None) -> Config:
    settings = Config(attributes={"connection": connection})
    packaged = Path(__file__).with_name("migrations")  # a wheel's copy of the checkout's alembic/
    folder = packaged if (packaged / "env.py").exists() else Path(__file__).parents[3] / "alembic"
    settings.set_main_option("script_location", str(folder).replace("%", "%%"))
    return settings


def migrate() -> None:
    """Bring the schema up to date. Several processes may start at once."""
    with engine().begin() as connection:
        lock(connection, "migrations")
        command.upgrade(migrations(connection), "head")
