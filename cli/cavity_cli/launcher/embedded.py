"""The embedded Postgres and Valkey, which listen on Unix sockets in a private folder."""

import hashlib
import os
import pwd
import shutil
import socket
import stat
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import quote

import psutil
import psycopg

from cavity.core.errors import InputError
from cavity_cli.launcher.folder import DataFolder
from cavity_cli.launcher.programs import postgres_folder, valkey_server
from cavity_cli.launcher.supervisor import Service, Supervisor, alive

_ACCOUNT = "pgserver"
_LONGEST_SOCKET_FOLDER = 80


def _socket_folder(folder: DataFolder, name: str, owner: int) -> Path:
    """In the data folder if that is short and plain enough for a socket's address and a URL."""
    path = folder.path / f"{name}-socket"
    if len(str(path)) > _LONGEST_SOCKET_FOLDER or quote(str(path)) != str(path):
        path = Path("/tmp", f"cavity-{hashlib.sha256(os.fsencode(path)).hexdigest()[:16]}")
    path.mkdir(mode=0o700, exist_ok=True)
    if path.is_symlink() or path.stat().st_uid not in (owner, os.geteuid()):
        raise InputError(f"{path} belongs to someone else. Have it removed.")
    path.chmod(0o700)
    os.chown(path, owner, -1)
    return path


def _system_user() -> pwd.struct_passwd:
    """Created if need be. Another server may be doing so at this moment."""
    for attempt in range(5):
        with suppress(KeyError):
            return pwd.getpwnam(_ACCOUNT)
        time.sleep(attempt / 2)
        with suppress(FileNotFoundError):
            subprocess.run(["useradd", "--system", "--no-create-home", _ACCOUNT], check=False)
    raise InputError(
        f"Postgres does not run as root, and the user {_ACCOUNT} could not be created. "
        "Start Cavity from an ordinary account."
    )


def _postgres_account(*needed: Path) -> dict[str, Any]:
    """Postgres refuses to run as root, so root runs it as a system user who can reach `needed`."""
    if os.geteuid() != 0:
        return {}
    account = _system_user()
    for path in {parent for target in needed for parent in (target, *target.parents)}:
        if not (mode := path.stat().st_mode) & stat.S_IXOTH:
            path.chmod(mode | stat.S_IXOTH)  # may pass through, but not list
    return {"user": account.pw_uid, "group": account.pw_gid, "extra_groups": []}


def start_postgres(folder: DataFolder, supervisor: Supervisor) -> str:
    binaries = postgres_folder()
    account = _postgres_account(binaries, folder.path)
    owner = account.get("user", os.geteuid())
    # On macOS, Postgres refuses to start if it has to ask the system for a locale.
    options = {**account, "cwd": "/", "env": os.environ | {"LC_ALL": "C"}}
    cluster, sockets = folder.path / "postgres", _socket_folder(folder, "postgres", owner)
    if not cluster.exists():
        _create_cluster(binaries, cluster, owner, options)
    url = f"postgresql://postgres@/postgres?host={sockets}&port=5432"

    def clear_stale_locks() -> None:
        """Postgres trusts the id in these, which after a crash may be anyone's."""
        for lock in (cluster / "postmaster.pid", sockets / ".s.PGSQL.5432.lock"):
            with suppress(FileNotFoundError, ValueError, psutil.Error):
                process = psutil.Process(int(lock.read_text().partition("\n")[0]))
                if alive(process) and Path(process.cwd()) == cluster:
                    continue
            lock.unlink(missing_ok=True)

    def ready() -> bool:
        try:
            psycopg.connect(url, connect_timeout=2).close()
        except psycopg.OperationalError:
            return False
        return True

    command = [str(binaries / "postgres"), "-D", str(cluster), "-k", str(sockets), "-h", ""]
    command += ["-p", "5432", "-c", "log_checkpoints=off", "-c", "max_connections=300"]
    supervisor.start(Service("postgres", command, ready, clear_stale_locks, options))
    return url


def _create_cluster(binaries: Path, cluster: Path, owner: int, options: dict[str, Any]) -> None:
    """Made beside its place and moved there, so that an interrupted first start leaves nothing."""
    unfinished = cluster.with_name("postgres.part")
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(mode=0o700)
    os.chown(unfinished, owner, -1)
    settings = ["--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C"]
    command = [str(binaries / "initdb"), "-D", str(unfinished), *settings]
    done = subprocess.run(command, capture_output=True, text=True, check=False, **options)
    if done.returncode:
        raise InputError(f"Could not create the database in {cluster}: {done.stderr.strip()}")
    unfinished.rename(cluster)


def start_valkey(folder: DataFolder, supervisor: Supervisor) -> str:
    path = _socket_folder(folder, "valkey", os.geteuid()) / "socket"

    def ready() -> bool:
        with socket.socket(socket.AF_UNIX) as probe:
            return probe.connect_ex(str(path)) == 0

    # Nothing is saved: all that matters is in Postgres.
    command = [str(valkey_server()), "--port", "0", "--unixsocket", str(path), "--save", ""]
    supervisor.start(Service("valkey", command, ready, options={"cwd": path.parent}))
    return f"redis+socket://{path}"
