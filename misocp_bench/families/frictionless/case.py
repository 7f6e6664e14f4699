"""A case of the paper's family: one market."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.market.model import Market, Quote
from misocp_bench.families.market.tree_case import TreeCase, to_digits
from misocp_bench.support.errors import InputError

_QUOTES_NAMED = 6  # the most trades that a message lists


@dataclass(frozen=True)
class FrictionlessCase(TreeCase):
    """A tree and a claim, with quotes to hedge with. The Sharpe limit is given directly, or as a multiple."""

    quotes: tuple[Quote, ...] = ()
    sharpe: float | None = None
    sharpe_over_critical: float | None = None

    @property
    def peak_bytes(self) -> int:
        return super().peak_bytes + 100 * self.tree_size * len(self.quotes)

    def market(self) -> Market:
        """Return the case's market. Raises InputError if it needs a critical level that cannot be found."""
        market = Market(self.tree(), self.claim, self.quotes, self.sharpe)
        if self.sharpe_over_critical is None:
            return market
        from misocp_bench.families.frictionless.search.prover import critical_level

        critical = critical_level(market)
        where = f"case {self.name!r}: sharpe_over_critical"
        if math.isinf(critical.lower):
            cause = arbitrage_message(market, critical.hedge)
            raise InputError(f"{where}: there is no critical Sharpe level, since {cause}")
        if not critical.upper - critical.lower <= 1e-4 * critical.lower:
            known = f"{critical.lower:.6g} and {critical.upper:.6g}"
            raise InputError(f"{where}: the critical level is only known to lie between {known}; set sharpe")
        # Eight digits, so that machines whose last bits differ still agree on the level.
        return replace(market, sharpe=self.sharpe_over_critical * to_digits(critical.lower, 8))

    def simpler(self) -> Iterator[Self]:
        for case in self.with_smaller_tree():
            yield replace(case, quotes=tuple(quote for quote in self.quotes if quote.maturity in case.days))
        size = len(self.quotes)  # of the run of quotes that is left out: all, then half, and so on
        while size:
            for start in range(0, len(self.quotes), size):
                yield replace(self, quotes=self.quotes[:start] + self.quotes[start + size :])
            size //= 2
        yield replace(self, sharpe=to_digits(self.sharpe or 1.0, 1), sharpe_over_critical=None)
        yield from self.with_rounder_numbers()


def arbitrage_message(market: Market, arbitrage: Hedge | None) -> str:
    """Return a sentence that tells a user why the market has an arbitrage, with its trades if they are known."""
    if any(growth.min() > 1 or growth.max() < 1 for growth in market.tree.growth):
        return "the index moves only one way in some stage, which is an arbitrage on this tree"
    message = "the quotes admit an arbitrage on this tree"
    if arbitrage is None or not arbitrage.options.any():
        return message
    trades = [
        f"{'buy' if arbitrage.options[k] > 0 else 'sell'} hedge {k + 1} "
        f"({market.quotes[k].type}, strike {market.quotes[k].strike:g}, day {market.quotes[k].maturity})"
        for k in np.flatnonzero(arbitrage.options)
    ]
    more = f", and {len(trades) - _QUOTES_NAMED} more" if len(trades) > _QUOTES_NAMED else ""
    return f"{message}: {', '.join(trades[:_QUOTES_NAMED])}{more}; try more branches, or fewer hedges"
