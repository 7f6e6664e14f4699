"""Options, quotes, and the market that joins them with a tree and a Sharpe limit."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from misocp_bench.families.market.tree import Tree
from misocp_bench.support.arrays import Floats, Ints

OptionType = Literal["call", "put"]


@dataclass(frozen=True)
class Option:
    """A call or a put, whose maturity is given in days."""

    type: OptionType
    strike: float
    maturity: int

    @property
    def sign(self) -> float:
        """1 for a call and −1 for a put, so that the payoff is max(sign (price − strike), 0)."""
        return 1.0 if self.type == "call" else -1.0


@dataclass(frozen=True)
class Quote(Option):
    """A European option that can be bought at `ask` or sold at `bid` on day 0."""

    bid: float
    ask: float


@dataclass(frozen=True, eq=False)
class Market:
    """An American claim on a tree, with its hedges. `sharpe = None` asks for no-arbitrage hedging."""

    tree: Tree
    claim: Option
    quotes: tuple[Quote, ...]
    sharpe: float | None

    @property
    def claim_date(self) -> int:
        """The index of the claim's maturity among the tree's days."""
        return self.tree.days.index(self.claim.maturity)

    @property
    def early_count(self) -> int:
        """How many nodes come before the claim's maturity."""
        return self.tree.dates[self.claim_date].start

    @property
    def early_exercise_can_pay(self) -> bool:
        """Whether exercise before maturity can be worth more than waiting.

        It cannot if the discounted strike only moves in the holder's favour, since the discounted payoff
        is then a submartingale under every martingale measure.
        """
        strikes = self.claim.strike * np.array(self.tree.discount[: self.claim_date + 1])
        return bool(np.any(self.claim.sign * np.diff(strikes) > 0))

    @cached_property
    def bid(self) -> Floats:
        """The bid of each quote."""
        return np.array([quote.bid for quote in self.quotes], dtype=float)

    @cached_property
    def ask(self) -> Floats:
        """The ask of each quote."""
        return np.array([quote.ask for quote in self.quotes], dtype=float)

    def discounted_strike(self, option: Option, date: int) -> float:
        """Return the option's strike at a date, in the money of day 0."""
        return option.strike * self.tree.discount[date]

    def payoff(self, option: Option, date: int) -> Floats:
        """Return the option's discounted payoff at each node of a date."""
        price = self.tree.price[self.tree.dates[date]]
        return np.maximum(option.sign * (price - self.discounted_strike(option, date)), 0.0)

    @cached_property
    def claim_payoff(self) -> Floats:
        """H[n], the claim's discounted payoff at every node. It is 0 after the maturity."""
        payoff = np.zeros(self.tree.size)
        for date in range(self.claim_date + 1):
            payoff[self.tree.dates[date]] = self.payoff(self.claim, date)
        return payoff

    def maturing(self, date: int) -> Ints:
        """Return the positions of the quotes that mature at a date."""
        return np.flatnonzero([quote.maturity == self.tree.days[date] for quote in self.quotes])

    @cached_property
    def hedge_payoffs(self) -> tuple[Floats, ...]:
        """G, date by date: a row for each node of the date and a column for each of `maturing(date)`."""
        blocks = []
        for date, nodes in enumerate(self.tree.dates):
            quotes = [self.quotes[k] for k in self.maturing(date)]
            block = np.subtract.outer(
                self.tree.price[nodes], [self.discounted_strike(q, date) for q in quotes]
            )
            block *= [quote.sign for quote in quotes]
            blocks.append(np.maximum(block, 0.0, out=block))
        return tuple(blocks)
