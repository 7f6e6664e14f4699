"""The relative interior of a system's feasible set, into which a point of floats is pulled to make it exact.

Once all equations are eliminated, the hidden ones too, the set has a point with room in every constraint.
A small share of that point gives any nearly feasible one more room than rounding takes.
"""

import math
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.floats import FloatSystem
from misocp_bench.certificates.prover.reduction import NO_POINT, Reduction
from misocp_bench.certificates.prover.solving import Answer, Solver
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ONE,
    ZERO,
    Affine,
    System,
    Vector,
    at_most,
    combination,
)
from misocp_bench.support.arrays import Floats

_MOST_ROUNDS = 8  # of looking for hidden equations
_LEAST_MARGIN = 1e-9  # a smaller one may be Clarabel's error
_CLEARLY_INFEASIBLE = -1e-5
_DOMINANCE = 100  # a constraint is tight everywhere if its multiplier is this many times its room
_DENOMINATORS = (1, 12, 1000, 100_000)  # to try for the direction of a ray on a cone's boundary


class Interior:
    """`system` is the given one without its equations, in the variables `free`. Raises NotCertified."""

    def __init__(self, given: System, clock: Clock) -> None:
        self.given = given
        self._clock = clock
        self._reduction = Reduction(given, clock)
        for _ in range(_MOST_ROUNDS):
            self.free, self.system = self._reduction.reduced()
            self.floats = FloatSystem(self.system)
            self.inner = np.zeros(len(self.free))
            if not self.system.rows:
                return
            margin, answer = _widest_margin(self.system, clock)
            self.inner = answer.point[:-1]
            has_room = self.floats.has_room(self.inner)
            if has_room and margin > _LEAST_MARGIN:
                return
            hidden = self._hidden_equations(answer) if margin > _CLEARLY_INFEASIBLE else []
            if not hidden and has_room:
                return
            if not hidden:
                break
            self._reduction.require_zero(hidden)
        raise NotCertified(NO_POINT)

    def _hidden_equations(self, answer: Answer) -> list[Affine]:
        """The multipliers of a margin of 0 are orthogonal to the rows at every feasible point."""
        rows = self._reduction.rows
        constraints = [[number] for number in self._reduction.inequalities] + self._reduction.cones
        scales = np.array([_scale([rows[number] for number in numbers]) for numbers in constraints])
        multipliers = answer.multipliers[1:]  # the first is of the margin's own limit
        heads, norms = self.floats.heads_and_norms(self.floats.values(self.inner))
        dual_heads, dual_norms = self.floats.heads_and_norms(multipliers)
        weight = scales * scales / _DOMINANCE
        at_apex = (dual_heads - dual_norms) * weight > np.abs(heads) + norms
        on_boundary = (dual_heads + dual_norms) * weight > np.abs(heads - norms)

        hidden: list[Affine] = []
        start = 0
        for place, numbers in enumerate(constraints):
            functions = [rows[number] for number in numbers]
            if at_apex[place]:
                hidden += functions
            elif on_boundary[place] and dual_norms[place] > 0:
                direction = -multipliers[start + 1 : start + len(numbers)] / dual_norms[place]
                hidden += _on_the_ray(functions, direction)
            start += len(numbers)
        return hidden

    def exact(self, point: Floats) -> Vector | None:
        """The given system's point with these free variables, if it is feasible."""
        return self.completed([mpq(value) for value in point.tolist()])

    def completed(self, values: Vector) -> Vector | None:
        """As `exact`, from exact values of the free variables."""
        vector = [*values, ONE]
        return self.given_vector(vector) if self.system.holds_at(vector) else None

    def given_vector(self, vector: Vector) -> Vector:
        """From a point or a ray of `system`."""
        given = [ZERO] * self.given.width + [vector[CONSTANT]]
        for variable, value in zip(self.free, vector[:CONSTANT], strict=True):
            given[variable] = value
        self._reduction.elimination.complete_vector(given)
        return given

    def inner_vector(self) -> Vector:
        """The inner point, as an exact point of the given system."""
        return self.pull(self.inner)

    def axes(self) -> list[Vector]:
        """Directions that span the feasible set."""
        places = range(len(self.free) + 1)
        return [self.given_vector([ONE if j == axis else ZERO for j in places]) for axis in places[:CONSTANT]]

    def share_needed(self, point: Floats, inner: Floats) -> float:
        """Of `inner`, for more room than rounding takes. Room is concave, so the mix has at least the mix of it."""
        lacking = self.floats.rounding_errors(point) - self.floats.rooms(point)
        short = lacking > 0
        if not short.any():
            return 0.0
        return float((lacking[short] / (lacking[short] + self.floats.rooms(inner)[short])).max())

    def pull(self, point: Floats, inner: Floats | None = None) -> Vector:
        """An exactly feasible point on the way from `point` to `inner`. Both give the free variables."""
        inner = self.inner if inner is None else inner
        share = min(1.0, 1.01 * self.share_needed(point, inner))
        while True:
            vector = self.exact(point + share * (inner - point) if share < 1 else inner)
            if vector is not None:
                return vector
            if share == 1:
                raise NotCertified(NO_POINT)
            share = min(1.0, max(16 * share, 1e-15))

    def inner_below(self, limit: float) -> Floats | None:
        """An inner point whose objective is at most `limit`."""
        capped = self.system.with_rows(inequalities=[at_most(self.system.objective, limit)])
        point = _widest_margin(capped, self._clock)[1].point[:-1]
        return point if self.floats.has_room(point) else None


def _widest_margin(system: System, clock: Clock) -> tuple[float, Answer]:
    """Maximises the least room, up to 1. That margin is the answer's last variable."""
    margin = system.width

    def tightened(functions: list[Affine]) -> list[Affine]:
        head, *tail = functions
        return [{**head, margin: -mpq(_scale(functions))}, *tail]

    inequalities = [{margin: -ONE, CONSTANT: ONE}] + [tightened([row])[0] for row in system.inequalities]
    widened = System(margin + 1, {margin: -ONE}, [], inequalities, [tightened(cone) for cone in system.cones])
    answer = Solver(FloatSystem(widened), clock).solve()
    return float(answer.point[margin]), answer


def _scale(functions: list[Affine]) -> float:
    """The unit in which a constraint's room is measured. It is at most 1, since a side may be all that is large."""
    largest = max((abs(value) for function in functions for value in function.values()), default=ONE)
    return float(min(largest, ONE))


def _on_the_ray(cone: list[Affine], direction: Floats) -> list[Affine]:
    """The equations tail = direction · head, if simple fractions near `direction` have a norm of exactly 1."""
    head, *tail = cone
    for denominator in _DENOMINATORS:
        exact = [mpq(Fraction(entry).limit_denominator(denominator)) for entry in direction.tolist()]
        is_near = math.dist(map(float, exact), direction) < 1e-3
        if is_near and sum(entry * entry for entry in exact) == 1:
            return [combination((ONE, row), (-entry, head)) for row, entry in zip(tail, exact, strict=True)]
    return []
