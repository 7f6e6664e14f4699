"""What the formats share: comments that stay comments, and fast columns of numbers."""

import signal
import sys
import textwrap
from collections.abc import Iterable
from functools import cache
from typing import Any, BinaryIO

import numpy as np

_COMMENT_WIDTH = 200  # CBF allows 509 bytes in a line
BATCH_LINES = 500_000
_FEW_LINES = 300  # Python writes this many in less time than polars needs to start


@cache
def polars() -> Any:
    """Return the polars module. It is imported on first use, since it is slow to load."""
    import polars

    # polars installs a handler under which Ctrl-C does not interrupt a blocking read or wait. Undo that.
    if sys.platform != "win32":
        signal.siginterrupt(signal.SIGINT, True)
    return polars


def comment(marker: str, lines: Iterable[str]) -> bytes:
    """Return `lines` as comment lines that start with `marker`, escaped to printable ASCII and wrapped."""
    plain = (line.encode("unicode_escape").decode() for line in lines)
    wrapped = (part for line in plain for part in textwrap.wrap(line, _COMMENT_WIDTH))
    return "".join(f"{marker} {part}\n" for part in wrapped).encode()


def strings(*values: str) -> Any:
    """Return `values` as a polars column of strings."""
    pl = polars()
    return pl.Series(values, dtype=pl.String)


def write_columns(file: BinaryIO, *columns: Any) -> None:
    """Write `columns` side by side, with a space between them and one line per entry.

    A column is an array, a polars column, or a string that is repeated on every line.
    A float is written as the shortest text that reads back to the same bits.
    """
    pl = polars()
    count = min(len(column) for column in columns if not isinstance(column, str))
    if not count:
        return
    if count <= _FEW_LINES:
        entries = [[column] * count if isinstance(column, str) else _as_list(column) for column in columns]
        if all(_is_spelt_alike(entry) for column in entries for entry in column):
            rows = zip(*entries, strict=True)
            lines = (" ".join("" if entry is None else str(entry) for entry in row) for row in rows)
            file.write("".join(f"{line}\n" for line in lines).encode())
            return
    named_columns = []
    for index, column in enumerate(columns):
        series = strings(column).new_from_index(0, count) if isinstance(column, str) else pl.Series(column)
        named_columns.append(series.alias(str(index)))
    sink = _Sink(file)
    for batch in pl.DataFrame(named_columns).iter_slices(BATCH_LINES):
        batch.write_csv(sink, include_header=False, separator=" ", quote_style="never")
        if sink.failure:
            raise sink.failure


def _as_list(column: Any) -> list[Any]:
    return list(column.to_list() if isinstance(column, polars().Series) else np.asarray(column).tolist())


def _is_spelt_alike(entry: object) -> bool:
    """Whether Python and polars surely give the same text. A float must have at most 15 digits and no exponent."""
    return not isinstance(entry, float) or (abs(entry) < 1e5 and (entry * 1024).is_integer())


class _Sink:
    """Wraps a file to hide its descriptor. polars would write straight to that, and bypass buffering and gzip."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.failure: OSError | None = None  # kept from polars, which would wrap it and lose its cause

    def write(self, data: bytes) -> int:
        """Write `data` and return its length. An error is stored in `failure`, for the caller to raise."""
        try:
            self.file.write(data)
        except OSError as error:
            self.failure = error
        return len(data)

    def flush(self) -> None:
        """Do nothing: a flush would change a gzip stream's bytes, and the file's owner flushes it later."""
