"""Finds the tables in a file of quotes, and cuts them into a row for each option."""

import csv
import io
import re
from dataclasses import dataclass, field
from pathlib import Path

from misocp_bench.families.market.quote_cells import clean
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import read_text

# The headings that each column may have, without spaces or punctuation. If a table has several, the first counts.
_HEADINGS = {
    "option": ("option",),
    "type": ("type", "optiontype", "callput", "putcall", "cpflag", "right"),
    "strike": ("strike", "strikeprice"),
    "maturity": ("maturity", "expiry", "expiration", "expirydate", "expirationdate", "expdate", "exdate"),
    "bid": ("bid", "bidprice", "bestbid"),
    "ask": ("ask", "askprice", "bestask", "bestoffer"),
    "symbol": ("contractsymbol", "contractname", "optionsymbol", "contract", "symbol", "calls", "puts"),
    "underlying": ("underlyingsymbol", "underlying", "ticker", "root"),
}
_REQUIRED = ("type", "strike", "maturity", "bid", "ask")
_IN_A_SYMBOL = ("type", "strike", "maturity")
_NAMES = ("symbol", "underlying")
_CAPTIONS = ("calls", "puts")

Line = tuple[int, list[str]]


@dataclass(frozen=True)
class _Side:
    """Where one option's cells are in a line. A line with a call and a put has two sides."""

    places: dict[str, int]
    fixed: dict[str, str] = field(default_factory=dict)

    @property
    def missing(self) -> list[str]:
        known = {*self.places, *self.fixed, *(_IN_A_SYMBOL if "symbol" in self.places else ())}
        return [column for column in _REQUIRED if column not in known]


@dataclass
class QuoteTable:
    """The rows of a file of quotes, one for each option, with their cells still as text."""

    delimiter: str
    rows: list[tuple[int, dict[str, str]]] = field(default_factory=list)  # the line, and cells by column
    remarks: list[int] = field(default_factory=list)  # lines of one cell, such as a footer


def read_table(path: Path) -> QuoteTable:
    """Return the rows under the file's first header, which is a line that names every required column."""
    text = read_text(path)
    missing = list(_REQUIRED)  # by the line that comes closest to being a header
    for delimiter in ",;\t| ":
        reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
        try:
            lines = [(reader.line_num, [clean(cell) for cell in cells]) for cells in reader]
        except csv.Error as error:
            raise InputError(f"{path}, row {reader.line_num}: {error}") from None
        for index, (_, cells) in enumerate(lines):
            missing = min(missing, _missing(cells), key=len)
            if not missing:
                return _under_headers(path, lines[index:], QuoteTable(delimiter))
    raise InputError(
        f"{path}: no header row with the columns {', '.join(_REQUIRED)} (missing: {', '.join(missing)})"
    )


def _letters(heading: str) -> str:
    return re.sub(r"[\s_/.-]", "", heading)


def _places(header: list[str], among: range) -> dict[str, int]:
    # A heading that is spelt exactly wins, and then the first.
    place = {_letters(header[i]): i for i in reversed(among)} | {header[i]: i for i in reversed(among)}
    found = {column: [place[h] for h in headings if h in place] for column, headings in _HEADINGS.items()}
    return {column: places[0] for column, places in found.items() if places}


def _sides(header: list[str]) -> list[_Side]:
    whole = _places(header, range(len(header)))
    if "strike" in whole and "type" not in whole and all(caption in header for caption in _CAPTIONS):
        halves = range(whole["strike"]), range(whole["strike"] + 1, len(header))
        shared = {column: whole[column] for column in ("strike", "maturity") if column in whole}
        sides = [
            _Side(shared | _places(header, half), {"type": caption.removesuffix("s")})
            for half in halves
            for caption in _CAPTIONS
            if header.index(caption) in half
        ]
        if len({side.places["symbol"] for side in sides}) == 2:
            return sides
    return [_Side(whole)]


def _missing(header: list[str]) -> list[str]:
    return max((side.missing for side in _sides(header)), key=len)


def _under_headers(path: Path, lines: list[Line], table: QuoteTable) -> QuoteTable:
    header: list[str] = []
    sides: list[_Side] = []
    for line, cells in lines:
        filled = [cell for cell in cells if cell]
        if not filled or (header and cells[0].startswith("#")):
            continue
        if not _missing(cells):
            last_filled = max(i for i, name in enumerate(cells) if name)
            header = cells[: last_filled + 1]
            sides = _sides(cells)
            for name in (header[i] for side in sides for key, i in side.places.items() if key not in _NAMES):
                if header.count(name) > len(sides):
                    raise InputError(f"{path}, row {line}: the column {name} is there twice")
        elif filled[0] in _CAPTIONS and len(filled) <= 2:
            continue  # a caption, perhaps with a note or a date
        elif len(filled) == 1:
            table.remarks.append(line)
        elif any(cells[len(header) :]):
            raise InputError(
                f"{path}, row {line}: more cells than the header has columns; "
                "each column needs a heading, and a number with a comma needs quotes, or semicolons between the cells"
            )
        else:
            cells += [""] * len(header)
            for side in sides:
                table.rows.append((line, {name: cells[i] for name, i in side.places.items()} | side.fixed))
    return table
