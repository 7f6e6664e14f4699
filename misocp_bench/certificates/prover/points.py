"""Exactly feasible points and rays of a system. Each function raises NotCertified where it finds none."""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np
from gmpy2 import mpq

from misocp_bench.certificates.prover.barrier import descend
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.interior import Interior
from misocp_bench.certificates.prover.solving import Outcome, Solver
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ZERO,
    System,
    Vector,
    affine,
    at_most,
    value_at,
    without_constant,
)
from misocp_bench.support.arrays import Floats

_SMALL_LOSS = 5e-9  # of the objective, relative to max(1, value)
_WINDOWS = (1e-4, 1e-6)  # how much worse than a point a nearer inner point may be, relative likewise
_DESCENT_GAP = 1e-3  # likewise, for the point that a descent starts from
_MOST_ROUNDED = 50  # free variables, for which simple fractions are tried
_LARGEST_DENOMINATOR = 2000


def with_values(system: System, values: Mapping[int, int]) -> System:
    """The system with these variables fixed."""
    return system.with_rows(equations=[affine({j: 1, CONSTANT: -value}) for j, value in values.items()])


def best_point(system: System, clock: Clock) -> Vector:
    """A point near the minimum, or any point if Clarabel finds no minimum."""
    interior = Interior(system, clock)
    if not interior.floats.costs.any():
        return _exact_near(interior, interior.inner)
    answer = Solver(interior.floats, clock).solve()
    if answer.outcome not in (Outcome.SOLVED, Outcome.FAILED):
        return interior.inner_vector()
    best = _exact_near(interior, answer.point)
    value = float(value_at(system.objective, best))
    small_loss = _SMALL_LOSS * max(1.0, abs(value))
    loss = value - interior.floats.value(answer.point) + answer.error
    if answer.outcome is Outcome.SOLVED and loss <= 2 * small_loss:
        return best
    gap = _DESCENT_GAP * max(1.0, abs(value))
    start = interior.inner_below(value + gap)
    if start is None:
        return best
    descended = interior.pull(descend(interior.floats, start, gap, small_loss, clock))
    return min(best, descended, key=lambda vector: value_at(system.objective, vector))


def point_near(system: System, near: Floats, clock: Clock) -> Vector:
    """A point that is near the given one, and gives up little of its objective."""
    interior = Interior(system, clock)
    return _exact_near(interior, near[interior.free])


def _exact_near(interior: Interior, point: Floats) -> Vector:
    """Gives up as little of the objective as it can. The worse the inner point's value, the more a pull costs."""
    objective = interior.given.objective
    value = interior.floats.value(point)
    scale = max(1.0, abs(value))
    good_enough = value + _SMALL_LOSS * scale
    simple = _in_simple_fractions(interior, point)
    if simple is not None and value_at(objective, simple) <= good_enough:
        return simple
    best = interior.pull(point)
    for window in _WINDOWS:
        if value_at(objective, best) <= good_enough:
            break
        inner = interior.inner_below(value + window * scale)
        if inner is None:
            break
        best = min(best, interior.pull(point, inner), key=lambda vector: value_at(objective, vector))
    return best


def _in_simple_fractions(interior: Interior, point: Floats) -> Vector | None:
    """A vertex of a small program is often such a point, and then the value is exact."""
    if len(point) > _MOST_ROUNDED:
        return None
    values = [mpq(Fraction(value).limit_denominator(_LARGEST_DENOMINATOR)) for value in point.tolist()]
    return interior.completed(values)


def recession_cone(system: System) -> System:
    """Its points are the directions in which the system's feasible set never ends."""
    rows = [without_constant(row) for row in system.rows]
    return System(system.width, without_constant(system.objective), *system.laid_out(rows))


def gaining_ray(system: System, clock: Clock) -> Vector:
    """A direction in which the feasible set never ends and the objective falls."""
    directions = recession_cone(system)
    steepest = max(map(abs, directions.objective.values()), default=1)
    interior = Interior(directions.with_rows(inequalities=[at_most(directions.objective, -steepest)]), clock)
    ray = interior.completed([mpq(value) for value in np.round(4 * interior.inner).tolist()])
    ray = ray or interior.inner_vector()
    ray[CONSTANT] = ZERO
    return ray
