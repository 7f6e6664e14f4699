"""What the families on a scenario tree share: the case's tree and claim, their keys, and simpler ones."""

from collections.abc import Iterator
from dataclasses import KW_ONLY, dataclass, replace
from itertools import pairwise
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, model_validator

from misocp_bench.families.case import Case
from misocp_bench.families.keys import CaseKeys, Positive, Whole, lower_case
from misocp_bench.families.market.model import Market, Option, OptionType
from misocp_bench.families.market.tree import MAX_BRANCHES, MAX_NODES, Tree, count_nodes, gauss_hermite_tree
from misocp_bench.support.arrays import Floats

MAX_STAGES = 30
_SECONDS_PER_NODE = 1e-4
_SETUP_IN_NODES = 300  # the fixed part of proving a case takes as long as this many nodes
_BYTES_PER_NODE = 1500
Sharpe = Annotated[Positive, Field(le=1e9)]


def to_digits(value: float, count: int) -> float:
    """Return `value` rounded to `count` significant digits."""
    return float(f"{value:.{count}g}")


@dataclass(frozen=True)
class TreeCase(Case):
    """A case with a scenario tree and an American claim. `docs/instances.md` describes the fields."""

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
        """The number of the tree's nodes."""
        return count_nodes(self.branching)

    nodes = tree_size  # the manifest's name for it, which users' programs rely on

    def sizes(self) -> dict[str, int]:
        return {"nodes": self.tree_size}

    @property
    def estimated_seconds(self) -> float:
        return _SECONDS_PER_NODE * (self.tree_size + _SETUP_IN_NODES)

    @property
    def peak_bytes(self) -> int:
        return _BYTES_PER_NODE * self.tree_size

    def tree(self) -> Tree:
        """Return the case's tree. Raises InputError if its prices or probabilities are too extreme for floats."""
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
        """Return whether the market has this claim and this tree, up to last bits that differ between machines."""
        if (market.claim, market.tree.days, market.tree.branching) != (self.claim, self.days, self.branching):
            return False
        return bool(np.allclose(_numbers_of(market.tree), _numbers_of(self.tree()), rtol=1e-10, atol=0))

    def with_smaller_tree(self) -> Iterator[Self]:
        """Yield the case with one stage less, and then with fewer branches."""
        branching = self.branching
        removable = range(len(branching)) if len(branching) > 1 else range(0)
        for stage in reversed(removable):
            days = self.days[: stage + 1] + self.days[stage + 2 :]
            claim = self.claim if self.claim.maturity in days else replace(self.claim, maturity=days[-1])
            yield replace(self, days=days, branching=branching[:stage] + branching[stage + 1 :], claim=claim)
        yield replace(self, branching=tuple(min(branches, 2) for branches in branching))
        for stage, branches in enumerate(branching):
            for fewer in sorted({branches // 2, branches - 1} - {0, 1}):
                yield replace(self, branching=(*branching[:stage], fewer, *branching[stage + 1 :]))

    def with_rounder_numbers(self) -> Iterator[Self]:
        """Yield the case with one or two of its numbers set to 0 or cut to few digits."""
        yield replace(self, rate=0.0)
        yield replace(self, probability_floor=0.0)
        yield replace(self, volatility=to_digits(self.volatility, 1), drift=to_digits(self.drift, 1))
        claim = replace(self.claim, strike=to_digits(self.claim.strike, 2))
        yield replace(self, spot=to_digits(self.spot, 2), claim=claim)


def _numbers_of(tree: Tree) -> Floats:
    return np.concatenate([[tree.spot], tree.discount, *tree.growth, *tree.branch_probability])


def _option_type(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    name = lower_case(value)
    return {"c": "call", "p": "put"}.get(name, name)


class TreeKeys(CaseKeys):
    """The keys of a TreeCase in a suite file."""

    spot: Positive
    drift: float
    volatility: Positive
    days: Annotated[list[Whole], Field(min_length=2, max_length=MAX_STAGES + 1)]
    branching: Annotated[list[Annotated[Whole, Field(ge=1)]], Field(min_length=1, max_length=MAX_STAGES)]
    probability_floor: Annotated[float, Field(ge=0, lt=1)] = 0.0
    rate: float = 0.0
    type: Annotated[OptionType, BeforeValidator(_option_type)] | None = None
    strike: Positive | None = None
    maturity: Whole | None = None

    @model_validator(mode="after")
    def _tree_fits(self) -> Self:
        if self.days[0] != 0 or any(later <= earlier for earlier, later in pairwise(self.days)):
            raise ValueError(f"days = {self.days} must start at 0 and increase")
        stages = len(self.days) - 1
        if len(self.branching) != stages:
            raise ValueError(f"branching has {len(self.branching)} entries, but days makes {stages} stages")
        size = count_nodes(self.branching)
        if size > MAX_NODES:
            raise ValueError(f"branching makes a tree of {size:,} nodes, over the limit of {MAX_NODES:,}")
        widest = max(self.branching)
        if widest > MAX_BRANCHES:
            raise ValueError(f"branching has {widest} in one stage, over the limit of {MAX_BRANCHES}")
        return self

    def claim(self, other_way: str = "") -> Option:
        """Return the option that the keys describe. If a key is missing, the error's advice ends in `other_way`."""
        if self.type is None or self.strike is None or self.maturity is None:
            missing = next(key for key in ("type", "strike", "maturity") if getattr(self, key) is None)
            raise ValueError(f"the key {missing!r} is missing: give type, strike and maturity{other_way}")
        if self.maturity not in self.days[1:]:
            raise ValueError(f"maturity = {self.maturity} is not a trading day after 0: days = {self.days}")
        return Option(self.type, self.strike, self.maturity)

    def tree_fields(self) -> tuple[float, float, float, tuple[int, ...], tuple[int, ...]]:
        """Return the fields of a TreeCase that come between its name and its claim."""
        return self.spot, self.drift, self.volatility, tuple(self.days), tuple(self.branching)

    def dial(self, key: str) -> tuple[str, float] | None:
        if key == "branching":
            return "nodes", float(count_nodes(self.branching))
        return super().dial(key)
