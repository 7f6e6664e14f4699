"""A case of the family with frictions."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

from misocp_bench.families.frictions.model import Frictions, Model, stage_limits
from misocp_bench.families.market.model import Market
from misocp_bench.families.market.tree_case import TreeCase, to_digits
from misocp_bench.support.errors import InputError


@dataclass(frozen=True)
class FrictionsCase(TreeCase):
    """A tree and a claim, with a Sharpe limit and the frictions of trading."""

    sharpe: float
    frictions: Frictions

    @property
    def peak_bytes(self) -> int:
        states = math.prod(self.frictions.states(len(self.branching)))
        return (6000 + 24 * states) * self.tree_size

    def lacks(self, formulation: str) -> str:
        return self.frictions.lacks(formulation)

    def model(self) -> Model:
        """Return the case's model, or raise InputError if it is too large. It allocates nothing per node."""
        try:
            self.frictions.check_size(self.branching)
            limits = stage_limits(self.sharpe, self.days)
        except ValueError as error:
            raise InputError(str(error)) from None
        return Model(Market(self.tree(), self.claim, (), self.sharpe), self.frictions, limits)

    def simpler(self) -> Iterator[Self]:
        yield from self.with_smaller_tree()
        current = self.frictions
        for frictions in (
            replace(current, impact=0.0),
            replace(current, max_trades=None),
            replace(current, fixed_cost=0.0),
            replace(current, proportional_cost=0.0),
            replace(current, rights=1),
            replace(current, max_lots=1),
            replace(current, max_lots=(current.max_lots + 1) // 2),
            replace(current, lot=to_digits(current.lot, 1), impact=to_digits(current.impact, 1)),
            replace(
                current,
                fixed_cost=to_digits(current.fixed_cost, 1),
                proportional_cost=to_digits(current.proportional_cost, 1),
            ),
        ):
            yield replace(self, frictions=frictions)
        yield replace(self, sharpe=to_digits(self.sharpe, 1))
        yield from self.with_rounder_numbers()
