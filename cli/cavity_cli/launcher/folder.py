"""The data folder, and its lock."""

import fcntl
import json
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from cavity.core.errors import InputError
from cavity_backend.config import config
from cavity_backend.logs import LOG_BYTES


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system releases the lock however the process ends."""
        (self.path / "logs").mkdir(mode=0o700, parents=True, exist_ok=True)
        with open(self.path / "lock", "a") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(
                    f"The data folder {self.path} is in use by another Cavity server. "
                    "Stop that one, or choose another folder with --data."
                ) from None
            yield

    def in_use(self) -> bool:
        if not (self.path / "lock").exists():
            return False
        try:
            with self.locked():
                return False
        except InputError:
            return True

    def log(self, name: str) -> Path:
        return self.path / "logs" / f"{name}.log"

    def trim_log(self, name: str) -> None:
        """Move a full log to NAME.log.1. Its service appends, so it carries on at the new end."""
        log = self.log(name)
        with suppress(OSError):
            if log.stat().st_size > LOG_BYTES:
                shutil.copyfile(log, f"{log}.1")
                os.truncate(log, 0)

    def write_private(self, name: str, text: str) -> None:
        unfinished = self.path / f"{name}.part"
        with open(unfinished, "w", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
            file.write(text)
        unfinished.replace(self.path / name)

    def recall(self) -> dict[str, Any]:
        """What the last start noted: its addresses and processes."""
        try:
            return dict(json.loads((self.path / "running.json").read_text()))
        except (FileNotFoundError, ValueError):
            return {}

    def note(self, **facts: Any) -> None:
        self.write_private("running.json", json.dumps(self.recall() | facts))

    def address(self) -> str:
        return str(config().public_url or self.recall().get("address", "")).rstrip("/")
