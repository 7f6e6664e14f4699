"""Finds the numbers of a program that a solver takes for infinite, so that it is not judged on another problem.

A *far side* is such a number as the limit of an inequality, on the side where infinity means no limit. The
solver drops that inequality, and so solves a relaxation. Any other such number changes the problem outright.
"""

import numpy as np

from misocp_bench.conic.program import QUADRATIC_CONES, ConicProgram
from misocp_bench.support.arrays import Floats, Mask


def unreadable_number(program: ConicProgram, infinity: float, *, squared: bool) -> str:
    """Words for a number that is infinite to the solver and is no far side, or "" if there is none.

    With `squared`, the solver gets each cone through the squares of its entries.
    """
    other_sides = np.where(_far_rows(program, infinity), 0.0, _side_sizes(program))
    sizes = {
        "a cost": np.abs(program.objective),
        "the objective's constant": np.abs([program.constant]),
        "a matrix entry": np.abs(program.matrix.data),
        "a side or a bound": np.append(other_sides, -program.upper),
    }
    if squared:
        with np.errstate(over="ignore"):
            in_cones = program.offset[program.row_cones.entries_in(*QUADRATIC_CONES)]
            sizes["the square of a constant in a cone"] = in_cones**2
    for what, values in sizes.items():
        largest = values.max(initial=0.0)
        if largest >= infinity and np.isfinite(infinity):
            return f"{what} has the size {largest:g}, and the solver takes {infinity:g} for infinite"
    return ""


def has_far_sides(program: ConicProgram, infinity: float) -> bool:
    """Whether the solver drops an inequality or a bound."""
    return bool(_far_rows(program, infinity).any() or _far_bounds(program, infinity).any())


def passes_a_far_side(program: ConicProgram, infinity: float, point: Floats) -> bool:
    """Whether the point violates an inequality or a bound that the solver drops."""
    with np.errstate(all="ignore"):
        rows = program.matrix @ point + program.offset
    violated = np.where(program.row_cones.entries_in("L+"), rows < 0, rows > 0)
    passes_a_row = (violated & _far_rows(program, infinity)).any()
    passes_a_bound = ((point > program.upper) & _far_bounds(program, infinity)).any()
    return bool(passes_a_row or passes_a_bound)


def _side_sizes(program: ConicProgram) -> Floats:
    """The size of each row's side. A row a·x + b on one variable is also the bound b / a, if that is larger."""
    matrix = program.matrix
    sizes = np.where(program.row_cones.entries_in("F"), 0.0, np.abs(program.offset))
    is_linear = program.row_cones.entries_in("L+", "L-", "L=")
    singletons = np.flatnonzero(is_linear & (np.diff(matrix.indptr) == 1))
    coefficients = np.abs(matrix.data[matrix.indptr[singletons]])
    with np.errstate(over="ignore"):
        sizes[singletons] /= np.where(coefficients > 0, np.minimum(coefficients, 1.0), 1.0)
    return sizes


def _far_rows(program: ConicProgram, infinity: float) -> Mask:
    cones, offset = program.row_cones, program.offset
    holds_at_zero = (cones.entries_in("L+") & (offset > 0)) | (cones.entries_in("L-") & (offset < 0))
    return holds_at_zero & (_side_sizes(program) >= infinity)


def _far_bounds(program: ConicProgram, infinity: float) -> Mask:
    return np.isfinite(program.upper) & (program.upper >= infinity)
