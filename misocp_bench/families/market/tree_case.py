"""What the families on a scenario tree share: the case's tree and claim, their keys, and simpler ones."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from misocp_bench.families.family import Case
from misocp_bench.families.keys import CaseKeys, Positive, Whole, word
from misocp_bench.families.market.model import Market, Option, OptionType
from misocp_bench.families.market.tree import MAX_BRANCHES, MAX_NODES, Tree, count_nodes, gauss_hermite_tree

MAX_STAGES = 30
Sharpe = Annotated[Positive, Field(le=1e9)]


def digits(value: float, count: int) -> float:
    return float(f"{value:.{count}g}")


@dataclass(frozen=True)
class TreeCase(Case):
    spot: float
    drift: float
    volatility: float
    days: tuple[int, ...]
    branching: tuple[int, ...]
    claim: Option
    _: KW_ONLY
    probability_floor: float = 0.0
    rate: float = 0.0

    @property
    def tree_size(self) -> int:
        return count_nodes(self.branching)

    nodes = tree_size  # its name in the manifest, by which programs know it

    def tree(self) -> Tree:
        return gauss_hermite_tree(
            spot=self.spot,
            drift=self.drift,
            volatility=self.volatility,
            days=self.days,
            branching=self.branching,
            rate=self.rate,
            probability_floor=self.probability_floor,
        )

    def describes(self, market: Market) -> bool:
        """Whether the market has this claim and this tree, whose last bits can differ between machines."""
        if (market.claim, market.tree.days, market.tree.branching) != (self.claim, self.days, self.branching):
            return False
        ours, theirs = (
            np.concatenate([[tree.spot], tree.discount, *tree.growth, *tree.branch_probability])
            for tree in (self.tree(), market.tree)
        )
        return bool(np.allclose(theirs, ours, rtol=1e-10, atol=0))

    def with_smaller_tree(self) -> Iterator[Self]:
        branching, stages = self.branching, len(self.branching)
        for stage in reversed(range(stages if stages > 1 else 0)):
            days = self.days[: stage + 1] + self.days[stage + 2 :]
            claim = self.claim if self.claim.maturity in days else replace(self.claim, maturity=days[-1])
            yield replace(self, days=days, branching=branching[:stage] + branching[stage + 1 :], claim=claim)
        yield replace(self, branching=tuple(min(branches, 2) for branches in branching))
        for stage, branches in enumerate(branching):
            for fewer in sorted({branches // 2, branches - 1} - {0, 1}):
                yield replace(self, branching=(*branching[:stage], fewer, *branching[stage + 1 :]))

    def with_rounder_numbers(self) -> Iterator[Self]:
        yield replace(self, rate=0.0)
        yield replace(self, probability_floor=0.0)
        yield replace(self, volatility=digits(self.volatility, 1), drift=digits(self.drift, 1))
        claim = replace(self.claim, strike=digits(self.claim.strike, 2))
        yield replace(self, spot=digits(self.spot, 2), claim=claim)


def _option_type(value: Any) -> Any:
    return {"c": "call", "p": "put"}.get(word(value), word(value)) if isinstance(value, str) else value


class TreeKeys(CaseKeys):
    spot: Positive
    drift: float
    volatility: Positive
    days: Annotated[list[Whole], Field(min_length=2, max_length=MAX_STAGES + 1)]
    branching: list[Annotated[Whole, Field(ge=1)]]
    probability_floor: Annotated[float, Field(ge=0, lt=1)] = 0.0
    rate: float = 0.0
    type: Annotated[OptionType, BeforeValidator(_option_type)] | None = None
    strike: Positive | None = None
    maturity: Whole | None = None

    @model_validator(mode="after")
    def _tree_fits(self) -> Self:
        if self.days[0] != 0 or any(later <= earlier for earlier, later in pairwise(self.days)):
            raise ValueError(f"days = {self.days} must start at 0 and increase")
        if len(self.branching) != (stages := len(self.days) - 1):
            raise ValueError(f"branching has {len(self.branching)} entries, but days makes {stages} stages")
        if (size := count_nodes(self.branching)) > MAX_NODES:
            raise ValueError(f"branching makes a tree of {size:,} nodes, over the limit of {MAX_NODES:,}")
        if (widest := max(self.branching)) > MAX_BRANCHES:
            raise ValueError(f"branching has {widest} in one stage, over the limit of {MAX_BRANCHES}")
        return self

    def claim(self, other_way: str = "") -> Option:
        if self.type is None or self.strike is None or self.maturity is None:
            missing = next(key for key in ("type", "strike", "maturity") if getattr(self, key) is None)
            raise ValueError(f"the key {missing!r} is missing: give type, strike and maturity{other_way}")
        if self.maturity not in self.days[1:]:
            raise ValueError(f"maturity = {self.maturity} is not a trading day after 0: days = {self.days}")
        return Option(self.type, self.strike, self.maturity)

    def tree_fields(self) -> tuple[float, float, float, tuple[int, ...], tuple[int, ...]]:
        """The fields of a TreeCase between its name and its claim."""
        return self.spot, self.drift, self.volatility, tuple(self.days), tuple(self.branching)

    def dial(self, key: str) -> tuple[str, float] | None:
        return ("nodes", float(count_nodes(self.branching))) if key == "branching" else super().dial(key)
