"""The services that a lab may put around its server: PgBouncer, and a broker behind TLS."""

import os
import pwd
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path
from uuid import uuid4

import pytest
from psycopg.conninfo import conninfo_to_dict

from cavity_cli.launcher.programs import valkey_server
from tests.stack import free_port, until


def _missing(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"This test needs {what}.")


@contextmanager
def _listening(what, command, port, **options):
    def started():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0 or process.poll() is not None

    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(list(map(str, command)), **quiet, **options) as process:
        try:
            until(started)
            if process.poll() is not None:
                _missing(what)
            yield
        finally:
            process.kill()


@contextmanager
def pooler(stack, connections):
    """The URL of a new database in the stack's Postgres, behind PgBouncer in transaction mode."""
    program = shutil.which("pgbouncer") or shutil.which("pgbouncer", path="/usr/sbin")
    if not program:
        _missing("PgBouncer")
    name, port = f"pooled_{uuid4().hex}", free_port()
    sockets = Path(conninfo_to_dict(stack.noted()["database_url"])["host"])
    stack.sql(f"CREATE DATABASE {name}")
    with tempfile.NamedTemporaryFile("w", suffix=".ini") as settings:
        settings.write(
            f"[databases]\ncavity = host={sockets} dbname={name} user=postgres\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\npool_mode = transaction\ndefault_pool_size = {connections}\n"
        )
        settings.flush()
        os.chmod(settings.name, 0o644)
        owner = pwd.getpwuid(sockets.stat().st_uid)  # as root, it would refuse to run
        account = {"user": owner.pw_uid, "group": owner.pw_gid, "extra_groups": []}
        account = account if os.geteuid() == 0 else {}
        with _listening("PgBouncer", [program, settings.name], port, cwd="/", **account):
            yield f"postgresql://postgres@127.0.0.1:{port}/cavity"


@contextmanager
def secure_broker(folder):
    """Its port, and its self-signed certificate, which is for 127.0.0.1 only."""
    key, certificate, port = folder / "key.pem", folder / "certificate.pem", free_port()
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=broker -addext"
    files = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *files], check=True, capture_output=True)
    command = [valkey_server(), "--bind", "127.0.0.1", "--port", 0, "--save", ""]
    command += ["--tls-port", port, "--tls-auth-clients", "no"]
    command += ["--tls-cert-file", certificate, "--tls-key-file", key]
    with _listening("a Valkey or Redis built with TLS", command, port, cwd=folder):
        yield port, certificate
