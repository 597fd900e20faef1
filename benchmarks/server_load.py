"""What a warm server adds to a job, and how listing jobs fares under load."""

import asyncio
import multiprocessing
import time
from statistics import median, quantiles

import httpx

import cavity
from benchmarks.common import DATA, print_table, seconds
from cavity.formats.source import Source
from cavity_client import Client
from tests.stack import SLOW, Api, Stack, ok

STORED, STREAMS, UPLOAD_ROWS = 10_000, 50, 5_000_000


def overhead(stack: Stack) -> None:
    """From submitting to seeing the job finished, against the same seeds in this process."""
    paths = {slot: DATA / "alignment/yeast-25" / f"{slot}.tsv" for slot in ("a", "b", "truth")}
    client = Client(stack.url, stack.admin.token)
    ids = {slot: client.upload(path) for slot, path in paths.items()}

    def turn(seed: int) -> tuple[float, float]:
        return (
            seconds(lambda: cavity.align(**paths, seed=seed)),
            seconds(lambda: client.wait(client.submit("align", ids, seed=seed))),
        )

    turn(0)
    time.sleep(10)  # the worker loads the other analyses
    turns = [turn(seed) for seed in range(9)]
    local, served = (median(times) for times in zip(*turns, strict=True))
    added = served / local - 1
    print_table(
        ["In process", "Through the server", "Added"],
        [[f"{local:.2f} s", f"{served:.2f} s", f"{added:.1%}"]],
    )


def listen(url: str, token: str, job: str) -> None:
    async def one(client: httpx.AsyncClient) -> None:
        async with client.stream("GET", f"{url}/api/v1/jobs/{job}/events") as stream:
            async for _ in stream.aiter_raw():
                pass

    async def all_streams() -> None:
        headers = {"Authorization": f"Bearer {token}"}
        async with httpx.AsyncClient(headers=headers, timeout=None) as client:
            await asyncio.gather(*(one(client) for _ in range(STREAMS)))

    asyncio.run(all_streams())


def upload(url: str, token: str, data: bytes) -> None:
    ok(Api(url, token).upload(Source("large.tsv", data)))


def latency(stack: Stack) -> None:
    api, context = stack.admin, multiprocessing.get_context("fork")
    columns = """owner_id, name, shared, kind, params, version, state, cancelling, attempts, memory,
        last_event, started_at, finished_at, summary, result_size"""
    stack.sql(f"""
        INSERT INTO jobs (id, {columns}) SELECT gen_random_uuid(), {columns}
        FROM (SELECT * FROM jobs LIMIT 1) AS job, generate_series(1, {STORED});
        INSERT INTO job_inputs (job_id, slot, name, options, sha256)
        SELECT id, slot, item.name, options, sha256 FROM jobs,
        (SELECT DISTINCT ON (slot) * FROM job_inputs) AS item ON CONFLICT DO NOTHING; ANALYZE""")
    data = "".join(
        f"p{n % 99_991}\tp{n * n % 19_997}\t{n % 999}\n" for n in range(UPLOAD_ROWS)
    ).encode()

    def listing() -> float:
        time.sleep(0.01)
        return seconds(lambda: api.get("/jobs").raise_for_status())

    idle = [listing() for _ in range(300)]
    job = api.submit(SLOW, effort="thorough", threads=1, shuffles=50)
    api.under_way(job)
    streams = context.Process(target=listen, args=(stack.url, api.token, job))
    streams.start()
    time.sleep(2)
    loaded = []
    while len(loaded) < 300:
        sending = context.Process(target=upload, args=(stack.url, api.token, data))
        sending.start()
        while sending.is_alive():
            loaded.append(listing())
        if sending.exitcode or not streams.is_alive():
            raise SystemExit("The load did not last.")
    ok(api.post(f"/jobs/{job}/cancel"))
    freed = seconds(lambda: api.finished(job))
    streams.join()
    quiet, busy = (1000 * quantiles(times, n=20)[-1] for times in (idle, loaded))
    print_table(
        ["Idle, 95th percentile", "Under load", "Ratio", "Upload", "Cancelling the running job"],
        [
            [
                f"{quiet:.1f} ms",
                f"{busy:.1f} ms",
                f"{busy / quiet:.2f}",
                f"{len(data) / 2**20:.0f} MB",
                f"{freed:.2f} s",
            ]
        ],
    )


if __name__ == "__main__":
    with Stack() as stack:
        overhead(stack)
        print()
        latency(stack)
