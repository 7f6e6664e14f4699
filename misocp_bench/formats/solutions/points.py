"""Keeps a file's point from claiming more than its solver did."""

import math

import numpy as np

from misocp_bench.conic.checker import Allowance, check_point
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.own_variables import as_stated
from misocp_bench.formats.solutions.stated import SolutionFile, Stated
from misocp_bench.support.arrays import Floats

_LAST_DECIMAL = 1e-8  # of an objective, as CBC prints it


def is_feasible(program: ConicProgram, point: Floats) -> bool:
    """Whether the point passes the checker at its default tolerance."""
    return not check_point(as_stated(program, point), point).failures()


def is_zero_points_value(program: ConicProgram, objective: float | None) -> bool:
    """Whether a stated objective is that of the all-zero point."""
    return objective is not None and math.isclose(objective, program.constant, abs_tol=_LAST_DECIMAL)


def zero_point(program: ConicProgram, stated: Stated) -> Floats | None:
    """What a file without variables holds, if its format leaves zeros out: that point, or none."""
    zeros = np.zeros(program.variable_count)
    return zeros if is_zero_points_value(program, stated.objective) and is_feasible(program, zeros) else None


def without_iterate(program: ConicProgram, point: Floats | None, stated: Stated) -> SolutionFile:
    """Stopped on a continuous problem, a solver writes where it stood, and does not call that feasible."""
    stopped = stated.status.endswith("_limit") and not program.integer.any()
    if point is None or (stopped and not is_feasible(program, point)):
        point = stated.objective = None
    return SolutionFile(point, stated)


def allow_for_digits(program: ConicProgram, solution: SolutionFile, digits: int) -> SolutionFile:
    """What printing so few digits does to the rows and the objective is no false claim."""
    point, stated = solution.point, solution.stated
    if point is None or any(float(f"{value:.{digits}g}") != value for value in point.tolist()):
        return solution
    stated.printed_digits = digits
    with np.errstate(all="ignore"):
        lost = Allowance(printed_digits=digits).lost_in_print(point)
        value, allowed = program.value(point), np.abs(program.objective) @ lost + _LAST_DECIMAL
    if stated.objective is not None and abs(stated.objective - value) <= allowed < math.inf:
        stated.objective = value
    return solution
