"""The problem as presolve changes it: minimise costs·x + constant over bounds, ranged rows and cones."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from .bugs import Switch

EPSILON = 1e-9  # numbers this close are equal
FEASIBILITY = 1e-6  # a violation this small is none
HUGE = 1e8  # a bound this large counts as infinite in an activity

Terms = dict[int, float]  # coefficients by variable
Point = dict[int, float]


class Infeasible(Exception):
    """Presolve has found that there is no point."""


class HasRay(Exception):
    """The objective improves for ever, if there is a point at all."""


def is_whole(value: float) -> bool:
    return abs(value - round(value)) <= EPSILON


def scaled(terms: Terms, factor: float) -> Terms:
    return {j: factor * coefficient for j, coefficient in terms.items()}


def dot(terms: Terms, point: Point) -> float:
    return sum(coefficient * point[j] for j, coefficient in terms.items())


def ratio_of(terms: Terms, base: Terms) -> float | None:
    """The r with terms = r·base, if there is one of moderate size."""
    if not base or terms.keys() != base.keys():
        return None
    first = next(iter(base))
    ratio = terms[first] / base[first]
    is_multiple = all(math.isclose(terms[j], ratio * base[j], rel_tol=1e-12) for j in base)
    return ratio if is_multiple and 1e-3 <= abs(ratio) <= 1e3 else None


@dataclass
class Variable:
    lower: float = -math.inf
    upper: float = math.inf
    cost: float = 0.0
    integer: bool = False

    @property
    def is_binary(self) -> bool:
        return self.integer and self.lower == 0 and self.upper == 1


@dataclass
class Affine:
    """terms·x + offset."""

    terms: Terms = field(default_factory=dict)
    offset: float = 0.0

    def at(self, point: Point) -> float:
        return dot(self.terms, point) + self.offset

    def times(self, factor: float) -> "Affine":
        return Affine(scaled(self.terms, factor), factor * self.offset)

    def plus(self, other: "Affine", factor: float = 1.0) -> "Affine":
        terms = dict(self.terms)
        for j, coefficient in other.terms.items():
            terms[j] = terms.get(j, 0.0) + factor * coefficient
        nonzero = {j: coefficient for j, coefficient in terms.items() if abs(coefficient) > 1e-12}
        return Affine(nonzero, self.offset + factor * other.offset)

    def between(self, lower: float, upper: float) -> "Row":
        return Row(dict(self.terms), lower - self.offset, upper - self.offset)


@dataclass(eq=False)
class Row:
    """lower ≤ terms·x ≤ upper."""

    terms: Terms
    lower: float = -math.inf
    upper: float = math.inf

    @property
    def is_equation(self) -> bool:
        return self.lower == self.upper

    @property
    def has_two_sides(self) -> bool:
        return math.isfinite(self.lower) and math.isfinite(self.upper)

    def inequalities(self) -> Iterator[tuple[Terms, float]]:
        """Each finite side in the form terms·x ≤ side."""
        if self.upper < math.inf:
            yield self.terms, self.upper
        if self.lower > -math.inf:
            yield scaled(self.terms, -1), -self.lower


@dataclass(eq=False)
class Cone:
    """With one head t, it is t ≥ ‖tail‖. With two heads u, v ≥ 0 it is rotated: 2 u v ≥ ‖tail‖²."""

    heads: list[Affine]
    tail: list[Affine]

    @property
    def entries(self) -> list[Affine]:
        return self.heads + self.tail


@dataclass
class Model:
    """`undo` holds the steps of postsolve. Each gives values to the variables that one reduction removed."""

    slip: Switch
    variables: dict[int, Variable] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    cones: list[Cone] = field(default_factory=list)
    constant: float = 0.0
    undo: list[Callable[[Point], None]] = field(default_factory=list)

    def rows_with(self, j: int) -> list[Row]:
        return [row for row in self.rows if j in row.terms]

    def is_in_a_cone(self, j: int) -> bool:
        return any(j in entry.terms for cone in self.cones for entry in cone.entries)

    def least_term(self, j: int, coefficient: float) -> float:
        """The least value of coefficient·xⱼ within the bounds."""
        variable = self.variables[j]
        bound = variable.lower if coefficient > 0 else variable.upper
        return coefficient * bound if abs(bound) < HUGE else -math.inf

    def least(self, terms: Terms) -> float:
        return sum(self.least_term(j, coefficient) for j, coefficient in terms.items())

    def most(self, terms: Terms) -> float:
        return -self.least(scaled(terms, -1))

    def restrict(self, j: int, lower: float = -math.inf, upper: float = math.inf) -> None:
        """Intersect a variable's bounds with these, and round them if it is an integer."""
        variable = self.variables[j]
        lower = max(lower, variable.lower)
        upper = min(upper, variable.upper)
        crossed_before_rounding = lower > upper + FEASIBILITY
        if variable.integer and math.isfinite(lower):
            lower = float(math.ceil(lower - FEASIBILITY))
        if variable.integer and math.isfinite(upper):
            upper = float(self._rounded_down(upper))
        crossed = lower > upper + FEASIBILITY
        if self.slip("bounds-compared-before-rounding", right=crossed, wrong=crossed_before_rounding):
            raise Infeasible
        variable.lower = min(lower, upper)
        variable.upper = upper

    def _rounded_down(self, bound: float) -> int:
        rounded = math.floor(bound + FEASIBILITY)
        if is_whole(bound):
            return self.slip("bound-rounded-without-tolerance", right=rounded, wrong=math.floor(bound))
        return self.slip("bound-truncated", right=rounded, wrong=math.trunc(bound))

    def fix(self, j: int, value: float) -> None:
        self.substitute(j, Affine({}, value))

    def substitute(self, j: int, value: Affine) -> None:
        """Replace xⱼ by `value` everywhere. Its bounds and integrality are the caller's concern."""
        cost = self.variables.pop(j).cost
        for k, coefficient in value.terms.items():
            total = self.variables[k].cost + cost * coefficient
            self.variables[k].cost = total if abs(total) > 1e-12 else 0.0
        gain = cost * value.offset
        if value.terms:
            gain = self.slip("substitution-loses-objective-constant", right=gain, wrong=0.0)
        self.constant += gain

        for row in self.rows_with(j):
            coefficient = row.terms.pop(j)
            merged = Affine(row.terms).plus(value, coefficient)
            overwritten = row.terms | scaled(value.terms, coefficient)
            row.terms = self.slip("substitution-overwrites-term", right=merged.terms, wrong=overwritten)
            row.lower -= merged.offset
            row.upper -= merged.offset

        for entry in (entry for cone in self.cones for entry in cone.entries if j in entry.terms):
            coefficient = entry.terms.pop(j)
            merged = entry.plus(value, coefficient)
            entry.terms = merged.terms
            entry.offset = self.slip(
                "substitution-overwrites-cone-offset", right=merged.offset, wrong=coefficient * value.offset
            )

        self.undo.append(lambda point: point.update({j: value.at(point)}))
