"""Tables, progress bars, and the lines that show progress in a log."""

import math
import sys
import threading
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Self

import click

from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.text import printable

QUIET_SECONDS = 10.0  # between two lines of progress in a log
_REPEAT_EVERY = 3  # a line that has not changed is written only every third time


def number(value: float | None, form: str = ".7g") -> str:
    """A table's cell for a number that may be missing."""
    return "" if value is None or math.isnan(value) else format(value, form)


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A header that starts with `>` is aligned to the right. Into a pipe, each row is one line."""
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    console = Console()
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)
    if not console.is_terminal:
        console.width = 1000
    for name in header:
        table.add_column(name.lstrip(">"), justify="right" if name[0] == ">" else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(printable(cell)) for cell in row))
    with console.capture() as captured:
        console.print(table)
    if title:
        click.echo(title)
    for line in captured.get().splitlines():
        click.echo(line.rstrip())
    click.echo()


class ProgressLog:
    """While it is entered, writes a line to a log now and then. It writes nothing to a terminal.

    It has a thread of its own, so a command shows life even during one long step that reports nothing.
    """

    def __init__(self) -> None:
        self.state = "working"
        self._finished = threading.Event()
        self._writer = threading.Thread(target=self._write_lines, daemon=True)

    def __enter__(self) -> Self:
        if sys.stderr is not None and not sys.stderr.isatty():
            self._writer.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._finished.set()
        if self._writer.is_alive():
            self._writer.join()

    def update(self, done: int, total: int, label: str) -> None:
        """A function for `progress`. The next line will say this."""
        self.state = f"{done}/{total} {printable(label)}".strip()

    def _write_lines(self) -> None:
        start = time.monotonic()
        written = ""
        turns_unchanged = 0
        while not self._finished.wait(QUIET_SECONDS):
            state = self.state
            turns_unchanged = turns_unchanged + 1 if state == written else 0
            if turns_unchanged % _REPEAT_EVERY == 0:
                with suppress(OSError):  # a log that is closed or full must not stop the work
                    click.echo(f"[{time.monotonic() - start:.0f} s] {state}", err=True)
                written = state


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Gives a function for `progress`. It draws a bar on a terminal, and otherwise feeds the command's log."""
    from rich import progress
    from rich.console import Console

    console = Console(stderr=True)
    if not console.is_terminal:
        log = click.get_current_context().find_object(ProgressLog)
        yield log.update if log else no_progress
        return
    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.description}", markup=False),
    )
    with progress.Progress(*columns, console=console, transient=True, refresh_per_second=2) as bar:
        task = bar.add_task("", total=None)

        def update(done: int, total: int, label: str) -> None:
            bar.update(task, completed=done, total=total, description=printable(label))

        yield update
