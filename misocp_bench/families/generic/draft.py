"""A program while a shape writes it: variables, rows and cones around a planted point."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

from misocp_bench.families.generic.affine import Affine, as_affine, dot, planted_norm, total
from misocp_bench.families.generic.dice import Dice

INF = math.inf
Term = Affine | float


@dataclass(frozen=True)
class Column:
    """A variable. One that is `private` is in no row but those that its shape writes."""

    expression: Affine
    lower: float
    upper: float
    integer: bool
    private: bool


@dataclass(frozen=True)
class Constraint:
    """The entries lie in a cone of CBF. A row is a linear cone with one entry."""

    kind: str
    entries: tuple[Affine, ...]
    on_variables: bool = False  # its entries are distinct variables, and the file lists it with them


class Draft(Dice):
    """The dice, and what has been drawn with them. The objective is always minimised here.

    Every variable has a value at the planted point. A shape takes its sides from that point, so that the point
    is feasible and the rows bind.
    """

    def __init__(self, seed: int) -> None:
        super().__init__(seed)
        self.columns: list[Column] = []
        self.constraints: list[Constraint] = []
        self.objective = Affine()
        self.in_variable_cones: set[int] = set()
        # Whole costs let a solver round its bound. Fractional ones make ties between points rare.
        self.whole_costs = self.chance(0.4)

    # Variables

    def variable(
        self,
        lower: float = -INF,
        upper: float = INF,
        *,
        integer: bool = False,
        planted: float | None = None,
        cost: float | None = None,
        private: bool = False,
    ) -> Affine:
        """Add a variable. By default its planted value is drawn within its bounds, and its cost is not 0."""
        if planted is None:
            planted = self._value_between(lower, upper, integer)
        if cost is None:
            cost = self.sign() * self.price(1, 3)
        expression = Affine({len(self.columns): 1.0}, 0.0, planted)
        self.columns.append(Column(expression, lower, upper, integer, private))
        self.minimise(cost * expression)
        return expression

    def _value_between(self, lower: float, upper: float, integer: bool) -> float:
        least = lower if lower > -INF else min(upper, 2) - 4
        most = upper if upper < INF else least + 4
        if integer:
            return self.whole(math.ceil(least), math.floor(most))
        return self.quarters(least, most)

    def binary(self, planted: float | None = None, cost: float | None = None) -> Affine:
        """Add an integer variable in [0, 1]."""
        return self.variable(0, 1, integer=True, planted=planted, cost=cost)

    def integer(self, cost: float | None = None) -> Affine:
        """Add an integer variable with three to six values, which may be negative."""
        lower = self.pick(0, 0, self.whole(-5, 2), self.whole(-5, -1))
        return self.variable(lower, lower + self.whole(2, 5), integer=True, cost=cost)

    def real(self, cost: float | None = None) -> Affine:
        """Add a continuous variable, whose bounds may be negative or fractional."""
        lower = self.pick(0, self.quarters(-5, 2), self.quarters(-5, -1))
        return self.variable(lower, lower + self.quarters(2, 6), cost=cost)

    def binaries(self, count: int, cost: float | None = None) -> list[Affine]:
        """Add `count` variables as `binary` does."""
        return [self.binary(cost=cost) for _ in range(count)]

    def integers(self, count: int, cost: float | None = None) -> list[Affine]:
        """Add `count` variables as `integer` does."""
        return [self.integer(cost) for _ in range(count)]

    def reals(self, count: int, cost: float | None = None) -> list[Affine]:
        """Add `count` variables as `real` does."""
        return [self.real(cost) for _ in range(count)]

    def mixed(self, count: int, cost: float | None = None) -> list[Affine]:
        """Add `count` variables, each binary, integer or continuous by chance."""
        kinds: tuple[Callable[..., Affine], ...] = (
            self.binary,
            self.integer,
            self.integer,
            self.real,
            self.real,
        )
        return [self.pick(*kinds)(cost=cost) for _ in range(count)]

    def near(self, planted: float, *, integer: bool = False, private: bool = False) -> Affine:
        """Add a variable with a given planted value, and bounds a little below and above it."""
        draw = self.whole if integer else self.quarters
        lower = planted - draw(0, 3)
        upper = planted + draw(1, 3)
        return self.variable(lower, upper, integer=integer, planted=planted, private=private)

    def bounds(self, expression: Affine) -> tuple[float, float]:
        """Return the least and the greatest value of an expression within its variables' bounds."""
        least = most = expression.constant
        for index, factor in expression.terms.items():
            ends = (factor * self.columns[index].lower, factor * self.columns[index].upper)
            least += min(ends)
            most += max(ends)
        return least, most

    # Expressions and the objective

    def combination(self, parts: Sequence[Affine], largest: int = 4) -> Affine:
        """Return a sum of the parts with whole factors of both signs, none of which is 0."""
        return dot([self.nonzero(largest) for _ in parts], parts)

    def weighted(self, parts: Sequence[Affine], least: int, most: int) -> Affine:
        """Return a sum of the parts with whole factors from `least` to `most`."""
        return dot([self.whole(least, most) for _ in parts], parts)

    def price(self, least: int, most: int) -> float:
        """Return a cost from `least` to `most`, which is whole if the draft has whole costs."""
        return self.whole(least, most) if self.whole_costs else self.quarters(least, most)

    def minimise(self, expression: Term) -> None:
        """Add an expression to the objective."""
        self.objective += expression

    def maximise(self, expression: Term) -> None:
        """Subtract an expression from the objective."""
        self.objective -= expression

    # Rows

    def row(self, kind: Literal["L-", "L+", "L=", "F"], expression: Term) -> None:
        """Add the row that puts an expression into a linear cone of CBF."""
        self.constraints.append(Constraint(kind, (as_affine(expression),)))

    def at_most(self, left: Term, right: Term) -> None:
        """Add the row left ≤ right."""
        self.row("L-", left - right)

    def at_least(self, left: Term, right: Term) -> None:
        """Add the row left ≥ right."""
        self.row("L+", left - right)

    def equal(self, left: Term, right: Term) -> None:
        """Add the row left = right."""
        self.row("L=", left - right)

    def hold(self, expression: Affine) -> None:
        """Add the equation that holds an expression at its planted value."""
        self.equal(expression, expression.planted)

    def cap(self, expression: Affine, slack: float | None = None) -> None:
        """Add the row expression ≤ its planted value + slack, or the same row negated with ≥."""
        if slack is None:
            slack = self.pick(0, 0, 1, self.fraction())
        if self.chance(0.6):
            self.at_most(expression, expression.planted + slack)
        else:
            self.at_least(-expression, -expression.planted - slack)

    def bind(self, expression: Affine, slack: float | None = None) -> None:
        """Add a row as `cap` does, and make the objective push against it."""
        self.cap(expression, slack)
        self.maximise(self.pick(1, 1, 2) * expression)

    def bind_some(self, parts: Sequence[Affine]) -> None:
        """Add a binding row with random factors. It keeps presolve from simply fixing the parts."""
        self.bind(self.combination(parts))

    # Cones

    def cone(self, head: Term, tail: Sequence[Term]) -> None:
        """Add the cone head ≥ ‖tail‖."""
        self._cone("Q", [head, *tail])

    def rotated_cone(self, first: Term, second: Term, tail: Sequence[Term]) -> None:
        """Add the cone 2 first second ≥ ‖tail‖², with first ≥ 0 and second ≥ 0."""
        self._cone("QR", [first, second, *tail])

    def _cone(self, kind: str, terms: Sequence[Term]) -> None:
        """The cone goes on rows, or by chance on variables. An entry that is no unused variable then gets one."""
        entries = [as_affine(term) for term in terms]
        new_count = sum(entry.variable is None for entry in entries)
        on_variables = new_count <= 1 and self.chance(0.5)
        if on_variables:
            entries = [self._cone_variable(entry) for entry in entries]
        self.constraints.append(Constraint(kind, tuple(entries), on_variables))

    def _cone_variable(self, entry: Affine) -> Affine:
        if entry.variable is None or entry.variable in self.in_variable_cones:
            copy = self.variable(planted=entry.planted, cost=0, private=True)
            self.equal(copy, entry)
            entry = copy
        self.in_variable_cones.update(entry.terms)
        return entry

    def ball(self, tail: Sequence[Term]) -> None:
        """Add a cone with a constant head, which has the planted point just inside."""
        self.cone(planted_norm(tail), tail)

    def norm(self, tail: Sequence[Term], cost: float | None = None) -> Affine:
        """Add and return a variable that is at least ‖tail‖. By default it has a positive cost."""
        if cost is None:
            cost = self.price(2, 5)
        head = self.variable(self.pick(-INF, 0), planted=planted_norm(tail), cost=cost, private=True)
        self.cone(head, tail)
        return head

    def ball_or_norm(self, tail: Sequence[Term]) -> None:
        """Put the tail into a ball, or its norm into the objective, by chance."""
        if self.chance(0.5):
            self.ball(tail)
        else:
            self.norm(tail)

    def offsets(self, parts: Sequence[Affine]) -> list[Affine]:
        """Return each part minus a centre that lies near its planted value."""
        return [part - part.planted - self.quarters(-1.5, 1.5) for part in parts]

    def some_sum(self, parts: Sequence[Affine], count: int) -> Affine:
        """Return the sum of `count` of the parts, chosen by chance."""
        return total(self.sample(parts, count))
