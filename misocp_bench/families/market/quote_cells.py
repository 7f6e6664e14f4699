"""The cells of a table of quotes: numbers, dates and contract symbols, as people and programs spell them."""

import math
import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from typing import Self

from misocp_bench.families.market.model import OptionType

TYPES: dict[str, OptionType] = {"call": "call", "c": "call", "put": "put", "p": "put"}
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,025 is a thousand and more, or about one
_CURRENCIES = "$€£ "
_SYMBOL = re.compile(r"(.{1,12}?) *(\d\d)(\d\d)(\d\d)([cp])(\d{8})", re.ASCII)
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY, _TIME = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?", r"(?:[ t]\d\d?:\d\d.*)?"
_MONTH, _DAY, _YEAR = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?", r"(?P<day>\d\d?)", r"(?P<year>\d{4}|\d\d)"
_DATES = [
    re.compile(_WEEKDAY + form + _TIME, re.ASCII)
    for form in (
        rf"(?P<year>\d{{4}})[-/.](?P<month>\d\d?)[-/.]{_DAY}",
        rf"{_MONTH} {_DAY},? {_YEAR}",
        rf"{_DAY}[- ]?{_MONTH}[- ]?{_YEAR}",
        rf"{_DAY}\.(?P<month>\d\d?)\.{_YEAR}",
        rf"(?P<first>\d\d?)(?:/|-(?=\d+-\d{{4}}))(?P<second>\d\d?)[-/]{_YEAR}",  # day and month in either order
        r"(?P<year>20\d\d)(?P<month>\d\d)(?P<day>\d\d)",
    )
]


def clean(text: str) -> str:
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return text.replace("−", "-").strip().strip("'\"").strip().lower()


def is_absent(cell: str) -> bool:
    return not cell.strip(_CURRENCIES + "-–—")


def _date_parts(cell: str) -> dict[str, str]:
    return next((match.groupdict() for form in _DATES if (match := form.fullmatch(cell))), {})


def is_date(cell: str) -> bool:
    return bool(_date_parts(cell))


def _date(written: str, year: str, month: str, day: str) -> date:
    try:
        number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
        return date(int(year) + 2000 * (len(year) == 2), number, int(day))
    except ValueError:
        raise ValueError(f"{written!r} holds no real date") from None


@dataclass(frozen=True)
class Symbol:
    """A contract's name in the US: a root, the expiry as YYMMDD, C or P, and 1000 times the strike."""

    root: str
    expiry: date
    type: OptionType
    strike: float

    @classmethod
    def read(cls, cell: str) -> Self | None:
        if not (match := _SYMBOL.fullmatch(cell)):
            return None
        root, year, month, day, letter, strike = match.groups()
        return cls(root.upper(), _date(cell, year, month, day), TYPES[letter], int(strike) / 1000)


@dataclass(frozen=True)
class Spelling:
    """How one file writes numbers and dates. Each is None where its plain cases do not settle it."""

    decimal: str | None
    day_first: bool | None

    @classmethod
    def of(cls, cells: list[str], delimiter: str) -> Self:
        dates = [parts for parts in map(_date_parts, cells) if "first" in parts]
        orders = {key == "first" for parts in dates for key in ("first", "second") if int(parts[key]) > 12}
        plain = [c for c in cells if not _EITHER_WAY.fullmatch(c.strip(_CURRENCIES)) and not is_date(c)]
        marks = {found[-1] for cell in plain if (found := re.findall("[.,]", cell))}
        if delimiter == "," and not marks:
            marks = {"."}
        return cls(marks.pop() if len(marks) == 1 else None, orders.pop() if len(orders) == 1 else None)

    def day(self, written: str) -> date:
        parts = _date_parts(written)
        if "first" not in parts:
            return _date(written, parts["year"], parts["month"], parts["day"])
        if self.day_first is None and int(parts["first"]) != int(parts["second"]):
            raise ValueError(f"the date {written!r} can be read two ways; write it as year-month-day")
        month, day = ("second", "first") if self.day_first else ("first", "second")
        return _date(written, parts["year"], parts[month], parts[day])

    def number(self, column: str, written: str) -> float:
        if not written:
            raise ValueError(f"{column} is empty")
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", written.strip(_CURRENCIES))
        if self.decimal is None and _EITHER_WAY.fullmatch(text):
            raise ValueError(f"{column} {written!r} can be read two ways; write it without a thousands mark")
        mark = self.decimal or ("," if text.rfind(",") > text.rfind(".") else ".")
        grouping = "," if mark == "." else "."
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", text):
            text = text.replace(grouping, "")
        if grouping in text or not _PLAIN.fullmatch(text := text.replace(mark, ".")):
            raise ValueError(f"{column} {written[:40]!r} is not a number")
        if not math.isfinite(value := float(text)) or (value < 0 and column != "maturity"):
            raise ValueError(f"{column} {written[:40]!r} must be finite and not negative")
        return value

    def whole_number(self, column: str, written: str) -> int:
        if not (value := self.number(column, written)).is_integer():
            raise ValueError(f"{column} {written!r} is not a whole number")
        return int(value)
