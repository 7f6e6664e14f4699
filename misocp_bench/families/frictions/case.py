"""A case of the family with frictions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from misocp_bench.families.frictions.model import Frictions, Model, stage_limits
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree_case import TreeCase, digits
from misocp_bench.support.errors import InputError


@dataclass(frozen=True)
class FrictionsCase(TreeCase):
    sharpe: float
    frictions: Frictions

    @property
    def peak_bytes(self) -> int:
        states = math.prod(self.frictions.states(len(self.branching)))
        return (6000 + 24 * states) * self.tree_size

    def lacks(self, formulation: str) -> str:
        return self.frictions.lacks(formulation)

    def model(self) -> Model:
        """Allocates nothing that grows with the tree."""
        try:
            self.frictions.check_size(self.branching)
            limits = stage_limits(self.sharpe, self.days)
        except ValueError as error:
            raise InputError(str(error)) from None
        return Model(Market(self.tree(), self.claim, (), self.sharpe), self.frictions, limits)

    def simpler(self) -> Iterator[Self]:
        yield from self.with_smaller_tree()
        now = self.frictions
        for frictions in (
            replace(now, impact=0.0),
            replace(now, max_trades=None),
            replace(now, fixed_cost=0.0),
            replace(now, proportional_cost=0.0),
            replace(now, rights=1),
            replace(now, max_lots=1),
            replace(now, max_lots=(now.max_lots + 1) // 2),
            replace(now, lot=digits(now.lot, 1), impact=digits(now.impact, 1)),
            replace(
                now, fixed_cost=digits(now.fixed_cost, 1), proportional_cost=digits(now.proportional_cost, 1)
            ),
        ):
            yield replace(self, frictions=frictions)
        yield replace(self, sharpe=digits(self.sharpe, 1))
        yield from self.with_rounder_numbers()
