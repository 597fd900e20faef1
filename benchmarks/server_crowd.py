"""400 requests at once, and then 50 users at work for some minutes (ten unless given).

All of it goes to a server that this script starts on the loopback address.
"""

import asyncio
import random
import sys
import time
from collections import Counter
from statistics import quantiles

import httpx

from benchmarks.common import print_table
from cavity.analyses.align.generators import NoisyCopy, noisy_copy
from tests.stack import SMALL, Api, Stack, living

AT_ONCE, USERS, PAUSE_SECONDS = 400, 50, 60
MOST_GROWTH = 1.03  # of memory, over the last three fifths
PAGES = ("", "/view", "/rows", "/network", "/result.tsv")


class Tally:
    def __init__(self) -> None:
        self.statuses, self.seconds = Counter(), []

    async def call(self, client: httpx.AsyncClient, method: str, path: str, **options):
        began = time.perf_counter()
        reply = await client.request(method, path, **options)
        self.statuses[reply.status_code] += 1
        if not path.endswith("/events"):  # which lasts as long as its job
            self.seconds.append(time.perf_counter() - began)
        return reply

    def failed(self) -> int:
        return sum(count for status, count in self.statuses.items() if status >= 400)


def connected(api: Api) -> httpx.AsyncClient:
    return httpx.AsyncClient(
        base_url=api.base_url, headers=api.headers, timeout=300, limits=httpx.Limits()
    )


async def burst(api: Api, calls: list[tuple[str, str, dict]]) -> Tally:
    tally = Tally()
    async with connected(api) as client:
        chosen = (calls[at % len(calls)] for at in range(AT_ONCE))
        await asyncio.gather(*(tally.call(client, how, path, **more) for how, path, more in chosen))
    return tally


def bursts(api: Api) -> int:
    job = api.finished(api.submit())["id"]
    upload = ("POST", "/datasets", {"files": {"file": ("a.tsv", SMALL["a"].data)}})
    reads = [("GET", f"/jobs/{job}{page}", {}) for page in (*PAGES, "/events")]
    mixes = {
        "`GET /jobs`": [("GET", "/jobs", {})],
        "Uploads, result pages, streams and health": [upload, *reads, ("GET", "/health", {})],
    }
    tallies = {name: asyncio.run(burst(api, calls)) for name, calls in mixes.items()}
    print_table(
        [f"{AT_ONCE} at once", "Succeeded", "Slowest"],
        ([name, AT_ONCE - t.failed(), f"{max(t.seconds):.1f} s"] for name, t in tallies.items()),
    )
    return sum(tally.failed() for tally in tallies.values())


async def work(api: Api, rng: random.Random, end: float, tally: Tally, states: Counter) -> None:
    """Upload two new networks, align them, follow the job and open its result. Pause; repeat."""
    async with connected(api) as client:
        while time.monotonic() + (pause := rng.uniform(0, 2 * PAUSE_SECONDS)) < end:
            await asyncio.sleep(pause)
            files, inputs = noisy_copy(NoisyCopy(nodes=30, seed=rng.randrange(10**6))), {}
            for slot in "ab":
                file = {"file": (files[slot].name, files[slot].data)}
                stored = await tally.call(client, "POST", "/datasets", files=file)
                inputs[slot] = stored.json()["id"]
            body = {"kind": "align", "inputs": inputs, "params": {"effort": "fast"}}
            job = f"/jobs/{(await tally.call(client, 'POST', '/jobs', json=body)).json()['id']}"
            await tally.call(client, "GET", f"{job}/events")
            paths = [*(job + page for page in PAGES), "/jobs"]
            replies = await asyncio.gather(*(tally.call(client, "GET", path) for path in paths))
            states[replies[0].json()["state"]] += 1


def megabytes(stack: Stack) -> list[int]:
    """Resident in the API, its helpers and the worker."""
    worker = [stack.child("worker"), *stack.pool()]
    helpers = [p for p in living(stack.process.children()) if "spawn_main" in str(p.cmdline())]
    groups = ([stack.process], helpers, worker)
    return [sum(p.memory_info().rss for p in group) // 2**20 for group in groups]


async def soak(stack: Stack, minutes: float) -> int:
    users = [stack.user() for _ in range(USERS)]
    tally, states, memory, end = Tally(), Counter(), [], time.monotonic() + 60 * minutes

    async def watch() -> None:
        for fifth in range(1, 6):
            await asyncio.sleep(60 * minutes / 5)
            memory.append([f"{minutes * fifth / 5:g}", *megabytes(stack)])

    await asyncio.gather(
        watch(), *(work(api, random.Random(at), end, tally, states) for at, api in enumerate(users))
    )
    slow = f"{1000 * quantiles(tally.seconds, n=20)[-1]:.0f} ms"
    done = f"{states['succeeded']:,} of {states.total():,}"
    print_table(
        ["Requests", "Failed", "95th percentile", "Jobs that succeeded"],
        [[f"{tally.statuses.total():,}", tally.failed(), slow, done]],
    )
    print()
    print_table(["Minute", "API, MB", "Its helpers", "Worker"], memory)
    grown = sum(memory[-1][1:]) > MOST_GROWTH * sum(memory[1][1:])
    return tally.failed() + states.total() - states["succeeded"] + grown


if __name__ == "__main__":
    minutes = float(sys.argv[1]) if sys.argv[1:] else 10
    with Stack() as stack:
        failures = bursts(stack.admin)
        if minutes:
            print()
            failures += asyncio.run(soak(stack, minutes))
    raise SystemExit(failures > 0)
