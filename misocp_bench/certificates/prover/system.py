"""A conic program in exact numbers, with free variables and three kinds of constraint."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

from gmpy2 import mpq

Exact = Any  # gmpy2's rational, which is ten times as fast as a Fraction
Affine = dict[int, Exact]  # the nonzero coefficients by variable, and the constant at CONSTANT
Vector = list[Exact]  # the variables, and last what multiplies the constants: 1 in a point, 0 in a ray
CONSTANT = -1  # as an index, it picks the last entry of a Vector
ZERO, ONE = mpq(0), mpq(1)


@dataclass(frozen=True, eq=False)
class System:
    """Minimise `objective`, where each equation is 0, no inequality is negative, and the cones hold.

    A cone is a list of functions. Its head, the first, is at least the norm of its tail, the others.
    """

    width: int
    objective: Affine
    equations: list[Affine]
    inequalities: list[Affine]
    cones: list[list[Affine]]

    @cached_property
    def rows(self) -> list[Affine]:
        """All constrained functions. Multipliers come in this order."""
        return [*self.equations, *self.inequalities, *chain.from_iterable(self.cones)]

    def with_rows(self, equations: Iterable[Affine] = (), inequalities: Iterable[Affine] = ()) -> "System":
        """The system with more linear rows, which come after those of their kind."""
        all_equations = [*self.equations, *equations]
        return System(
            self.width, self.objective, all_equations, [*self.inequalities, *inequalities], self.cones
        )

    def laid_out(self, rows: Sequence[Any]) -> tuple[list[Any], list[Any], list[list[Any]]]:
        """Cuts one item for each row into those of the equations, the inequalities and each cone."""
        items = iter(rows)
        equations = [next(items) for _ in self.equations]
        inequalities = [next(items) for _ in self.inequalities]
        return equations, inequalities, [[next(items) for _ in cone] for cone in self.cones]

    def holds_at(self, point: Vector) -> bool:
        """Whether the point is exactly feasible."""
        return (
            all(value_at(row, point) >= 0 for row in self.inequalities)
            and all(in_cone([value_at(row, point) for row in cone]) for cone in self.cones)
            and not any(value_at(row, point) for row in self.equations)
        )


def value_at(function: Affine, point: Vector) -> Exact:
    """The value at a point, or the slope along a ray."""
    total = ZERO
    for variable, coefficient in function.items():
        total += coefficient * point[variable]
    return total


def in_cone(values: Sequence[Exact]) -> bool:
    """Whether the first value is at least the norm of the others."""
    head, *tail = values
    return head >= 0 and head * head >= sum(entry * entry for entry in tail)


def affine(coefficients: dict[int, Any]) -> Affine:
    """The function with exactly these coefficients, which may be floats or 0."""
    return {variable: mpq(value) for variable, value in coefficients.items() if value}


def combination(*terms: tuple[Exact, Affine]) -> Affine:
    """The sum of factor · function."""
    total: Affine = {}
    for factor, function in terms:
        for variable, coefficient in function.items():
            total[variable] = total.get(variable, ZERO) + factor * coefficient
    return {variable: coefficient for variable, coefficient in total.items() if coefficient}


def at_most(function: Affine, limit: Any) -> Affine:
    """The inequality function ≤ limit."""
    return combination((-ONE, function), (mpq(limit), {CONSTANT: ONE}))


def variables_of(function: Affine) -> list[int]:
    """Those with a coefficient in the function."""
    return [variable for variable in function if variable != CONSTANT]


def is_constant(function: Affine) -> bool:
    """Whether the function holds no variable."""
    return len(function) == (1 if CONSTANT in function else 0)


def without_constant(function: Affine) -> Affine:
    """The linear part of the function."""
    return {variable: coefficient for variable, coefficient in function.items() if variable != CONSTANT}


def as_fraction(value: Exact) -> Fraction | int:
    """The same number in the types that a Certificate holds."""
    if value.denominator == 1:
        return int(value.numerator)
    return Fraction(int(value.numerator), int(value.denominator))
