"""Multiplies by one date's option payoffs without reading the whole matrix.

Between two strikes each payoff is linear in the price, so a node needs only its interval and its
distance from that interval's start. On large trees the matrix is far beyond the cache.
"""

import numpy as np

from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats

_ENTRIES_IN_CACHE = 500_000


class PayoffMap:
    def __init__(self, market: Market, date: int) -> None:
        self.matrix = market.hedge_payoffs[date]
        self._small = self.matrix.size <= _ENTRIES_IN_CACHE
        if self._small:
            return
        quotes, price = (
            [market.quotes[k] for k in market.maturing(date)],
            market.tree.price[market.tree.dates[date]],
        )
        strikes = np.array([market.discounted_strike(quote, date) for quote in quotes])
        signs, knots = np.array([quote.sign for quote in quotes]), np.unique(strikes)
        self._interval = np.searchsorted(knots, price, side="right")
        anchors = np.append(knots[0], knots)  # the lowest interval is measured from its end
        self._distance = price - anchors[self._interval]
        above = np.append(-np.inf, knots)[:, None] >= strikes
        self._slope = np.where(above == (signs > 0), signs, 0.0)
        self._value = self._slope * (anchors[:, None] - strikes)

    def times(self, positions: Floats) -> Floats:
        """G ξ."""
        if self._small:
            return self.matrix @ positions
        slope, value = self._slope @ positions, self._value @ positions
        return value.take(self._interval) + slope.take(self._interval) * self._distance

    def weighted_by(self, masses: Floats) -> Floats:
        """G' q."""
        if self._small:
            return masses @ self.matrix
        count = len(self._slope)
        totals, moments = (
            np.bincount(self._interval, terms, count) for terms in (masses, masses * self._distance)
        )
        return totals @ self._value + moments @ self._slope
