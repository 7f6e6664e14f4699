"""Flat dataclasses as CSV rows. Text stays text in a spreadsheet, and floats keep their bits."""

import csv
import dataclasses
import io
import re
import typing
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from misocp_bench.support.errors import InputError
from misocp_bench.support.files import read_text, write_atomically

Record = TypeVar("Record")
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")
_MAX_TABLE_BYTES = 2**30


def cell(value: object) -> str:
    """Return a value as the text of a CSV cell.

    An apostrophe goes before text that a spreadsheet would run as a formula.
    """
    if value is None:
        return ""
    if isinstance(value, bool):
        return "true" if value else "false"
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value
    return str(value)


def csv_lines(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """Return rows of values as CSV text, with each value spelt by `cell`."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(cell, row) for row in rows)
    return text.getvalue()


def columns(kind: Any) -> list[str]:
    """Return the field names of a dataclass, or of an instance of one, in order."""
    return [field.name for field in dataclasses.fields(kind)]


def write_records(path: Path, kind: type[Record], records: Sequence[Record]) -> None:
    """Write a CSV file atomically: the field names of the dataclass `kind`, then one row per record."""
    names = columns(kind)
    rows = [[getattr(record, name) for name in names] for record in records]
    write_atomically(path, csv_lines([names, *rows]))


def append_records(path: Path, records: Sequence[Any]) -> None:
    """Append one row per record to a CSV file, in one write, so that a crash can cut only the last row."""
    rows = csv_lines([getattr(record, name) for name in columns(record)] for record in records)
    try:
        with path.open("ab") as file:
            file.write(rows.encode(errors="replace"))
    except OSError as error:
        raise InputError(f"{path}: cannot write it ({error.strerror})") from None


def read_records(
    path: Path,
    kind: type[Record],
    version: int,
    appended: bool = False,
    added: Mapping[int, Sequence[str]] | None = None,
) -> list[Record]:
    """Return the rows of a CSV file as instances of the dataclass `kind`. Raises InputError on a fault.

    The file is one that `write_records` wrote, and a spreadsheet may have saved it since.
    `version` is the newest `format_version` that a row may have.
    `appended` says that the file grows by `append_records`, so a last row that was cut short is skipped.
    `added` maps a version to the columns that it introduced, which rows of earlier versions may lack.
    """
    header, rows = _read_table(path, appended)
    parsers = _column_parsers(typing.cast(Any, kind))
    hints = typing.get_type_hints(kind)
    float_columns = [name for name, hint in hints.items() if hint in (float, float | None)]
    float_text = "".join(row.get(name, "") for _, row in rows for name in float_columns)
    # If the file has points too, a comma may group thousands. Such a cell is then refused.
    if "," in float_text and "." not in float_text:
        parsers = parsers | {name: _with_decimal_comma(parsers[name]) for name in float_columns}

    @cache
    def check_columns(row_version: int) -> None:
        check_version(row_version, version, path)
        added_later: set[str] = set()
        for since, names in (added or {}).items():
            if since > row_version:
                added_later.update(names)
        missing = [name for name in parsers if name not in header and name not in added_later]
        if missing:
            listed = ", ".join(missing[:5])
            if len(missing) > 5:
                listed += f" and {len(missing) - 5} more"
            raise InputError(
                f"{path}: the first line lacks the column {listed} of format version {row_version}"
            )

    if "format_version" not in header or not rows:
        check_columns(1)
    known_columns = [name for name in header if name in parsers]
    records = []
    for line, row in rows:
        try:
            check_columns(_parse_cell("format_version", _parse_whole_number, row["format_version"]))
            values = {name: _parse_cell(name, parsers[name], row[name]) for name in known_columns}
            records.append(kind(**values))
        except InputError:
            raise
        except ValueError as error:
            raise InputError(f"{path}, line {line}: {error}") from None
    return records


def _read_table(path: Path, appended: bool) -> tuple[list[str], list[tuple[int, dict[str, str]]]]:
    """The column names, and each row that is not blank with the number of its line."""
    text = re.sub(r'\A"?sep=.*', "", read_text(path, _MAX_TABLE_BYTES))  # Excel's hint at the delimiter
    first_line = text.lstrip("\n").partition("\n")[0]
    delimiter = max(",;\t|", key=first_line.count)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    try:
        lines = [(reader.line_num, cells) for cells in reader if "".join(cells).strip()]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: {error}") from None
    if not lines:
        raise InputError(f"{path}: the file is empty")
    _, header_cells = lines.pop(0)
    header = [name.strip().lower() for name in header_cells]
    repeated = [name for name, count in Counter(header).items() if name and count > 1]
    if repeated:
        raise InputError(f"{path}: the first line has the column {repeated[0][:40]} twice")
    if "format_version" in header:
        if appended and lines and not text.endswith("\n"):
            # The version is written last, so a row that ends before it was cut short.
            _, last_cells = lines[-1]
            from_version_on = last_cells[header.index("format_version") :]
            if not any(from_version_on):
                lines.pop()
        for line, cells in lines:
            if len(cells) != len(header):
                raise InputError(f"{path}, line {line}: the row does not have one cell per column")
    return header, [(line, dict(zip(header, cells, strict=False))) for line, cells in lines]


def _with_decimal_comma(parser: Callable[[str], Any]) -> Callable[[str], Any]:
    return lambda text: parser(text.replace(",", "."))


def check_version(found: object, newest: int, path: Path) -> None:
    """Raise InputError unless `found`, the format version stated in `path`, is an integer from 1 to `newest`."""
    if type(found) is not int or found < 1:
        raise InputError(f"{path}: the version must be a whole number from 1, without quotes, not {found!r}")
    if found > newest:
        raise InputError(f"{path}: format version {found!r}, but this release reads up to {newest}; upgrade")


def _parse_cell(column: str, parser: Callable[[str], Any], text: str) -> Any:
    try:
        return parser(text)
    except (ValueError, KeyError):
        is_number_with_comma = re.fullmatch(r"[-\d.]+,[\d.,eE+-]+", text)
        hint = "; write every number with a decimal point" if is_number_with_comma else ""
        raise ValueError(f"column {column} cannot hold {text[:40]!r}{hint}") from None


@cache
def _column_parsers(kind: Any) -> dict[str, Callable[[str], Any]]:
    return {name: _parser_for(hint) for name, hint in typing.get_type_hints(kind).items()}


def _parser_for(hint: Any) -> Callable[[str], Any]:
    """The function that turns a cell into a value of the type `hint`. An optional type reads a blank as None."""
    if type(None) in typing.get_args(hint):
        inner = _parser_for(typing.get_args(hint)[0])
        return lambda text: inner(text) if text.strip() else None
    if hint is bool:
        return lambda text: {"true": True, "false": False}[text.strip().lower()]
    if hint is str:
        return lambda text: text.removeprefix("'")
    return _parse_whole_number if hint is int else hint


def _parse_whole_number(text: str) -> int:
    """Also accepts 3.0, which pandas writes for 3 in a column that has an empty cell."""
    return int(re.sub(r"[.,]0$", "", text.strip()))
