"""Makes the backup of today's stored format: `python -m tests.server.make_stored NAME`.

It holds a job on small data from each generator of each analysis, further modes, a pairing of
three chains and a sweep. Never remake one that a release has shipped with.
"""

import json
import re
import sys
from contextlib import suppress
from pathlib import Path

from cavity.core.errors import SettingError
from cavity.formats.source import Source
from cavity.registry import ANALYSES
from tests.cli_support import cavity
from tests.stack import PASSWORD, THREE, Api, Stack, ok

FOLDER = Path(__file__).with_name("stored")
SMALL = {"nodes": 150, "genes": 120, "pairs": 64, "columns": 30, "complexes": 5, "size": 10}
MODES = {  # settings that give a result of another shape
    "clique": ({"all": True}, {"heaviest": True}, {"dense": True, "size": 6}),
    "align": ({"objective": "edges"},),
}
PATIENCE = 900  # seconds; the worker may have everything to compile


def submit(api, analysis, generator):
    settings = generator.settings()
    for name, size in SMALL.items():
        if getattr(settings, name, 0) > size:
            with suppress(SettingError):
                settings = settings.checked(settings.model_dump() | {name: size})
    files = generator.make(settings)
    inputs = {}
    for slot in (slot for slot in analysis.slots if slot.name in files):
        options = json.dumps(dict(generator.reading.get(slot.name, {})))
        inputs[slot.name] = ok(api.upload(files[slot.name], kind=slot.kind, options=options))["id"]
    params = {"effort": "fast", **generator.params}
    return ok(api.post("/jobs", json={"kind": analysis.name, "inputs": inputs, "params": params}))


def fill(stack):
    api, jobs = stack.admin, []
    for analysis in ANALYSES.values():
        jobs += [submit(api, analysis, generator)["id"] for generator in analysis.generators]
        rerun = f"/jobs/{jobs[-1]}/rerun"
        for mode in MODES.get(analysis.name, ()):
            jobs.append(ok(api.post(rerun, json={"params": mode}))["id"])
    # Some structure predictors refuse two chains of one sequence.
    third = re.sub(rb"(?m)^[^>\n]+", lambda row: row[0][::-1], THREE["c"].data)
    jobs.append(api.submit(THREE | {"c": Source("third.fasta", third)}, "pair", effort="fast"))
    grid = {"generator": "noisy_copy", "vary": "noise", "values": [0, 0.1], "repeats": 1}
    grid["fixed"] = {"nodes": 30, "effort": "fast"}
    sweep = ok(api.post("/sweeps", json={"kind": "align", "grid": grid}))["id"]
    jobs += [job["id"] for job in ok(api.get("/jobs", params={"sweep": sweep}))]
    for id in jobs:
        job = api.finished(id, PATIENCE)
        assert job["state"] == "succeeded", (job["name"], job["error"])

    admin = ok(api.get("/session"))["id"]
    invitation = ok(api.post(f"/admin/users/{admin}/reset"))["path"].split("#")[1]
    ok(Api(stack.url).post("/invitation", json={"invitation": invitation, "password": PASSWORD}))


if __name__ == "__main__":
    with Stack() as stack:
        fill(stack)
        stack.stop()
        stack.workers = 0
        stack.start()
        stack.sql("UPDATE jobs SET worker = 'worker'; DELETE FROM credentials")
        cavity("backup", FOLDER / f"{sys.argv[1]}.zip", "--data", stack.data, check=True)
