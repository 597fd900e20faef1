"""What a release stored must open in every later one. Add a backup here when the format changes."""

import json
from pathlib import Path

import pytest

from tests.cli_support import cavity
from tests.stack import PASSWORD, Api, Stack, ok


@pytest.mark.parametrize(
    "backup", sorted(Path(__file__).with_name("stored").glob("*.zip")), ids=lambda p: p.stem
)
def test_an_earlier_backup_opens_whole(backup):
    stack = Stack(workers=0)
    cavity("restore", backup, "--data", stack.data, check=True)
    with stack:
        api = Api(stack.url)
        ok(api.post("/session", json={"name": "admin", "password": PASSWORD}))
        downloads = {each["name"]: each["downloads"] for each in ok(api.get("/analyses"))}
        jobs = ok(api.get("/jobs"))
        assert {job["kind"] for job in jobs} >= {"align", "pair", "clique", "find", "count", "qap"}
        for job in jobs:
            route = f"/jobs/{job['id']}"
            assert ok(api.get(f"{route}/view"))["finding"]
            assert ok(api.get(f"{route}/network"))["nodes"]
            assert ok(api.get(f"{route}/compare/{job['id']}"))["listings"]
            assert ok(api.get(f"{route}/downloads/result.json"))["summary"] == job["summary"]
            for name in downloads[job["kind"]]:
                assert api.get(f"{route}/downloads/{name}").is_success, (job["kind"], name)
            assert ok(api.post(f"{route}/rerun", json={}))["inputs"] == job["inputs"]
        for dataset in ok(api.get("/datasets")):
            assert len(api.get(f"/datasets/{dataset['id']}/file").content) == dataset["size"]


def test_a_stored_job_keeps_the_reading_it_ran_on():
    """The backup's files start with a column of row ids, which its release took for nodes.

    The JSON beside it holds what that release showed for each job.
    """
    folder = Path(__file__).with_name("stored") / "readings"
    stack = Stack(workers=0)
    cavity("restore", folder / "0001.zip", "--data", stack.data, check=True)
    with stack:
        api = Api(stack.url)
        ok(api.post("/session", json={"name": "admin", "password": PASSWORD}))
        for id, shown in json.loads((folder / "0001.json").read_text()).items():
            network = ok(api.get(f"/jobs/{id}/network"))
            assert sorted(node["label"] for node in network["nodes"]) == shown["nodes"]
            assert len(network["edges"]) == shown["edges"]
            assert api.get(f"/jobs/{id}/result.tsv").text == shown["table"]
            if "exported" in shown:
                exported = ok(api.get(f"/jobs/{id}/downloads/aligned.cyjs"))["elements"]
                assert [len(exported[part]) for part in ("nodes", "edges")] == shown["exported"]
            again = ok(api.post(f"/jobs/{id}/rerun", json={}))["id"]
            editions = stack.sql("SELECT DISTINCT edition FROM job_inputs WHERE job_id = %s", again)
            assert editions == [(1,)]
