"""`cavity sweep`: a grid of jobs on a server."""

import json
from pathlib import Path
from typing import Any, BinaryIO

import click

from cavity.core.errors import InputError
from cavity.registry import ANALYSES
from cavity_cli.progress import progress_bar
from cavity_cli.remote import explained
from cavity_client import Client

_EXAMPLE = '{"vary": "effort", "values": ["fast", "balanced"], "repeats": 3}'


@click.command(
    short_help="Run a grid of jobs on a server.",
    help=f"Run a grid of jobs on a server, and print their means. GRID is JSON, such as {_EXAMPLE}",
)
@click.argument("kind", type=click.Choice(list(ANALYSES)))
@click.argument("grid")
@click.option(
    "--input",
    "inputs",
    multiple=True,
    metavar="SLOT=FILE",
    help="An input, as a file or the id of an upload. A grid with a generator needs none.",
)
@click.option("--server", metavar="URL", required=True, help="The Cavity server to run on.")
@click.option("--token", envvar="CAVITY_TOKEN", show_envvar=True, help="Your API token.")
@click.option("-o", "--output", type=click.File("wb"), default="-", help="Write the means here.")
@explained()
def sweep(
    kind: str, grid: str, inputs: tuple[str, ...], server: str, token: str | None, output: BinaryIO
) -> None:
    try:
        design = dict(json.loads(grid))
    except (ValueError, TypeError):
        raise InputError(f"GRID is not a JSON object. Write it like '{_EXAMPLE}'.") from None
    client, ids = Client(server, token), {}
    kinds = {slot.name: slot.kind for slot in ANALYSES[kind].slots}
    for slot, _, value in (text.partition("=") for text in inputs):
        if slot not in kinds or not value:
            raise InputError(f"Write --input SLOT=FILE, where SLOT is one of {', '.join(kinds)}.")
        ids[slot] = client.upload(value, kinds[slot]) if Path(value).is_file() else value
    id = client.submit_sweep(kind, design, ids)
    click.echo(f"{server.rstrip('/')}/sweeps/{id}", err=True)
    with progress_bar("Waiting for a worker") as show:

        def tally(states: dict[str, Any]) -> None:
            left = states.get("queued", 0) + states.get("running", 0)
            stage = ", ".join(f"{count} {state}" for state, count in states.items())
            show({"stage": stage, "fraction": 1 - left / max(sum(states.values()), 1)})

        means = client.sweep_means(id, tally)
    output.write(means)
