"""Affine expressions. Their numbers are small multiples of powers of 2, so float arithmetic on them is exact."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Affine:
    """Σ terms[j] x[j] + constant. `planted` is its value at the point that the program is built around."""

    terms: Mapping[int, float] = field(default_factory=dict)
    constant: float = 0.0
    planted: float = 0.0

    @property
    def variable(self) -> int | None:
        """The index j if the expression is just x[j], and otherwise None."""
        if self.constant == 0 and list(self.terms.values()) == [1]:
            return next(iter(self.terms))
        return None

    def __add__(self, other: "Affine | float") -> "Affine":
        other = as_affine(other)
        terms = dict(self.terms)
        for index, factor in other.terms.items():
            terms[index] = terms.get(index, 0.0) + factor
        return Affine(terms, self.constant + other.constant, self.planted + other.planted)

    def __mul__(self, number: float) -> "Affine":
        terms = {index: number * factor for index, factor in self.terms.items()}
        return Affine(terms, number * self.constant, number * self.planted)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Affine":
        return -1 * self

    def __sub__(self, other: "Affine | float") -> "Affine":
        return self + -other

    def __rsub__(self, other: float) -> "Affine":
        return -self + other


def as_affine(value: Affine | float) -> Affine:
    """Return an expression as it is, and a number as a constant expression."""
    return value if isinstance(value, Affine) else Affine({}, value, value)


def total(parts: Iterable[Affine | float]) -> Affine:
    """Return the sum of expressions and numbers."""
    return sum(map(as_affine, parts), Affine())


def dot(factors: Iterable[float], parts: Iterable[Affine]) -> Affine:
    """Return Σ factor · part."""
    return total(factor * part for factor, part in zip(factors, parts, strict=True))


def planted_square(entries: Iterable[Affine | float]) -> float:
    """Return the sum of the entries' squares at the planted point."""
    values = [as_affine(entry).planted for entry in entries]
    return sum(value * value for value in values)


def planted_norm(entries: Iterable[Affine | float]) -> float:
    """Return the norm of the entries at the planted point, rounded up to the next multiple of 1/4 above it."""
    return (math.isqrt(math.floor(16 * planted_square(entries))) + 1) / 4
