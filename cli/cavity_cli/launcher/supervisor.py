"""Keep child processes running, and leave none behind."""

import logging
import signal
import subprocess
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any, Self

import psutil

from cavity.core.errors import InputError
from cavity_cli.launcher.folder import DataFolder

_START_SECONDS = 300  # Postgres may have a crash to recover from
_STOP_SECONDS = 20


@dataclass
class Service:
    name: str
    command: list[str]
    ready: Callable[[], bool] = lambda: True
    before: Callable[[], None] = lambda: None
    options: dict[str, Any] = field(default_factory=dict)
    process: psutil.Popen | None = None


class Supervisor:
    """Use while holding the folder's lock. Services stop on SIGINT, in reverse order."""

    def __init__(self, folder: DataFolder) -> None:
        self._folder = folder
        self._services: list[Service] = []
        self._closing = threading.Event()
        self._watcher = threading.Thread(target=self._watch, daemon=True)

    def __enter__(self) -> Self:
        # A server that was killed leaves its children running. A reused id has another start time.
        for pid, started in reversed(self._folder.recall().get("processes", [])):
            with suppress(psutil.NoSuchProcess):
                if abs((process := psutil.Process(pid)).create_time() - started) < 2:
                    _stop(process)
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.set()
        if self._watcher.is_alive():
            self._watcher.join()
        for service in reversed(self._services):
            if service.process and service.process.poll() is None:
                _stop(service.process)
                service.process.poll()

    def start(self, service: Service) -> None:
        self._services.append(service)
        deadline, exits = time.monotonic() + _START_SECONDS, 0
        process = self._launch(service)
        while not service.ready():
            time.sleep(0.05)
            if exits > 4 or time.monotonic() > deadline:
                log = self._folder.log(service.name)
                last = "\n".join(log.read_text(errors="replace").splitlines()[-3:])
                raise InputError(f"{service.name} did not start. {log} ends with:\n{last}")
            if process.poll() is not None:  # what is left of a killed one may still be ending
                time.sleep(1)
                process, exits = self._launch(service), exits + 1

    def restart_on_exit(self) -> None:
        self._watcher.start()

    def _launch(self, service: Service) -> psutil.Popen:
        service.before()
        with open(self._folder.log(service.name), "ab") as log:
            # In its own session, so that Ctrl-C reaches this process only and the order holds.
            service.process = psutil.Popen(
                service.command,
                stdin=subprocess.DEVNULL,
                start_new_session=True,
                **{"stdout": log, "stderr": log, **service.options},
            )
        running = [other.process for other in self._services if other.process]
        self._folder.note(processes=[(p.pid, p.create_time()) for p in running])
        return service.process

    def _watch(self) -> None:
        log = logging.getLogger("cavity.launcher")
        while not self._closing.wait(1):
            for service in self._services:
                self._folder.trim_log(service.name)
                if service.process and service.process.poll() is not None:
                    log.warning("%s stopped; starting it again", service.name)
                    try:
                        self._launch(service)
                    except (OSError, psutil.Error) as error:
                        log.warning("%s did not start: %s", service.name, error)


def alive(process: psutil.Process) -> bool:
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def _stop(process: psutil.Process) -> None:
    with suppress(psutil.NoSuchProcess):
        family = [process, *process.children(recursive=True)]
        process.send_signal(signal.SIGINT)
        deadline = time.monotonic() + _STOP_SECONDS
        while alive(process) and time.monotonic() < deadline:
            time.sleep(0.02)
        for member in filter(alive, family):
            with suppress(psutil.NoSuchProcess):
                member.kill()
