"""Finds points that lie too far out for floats, as where a minimum is approached and never attained.

With z = 0 in 2 z t ≥ x², for one, the multiplier of z must grow without end for the bound to become tight.
The direction in which it grows costs nothing. So we find that direction exactly, leave out the constraints
that enough of it would mend, solve what is left, and then add enough of it.
"""

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.interior import Interior
from misocp_bench.certificates.prover.points import recession_cone
from misocp_bench.certificates.prover.reduction import NO_POINT
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ONE,
    ZERO,
    System,
    Vector,
    at_most,
    combination,
    value_at,
)

_MOST_DIRECTIONS = 3  # each found once the constraints that the one before mends are left out
_MOST_STEPS = 50  # each of them 16 times as long as the one before


def point_below(system: System, limit: float, clock: Clock) -> Vector:
    """A point whose objective is at most `limit`. Raises NotCertified."""
    interior = Interior(system, clock)
    capped = interior.system.with_rows(inequalities=[at_most(interior.system.objective, limit)])
    return interior.given_vector(_inner_point(capped, clock, _MOST_DIRECTIONS))


def _inner_point(system: System, clock: Clock, directions_left: int) -> Vector:
    try:
        return Interior(system, clock).inner_vector()
    except NotCertified:
        if not directions_left or clock.left() < 0:
            raise
    direction = Interior(recession_cone(system), clock).inner_vector()
    direction[CONSTANT] = ZERO
    if not any(value_at(row, direction) for row in system.rows):
        raise NotCertified(NO_POINT)
    start = _inner_point(_far_along(system, direction), clock, directions_left - 1)
    length = ONE
    for _ in range(_MOST_STEPS):
        point = [value + length * step for value, step in zip(start, direction, strict=True)]
        if system.holds_at(point):
            return point
        length *= 16
    raise NotCertified(NO_POINT)


def _far_along(system: System, direction: Vector) -> System:
    """What is left of the constraints far along a direction. A cone whose boundary it runs on becomes flat."""
    inequalities = [row for row in system.inequalities if not value_at(row, direction)]
    cones = []
    for cone in system.cones:
        head, *tail = (value_at(row, direction) for row in cone)
        if head == 0:
            cones.append(cone)
        elif head * head == sum(entry * entry for entry in tail):
            normal = [ONE, *(-entry / head for entry in tail)]
            inequalities.append(combination(*zip(normal, cone, strict=True)))
    return System(system.width, system.objective, system.equations, inequalities, cones)
