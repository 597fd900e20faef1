"""Walk every route in the schema as someone who should get nothing from it."""

import re
import subprocess
import sys

import httpx
import pytest

from tests.stack import SMALL, Api, Stack, ok

PUBLIC = {"health", "list_analyses", "current_user", "sign_out", "follow_link"}
READS = {"get_job", "events", "view", "network", "rows", "table", "download", "compare"}
READS |= {"overview", "module"}
DATASET_READS = {"get_dataset", "download_dataset"}
# These act on the caller's own things, whoever the caller is.
OWN = {"list_jobs", "list_datasets", "list_sweeps", "list_tokens", "create_token", "example"}
OWN |= {"upload", "change_password"}
SECRET = "the owner's secret name"


@pytest.fixture
def walk(stack, user):
    inputs = user.inputs(SMALL)
    request = {"kind": "align", "inputs": inputs, "name": SECRET}
    grid = {"vary": "seed", "values": [1], "repeats": 1}
    ids = {
        "jobs": user.finished(ok(user.post("/jobs", json=request))["id"])["id"],
        "sweeps": ok(user.post("/sweeps", json=request | {"grid": grid}))["id"],
        "datasets": inputs["a"],
        "tokens": ok(user.get("/tokens"))[0]["id"],
        "users": user.id,
    }
    ok(user.patch(f"/datasets/{inputs['a']}", json={"name": SECRET}))
    bodies = {
        "submit": request | {"name": "borrowed"},
        "start_sweep": request | {"grid": grid, "name": "borrowed"},
        "check": {"inputs": inputs},
        "change_user": {"disabled": True},
        "invite_user": {"name": "intruder"},
        "create_token": {"name": "mine"},
        "sign_in": {"name": user.name, "password": "a wrong password"},
        "accept_invitation": {"invitation": user.token, "password": "a chosen password"},
    }

    def walk(api, **query):
        """The routes that answered. The others must refuse for want of access, and say nothing."""
        answered = set()
        for path, methods in httpx.get(f"{stack.url}/openapi.json").json()["paths"].items():
            filled = re.sub(r"(\w+)/\{id}", lambda found: f"{found[1]}/{ids[found[1]]}", path)
            filled = filled.format(
                other=ids["jobs"], filename="report.html", kind="align", module="1"
            )
            for method, operation in methods.items():
                name = operation["operationId"]
                body = bodies.get(name, {}) if "requestBody" in operation else None
                reply = api.request(
                    method, stack.url + filled, json=body, params=query | {"key": "-"}
                )
                assert reply.status_code < 500, name
                borrowed = "not the id of a dataset" in reply.text
                if reply.status_code not in (401, 403, 404) and not borrowed:
                    answered.add(name)
                if SECRET in reply.text:
                    answered.add("read the name")
        return answered - PUBLIC

    walk.ids = ids
    yield walk
    for kind in ("jobs", "datasets"):  # or other tests' users would see them
        ok(user.patch(f"/{kind}/{ids[kind]}", json={"shared": False}))


def test_a_stranger_gets_nothing(stack, walk):
    assert walk(Api(stack.url)) == walk(Api(stack.url, "made-up"), link="made-up") == set()


def test_another_user_gets_only_their_own(stack, walk):
    assert walk(stack.user()) == OWN


def test_the_lab_may_read_what_is_shared_and_change_nothing(stack, user, walk):
    for kind in ("jobs", "datasets"):
        ok(user.patch(f"/{kind}/{walk.ids[kind]}", json={"shared": True}))
    assert walk(stack.user()) == OWN | READS | DATASET_READS | {"read the name"}


@pytest.mark.parametrize(("kind", "reads"), [("jobs", READS), ("datasets", DATASET_READS)])
def test_a_link_reads_one_thing_until_revoked(stack, user, walk, kind, reads):
    route = f"/{kind}/{walk.ids[kind]}/link"
    link, holder = ok(user.post(route))["link"], Api(stack.url)
    assert walk(holder, link=link) == reads | {"read the name"}
    other = user.finished(user.submit())["id"]
    for path in (f"/jobs/{other}", f"/jobs/{walk.ids['jobs']}/compare/{other}"):
        assert holder.get(path, params={"link": link}).status_code == 404
    ok(user.delete(route))
    assert walk(holder, link=link) == set()


def test_administrators_cannot_read_private_jobs(stack, user):
    assert stack.admin.get(f"/jobs/{user.submit()}").status_code == 404


def test_schemathesis_finds_no_server_error(tmp_path):
    with Stack() as stack:
        stack.admin.finished(stack.admin.submit())
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{stack.url}/openapi.json"]
        command += ["-H", f"Authorization: Bearer {stack.admin.token}", "--seed", "1", "-n", "10"]
        command += ["--checks", "not_a_server_error", "--phases", "coverage,fuzzing"]
        # Either would end the run's own access.
        command += [
            "--exclude-operation-id",
            "revoke_token",
            "--exclude-operation-id",
            "change_user",
        ]
        done = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, check=False)
        assert done.returncode == 0, done.stdout[-6000:] + done.stderr
        assert re.search(r"Tested: [3-9]\d", done.stdout)
