"""The commands that run and look after a server. Each imports the server's libraries itself."""

from pathlib import Path

import click

data_option = click.option(
    "--data",
    type=click.Path(file_okay=False, path_type=Path),
    default="cavity-data",
    envvar="CAVITY_DATA",
    show_default=True,
    help="The folder of the embedded database, the logs and the administrator's token.",
)


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(0, 65535), default=8000, show_default=True)
@data_option
@click.option(
    "--workers",
    type=click.IntRange(0, 256),
    default=1,
    show_default=True,
    help="Jobs to run at once on this machine; 0 leaves them to `cavity worker`.",
)
@click.option("--log-to-stderr", is_flag=True, help="Instead of to DATA/logs.")
def serve(host: str, port: int, data: Path, workers: int, log_to_stderr: bool) -> None:
    """Start the server, with its database, broker and worker."""
    from cavity_cli.launcher.serve import serve

    serve(host, port, data, workers, log_to_stderr)


@click.command()
@click.option("--jobs", type=click.IntRange(1, 256), default=1, help="Jobs to run at once.")
@data_option
@click.option("--check", is_flag=True, help="Only say whether a worker on this machine answers.")
def worker(jobs: int, data: Path, check: bool) -> None:
    """Start a worker alone, for a server that is running."""
    from cavity_backend.logs import log_to
    from cavity_cli.launcher.services import join_server
    from cavity_worker.main import alive_here, run_worker

    join_server(data)
    if check:
        raise SystemExit(0 if alive_here() else 1)
    log_to(None)
    run_worker(jobs)


@click.command()
@data_option
def migrate(data: Path) -> None:
    """Bring the database up to date. `serve` also does this when it starts."""
    from cavity_cli.launcher.services import database

    with database(data, create=True):
        click.echo("The database is up to date.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@data_option
def backup(file: Path, data: Path) -> None:
    """Save every user, dataset and result to FILE. The server may be running."""
    from cavity_backend.store.backup import back_up
    from cavity_cli.launcher.services import database

    with database(data):
        back_up(file)
    click.echo(f"Saved {file}.")


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, exists=True, path_type=Path))
@data_option
def restore(file: Path, data: Path) -> None:
    """Load a backup into an empty server."""
    from cavity_backend.store.backup import restore
    from cavity_cli.launcher.services import database

    with database(data, create=True):
        restore(file)
    click.echo(f"Restored {file}. Start the server, or restart it if it is running.")


@click.command()
def warm() -> None:
    """Compile the engine now, so that no first run has to."""
    import compileall

    import cavity
    from cavity.registry import ANALYSES

    # Python may be told to save no bytecode, and would then parse every module on every run.
    for module in (cavity.__file__, __file__):
        compileall.compile_dir(Path(module).parent, quiet=2)
    for analysis in ANALYSES.values():
        analysis.warm()


@click.command("index-taxa")
@click.argument("tables", nargs=-1, required=True, type=click.Path(path_type=Path))
@click.argument("folder", type=click.Path(file_okay=False, path_type=Path))
def index_taxa(tables: tuple[Path, ...], folder: Path) -> None:
    """Index tables of accessions and taxa, for all pairings to use.

    TABLES are UniProt's ID mapping, NCBI's accession2taxid or MMseqs2 mappings, of any size.
    """
    from cavity.formats.sequences.accession_index import VARIABLE, build_index

    count = build_index(tables, folder)
    click.echo(f"Indexed {count:,} accessions. Set {VARIABLE}={folder.resolve()} for every worker.")


OPERATIONS = (serve, worker, migrate, backup, restore, warm, index_taxa)
