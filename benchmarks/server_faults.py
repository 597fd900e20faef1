"""200 jobs on two workers, while workers, broker, API and Postgres are killed at random.

The services are separate processes, started by the commands of docker-compose.yml against the
system's Postgres and Redis (Debian: `apt-get install postgresql redis-server`). One worker forks
its processes, and the other spawns them as on macOS.
"""

import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import psycopg

from benchmarks.common import print_table
from cavity.analyses.align.generators import NoisyCopy, noisy_copy
from cavity_client import Client
from tests.cli_support import COMMAND, ENVIRONMENT, cavity
from tests.stack import SPAWNING, Api, free_port, kill, until

FILES = noisy_copy(NoisyCopy(nodes=120, noise=0.1))


class Lab:
    def __init__(self, folder: Path) -> None:
        self.folder, self.running = folder, {}
        port, postgres, redis = (str(free_port()) for _ in range(3))
        binaries = max(Path("/usr/lib/postgresql").glob("*/bin"))
        self.account = {"user": "postgres", "cwd": "/"} if os.geteuid() == 0 else {}
        cluster = folder / "postgres"
        cluster.mkdir()
        if self.account:
            folder.chmod(0o711)
            shutil.chown(cluster, "postgres")
        create = [binaries / "initdb", "-D", cluster, "-U", "cavity", "-A", "trust", "-E", "UTF8"]
        psutil.Popen(create, stdout=subprocess.DEVNULL, **self.account).wait()
        self.url = f"http://127.0.0.1:{port}"
        self.database = f"postgresql://cavity@127.0.0.1:{postgres}/postgres"
        self.urls = {
            "CAVITY_DATABASE_URL": self.database,
            "CAVITY_BROKER_URL": f"redis://:secret@127.0.0.1:{redis}/0",
        }
        self.commands = {
            "postgres": [binaries / "postgres", "-D", cluster, "-p", postgres, "-k", ""],
            "broker": [
                "redis-server",
                "--bind",
                "127.0.0.1",
                "--port",
                redis,
                "--save",
                "",
                "--requirepass",
                "secret",
            ],
            "api": [
                *COMMAND,
                "serve",
                "--port",
                port,
                "--data",
                folder,
                "--workers",
                "0",
                "--log-to-stderr",
            ],
            "worker 1": [*COMMAND, "worker"],
            "worker 2": [*COMMAND, "worker"],
        }

    def revive(self, *names: str) -> None:
        """What a container engine's restart policy does."""
        for name in names or self.commands:
            if name not in self.running or self.running[name].poll() is not None:
                env = ENVIRONMENT | self.urls | (SPAWNING if name == "worker 2" else {})
                options = self.account if name == "postgres" else {"env": env}
                with open(self.folder / f"{name}.log", "ab") as log:
                    self.running[name] = psutil.Popen(
                        self.commands[name], stdout=log, stderr=log, **options
                    )

    def ask(self, statement: str) -> list[tuple[object, ...]]:
        try:
            with psycopg.connect(self.database, connect_timeout=2) as connection:
                return connection.execute(statement).fetchall()
        except psycopg.OperationalError:
            return []

    def finished(self) -> int:
        self.revive()
        return (self.ask("SELECT count(finished_at) FROM jobs") or [(0,)])[0][0]


def trial(lab: Lab, jobs: int) -> None:
    lab.revive("postgres", "broker")
    until(lambda: lab.ask("SELECT 1"))
    cavity("migrate", env=lab.urls, check=True)
    lab.revive()
    until(lambda: Api(lab.url).get("/health").is_success)
    client = Client(lab.url, (lab.folder / "admin-token").read_text())
    inputs = {slot: client.upload((file.name, file.data)) for slot, file in FILES.items()}

    def batch() -> list[str]:
        return [
            client.submit("align", inputs, seed=n, effort="fast", threads=1) for n in range(jobs)
        ]

    calm = batch()
    until(lambda: lab.finished() == jobs, 1800)
    rng, kills, victims = random.Random(0), Counter(), []
    with ThreadPoolExecutor(1) as pool:
        submitting = pool.submit(batch)  # submissions, too, meet the faults
        done = jobs
        while done < 2 * jobs:
            victims = victims or rng.sample(list(lab.commands), len(lab.commands))
            if lab.running[victim := victims.pop()].poll() is None:
                kill(lab.running[victim])
                kills[victim.split()[0]] += 1
            time.sleep(rng.uniform(0.2, 1.5))
            # By jobs and not by the clock, so that a slow machine meets as many faults.
            goal = min(done + rng.randint(2, 6), 2 * jobs)
            until(lambda goal=goal: lab.finished() >= goal, 600)
            done = lab.finished() or goal
        disturbed = submitting.result()

    found = [client.job(id) for id in disturbed]
    same = sum(
        client.download(x) == client.download(y) for x, y in zip(calm, disturbed, strict=True)
    )
    stored = lab.ask("SELECT (SELECT count(*) FROM jobs), (SELECT count(*) FROM results)")[0]
    succeeded = sum(job["state"] == "succeeded" for job in found)
    print_table(
        ["Kills", "Succeeded", "Needed another attempt", "Stored twice", "Equal to undisturbed"],
        [
            [
                ", ".join(f"{name} {count}" for name, count in sorted(kills.items())),
                f"{succeeded} of {jobs}",
                sum(job["attempts"] > 1 for job in found),
                max(stored) - 2 * jobs,
                same,
            ]
        ],
    )
    if (succeeded, same, stored) != (jobs, jobs, (2 * jobs, 2 * jobs)):
        raise SystemExit(1)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        lab = Lab(Path(folder))
        try:
            trial(lab, int(sys.argv[1]) if sys.argv[1:] else 200)
        finally:
            for process in lab.running.values():
                if process.poll() is None:
                    kill(process)
