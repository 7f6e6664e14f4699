"""Tables and progress bars."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import click

from misocp_bench.support.text import printable

_QUIET_SECONDS = 10  # between two lines of progress in a log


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


@contextmanager
def progress_bar() -> Iterator[Callable[[int, int, str], None]]:
    """Gives a function for `progress`. It draws a bar on a terminal, and writes a line now and then to a log."""
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn

    console = Console(stderr=True)
    last_line = time.monotonic()
    columns = (
        BarColumn(),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    bar = Progress(*columns, console=console, transient=True, refresh_per_second=2)
    task = bar.add_task("", total=None)

    def update(done: int, total: int, label: str) -> None:
        nonlocal last_line
        bar.update(task, completed=done, total=total, description=printable(label))
        if not console.is_terminal and time.monotonic() - last_line > _QUIET_SECONDS:
            click.echo(f"{done}/{total} {printable(label)}", err=True)
            last_line = time.monotonic()

    if not console.is_terminal:
        yield update
        return
    with bar:
        yield update
