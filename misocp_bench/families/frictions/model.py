"""The numbers that go into a file of PF. The assembly and the verifier both take them from here."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Annotated

import numpy as np
from pydantic import Field

from misocp_bench.families.keys import Whole
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree import Tree, count_nodes
from misocp_bench.support.arrays import Floats

FORMULATIONS = ("plain", "perspective")
MAX_LOTS = 10_000
MAX_STATES = 100_000_000  # tree nodes × states at each
MAX_MOVES = 5_000_000_000  # inner nodes × states at each × holdings to move to
LEAST_STAGE_SHARPE = 1e-5  # under it, R² − 1 is mostly rounding
_ROOM = 1e-3  # relative and absolute, in the bounds: with one branch the optimum lies on them

Lot = Annotated[float, Field(gt=0, le=1e9)]
MaxLots = Annotated[Whole, Field(ge=1, le=MAX_LOTS)]
Cost = Annotated[float, Field(ge=0, le=1e9)]
Rights = Annotated[Whole, Field(ge=1)]


@dataclass(frozen=True)
class Frictions:
    lot: Lot
    max_lots: MaxLots
    fixed_cost: Cost = 0.0
    proportional_cost: Cost = 0.0
    impact: Cost = 0.0
    max_trades: Whole | None = None
    rights: Rights = 1

    def lacks(self, formulation: str) -> str:
        needs_impact = formulation == "perspective" and not self.impact
        return "formulation 'perspective' needs an impact above 0" if needs_impact else ""

    def states(self, stages: int) -> tuple[int, int, int]:
        """How many values the rights left, the trades left and the lots held can take."""
        limited = self.max_trades is not None and self.max_trades < stages
        trades = (self.max_trades or 0) + 1 if limited else 1
        return min(self.rights, stages + 1) + 1, trades, 2 * self.max_lots + 1

    def check_size(self, branching: Sequence[int]) -> None:
        states = self.states(len(branching))
        for size, what, limit in (
            (count_nodes(branching) * math.prod(states), "states", MAX_STATES),
            (count_nodes(branching[:-1]) * math.prod(states) * states[-1], "moves between states", MAX_MOVES),
        ):
            if size > limit:
                keys = "branching, max_lots, rights and max_trades"
                raise ValueError(f"{keys} make a table of {size:,} {what}, over the limit of {limit:,}")


def stage_limits(sharpe: float, days: Sequence[int]) -> tuple[float, ...]:
    """R of each stage. Their squares multiply to 1 + λ²."""
    limits = tuple((1 + sharpe**2) ** ((stop - start) / (2 * days[-1])) for start, stop in pairwise(days))
    if min(limits) ** 2 - 1 < LEAST_STAGE_SHARPE**2:
        raise ValueError(
            f"sharpe = {sharpe:g} leaves the shortest stage under the least of {LEAST_STAGE_SHARPE:g}"
        )
    return limits


@dataclass(frozen=True)
class Reach:
    """Bounds on the variables. They can only lower the optimum, so they need no proof."""

    worth: Floats  # on |w|, at every node
    lowest_level: Floats  # on c, at each inner node
    highest_level: Floats
    risk: Floats  # on s, and on y at the children


@dataclass(frozen=True, eq=False)
class Model:
    market: Market
    frictions: Frictions
    limits: tuple[float, ...]  # R per stage; stored, since machines differ in the last digit of a power

    @property
    def tree(self) -> Tree:
        return self.market.tree

    def at_inner_nodes(self, per_stage: Sequence[float]) -> Floats:
        return np.repeat(per_stage, [nodes.stop - nodes.start for nodes in self.tree.dates[:-1]])

    def by_parent(self, values: Floats, date: int) -> Floats:
        """A row for each node of the date, with the values at its children."""
        return values[self.tree.dates[date + 1]].reshape(-1, self.tree.branching[date])

    @cached_property
    def weight(self) -> Floats:
        """r[m], the root of the probability of the branch into m; 0 at the root."""
        stages = zip(self.tree.dates, self.tree.branch_probability, strict=False)
        return np.concatenate(
            [[0.0], *(np.tile(np.sqrt(p), nodes.stop - nodes.start) for nodes, p in stages)]
        )

    @cached_property
    def gain(self) -> Floats:
        """What one lot gains on the branch into m."""
        price = self.tree.price
        return self.frictions.lot * (price - price[np.maximum(self.tree.parent, 0)])

    @cached_property
    def weighted_gain(self) -> Floats:
        """d[m], the coefficient of h in the row of m."""
        return self.weight * self.gain

    @cached_property
    def largest_trade(self) -> Floats:
        """D at each inner node."""
        return self.frictions.max_lots * self.at_inner_nodes([1.0] + [2.0] * (self.tree.stages - 1))

    @cached_property
    def volume_cost(self) -> Floats:
        """The coefficient of a = |Δ|."""
        return (
            self.frictions.proportional_cost * self.frictions.lot * self.tree.price[: self.tree.inner_count]
        )

    @cached_property
    def impact_cost(self) -> Floats:
        """The coefficient of v = Δ²/2."""
        lot = self.frictions.lot
        return 2 * self.frictions.impact * lot * lot * self.tree.price[: self.tree.inner_count]

    @cached_property
    def reach(self) -> Reach:
        tree, most = self.tree, self.largest_trade
        dearest = self.frictions.fixed_cost + self.volume_cost * most + self.impact_cost * most * most / 2
        worth, wealth = (1 + _ROOM) * self.market.claim_payoff + _ROOM, np.empty(tree.inner_count)  # B and M
        swing = self.frictions.max_lots * np.abs(self.gain)
        for date, nodes in reversed(list(enumerate(tree.dates[:-1]))):
            wealth[nodes] = (1 + _ROOM) * (self.by_parent(worth, date) + self.by_parent(swing, date)).max(
                axis=1
            )
            worth[nodes] += wealth[nodes] + (1 + _ROOM) * dearest[nodes]
        inverse = self.at_inner_nodes([1 / math.sqrt(limit * limit - 1) for limit in self.limits])  # 1/k
        return Reach(worth, -wealth, (1 + inverse) * wealth, (2 + inverse) * wealth)
