"""The keys of a case of the paper's family, and the cases that they stand for."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from misocp_bench.families.frictionless.case import FrictionlessCase
from misocp_bench.families.keys import SuiteFolder, Whole, lower_case
from misocp_bench.families.market.model import Option
from misocp_bench.families.market.quotes import Chain, read_quotes
from misocp_bench.families.market.tree_case import Sharpe, TreeKeys
from misocp_bench.support.files import shipped

MAX_PAYOFFS = 300_000_000  # tree nodes times hedges


def _files(value: Any) -> Any:
    names = value if isinstance(value, list) else [value]
    if not names or not all(isinstance(name, str) for name in names):
        raise ValueError("must be a file's name, or a list of them")
    return value


def _date(value: Any) -> Any:
    if type(value) is not date:
        raise ValueError("must be a date such as 2026-12-21, with no quotation marks and no time")
    return value


def _quote_file(name: str, folder: SuiteFolder) -> Path:
    if name == "sp500":
        return shipped("instances") / "sp500_quotes.csv"
    return folder.path / name.replace("\\", "/")


class FrictionlessKeys(TreeKeys):
    """The keys of a FrictionlessCase in a suite file. `docs/instances.md` describes them."""

    alternatives = ({"sharpe"}, {"sharpe_over_critical"}), ({"option"}, {"type", "strike", "maturity"})

    sharpe: Sharpe | None = None
    sharpe_over_critical: Sharpe | None = None
    quotes: Annotated[str | list[str] | None, BeforeValidator(_files)] = None
    quote_date: Annotated[date | None, BeforeValidator(_date)] = None
    option: Annotated[Any, BeforeValidator(lower_case)] = None
    hedges: list[Whole] | None = None

    @model_validator(mode="after")
    def _one_level_and_one_claim(self) -> Self:
        if (self.sharpe is None) == (self.sharpe_over_critical is None):
            raise ValueError("give either sharpe or sharpe_over_critical")
        for key in ("option", "hedges"):
            if getattr(self, key) is not None and self.quotes is None:
                raise ValueError(f"{key} needs the key 'quotes'")
        if self.option is None:
            self.claim(", or option")
        elif self.option != "all" and type(self.option) is not int:
            raise ValueError(f'option = {self.option!r} must be the number of a quote, or "all"')
        elif given := [key for key in ("type", "strike", "maturity") if getattr(self, key) is not None]:
            raise ValueError(f"option and {given[0]} both say what the claim is; give one")
        return self

    @property
    def _file_names(self) -> list[str]:
        if isinstance(self.quotes, str):
            return [self.quotes]
        return self.quotes or []

    def _chain(self, folder: SuiteFolder) -> Chain:
        paths = tuple(_quote_file(name, folder) for name in self._file_names)
        return folder.read(read_quotes, paths, self.quote_date)

    def count(self, folder: SuiteFolder) -> int:
        return len(self._chain(folder).quotes) if self.option == "all" else 1

    def _check_numbers(self, chain: Chain, claims: list[int | None], hedges: list[int]) -> None:
        """Refuse numbers that name no usable quote. A claim needs no price, so its row may have been left out."""
        files = " and ".join(self._file_names)
        for key, numbers in (("option", claims), ("hedges", hedges)):
            if absent := [n for n in numbers if n is not None and n not in chain.listed]:
                raise ValueError(f"{key} names quote {absent[0]}, which is not in {files}")
        for number in hedges:
            if number in chain.left_out and number != self.option:
                raise ValueError(f"hedges names quote {number}, which is left out ({chain.left_out[number]})")
        for number in (n for n in (*hedges, *claims) if n is not None):
            maturity = chain.listed[number].maturity
            if maturity not in self.days[1:]:
                needed = sorted({0, *(quote.maturity for quote in chain.quotes.values())})
                raise ValueError(
                    f"option {number} of {files} has maturity {maturity}, which is not a trading day: "
                    f"days = {self.days}; all quotes together need {needed}, and hedges can choose fewer"
                )

    def _case_name(self, chain: Chain, number: int | None) -> str:
        if self.option != "all":
            return self.name
        width = max(2, len(str(max(chain.listed))))
        return f"{self.name}-{number:0{width}}"

    def cases(self, folder: SuiteFolder) -> Iterator[FrictionlessCase]:
        chain = self._chain(folder)
        chain.check_units(self.spot)
        quotes = chain.quotes
        hedges = list(quotes if self.hedges is None else dict.fromkeys(self.hedges))
        # None stands for a claim that is given by its type, strike and maturity.
        claims: list[int | None] = list(quotes) if self.option == "all" else [self.option]
        self._check_numbers(chain, claims, hedges)
        for number in claims:
            claim = self.claim() if number is None else chain.listed[number]
            case = FrictionlessCase(
                self._case_name(chain, number),
                *self.tree_fields(),
                Option(claim.type, claim.strike, claim.maturity),
                tuple(quotes[k] for k in hedges if k != number),
                self.sharpe,
                self.sharpe_over_critical,
                probability_floor=self.probability_floor,
                rate=self.rate,
            )
            if case.tree_size * len(case.quotes) > MAX_PAYOFFS:
                size = f"{case.tree_size:,} nodes times {len(case.quotes)} quotes"
                raise ValueError(f"branching gives {size}, over the limit of {MAX_PAYOFFS:,}")
            if number == claims[0]:
                case.tree()  # only to refuse extreme numbers; it allocates nothing per node
            yield case
