"""Interval arithmetic on arrays, rounded outwards.

IEEE 754 rounds + − × ÷ and √ to the nearest float, so the true result lies between that float's
neighbours. An overflow or a division through zero raises: call under `strict_arithmetic`.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from misocp_bench.arrays import Floats


def strict_arithmetic() -> np.errstate:
    return np.errstate(all="raise", under="ignore")


@dataclass(frozen=True)
class Interval:
    low: Floats
    high: Floats

    def __getitem__(self, index: Any) -> "Interval":
        return Interval(self.low[index], self.high[index])

    def reshape(self, *shape: int) -> "Interval":
        return Interval(self.low.reshape(shape), self.high.reshape(shape))

    def repeat(self, times: int) -> "Interval":
        return Interval(self.low.repeat(times), self.high.repeat(times))

    def __add__(self, other: "Interval") -> "Interval":
        return _outwards(self.low + other.low, self.high + other.high)

    def __sub__(self, other: "Interval") -> "Interval":
        return _outwards(self.low - other.high, self.high - other.low)

    def __mul__(self, other: "Interval") -> "Interval":
        a, b, c, d = (
            self.low * other.low,
            self.low * other.high,
            self.high * other.low,
            self.high * other.high,
        )
        return _outwards(
            np.minimum(np.minimum(a, b), np.minimum(c, d)), np.maximum(np.maximum(a, b), np.maximum(c, d))
        )

    def __truediv__(self, positive: "Interval") -> "Interval":
        if not np.all(positive.low > 0):
            raise FloatingPointError("division by an interval that is not positive")
        return self * _outwards(1 / positive.high, 1 / positive.low)

    def positive_part(self) -> "Interval":
        return Interval(np.maximum(self.low, 0.0), np.maximum(self.high, 0.0))

    def sqrt(self) -> "Interval":
        inside = self.positive_part()
        return _outwards(np.sqrt(inside.low), np.sqrt(inside.high))

    def sum(self) -> "Interval":
        """Over the last axis, by halves, so that the width grows with the logarithm of the length."""
        terms, odd_ones = self, []
        while (length := terms.low.shape[-1]) > 1:
            half = length // 2
            if length % 2:
                odd_ones.append(terms[..., -1])
            terms = terms[..., :half] + terms[..., half : 2 * half]
        return sum(odd_ones, terms[..., 0])


def exact(values: Any) -> Interval:
    floats = np.asarray(values, dtype=np.float64)
    return Interval(floats, floats)


def where(condition: Any, chosen: Interval, other: Interval) -> Interval:
    return Interval(np.where(condition, chosen.low, other.low), np.where(condition, chosen.high, other.high))


def _outwards(low: Floats, high: Floats) -> Interval:
    return Interval(low - _spacing(low), high + _spacing(high))


def _spacing(values: Floats) -> Floats:
    # At least one unit in the last place: |x|·2⁻⁵² is for a normal x, and the constant is near zero.
    return np.abs(values) * 2.0**-52 + 1e-300
