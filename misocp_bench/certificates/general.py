"""Single parts of a certificate for a program of any origin, without a search.

Each function raises NotCertified where it finds nothing. Its caller must have the checker judge what it finds.
"""

import contextlib
from dataclasses import replace

import numpy as np

from misocp_bench.certificates.certificate import Leaf, NotCertified, Rationals
from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.dual import dual_system, reduced_costs
from misocp_bench.certificates.prover.floats import giving_up_on_overflow
from misocp_bench.certificates.prover.interior import Interior
from misocp_bench.certificates.prover.points import point_near, with_values
from misocp_bench.certificates.prover.standard_form import StandardForm, size_of
from misocp_bench.certificates.prover.system import CONSTANT
from misocp_bench.certificates.repair import exact_point
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.support.arrays import Floats

MAX_SIZE = 500_000  # variables, rows and nonzeros together, for all but mending one constraint at a time
_BUDGET = 60.0  # seconds. The limits on size and work end nearly every try long before
_SMALL_LOSS = 1e-6  # of the objective, relative to max(1, value)
_HUGE_SIDE = 1e6


def feasible_point(program: ConicProgram, near: Floats) -> Rationals:
    """An exactly feasible point with the integers of `near`, rounded, that gives up little of its objective.

    The further `near` is from being feasible, the more it gives up, so take the value from the checker.
    """
    if not np.isfinite(near).all():
        raise NotCertified("the point is not finite")
    near = np.where(program.integer, np.round(near), near)
    sign = 1 if program.sense == "min" else -1

    def loss(point: Rationals) -> float:
        return sign * float(program.objective @ (point.astype(float) - near))

    with giving_up_on_overflow():
        try:
            mended = exact_point(program, near)
        except NotCertified:
            return _pulled_inside(program, near)
        if loss(mended) > _SMALL_LOSS * max(1.0, abs(program.value(near))):
            with contextlib.suppress(NotCertified):
                return min(mended, _pulled_inside(program, near), key=loss)
        return mended


def _pulled_inside(program: ConicProgram, near: Floats) -> Rationals:
    standard = _standard_form(program)
    fixed = with_values(standard.system, {j: int(near[j]) for j in standard.integers})
    return standard.program_vector(point_near(fixed, near, Clock(_BUDGET)))


def improving_ray(program: ConicProgram, near: Floats) -> Rationals:
    """An exact direction near the given one. The checker will tell whether it still gains."""
    return feasible_point(directions(program), near)


def directions(program: ConicProgram) -> ConicProgram:
    """A program whose feasible points are the directions in which this one's feasible set never ends."""
    upper = np.where(np.isfinite(program.upper), 0.0, np.inf)
    return replace(program.relaxed(), offset=np.zeros(program.row_count), upper=upper, constant=0.0)


def bounding_leaf(program: ConicProgram) -> Leaf:
    """Multipliers that give some bound on the relaxation, not the best."""
    standard = _standard_form(_without_huge_sides(program.with_bounds_as_rows()))
    dual = dual_system(standard.system, reduced_costs(standard.system, weight=1), Box({}, {}))
    with giving_up_on_overflow():
        multipliers = Interior(dual, Clock(_BUDGET)).inner_vector()[:CONSTANT]
    return standard.program_leaf(multipliers, splits=[], empty=False).dense(program, depth=0)


def _without_huge_sides(program: ConicProgram) -> ConicProgram:
    """A solver may take such a side for infinite, so a bound that rested on one would not refute "unbounded"."""
    cones = program.row_cones
    pieces = []
    for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
        if kind in ("L+", "L-"):
            sides = np.abs(program.offset[start : start + size])
            pieces += [("F" if side >= _HUGE_SIDE else kind, 1) for side in sides]
        else:
            pieces.append((kind, size))
    return replace(program, row_cones=Cones(pieces).merged())


def _standard_form(program: ConicProgram) -> StandardForm:
    if size_of(program) > MAX_SIZE:
        raise NotCertified(f"it has more than {MAX_SIZE:,} variables, rows and nonzeros")
    return StandardForm(program)
