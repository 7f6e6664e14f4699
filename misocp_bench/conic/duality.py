"""A true bound on a relaxation from any multipliers, where every variable is bounded."""

import numpy as np

from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.interval import Interval, exact


def box(program: ConicProgram) -> Interval:
    """Return the lower and upper bound of each variable of a program that `ProgramBuilder` made."""
    cones = program.variable_cones
    lower = np.where(cones.entries_in("L+") | cones.heads(), 0.0, -np.inf)
    bound_rows = np.array(program.row_blocks.get(LOWER_BOUNDS, ()), dtype=int)
    lower[program.matrix[bound_rows].indices] = -program.offset[bound_rows]
    return Interval(lower, program.upper)


def dual_bound(program: ConicProgram, multipliers: Floats) -> float:
    """Return a proved upper bound on the relaxation of a program that maximises.

    `multipliers` holds z for the variables and then y for the rows. Any values will do, since they are first
    moved into the dual cones. Then c·x ≤ y·b + (c + z + Aᵀy)·x, and the last term is bounded over the box.
    """
    width = program.variable_count
    entries = program.matrix.tocoo()
    dual = exact(_into_dual_cones(program.variable_cones + program.row_cones, multipliers))
    z, y = dual[:width], dual[width:]
    transpose_times_y = (exact(entries.data) * y[entries.row]).sum_by(entries.col, width)
    reduced_costs = exact(program.objective) + z + transpose_times_y
    constant = exact(program.constant) + (y * exact(program.offset)).sum()
    return float((constant + (reduced_costs * box(program)).sum()).high)


def _into_dual_cones(cones: Cones, multipliers: Floats) -> Floats:
    """Return a point of the dual cones near `multipliers`.

    The dual of F is {0}, that of L= is everything, and L+, L−, Q and QR are their own duals.
    """
    heads = cones.heads()
    values = np.where(cones.entries_in("F"), 0.0, multipliers)
    values = np.where(cones.entries_in("L+") | heads, np.maximum(values, 0.0), values)
    values = np.where(cones.entries_in("L-"), np.minimum(values, 0.0), values)
    squares = _tail_squares(cones, values, heads)

    # Q: raise the head to ‖tail‖.
    is_plain = cones.kinds == "Q"
    head = cones.starts[is_plain]
    values[head] = np.maximum(values[head], squares[is_plain].sqrt().high)

    # QR: raise the larger head to ‖tail‖/√2, and then the smaller until 2·larger·smaller ≥ ‖tail‖².
    is_rotated = cones.kinds == "QR"
    if is_rotated.any():
        first: Ints = cones.starts[is_rotated]
        first_is_larger = values[first] >= values[first + 1]
        larger = np.where(first_is_larger, first, first + 1)
        smaller = np.where(first_is_larger, first + 1, first)
        values[larger] = np.maximum(values[larger], (squares[is_rotated] * exact(0.5)).sqrt().high)
        needed = squares[is_rotated] / exact(2 * values[larger])
        values[smaller] = np.maximum(values[smaller], needed.high)
    return values


def _tail_squares(cones: Cones, values: Floats, heads: Mask) -> Interval:
    """Enclose ‖tail‖² for each piece."""
    tails = exact(np.where(heads, 0.0, values))
    count = len(cones.sizes)
    piece_of_entry = np.arange(count).repeat(cones.sizes)
    return (tails * tails).sum_by(piece_of_entry, count)
