"""Points in the variables of a user's own file, where the program that we read from it differs from the file."""

from dataclasses import replace

import numpy as np

from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Floats


def complete_point(program: ConicProgram, own_values: Floats) -> Floats:
    """The program's point with these values for the file's own variables.

    The variable that we add for a quadratic objective gets the value that gives the file's objective.
    """
    point = np.zeros(program.variable_count)
    point[: program.own_variable_count] = own_values
    if program.origin is None or program.origin.objective_cone is None:
        return point
    # The cone is (t + linear terms, ½, tail), and t is still 0.
    cone = program.origin.objective_cone
    start = program.row_cones.starts[cone]
    rows = slice(start, start + program.row_cones.sizes[cone])
    with np.errstate(all="ignore"):
        head, _, *tail = program.matrix[rows] @ point + program.offset[rows]
        point[-1] = np.dot(tail, tail) - _excess(program, point)[cone] - head
    return point


def as_stated(program: ConicProgram, point: Floats) -> ConicProgram:
    """A program in which to check this one point, and no other, against the rows as the file states them.

    A cone that we tightened is widened again by what that costs the point. Any other program is returned as it is.
    """
    if not program.is_tightened:
        return program
    cones = program.row_cones
    with np.errstate(all="ignore"):
        excess = _excess(program, point)
        chosen = np.flatnonzero(excess > 0)
        first = cones.starts[chosen]
        last = first + cones.head_counts[chosen] - 1
        values = program.matrix @ point + program.offset
        # Add the same s to each head, so that (h + s)², or 2 (h₀ + s) (h₁ + s), grows by the excess.
        mean = (values[first] + values[last]) / 2
        widening = np.sqrt(mean**2 + excess[chosen] / cones.head_counts[chosen]) - mean
    offset = program.offset.copy()
    offset[first] += widening
    offset[last] = program.offset[last] + widening
    return replace(program, offset=offset)


def _excess(program: ConicProgram, point: Floats) -> Floats:
    """For each piece of the row cones, by how much its squared tail exceeds the squares of the file's row."""
    assert program.origin is not None
    lift = program.origin.lift
    squares = (lift.matrix @ point + lift.offset) ** 2
    return np.bincount(lift.cones, squares, len(program.row_cones.sizes)).astype(float)
