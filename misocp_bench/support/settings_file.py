"""Reads TOML files into pydantic models, with errors that name the file and the key."""

import difflib
import tomllib
from datetime import date, time
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError

from misocp_bench.support.errors import InputError
from misocp_bench.support.files import read_text
from misocp_bench.support.records import check_version


class Strict(BaseModel):
    """The base of settings models: immutable, with no unknown keys, type coercion, infinities or NaN."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, frozen=True)


Model = TypeVar("Model", bound=Strict)


def read_toml(path: Path, newest_version: int) -> dict[str, Any]:
    """Return a TOML file's table without its `version` key.

    Raises InputError if the file is not TOML, or its version is above `newest_version`.
    """
    text = read_text(path)
    try:
        table = tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: not valid TOML: it is nested too deeply") from None
    except ValueError as error:
        hint = ""
        if any(mark in text for mark in "“”‘’\xa0−"):
            hint = "; the file has curly quotes, no-break spaces or long dashes where TOML needs plain ones"
        raise InputError(f"{path}: not valid TOML: {error}{hint}") from None
    check_version(table.pop("version", 1), newest_version, path)
    return table


def validated(model: type[Model], table: dict[str, Any], where: str) -> Model:
    """Return `table` as an instance of `model`, or raise an InputError that starts with `where`."""
    try:
        return model.model_validate(table)
    except ValidationError as failure:
        errors = failure.errors()
    # A misspelt key is reported both as unknown and as missing. "Unknown" helps more, so it goes first.
    unknown_keys = [error for error in errors if error["type"] == "extra_forbidden"]
    error = (unknown_keys or errors)[0]
    key = str(error["loc"][0]) if error["loc"] else ""
    cause = error["msg"].removeprefix("Value error, ")
    if error["type"] == "extra_forbidden":
        close = difflib.get_close_matches(key.lower(), model.model_fields, n=1)
        advice = f"did you mean {close[0]!r}?" if close else f"the keys are {', '.join(model.model_fields)}"
        cause = f"unknown key {key!r}; {advice}"
    elif error["type"] == "missing":
        cause = f"the key {key!r} is missing"
    elif key:
        value = table.get(key, error["input"])  # a model may have worked the key out from others
        written = value.isoformat() if isinstance(value, date | time) else repr(value)
        cause = f"{key} = {written[:60]}: {cause[0].lower()}{cause[1:]}"
    raise InputError(f"{where}: {cause}")
