"""Reads option quotes from tables, as people save them and as sites offer them for download."""

import statistics
import warnings
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from pathlib import Path

from misocp_bench.families.market.model import Option, Quote
from misocp_bench.families.market.quote_cells import TYPES, Spelling, Symbol, is_absent, is_date, ticker
from misocp_bench.families.market.quote_table import read_table
from misocp_bench.support.errors import InputError

MAX_QUOTES = 1000
_NUMERIC = ("strike", "maturity", "bid", "ask")
_LINES_NAMED = 30  # in a warning, for each cause
_SERIAL_ZERO = date(1899, 12, 30)  # a spreadsheet stores a date as the days since this one
_SERIALS = range(36_526, 73_051)  # the years 2000 to 2099, counted in that way
_STRIKE_ROUNDING = 0.0051  # a table shows cents, and a symbol tenths of them
_EXPIRY_SLACK = timedelta(2)  # some symbols name the Saturday after the last day of trading
_MOST_STRIKE_FACTOR = 20  # between the spot and a file's median strike

Row = dict[str, str]


@dataclass
class Chain:
    """The options of some files, by number.

    An option's number is that in the column `option`, or else its position. A row that cannot be used
    keeps its number, so that the others do not shift.
    """

    listed: dict[int, Option] = field(default_factory=dict)
    quotes: dict[int, Quote] = field(default_factory=dict)
    left_out: dict[int, str] = field(default_factory=dict)  # why the others are no quotes
    underlyings: dict[str, set[str]] = field(default_factory=dict)  # the names that each column gives
    median_strikes: dict[Path, float] = field(default_factory=dict)  # of each file's quotes

    def check_units(self, spot: float) -> None:
        """Raise ValueError if a file's strikes are too far from `spot` to be in the same unit."""
        for path, strike in self.median_strikes.items():
            if not spot / _MOST_STRIKE_FACTOR <= strike <= spot * _MOST_STRIKE_FACTOR:
                raise ValueError(
                    f"the median strike in {path} is {strike:.10g}, which is {strike / spot:.4g} times "
                    f"spot = {spot:g}. Strikes and spot need the same unit; some sources give 1000 times the strike"
                )


def read_quotes(paths: Sequence[Path], quote_date: date | None = None) -> Chain:
    """Return the options in the files. An expiry that is a date becomes the calendar days from `quote_date`.

    Rows that cannot be used are left out with a warning. A row that cannot be read raises InputError.
    """
    chain = Chain()
    for path in paths:
        _add_file(chain, path, quote_date)
    for names in chain.underlyings.values():
        _check_one_underlying(paths, sorted(names))
    return chain


def _check_one_underlying(paths: Sequence[Path], names: list[str]) -> None:
    """Names that extend the first, such as SPX and SPXW, are usually of one index, and get only a warning."""
    files = ", ".join(map(str, paths))
    listed = ", ".join(names[:5])
    if not all(name.startswith(names[0]) for name in names):
        raise InputError(f"{files}: the quotes are on different underlyings ({listed}); keep the rows of one")
    if len(names) > 1:
        warnings.warn(f"{files}: the names {listed} are read as those of one index", stacklevel=1)


