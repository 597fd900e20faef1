"""The REST client."""

import json
import os
import random
import time
from collections.abc import Callable, Container, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import httpx

Json = dict[str, Any]
_PATIENCE_SECONDS = 120
_NO_ANSWER = (None, 502, 503, 504)


class ServerError(Exception):
    """The server refused, could not be reached, or failed the job. `status` is HTTP's, if any."""

    def __init__(self, message: str, status: int | None = None) -> None:
        super().__init__(message)
        self.status = status


class Client:
    """`token` defaults to the environment variable CAVITY_TOKEN."""

    def __init__(self, url: str, token: str | None = None) -> None:
        token = (token or os.environ.get("CAVITY_TOKEN", "")).strip()
        if not token or not token.isascii():
            raise ServerError("Give an API token, or set CAVITY_TOKEN. The Account page makes one.")
        if not url.startswith(("http://", "https://")):
            raise ServerError(f"The server's address must start with http:// or https://: {url}")
        self._url = url.rstrip("/")
        self._http = httpx.Client(
            base_url=f"{self._url}/api/v1",
            headers={"Authorization": f"Bearer {token}"},
            timeout=httpx.Timeout(900, connect=10),
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._http.close()

    def upload(
        self,
        file: str | os.PathLike[str] | tuple[str, bytes],
        kind: str | None = None,
        **options: Any,
    ) -> str:
        """Store a path or a (name, content) pair, and return the dataset's id."""
        named = file if isinstance(file, tuple) else (Path(file).name, Path(file).read_bytes())
        form = {"kind": kind or "", "options": json.dumps(options)}
        reply = self._patiently("POST", "/datasets", (503,), files={"file": named}, data=form)
        return str(reply.json()["id"])

    def submit(self, kind: str, inputs: Mapping[str, str], **params: Any) -> str:
        """Queue a job on dataset ids, by slot, and return its id."""
        body = {"kind": kind, "inputs": dict(inputs), "params": params}
        once = {"Idempotency-Key": str(uuid4())}
        return str(self._patiently("POST", "/jobs", json=body, headers=once).json()["id"])

    def job(self, id: str) -> Json:
        return dict(self._patiently("GET", f"/jobs/{id}").json())

    def wait(self, id: str, progress: Callable[[Json], None] | None = None) -> Json:
        """Follow a job to its end, through restarts of the server. Raises if it failed."""
        last = "0"
        while True:
            resume = {"Last-Event-ID": last}
            with (
                suppress(httpx.TransportError),
                self._http.stream(
                    "GET", f"/jobs/{id}/events", headers=resume, timeout=60
                ) as stream,
            ):
                fields: dict[str, str] = {}
                for line in stream.iter_lines():
                    name, _, value = line.partition(": ")
                    fields[name] = value
                    if name == "data" and fields["event"] == "progress":
                        last = fields["id"]
                        if progress:
                            progress(json.loads(value))
            job = self.job(id)
            if job["state"] == "failed":
                raise ServerError(job["error"])
            if job["state"] not in ("queued", "running"):
                return job
            time.sleep(0.5)

    def cancel(self, id: str) -> None:
        self._patiently("POST", f"/jobs/{id}/cancel")

    def view(self, id: str) -> Json:
        """The finding, measures and Plotly figures of the job's page."""
        return dict(self._patiently("GET", f"/jobs/{id}/view").json())

    def download(self, id: str, filename: str = "result.tsv", confidence: float = 0) -> bytes:
        path = f"/jobs/{id}/downloads/{filename}"
        return self._patiently("GET", path, params={"confidence": confidence}).content

    def submit_sweep(
        self, kind: str, grid: Mapping[str, Any], inputs: Mapping[str, str] | None = None
    ) -> str:
        """Queue a grid of jobs, on dataset ids or the grid's generator, and return its id."""
        body = {"kind": kind, "grid": dict(grid), "inputs": dict(inputs or {})}
        return str(self._patiently("POST", "/sweeps", (503,), json=body).json()["id"])

    def sweep_means(self, id: str, progress: Callable[[Json], None] | None = None) -> bytes:
        """Wait for a sweep, and return the means of its jobs that succeeded as TSV.

        `progress` is given the number of jobs in each state. Raises if all of them failed.
        """
        while True:
            states = self._patiently("GET", f"/sweeps/{id}").json()["states"]
            if progress:
                progress(states)
            if states.keys() == {"failed"}:
                (job,) = self._patiently("GET", "/jobs", params={"sweep": id, "limit": 1}).json()
                raise ServerError(job["error"])
            if not states.keys() & {"queued", "running"}:
                return self._patiently("GET", f"/sweeps/{id}/result.tsv").content
            time.sleep(0.5)

    def _call(self, method: str, path: str, **options: Any) -> httpx.Response:
        try:
            reply = self._http.request(method, path, **options)
        except httpx.TransportError as error:
            raise ServerError(f"Cannot reach {self._url}: {error}") from None
        if reply.is_success:
            return reply
        try:
            detail = reply.json()["detail"]
        except (ValueError, KeyError, TypeError):
            detail = f"{self._url} answered {reply.status_code}. Is it a Cavity server's address?"
        raise ServerError(detail, reply.status_code)

    def _patiently(
        self, method: str, path: str, again: Container[int | None] = _NO_ANSWER, **options: Any
    ) -> httpx.Response:
        """`again` are the statuses after which the request is safe to repeat."""
        deadline, pause = time.monotonic() + _PATIENCE_SECONDS, 0.25
        while True:
            try:
                return self._call(method, path, **options)
            except ServerError as error:
                if error.status not in again or time.monotonic() > deadline:
                    raise
            pause = min(2 * pause, 4)
            time.sleep(random.uniform(pause / 2, pause))  # so that a crowd does not return as one
