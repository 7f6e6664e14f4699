"""The point that follows from a plan, by running the rows up from the leaves in interval arithmetic."""

from dataclasses import dataclass

import numpy as np

from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.frictions.assembly import risk_layout
from misocp_bench.families.frictions.model import Model
from misocp_bench.families.frictions.proof import Plan
from misocp_bench.families.frictions.worth import guess
from misocp_bench.support.arrays import Floats
from misocp_bench.support.interval import Interval, exact

GRID = (
    2.0**-36
)  # e, h and z are multiples of this, so their sums, their differences and D z are exact in floats


@dataclass(frozen=True, eq=False)
class Outcome:
    """The variables that follow from a plan.

    `worth` encloses the w that solves the equations. With that w, the floats here satisfy every row and cone
    exactly.
    """

    model: Model
    plan: Plan
    perspective: bool
    worth: Interval  # w
    half_square: Floats  # v
    risk: Floats  # s
    shortfall: Floats  # y, with 0 at the root

    @property
    def value(self) -> float:
        """A lower bound on the plan's objective, which is w at the root."""
        return float(self.worth.low[0])

    def point(self, program: ConicProgram) -> Floats:
        """Return the outcome as a point of `program`, with each w at the middle of its interval."""
        tree, plan = self.model.tree, self.plan
        heads, tails = risk_layout(tree)
        risk = np.empty(len(heads) + len(tails))
        risk[heads] = self.risk
        risk[tails] = self.shortfall[1:]
        trade = trades(self.model, plan.lots)
        second_head = plan.trading if self.perspective else np.ones(len(trade))
        blocks = {
            "worth": (self.worth.low + self.worth.high) / 2,
            "exercise": plan.exercise,
            "lots": plan.lots,
            "level": plan.level,
            "risk": risk,
            "impact": np.column_stack([self.half_square, second_head, trade]).ravel(),
            "trading": plan.trading,
            "volume": np.abs(trade),
        }
        return program.point(blocks)


def trades(model: Model, lots: Floats) -> Floats:
    """Return Δ at each inner node: the `lots` held there, less those held at its parent."""
    return lots - np.append(0.0, lots[model.tree.parent[1 : len(lots)]])


def outcome(model: Model, plan: Plan, perspective: bool = False, choose_levels: bool = False) -> Outcome:
    """Return the variables that follow from `plan`, which must have |Δ| ≤ D z.

    `perspective` selects that formulation's impact cost. With `choose_levels`, the plan's levels are
    overwritten with the best ones.
    """
    tree = model.tree
    volume = np.abs(trades(model, plan.lots))
    square = exact(volume) * exact(volume / 2)
    if perspective:
        square = square / exact(np.maximum(plan.trading, GRID))
    half_square = np.where(volume > 0, np.minimum(square.high, model.largest_trade**2 / 2), 0.0)
    cost = (
        exact(model.frictions.fixed_cost) * exact(plan.trading)
        + exact(model.volume_cost) * exact(volume)
        + exact(model.impact_cost) * exact(half_square)
    )
    worth = exact(model.market.claim_payoff) * exact(plan.exercise)
    risk = np.zeros(tree.inner_count)
    shortfall = np.zeros(tree.size)
    for date in reversed(range(tree.stages)):
        nodes = tree.dates[date]
        weight = model.by_parent(model.weight, date)[0]
        limit = model.limits[date]
        gain = exact(model.by_parent(model.weighted_gain, date)) * exact(plan.lots[nodes, None])
        wealth = exact(weight) * exact(model.by_parent(worth.low, date)) + gain  # r X
        if choose_levels:
            plan.level[nodes] = guess(wealth.low / weight, weight, limit).level
        child_shortfall = np.maximum((exact(weight) * exact(plan.level[nodes, None]) - wealth).high, 0.0)
        shortfall[tree.dates[date + 1]] = child_shortfall.ravel()
        risk[nodes] = np.where(child_shortfall.any(axis=1), exact(child_shortfall).norm().high, 0.0)
        here = worth[nodes] - cost[nodes] + exact(plan.level[nodes]) - exact(limit) * exact(risk[nodes])
        worth.low[nodes], worth.high[nodes] = here.low, here.high
    return Outcome(model, plan, perspective, worth, half_square, risk, shortfall)
