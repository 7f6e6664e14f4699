"""Multiplies by one date's option payoffs without reading the whole matrix.

Between two strikes each payoff is linear in the price, so a node needs only its interval and its
distance from that interval's start. On large trees the matrix is far beyond the cache.
"""

import numpy as np

from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats

_ENTRIES_IN_CACHE = 500_000


class PayoffMap:
    """The matrix G of the options that mature at `date`, with a row per node and a column per option."""

    def __init__(self, market: Market, date: int) -> None:
        self.matrix = market.hedge_payoffs[date]
        self._small = self.matrix.size <= _ENTRIES_IN_CACHE
        if self._small:
            return
        quotes = [market.quotes[k] for k in market.maturing(date)]
        strikes = np.array([market.discounted_strike(quote, date) for quote in quotes])
        signs = np.array([quote.sign for quote in quotes])  # 1 for a call, and −1 for a put
        knots = np.unique(strikes)

        # For each node: its interval, and its distance from that interval's anchor.
        price = market.tree.price[market.tree.dates[date]]
        anchors = np.append(knots[0], knots)  # the lowest interval has no start, so its anchor is its end
        self._interval = np.searchsorted(knots, price, side="right")
        self._distance = price - anchors[self._interval]

        # For each interval and option: the payoff's slope, and its value at the anchor.
        above_strike = np.append(-np.inf, knots)[:, None] >= strikes
        pays = above_strike == (signs > 0)
        self._slope = np.where(pays, signs, 0.0)
        self._value = self._slope * (anchors[:, None] - strikes)

    def times(self, positions: Floats) -> Floats:
        """Return G ξ: the payoff at each node of holding the options in the amounts `positions`."""
        if self._small:
            return self.matrix @ positions
        slope = self._slope @ positions
        value = self._value @ positions
        return value.take(self._interval) + slope.take(self._interval) * self._distance

    def weighted_by(self, masses: Floats) -> Floats:
        """Return G' q: the price of each option, given the nodes' `masses`."""
        if self._small:
            return masses @ self.matrix
        count = len(self._slope)
        totals = np.bincount(self._interval, masses, count)
        moments = np.bincount(self._interval, masses * self._distance, count)
        return totals @ self._value + moments @ self._slope
