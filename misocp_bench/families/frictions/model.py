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
LEAST_STAGE_SHARPE = 1e-5  # below this, R² − 1 is mostly rounding error
# The variables' bounds are widened by this much, both relatively and absolutely. Without that, the optimum
# of a tree with one branch would lie exactly on them.
_ROOM = 1e-3

Lot = Annotated[float, Field(gt=0, le=1e9)]
MaxLots = Annotated[Whole, Field(ge=1, le=MAX_LOTS)]
Cost = Annotated[float, Field(ge=0, le=1e9)]
Rights = Annotated[Whole, Field(ge=1)]


@dataclass(frozen=True)
class Frictions:
    """The limits on trading and its costs.

    The stock is held in whole lots of `lot` units, at most `max_lots` long or short. A trade costs
    `fixed_cost`, plus `proportional_cost` times its value, plus `impact` times its value times its units. On
    each path there are at most `max_trades` trades, and the claim can be exercised `rights` times.
    """

    lot: Lot
    max_lots: MaxLots
    fixed_cost: Cost = 0.0
    proportional_cost: Cost = 0.0
    impact: Cost = 0.0
    max_trades: Whole | None = None
    rights: Rights = 1

    def lacks(self, formulation: str) -> str:
        """Return why these frictions cannot be written in `formulation`, or an empty string if they can."""
        if formulation == "perspective" and not self.impact:
            return "formulation 'perspective' needs an impact above 0"
        return ""

    def states(self, stages: int) -> tuple[int, int, int]:
        """Return how many values the rights left, the trades left and the lots held can take in `stages` stages."""
        rights = min(self.rights, stages + 1) + 1
        trades = 1  # they need no counting unless a path could pass the limit
        if self.max_trades is not None and self.max_trades < stages:
            trades = self.max_trades + 1
        return rights, trades, 2 * self.max_lots + 1

    def check_size(self, branching: Sequence[int]) -> None:
        """Raise ValueError if backward induction on a tree with this `branching` would be too large."""
        rights, trades, holdings = self.states(len(branching))
        per_node = rights * trades * holdings
        states = count_nodes(branching) * per_node
        moves = count_nodes(branching[:-1]) * per_node * holdings
        for size, what, limit in ((states, "states", MAX_STATES), (moves, "moves between states", MAX_MOVES)):
            if size > limit:
                keys = "branching, max_lots, rights and max_trades"
                raise ValueError(f"{keys} make a table of {size:,} {what}, over the limit of {limit:,}")


def stage_limits(sharpe: float, days: Sequence[int]) -> tuple[float, ...]:
    """Return the limit R of each stage between `days`. Their squares multiply to 1 + λ², where λ is `sharpe`.

    Each stage's exponent is in proportion to its length. Raises ValueError if a limit is too close to 1.
    """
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
    """One case of PF. The letters in these docstrings are those of `docs/frictions.md`."""

    market: Market
    frictions: Frictions
    limits: tuple[float, ...]  # R per stage; stored, since machines differ in the last digit of a power

    @property
    def tree(self) -> Tree:
        """The market's scenario tree."""
        return self.market.tree

    def at_inner_nodes(self, per_stage: Sequence[float]) -> Floats:
        """Return one value per inner node: that of the stage which starts at it."""
        return np.repeat(per_stage, [nodes.stop - nodes.start for nodes in self.tree.dates[:-1]])

    def by_parent(self, values: Floats, date: int) -> Floats:
        """Given one value per node, return a view with a row for each node of `date` that holds its children's."""
        return values[self.tree.dates[date + 1]].reshape(-1, self.tree.branching[date])

    @cached_property
    def weight(self) -> Floats:
        """r[m], the square root of the probability of the branch into m; 0 at the root."""
        stages = zip(self.tree.dates, self.tree.branch_probability, strict=False)
        by_date = [np.tile(np.sqrt(probability), nodes.stop - nodes.start) for nodes, probability in stages]
        return np.concatenate([[0.0], *by_date])

    @cached_property
    def gain(self) -> Floats:
        """What one lot gains on the branch into each node; 0 at the root."""
        price = self.tree.price
        return self.frictions.lot * (price - price[np.maximum(self.tree.parent, 0)])

    @cached_property
    def weighted_gain(self) -> Floats:
        """d[m], the coefficient of h in the row of m."""
        return self.weight * self.gain

    @cached_property
    def largest_trade(self) -> Floats:
        """D at each inner node: max_lots at the root, where nothing is held yet, and twice that elsewhere."""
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
        """The bounds on the variables, found from the leaves up."""
        tree = self.tree
        largest = self.largest_trade
        largest_cost = (
            self.frictions.fixed_cost + self.volume_cost * largest + self.impact_cost * largest * largest / 2
        )
        largest_gain = self.frictions.max_lots * np.abs(self.gain)
        worth = (1 + _ROOM) * self.market.claim_payoff + _ROOM  # B, which bounds |w|
        wealth = np.empty(tree.inner_count)  # M, which bounds |w + gain| at a node's children
        for date in reversed(range(tree.stages)):
            nodes = tree.dates[date]
            at_children = self.by_parent(worth, date) + self.by_parent(largest_gain, date)
            wealth[nodes] = (1 + _ROOM) * at_children.max(axis=1)
            worth[nodes] += wealth[nodes] + (1 + _ROOM) * largest_cost[nodes]
        inverse = self.at_inner_nodes([1 / math.sqrt(limit * limit - 1) for limit in self.limits])  # 1/k
        return Reach(
            worth, lowest_level=-wealth, highest_level=(1 + inverse) * wealth, risk=(2 + inverse) * wealth
        )
