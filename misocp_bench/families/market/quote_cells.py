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
_EITHER_WAY = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,025 may mean 1025 or 1.025
_CURRENCIES = "$€£ "
_SYMBOL = re.compile(r"(.{1,12}?) *(\d\d)(\d\d)(\d\d)([cp])(\d{8})", re.ASCII)
_TICKER = re.compile(r"[$^.]?([a-z]{1,6}(?:[./-][a-z])?)", re.ASCII)  # such as SPY, ^SPX or BRK.B
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_WEEKDAY = r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_TIME = r"(?:[ t]\d\d?:\d\d.*)?"
_MONTH = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_DAY = r"(?P<day>\d\d?)"
_YEAR = r"(?P<year>\d{4}|\d\d)"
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
    """Return a cell in lower case, without invisible characters, surrounding spaces or quotation marks."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKC", text) if unicodedata.category(c) != "Cf")
    return text.replace("−", "-").strip().strip("'\"").strip().lower()


def is_absent(cell: str) -> bool:
    """Return whether a cell holds no price: it is empty, or has only dashes and currency signs."""
    return not cell.strip(_CURRENCIES + "-–—")


def ticker(cell: str) -> str:
    """Return the short name of an index or a share, in capitals, or "" if the cell holds none."""
    match = _TICKER.fullmatch(cell)
    return match[1].upper() if match and cell not in TYPES else ""


def _date_parts(cell: str) -> dict[str, str]:
    for form in _DATES:
        if match := form.fullmatch(cell):
            return match.groupdict()
    return {}


def is_date(cell: str) -> bool:
    """Return whether a cell is written as a date."""
    return bool(_date_parts(cell))


def _date(written: str, year: str, month: str, day: str) -> date:
    try:
        number = _MONTHS.index(month) + 1 if month in _MONTHS else int(month)
        century = 2000 if len(year) == 2 else 0
        return date(century + int(year), number, int(day))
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
        """Return the symbol in a cell, or None if it holds none."""
        match = _SYMBOL.fullmatch(cell)
        if not match:
            return None
        root, year, month, day, letter, strike = match.groups()
        return cls(root.upper(), _date(cell, year, month, day), TYPES[letter], int(strike) / 1000)


@dataclass(frozen=True)
class Spelling:
    """How one file writes numbers and dates. A field is None if the file's cells do not settle it."""

    decimal: str | None
    day_first: bool | None

    @classmethod
    def of(cls, cells: list[str], delimiter: str) -> Self:
        """Infer the spelling from those of the cells that can be read in only one way."""
        dates = [parts for parts in map(_date_parts, cells) if "first" in parts]
        orders = {key == "first" for parts in dates for key in ("first", "second") if int(parts[key]) > 12}
        plain = [c for c in cells if not _EITHER_WAY.fullmatch(c.strip(_CURRENCIES)) and not is_date(c)]
        marks = {mark for cell in plain for mark in re.findall("[.,]", cell)[-1:]}  # the last of each cell
        if delimiter == "," and not marks:
            marks = {"."}
        decimal = marks.pop() if len(marks) == 1 else None
        day_first = orders.pop() if len(orders) == 1 else None
        return cls(decimal, day_first)

    def day(self, written: str) -> date:
        """Return the date in a cell. Raises ValueError if it is ambiguous or does not exist."""
        parts = _date_parts(written)
        if "first" not in parts:
            return _date(written, parts["year"], parts["month"], parts["day"])
        if self.day_first is None and int(parts["first"]) != int(parts["second"]):
            raise ValueError(f"the date {written!r} can be read two ways; write it as year-month-day")
        month, day = ("second", "first") if self.day_first else ("first", "second")
        return _date(written, parts["year"], parts[month], parts[day])

    def number(self, column: str, written: str) -> float:
        """Return the number in a cell. Raises ValueError, naming the column, if it is ambiguous or unusable."""
        if not written:
            raise ValueError(f"{column} is empty")
        text = re.sub(r"(?<=\d)[ '’](?=\d{3}(?!\d))", "", written.strip(_CURRENCIES))
        if self.decimal is None and _EITHER_WAY.fullmatch(text):
            raise ValueError(f"{column} {written!r} can be read two ways; write it without a thousands mark")
        mark = self.decimal or ("," if text.rfind(",") > text.rfind(".") else ".")
        grouping = "," if mark == "." else "."
        if re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{grouping}]\d{{3}})+([{mark}]\d*)?", text):
            text = text.replace(grouping, "")
        plain = text.replace(mark, ".")
        if grouping in text or not _PLAIN.fullmatch(plain):
            raise ValueError(f"{column} {written[:40]!r} is not a number")
        value = float(plain)
        if not math.isfinite(value) or (value < 0 and column != "maturity"):
            raise ValueError(f"{column} {written[:40]!r} must be finite and not negative")
        return value

    def whole_number(self, column: str, written: str) -> int:
        """As `number`, but a fraction is refused too."""
        value = self.number(column, written)
        if not value.is_integer():
            raise ValueError(f"{column} {written!r} is not a whole number")
        return int(value)
