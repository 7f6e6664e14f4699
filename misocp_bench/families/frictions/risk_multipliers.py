"""Exact multipliers g for the cone of one node, from a guess in floats."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.support.arrays import Floats

_GRID = 2**52  # the multipliers g of a cone are rounded to multiples of 1 / _GRID, before they are scaled


@dataclass(frozen=True, slots=True)
class Multipliers:
    """Exactly g ≥ 0, g·r = 1 and ‖g‖ ≤ R."""

    g: list[Fraction]
    g_times_r: list[Fraction]
    g_dot_d: Fraction


class RiskCone:
    """The r and d of one node's children, as whole numbers over a common denominator, which is quick."""

    def __init__(self, weight: Floats, weighted_gain: Floats, limit: Fraction) -> None:
        self.weight = weight
        self.limit = limit
        r, d = as_fractions(weight), as_fractions(weighted_gain)
        self.denominator = math.lcm(*(number.denominator for number in r + d))
        self.r = [int(number * self.denominator) for number in r]
        self.d = [int(number * self.denominator) for number in d]

    def exact_multipliers(self, guessed: Floats) -> Multipliers:
        """g = r has room in the cone, so a share of r that is raised step by step makes up for rounding."""
        guessed = np.where(guessed > 0, guessed, 0.0)
        share = 4 / _GRID / (1 - float(self.limit) ** -2)
        while True:
            whole = [round(g * _GRID) for g in ((1 - share) * guessed + share * self.weight).tolist()]
            total = _dot(whole, self.r)
            # g = whole · denominator / total, so this is ‖g‖² ≤ R².
            scaled_square = _dot(whole, whole) * (self.denominator * self.limit.denominator) ** 2
            if total > 0 and scaled_square <= (self.limit.numerator * total) ** 2:
                return Multipliers(
                    [Fraction(g * self.denominator, total) for g in whole],
                    [Fraction(g * r, total) for g, r in zip(whole, self.r, strict=True)],
                    Fraction(_dot(whole, self.d), total),
                )
            if share == 1:
                raise NotCertified("a stage's limit R leaves no multipliers")
            share = min(4 * share, 1.0)


def _dot(first: Sequence[int], second: Sequence[int]) -> int:
    return sum(a * b for a, b in zip(first, second, strict=True))


def as_fractions(values: Floats) -> list[Fraction]:
    """The exact value of each float."""
    return [Fraction(value) for value in values.tolist()]
