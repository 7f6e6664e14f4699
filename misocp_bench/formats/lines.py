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
_SCAN_BYTES = 2**18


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
        pl = polars()
        end, spaces = self._scan_lines(count)
        if spaces != count * (len(types) - 1) or self.data.find(b"#", self.position, end) >= 0:
            return None
        dtypes = {int: pl.Int32, float: pl.Float64, str: pl.String}
        schema = {f"column_{i}": dtypes[kind] for i, kind in enumerate(types)}
        try:
            frame = pl.read_csv(
                self.data[self.position : end],
                has_header=False,
                separator=" ",
                quote_char=None,
                schema=schema,
            )
        except pl.exceptions.PolarsError:
            return None
        if frame.height != count or any(column.has_nulls() for column in frame):
            return None
        columns = [column.to_numpy() for column in frame]
        if not np.isfinite(columns[-1]).all():
            return None
        self.position = end
        self.number += count
        return columns

    def _scan_lines(self, count: int) -> tuple[int, int]:
        """Where the next `count` lines end, and how many spaces and control bytes they hold besides line ends."""
        characters = np.frombuffer(self.data, np.uint8)
        end = self.position
        lines_left = count
        separators = 0
        while lines_left and end < len(characters):
            piece = characters[end : end + _SCAN_BYTES]
            is_line_end = piece == ord("\n")
            line_ends = int(np.count_nonzero(is_line_end))
            if line_ends >= lines_left:
                last_line_end = np.flatnonzero(is_line_end)[lines_left - 1]
                piece = piece[: last_line_end + 1]
                line_ends = lines_left
            separators += int(np.count_nonzero(piece <= ord(" "))) - line_ends
            end += len(piece)
            lines_left -= line_ends
        return end, separators
