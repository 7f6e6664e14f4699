"""The keys of a suite file, and the rules on their values."""

import math
import re
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from misocp_bench.market.tree import MAX_BRANCHES, MAX_NODES, count_nodes
from misocp_bench.problems.kinds import Formulation, problem_named
from misocp_bench.settings_file import Strict

SUITE_VERSION = 1
MAX_CASES = 100_000
MAX_STAGES = 30
NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9._+-]{0,149}")


def _safe_name(name: str) -> str:
    if not NAME.fullmatch(name):
        raise ValueError("a name starts with a letter or digit, and has up to 150 of A-Z a-z 0-9 . _ + -")
    return name


def _word(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return {"c": "call", "p": "put"}.get(word := value.strip().lower(), word)


def _whole(value: Any) -> Any:
    return int(value) if isinstance(value, float) and value.is_integer() else value


Positive = Annotated[float, Field(gt=0, lt=1e100)]
Whole = Annotated[int, BeforeValidator(_whole), Field(ge=0, le=10**9)]
Problems = Annotated[
    list[Annotated[str, AfterValidator(lambda n: problem_named(n).name)]], Field(min_length=1)
]
Grade = Literal["", "easy", "hard", "open"]


class SuiteTable(Strict):
    description: str = ""
    problems: Problems = Field(default_factory=lambda: ["P"])
    defaults: dict[str, Any] = Field(default_factory=dict)
    case: list[dict[str, Any]] = Field(default_factory=list)
    include: list[dict[str, Any]] = Field(default_factory=list)


class IncludeTable(Strict):
    suite: str
    only: list[str] = Field(default_factory=lambda: ["*"])
    grade: Grade = ""


class CaseTable(Strict):
    name: Annotated[str, AfterValidator(_safe_name)]
    spot: Positive
    drift: float
    volatility: Positive
    days: Annotated[list[Whole], Field(min_length=2, max_length=MAX_STAGES + 1)]
    branching: list[Annotated[Whole, Field(ge=1)]]
    sharpe: Annotated[Positive, Field(le=1e9)] | None = None
    sharpe_over_critical: Annotated[Positive, Field(le=1e9)] | None = None
    probability_floor: Annotated[float, Field(ge=0, lt=1)] = 0.0
    rate: float = 0.0
    formulation: Annotated[Formulation, BeforeValidator(_word)] = "paper"
    type: Annotated[Literal["call", "put"], BeforeValidator(_word)] | None = None
    strike: Positive | None = None
    maturity: Whole | None = None
    quotes: str | None = None
    option: Annotated[Any, BeforeValidator(_word)] = None
    hedges: list[Whole] | None = None
    problems: Problems | None = None
    grade: Grade = ""
    sweep: dict[str, Annotated[list[Any], Field(min_length=1)]] = Field(default_factory=dict)

    @model_validator(mode="after")
    def _tree_fits(self) -> Self:
        if self.days[0] != 0 or any(later <= earlier for earlier, later in pairwise(self.days)):
            raise ValueError(f"days = {self.days} must start at 0 and increase")
        if len(self.branching) != len(self.days) - 1:
            stages = len(self.days) - 1
            raise ValueError(f"branching has {len(self.branching)} entries, but days makes {stages} stages")
        if (nodes := count_nodes(self.branching)) > MAX_NODES:
            raise ValueError(f"branching makes a tree of {nodes:,} nodes, over the limit of {MAX_NODES:,}")
        if max(self.branching) > MAX_BRANCHES:
            raise ValueError(
                f"branching has {max(self.branching)} in one stage, over the limit of {MAX_BRANCHES}"
            )
        if (self.sharpe is None) == (self.sharpe_over_critical is None):
            raise ValueError("give either sharpe or sharpe_over_critical")
        return self

    @model_validator(mode="after")
    def _one_claim(self) -> Self:
        own = {"type": self.type, "strike": self.strike, "maturity": self.maturity}
        for key in ("option", "hedges"):
            if getattr(self, key) is not None and self.quotes is None:
                raise ValueError(f"{key} needs the key 'quotes'")
        if self.option is None:
            if missing := [key for key, value in own.items() if value is None]:
                raise ValueError(
                    f"the key {missing[0]!r} is missing: give type, strike and maturity, or option"
                )
            if self.maturity not in self.days[1:]:
                raise ValueError(
                    f"maturity = {self.maturity} is not a trading day after 0: days = {self.days}"
                )
        elif self.option != "all" and type(self.option) is not int:
            raise ValueError(f'option = {self.option!r} must be the number of a quote, or "all"')
        elif given := [key for key, value in own.items() if value is not None]:
            raise ValueError(f"option and {given[0]} both say what the claim is; give one")
        return self


def sweep_size(sweep: dict[str, list[Any]]) -> int:
    return math.prod(map(len, sweep.values()))
