"""The progress bar, on stderr."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from cavity.core.monitor import Progress


@contextmanager
def progress_bar(waiting: str) -> Iterator[Callable[[Progress], None]]:
    """A log or a pipe gets one line, on how far the run came."""
    if not sys.stderr.isatty():
        last: Progress = {"stage": waiting, "fraction": 0}
        yield last.update
        print(f"{last['stage']} {last['fraction']:.0%}", file=sys.stderr)
        return
    from rich import progress as bars
    from rich.console import Console

    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=Console(stderr=True)) as bar:
        task = bar.add_task(waiting, total=1)
        yield lambda event: bar.update(
            task, completed=event["fraction"], description=event["stage"]
        )


@contextmanager
def interruption() -> Iterator[Callable[[], bool]]:
    """Whether Ctrl-C was pressed. A second press ends the command at once."""
    pressed = threading.Event()

    def press(*_: object) -> None:
        pressed.set()
        signal.signal(signal.SIGINT, before)

    before = signal.signal(signal.SIGINT, press)
    try:
        yield pressed.is_set
    finally:
        signal.signal(signal.SIGINT, before)
