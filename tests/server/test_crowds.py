"""A crowd, on a server whose pooler has a single connection.

Any request that waited for a thread or a second connection while it held one would stall there.
"""

import asyncio
import socket
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import httpx
import psycopg
import pytest

from cavity.core.errors import InputError
from cavity_backend.config import config
from cavity_backend.store import broker
from cavity_client import Client
from tests.cli_support import cavity
from tests.server.services import pooler, secure_broker
from tests.stack import PASSWORD, SMALL, Stack, free_port, ok, until

WAITING = 160


@pytest.fixture(scope="module")
def tls(tmp_path_factory):
    with secure_broker(tmp_path_factory.mktemp("tls")) as running:
        yield running


@pytest.fixture(scope="module")
def lab(stack, tls):
    port, certificate = tls
    nowhere = f"redis://127.0.0.1:{free_port()}"
    stray = ("BROKER_URL", "BROKER_READ_URL", "BROKER_WRITE_URL", "RESULT_BACKEND")
    with (
        pooler(stack, connections=1) as database,
        Stack(
            environment={f"CELERY_{name}": nowhere for name in stray},
            database_url=database,
            broker_url=f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}",
            waiting_requests=WAITING,
        ) as running,
    ):
        yield running


def at_once(api, calls, answered=lambda reply: None):
    async def call(client, method, path, body=None):
        answered(reply := await client.request(method, path, json=body))
        return reply

    async def all_calls():
        options = {"limits": httpx.Limits(max_keepalive_connections=0), "timeout": 100}
        async with httpx.AsyncClient(base_url=api.base_url, headers=api.headers, **options) as http:
            return await asyncio.gather(*(call(http, *each) for each in calls))

    return asyncio.run(all_calls())


def test_a_crowd_is_served_in_turn(lab):
    api = lab.user()
    id = api.finished(api.submit(SMALL | {"known": SMALL["truth"]}))["id"]
    pair = SMALL["truth"].data.decode().split()[:2]
    calls = [
        ("POST", f"/jobs/{id}/rerun", {"known": [pair]}),
        ("POST", "/session", {"name": api.name, "password": PASSWORD}),
        ("GET", f"/jobs/{id}/events"),
        ("GET", f"/jobs/{id}/rows"),
    ] * 3
    calls += [("GET", "/jobs"), ("PATCH", f"/jobs/{id}", {"name": "renamed"})] * 70
    assert [reply.text for reply in at_once(api, calls) if not reply.is_success] == []
    assert Counter(api.finished(job["id"])["state"] for job in ok(api.get("/jobs"))) == {
        "succeeded": 4
    }


def test_nothing_is_prepared_on_a_pooled_connection(lab, tmp_path):
    for _ in range(10):
        ok(lab.admin.get("/jobs"))
    cavity("backup", tmp_path / "lab.zip", env=lab.settings, check=True)
    assert lab.sql("SELECT statement FROM pg_prepared_statements") == []


def test_past_its_queue_the_server_asks_for_patience(lab):
    replies = []
    with (
        Client(lab.url, lab.admin.token) as client,
        ThreadPoolExecutor(2) as threads,
        psycopg.connect(lab.settings["CAVITY_DATABASE_URL"]) as only,
    ):
        only.execute("SELECT 1")  # nobody else gets a connection until this commits
        calls = [("GET", "/jobs")] * (WAITING + 10)
        crowd = threads.submit(at_once, lab.admin, calls, replies.append)
        until(lambda: len(replies) == 10)
        upload = threads.submit(client.upload, ("a.tsv", SMALL["a"].data))
        until(lambda: '"path": "/api/v1/datasets", "status": 503' in lab.log("api"))
    assert Counter(reply.status_code for reply in crowd.result()) == {503: 10, 200: WAITING}
    assert int(replies[0].headers["Retry-After"]) > 0
    assert ok(lab.admin.get(f"/datasets/{upload.result()}"))["name"] == "a.tsv"


def test_slow_uploads_do_not_fill_the_queue(lab):
    begun = (
        "POST /api/v1/datasets HTTP/1.1\r\nHost: lab\r\nExpect: 100-continue\r\n"
        "Content-Length: 9\r\nContent-Type: multipart/form-data; boundary=x\r\n"
        f"Authorization: Bearer {lab.admin.token}\r\n\r\n"
    )
    with ExitStack() as senders:
        for _ in range(WAITING):
            sender = senders.enter_context(socket.create_connection(("127.0.0.1", lab.port), 60))
            sender.sendall(begun.encode())
            assert b"100 Continue" in sender.recv(100)
        ok(lab.admin.get("/jobs"))


@pytest.fixture
def answers(monkeypatch):
    def forget():
        config.cache_clear()
        broker.celery_app.cache_clear()

    def ask(url):
        monkeypatch.setenv("CAVITY_BROKER_URL", url)
        forget()
        return broker.answers()

    yield ask
    forget()


def test_a_brokers_certificate_is_verified(tls, answers):
    port, certificate = tls
    assert answers(f"rediss://127.0.0.1:{port}/0?ssl_ca_certs={certificate}")
    assert not answers(f"rediss://127.0.0.1:{port}/0")
    assert not answers(f"rediss://localhost:{port}/0?ssl_ca_certs={certificate}")
    assert answers(f"rediss://localhost:{port}/0?ssl_cert_reqs=none")
    with pytest.raises(InputError, match="ssl_cert_reqs"):
        answers(f"rediss://127.0.0.1:{port}/0?ssl_cert_reqs=requried")