def _add_file(chain: Chain, path: Path, quote_date: date | None) -> None:
    table = read_table(path)
    before = len(chain.quotes)
    if not table.rows:
        raise InputError(f"{path}: no quotes below the header")
    spelling = Spelling.of([row.get(name, "") for _, row in table.rows for name in _NUMERIC], table.delimiter)
    unusable: dict[str, list[int]] = defaultdict(list)  # the numbers of lines, by cause
    if table.remarks:
        unusable["not a quote"] = table.remarks
    for line, row in table.rows:
        try:
            number = len(chain.listed) + 1
            if "option" in row:
                number = spelling.whole_number("option", row["option"])
            if number in chain.listed:
                raise ValueError(f"option {number} is there twice")
            symbol = Symbol.read(row.get("symbol", ""))
            option = _option(row, symbol, spelling, quote_date)
            chain.listed[number] = option
            bid = _price(row, "bid", spelling)
            ask = _price(row, "ask", spelling)
        except ValueError as error:
            raise InputError(f"{path}, row {line}: {error}") from None
        for column in ("symbol", "underlying"):
            name = symbol.root if symbol and column == "symbol" else ticker(row.get(column, ""))
            if name:
                chain.underlyings.setdefault(column, set()).add(name)
        if cause := _why_unusable(option, bid, ask):
            chain.left_out[number] = cause
            unusable[cause].append(line)
        else:
            chain.quotes[number] = Quote(option.type, option.strike, option.maturity, bid, ask)
    if len(chain.quotes) > MAX_QUOTES:
        count = f"{len(chain.quotes):,} quotes"
        if before:
            count += " with the files before it"
        raise InputError(f"{path}: {count}, over the limit of {MAX_QUOTES:,}; keep fewer expiries or strikes")
    left_out = "; ".join(f"{_lines(lines)} ({cause})" for cause, lines in unusable.items())
    if len(chain.quotes) == before:
        raise InputError(f"{path}: no quote can be used: {left_out}")
    own_quotes = list(chain.quotes.values())[before:]
    chain.median_strikes[path] = statistics.median(quote.strike for quote in own_quotes)
    if left_out:
        warnings.warn(f"{path}: left out {left_out}", stacklevel=1)


def _price(row: Row, column: str, spelling: Spelling) -> float:
    return 0.0 if is_absent(row[column]) else spelling.number(column, row[column])


def _option(row: Row, symbol: Symbol | None, spelling: Spelling, quote_date: date | None) -> Option:
    if symbol is None and not {"type", "strike", "maturity"} <= row.keys():
        raise ValueError(
            f"{row['symbol'][:40]!r} is no contract symbol such as XYZ270319C00700000; "
            "without one, a table needs the columns type, strike and maturity"
        )
    if "type" in row and row["type"] not in TYPES:
        raise ValueError(f"type {row['type'][:40]!r} is not call, put, C or P")
    if symbol:
        _check_against_symbol(row, symbol, spelling)
    if symbol is None or {"type", "strike", "maturity"} <= row.keys():
        kind, strike = TYPES[row["type"]], spelling.number("strike", row["strike"])
    else:
        kind, strike = symbol.type, symbol.strike
    if strike == 0:
        raise ValueError("strike must be above 0")
    if symbol and "maturity" not in row:
        expiry = symbol.expiry
    elif is_date(row["maturity"]):
        expiry = spelling.day(row["maturity"])
    else:
        days = spelling.whole_number("maturity", row["maturity"])
        if days not in _SERIALS or quote_date is None:
            return Option(kind, strike, days)
        expiry = _SERIAL_ZERO + timedelta(days)
    if quote_date is None:
        raise ValueError(f"the expiry is a date, {expiry}, so the case needs the key quote_date = YYYY-MM-DD")
    return Option(kind, strike, (expiry - quote_date).days)


def _check_against_symbol(row: Row, symbol: Symbol, spelling: Spelling) -> None:
    """Refuse a row whose type, strike or date of expiry is not that of its own symbol."""
    kind = TYPES[row.get("type", symbol.type)]
    strike = spelling.number("strike", row["strike"]) if "strike" in row else symbol.strike
    if kind != symbol.type or abs(strike - symbol.strike) > _STRIKE_ROUNDING:
        raise ValueError(
            f"the symbol is of a {symbol.type} with the strike {symbol.strike:.10g}, "
            f"but the row is of a {kind} with the strike {strike:.10g}"
        )
    if is_date(row.get("maturity", "")):
        expiry = spelling.day(row["maturity"])
        if abs(expiry - symbol.expiry) > _EXPIRY_SLACK:
            raise ValueError(f"the symbol expires on {symbol.expiry}, but the row on {expiry}")


def _why_unusable(option: Option, bid: float, ask: float) -> str:
    if option.maturity <= 0:
        return "expired"
    if ask == 0:
        return "no ask"
    return "bid above ask" if bid > ask else ""


def _lines(lines: list[int]) -> str:
    lines = list(dict.fromkeys(lines))
    more = f" and {len(lines) - _LINES_NAMED:,} more" if len(lines) > _LINES_NAMED else ""
    noun = "lines" if len(lines) > 1 else "line"
    return f"{noun} {', '.join(map(str, lines[:_LINES_NAMED]))}{more}"
