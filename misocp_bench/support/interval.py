"""Interval arithmetic on arrays, rounded outwards.

IEEE 754 rounds + − × ÷ and √ to the nearest float, so the true result lies between that float's
neighbours. An overflow or a division through zero raises: call under `strict_arithmetic`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from misocp_bench.support.arrays import Floats, Ints


def strict_arithmetic() -> np.errstate:
    """Return a context in which NumPy raises on an overflow, a division by zero or a NaN."""
    return np.errstate(all="raise", under="ignore")


@dataclass(frozen=True)
class Interval:
    """An array of intervals: each true value lies between its entries of `low` and `high`.

    The operators work entry by entry, broadcast as NumPy does, and enclose the true result.
    """

    low: Floats
    high: Floats

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.low[index], self.high[index])

    def reshape(self, *shape: int) -> "Interval":
        """Return the same intervals in another shape."""
        return Interval(self.low.reshape(shape), self.high.reshape(shape))

    def repeat(self, times: int) -> "Interval":
        """Return a flat array that has each interval `times` times in a row."""
        return Interval(self.low.repeat(times), self.high.repeat(times))

    def __add__(self, other: "Interval") -> "Interval":
        return _outwards(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval") -> "Interval":
        return _outwards(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Interval") -> "Interval":
        low_low = self.low * other.low
        high_high = self.high * other.high
        if self.low.min() >= 0 and other.low.min() >= 0:
            return _outwards(low_low, high_high)
        low = np.minimum(low_low, high_high)
        high = np.maximum(low_low, high_high)
        # If a factor is exact, the two mixed products only repeat those above.
        has_exact_factor = self.low is self.high or other.low is other.high
        if not has_exact_factor:
            low_high = self.low * other.high
            high_low = self.high * other.low
            low = np.minimum(low, np.minimum(low_high, high_low))
            high = np.maximum(high, np.maximum(low_high, high_low))
        return _outwards(low, high)

    def __truediv__(self, positive: "Interval") -> "Interval":
        if not np.all(positive.low > 0):
            raise FloatingPointError("division by an interval that is not positive")
        return self * _outwards(1 / positive.high, 1 / positive.low)

    def positive_part(self) -> "Interval":
        """Enclose max(x, 0)."""
        return Interval(np.maximum(self.low, 0.0), np.maximum(self.high, 0.0))

    def sqrt(self) -> "Interval":
        """Enclose √max(x, 0)."""
        inside = self.positive_part()
        return _outwards(np.sqrt(inside.low), np.sqrt(inside.high))

    def sum(self) -> "Interval":
        """Enclose the sum over the last axis."""
        low, low_error = _sum_by_halves(self.low)
        high, high_error = _sum_by_halves(self.high)
        return _outwards(low - low_error, high + high_error)

    def sum_by(self, groups: Ints, count: int) -> "Interval":
        """Enclose the sum of each of `count` groups, where entry i belongs to group `groups[i]`.

        The rounding error is bounded as in `_sum_by_halves`, with d the number of entries in the group.
        """

        def group_sums(values: Floats) -> Floats:
            return np.bincount(groups, values, count).astype(np.float64)

        magnitudes = np.maximum(np.abs(self.low), np.abs(self.high))
        error = 1.01 * 2.0**-53 * np.bincount(groups, minlength=count) * group_sums(magnitudes)
        return _outwards(group_sums(self.low) - error, group_sums(self.high) + error)

    def norm(self) -> "Interval":
        """Enclose the Euclidean norm over the last axis. The entries must not be negative."""
        return (self * self).sum().sqrt()


def _sum_by_halves(terms: Floats) -> tuple[Floats, Floats]:
    """The sum, and a bound on its error.

    Each term passes through at most d additions, so the error is at most d·2⁻⁵³·Σ|terms| to first
    order. A hundredth more covers the higher orders and the rounding of the bound itself.
    """
    sums = terms.T.copy()
    length = terms.shape[-1]
    depth = 0
    while length > 1:
        half = (length + 1) // 2
        sums[: length - half] += sums[half:length]
        length = half
        depth += 1
    return sums[0].T, 1.01 * depth * 2.0**-53 * np.abs(terms).sum(axis=-1)


def exact(values: Any) -> Interval:
    """Return intervals of width zero at the given number or array."""
    floats = np.asarray(values, dtype=np.float64)
    return Interval(floats, floats)


def where(condition: Any, chosen: Interval, other: Interval) -> Interval:
    """Return the intervals of `chosen` where `condition` holds, and those of `other` elsewhere."""
    return Interval(np.where(condition, chosen.low, other.low), np.where(condition, chosen.high, other.high))


def _outwards(low: Floats, high: Floats) -> Interval:
    """Widen rounded ends so that they enclose the true ones."""
    return Interval(low - _spacing(low), high + _spacing(high))


def _spacing(values: Floats) -> Floats:
    """At least one unit in the last place: |x|·2⁻⁵² covers a normal x, and 1e-300 covers an x near zero."""
    spacing = np.abs(values)
    spacing *= 2.0**-52
    spacing += 1e-300
    return spacing
