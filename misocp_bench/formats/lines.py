"""A cursor over the lines of a CBF file, which parses long lists in bulk and knows where it is."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.formats.text import polars
from misocp_bench.support.errors import InputError

_INTEGER = re.compile(r"[+-]?\d{1,18}", re.ASCII)
_REAL = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_MIN_BULK_LINES = 1000  # Python parses a shorter list in less time than polars takes to load
_MAX_LINE_BYTES = 100_000
_PIECE_BYTES = (
    2**21
)  # parsed at a time: buffers of this size are used again, where large ones are mapped afresh


class Lines:
    """Reads `data`, the content of the file `path`, from start to end. `position` is the next byte to read."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self.data = data
        self.position = 0
        self.number = 0  # of the last line read

    def error(self, cause: str, line: int | None = None) -> InputError:
        """Return an error to raise, which names the file and `line`, by default the last line read."""
        return InputError(f"{self.path}, line {line or max(self.number, 1)}: {cause}")

    def next_fields(self) -> list[str] | None:
        """Return the fields of the next line that is neither blank nor a comment, or None at the file's end."""
        while self.position < len(self.data):
            end = self.data.find(b"\n", self.position)
            if end < 0:
                end = len(self.data)
            self.number += 1
            if end - self.position > _MAX_LINE_BYTES:
                raise self.error(f"the line is longer than {_MAX_LINE_BYTES:,} bytes")
            fields = self.data[self.position : end].split()
            self.position = end + 1
            if fields and not fields[0].startswith(b"#"):
                return [field.decode(errors="replace") for field in fields]
        return None

    def record(self, keyword: str, *types: type) -> list[Any]:
        """Return the values on the next line, one of each of `types`. Errors name the section `keyword`."""
        fields = self.next_fields()
        if fields is None:
            raise self.error(f"the file ends inside {keyword}")
        if len(fields) != len(types):
            raise self.error(f"{keyword} expects {len(types)} value(s) here, found {' '.join(fields)[:60]!r}")
        for field, kind in zip(fields, types, strict=True):
            if kind is int and not _INTEGER.fullmatch(field):
                raise self.error(f"{keyword} expects an integer, found {field[:40]!r}")
            if kind is float and not (_REAL.fullmatch(field) and math.isfinite(float(field))):
                raise self.error(f"{keyword} expects a finite number, found {field[:40]!r}")
        return [kind(field) for field, kind in zip(fields, types, strict=True)]

    def table(self, keyword: str, *types: type, count: int | None = None) -> tuple[list[Any], Sequence[int]]:
        """Read `count` lines that each hold one value of each of `types`.

        If `count` is not given, the next line states it. Returns one array per column, and the line numbers.
        """
        if count is None:
            (count,) = self.record(keyword, int)
        # A line takes at least two bytes, though the file's last one may lack its line end.
        bytes_left = len(self.data) - self.position
        if not 0 <= 2 * count <= bytes_left + 1:
            raise self.error(f"{keyword} announces {count:,} lines, which the rest of the file cannot hold")
        if count >= _MIN_BULK_LINES:
            first_line = self.number + 1
            columns = self._parse_in_bulk(count, types)
            if columns is not None:
                return columns, range(first_line, first_line + count)

        records = []
        line_numbers = []
        for _ in range(count):
            records.append(self.record(keyword, *types))
            line_numbers.append(self.number)
        columns = []
        for index, kind in enumerate(types):
            dtype = object if kind is str else kind
            columns.append(np.array([record[index] for record in records], dtype))
        return columns, line_numbers

    def _parse_in_bulk(self, count: int, types: Sequence[type]) -> list[Any] | None:
        """Parse `count` lines with polars, if they hold only valid fields with single spaces between them.

        Otherwise return None and leave the cursor in place, so that the caller can read line by line.
        """
        dtypes = {int: np.int32, float: np.float64, str: object}
        columns: list[Any] = [np.empty(count, dtypes[kind]) for kind in types]
        position = self.position
        done = 0
        while done < count:
            piece, line_count = self._piece(position, count - done)
            parsed = _parse_piece(piece, line_count, types)
            if parsed is None:
                return None
            for column, values in zip(columns, parsed, strict=True):
                column[done : done + line_count] = values
            position += len(piece)
            done += line_count
        self.position = position
        self.number += count
        return columns

    def _piece(self, start: int, most_lines: int) -> tuple[bytes, int]:
        """Whole lines from `start` on, and how many they are. At the file's end, there are no lines."""
        line_end = self.data.find(b"\n", start + _PIECE_BYTES)
        piece = self.data[start : line_end + 1] if line_end >= 0 else self.data[start:]
        is_line_end = np.frombuffer(piece, np.uint8) == ord("\n")
        line_count = int(np.count_nonzero(is_line_end))
        if line_count >= most_lines:
            last_line_end = np.flatnonzero(is_line_end)[most_lines - 1]
            return piece[: last_line_end + 1], most_lines
        if piece and not piece.endswith(b"\n"):  # the file's last line
            line_count += 1
        return piece, line_count


def _parse_piece(piece: bytes, line_count: int, types: Sequence[type]) -> list[Any] | None:
    """One array for each of `types`, or None unless every line is valid fields with single spaces between."""
    pl = polars()
    line_ends = line_count if piece.endswith(b"\n") else line_count - 1
    spaces = np.count_nonzero(np.frombuffer(piece, np.uint8) <= ord(" ")) - line_ends  # and control bytes
    if not piece or spaces != line_count * (len(types) - 1) or b"#" in piece:
        return None
    if not piece[:1].isascii():  # polars would pass over a byte order mark at the start of a piece
        return None
    dtypes = {int: pl.Int32, float: pl.Float64, str: pl.String}
    schema = {f"column_{i}": dtypes[kind] for i, kind in enumerate(types)}
    try:
        frame = pl.read_csv(piece, has_header=False, separator=" ", quote_char=None, schema=schema)
    except pl.exceptions.PolarsError:
        return None
    if frame.height != line_count or any(column.has_nulls() for column in frame):
        return None
    columns = [column.to_numpy() for column in frame]
    return columns if np.isfinite(columns[-1]).all() else None
