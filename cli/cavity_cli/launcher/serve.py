"""`cavity serve`."""

import errno
import resource
import signal
import socket
import sys
from contextlib import suppress
from pathlib import Path

import click
import uvicorn

from cavity.core.errors import InputError
from cavity_backend.api.app import create_app
from cavity_backend.api.offload import stop_helpers
from cavity_backend.config import config
from cavity_backend.logs import log_to
from cavity_backend.store import accounts, broker
from cavity_backend.store.database import transaction
from cavity_cli.launcher.embedded import start_postgres, start_valkey
from cavity_cli.launcher.folder import DataFolder
from cavity_cli.launcher.services import migrate_or_explain, use
from cavity_cli.launcher.supervisor import Service, Supervisor

_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def serve(host: str, port: int, data: Path, workers: int, log_to_stderr: bool) -> None:
    folder = DataFolder(data)
    _allow_many_files()
    for number in _SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, _interrupt)
    with (
        suppress(KeyboardInterrupt),
        folder.locked(),
        _listen(host, port) as listener,
        Supervisor(folder) as supervisor,
    ):
        log_to(None if log_to_stderr else folder.log("api"))
        click.echo(f"Starting Cavity; its data is in {folder.path}", err=True)
        embedded = {"database_url": start_postgres, "broker_url": start_valkey}
        urls = {
            name: start(folder, supervisor)
            for name, start in embedded.items()
            if not getattr(config(), name)
        }
        use(**urls)
        broker.celery_app()  # refuses a mistaken URL now, not at the first job
        migrate_or_explain()
        shown = {"0.0.0.0": "127.0.0.1", "::": "[::1]"}.get(
            host, f"[{host}]" if ":" in host else host
        )
        address = f"http://{shown}:{listener.getsockname()[1]}"
        address = str(config().public_url or address)
        folder.note(address=address, **{name: urls.get(name) for name in embedded})
        if workers:
            # -P keeps the current folder off the import path.
            command = [sys.executable, "-P", "-m", "cavity_cli", "worker", "--jobs", str(workers)]
            options = {"stdout": None, "stderr": None} if log_to_stderr else {}
            supervisor.start(Service("worker", command, options=options))
        supervisor.restart_on_exit()
        settings = uvicorn.Config(
            create_app(),
            log_config=None,
            access_log=False,
            timeout_graceful_shutdown=1,
            # Longer than proxies and clients keep theirs, or they would send on one just closed.
            timeout_keep_alive=125,
        )
        link = f"{folder.address()}/api/v1/sign-in?key={_admit_administrator(folder)}"
        listener.listen(settings.backlog)
        click.echo(
            f"\nCavity is running. Open this link to sign in:\n\n  {link}\n\nCtrl-C stops it."
        )
        try:
            uvicorn.Server(settings).run([listener])
        finally:
            stop_helpers()


def _interrupt(*_: object) -> None:
    """Only the first signal counts, so that stopping is never left half done."""
    for number in _SIGNALS:
        signal.signal(number, lambda *_: None)
    raise KeyboardInterrupt


def _allow_many_files() -> None:
    """A request takes a socket, and an upload two files more. macOS allows 256 unless asked."""
    allowed, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    for wanted in (65_536, 10_240, most):
        if 0 <= allowed < wanted:
            with suppress(ValueError, OSError):
                return resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


def _listen(host: str, port: int) -> socket.socket:
    """Bound before anything else starts, so that a busy port costs nothing."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    # asyncio turns Nagle's delay off only on sockets that name their protocol.
    listener = socket.socket(family, socket.SOCK_STREAM, socket.IPPROTO_TCP)
    listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
    try:
        listener.bind((host, port))
    except OSError as error:
        listener.close()
        if error.errno == errno.EADDRINUSE:
            raise InputError(
                f"Port {port} is already in use. Choose another with --port."
            ) from None
        raise InputError(f"Cannot listen on {host}:{port}: {error.strerror}.") from None
    return listener


def _admit_administrator(folder: DataFolder) -> str:
    """Make sure `admin-token` works, and return the secret of a new sign-in link."""
    path = folder.path / "admin-token"
    with transaction() as db:
        admin = accounts.administrator(db)
        if not (path.exists() and accounts.holder(db, path.read_text().strip(), "token")):
            folder.write_private(path.name, accounts.issue(db, admin, "token", path.name)[1])
        accounts.revoke(db, admin, "link")
        return accounts.issue(db, admin, "link")[1]
