"""Finds the bounds of variables among a program's rows, for the solvers that take bounds apart."""

from dataclasses import dataclass

import numpy as np

from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats, Mask


@dataclass(frozen=True)
class Sides:
    """The lower and upper bounds of some variables or rows."""

    lower: Floats
    upper: Floats


def row_sides(program: ConicProgram) -> Sides:
    """The bounds on A x that the linear rows give. A row in a quadratic cone has none."""
    cones = program.row_cones
    return Sides(
        np.where(cones.entries_in("L+", "L="), 0.0 - program.offset, -np.inf),
        np.where(cones.entries_in("L-", "L="), 0.0 - program.offset, np.inf),
    )


def variable_bounds(program: ConicProgram) -> tuple[Sides, Mask]:
    """The variables' bounds, from their cones and from rows on ±x alone, and which rows became bounds.

    A row a·x with another a stays a row, since a solver's tolerance on the bound would be a times as large
    on the row. So does a row that would give an integer a fractional bound, or a variable crossed bounds:
    modelling tools remove those, so a solver need not expect them. `program.upper` is not looked at.
    """
    cones, matrix = program.variable_cones, program.matrix
    sides = row_sides(program)
    cone_lower = np.where(cones.entries_in("L+", "L=") | cones.heads(), 0.0, -np.inf)
    cone_upper = np.where(cones.entries_in("L-", "L="), 0.0, np.inf)

    rows = np.flatnonzero(np.diff(matrix.indptr) == 1)
    variables = matrix.indices[matrix.indptr[rows]]
    coefficients = matrix.data[matrix.indptr[rows]]
    is_fractional = program.integer[variables] & (program.offset[rows] % 1 != 0)
    is_linear = program.row_cones.entries_in("L+", "L-", "L=")[rows]
    usable = (np.abs(coefficients) == 1) & ~is_fractional & is_linear
    rows, variables, positive = rows[usable], variables[usable], coefficients[usable] > 0

    lower, upper = cone_lower.copy(), cone_upper.copy()
    np.maximum.at(lower, variables, np.where(positive, sides.lower[rows], 0.0 - sides.upper[rows]))
    np.minimum.at(upper, variables, np.where(positive, sides.upper[rows], 0.0 - sides.lower[rows]))
    crossed = lower > upper
    is_bound = np.zeros(program.row_count, dtype=bool)
    is_bound[rows] = ~crossed[variables]
    return Sides(np.where(crossed, cone_lower, lower), np.where(crossed, cone_upper, upper)), is_bound
