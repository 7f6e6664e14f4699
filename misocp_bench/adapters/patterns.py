"""A profile's patterns, which take a program's claims from what it prints."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from misocp_bench.adapters.answer import Status
from misocp_bench.support.errors import InputError

_VALUES = ("objective", "bound", "root_bound", "nodes", "version")
_COLOUR = re.compile(r"\x1b\[[\d;]*m")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_LINE_END = re.compile(r"\r+\n?")  # a progress line that overwrites the last one ends in CR alone
_NO_VALUE = ("", "-", "--", "na", "n/a", "none")


def checked_patterns(patterns: dict[str, str]) -> dict[str, str]:
    """The patterns as they are. Raises ValueError for an unknown key or an unusable expression."""
    for key, pattern in patterns.items():
        if key not in (*_VALUES, *Status):
            raise ValueError(f"{key!r} is none of {', '.join(_VALUES)}, and no status ({', '.join(Status)})")
        try:
            compiled = re.compile(pattern, re.MULTILINE)
        except re.error as error:
            raise ValueError(f"the pattern for {key} is no regular expression: {error}") from None
        if key in _VALUES and compiled.groups != 1:
            raise ValueError(f"the pattern for {key} needs exactly one group, (…), around the value")
        if compiled.search(""):
            raise ValueError(f"the pattern for {key} matches an empty output")
    return patterns


class Printed(NamedTuple):
    """A number in the output, which stands for any that rounds to it."""

    value: float
    rounding: float  # half a unit of its last decimal; a whole number is taken as it is


@dataclass(frozen=True)
class Output:
    """What the patterns found. Of a pattern's matches, the last counts."""

    status: str = ""
    native_status: str = ""
    version: str = ""
    numbers: Mapping[str, Printed] = field(default_factory=dict)


def read_output(patterns: Mapping[str, str], log: bytes) -> Output:
    """The status, the version and the numbers that the patterns find in a solver's log."""
    if not patterns:
        return Output()
    text = _COLOUR.sub("", log.decode(errors="replace"))
    text = _LINE_END.sub("\n", text)
    last_matches = {}
    for key, pattern in patterns.items():
        for match in re.finditer(pattern, text, re.MULTILINE):
            last_matches[key] = match
    values = {
        key: (last_matches[key][1] or "").strip().rstrip(",;") for key in _VALUES if key in last_matches
    }
    version = values.pop("version", "")
    numbers = {key: _printed(key, value) for key, value in values.items() if value.lower() not in _NO_VALUE}
    statuses = {key: match for key, match in last_matches.items() if key not in _VALUES}
    if not statuses:
        return Output(version=version, numbers=numbers)
    # Of two that end together the longer wins: "infeasible or unbounded" over "unbounded".
    status = max(statuses, key=lambda key: (statuses[key].end(), -statuses[key].start()))
    return Output(status, statuses[status][0], version, numbers)


def _printed(key: str, text: str) -> Printed:
    if key != "nodes" and _THOUSANDS_OR_DECIMALS.fullmatch(text):
        raise InputError(
            f"the profile's pattern for {key} found {text!r}, which is ambiguous: the comma may mark "
            'thousands or decimals. Let the solver print plain numbers, as with LC_ALL = "C" under [environment]'
        )
    try:
        number = Decimal(text.replace(",", "") if _THOUSANDS.fullmatch(text) else text)
        half_unit = Decimal(5).scaleb(int(number.as_tuple().exponent) - 1) if "." in text else 0
        return Printed(float(number), float(half_unit))
    except (ArithmeticError, ValueError):
        raise InputError(f"the profile's pattern for {key} found {text[:40]!r}, which is no number") from None
