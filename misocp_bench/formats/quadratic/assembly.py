"""Turns a quadratic model into a conic program with the same variables.

The program's rows are the model's linear ones, then the second side of each range, then the lower bounds
that no variable's cone implies, and last the cones that cannot lie on the variables themselves.
"""

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.formats.quadratic.cones import ConicPart, find_cones
from misocp_bench.formats.quadratic.model import LinearPart, QuadraticModel
from misocp_bench.formats.words import NameList
from misocp_bench.support.arrays import Ints, Mask

_KINDS = np.array(["F", "L+", "L-", "L=", "Q", "QR"])
_FREE, _AT_LEAST, _AT_MOST, _EQUAL, _Q, _QR = range(len(_KINDS))


def to_program(model: QuadraticModel) -> ConicProgram:
    """The model as a conic program. Raises InputError for a quadratic row that is no cone."""
    return _assemble(model.linear, find_cones(model))


def _assemble(linear: LinearPart, conic: ConicPart) -> ConicProgram:
    width = len(linear.lower)
    on_variables, first_columns = _cones_on_variables(conic, width)
    on_rows = ~on_variables
    variable_cones = _variable_cones(linear, conic.cones, on_variables, first_columns)

    # A lower bound becomes a row, unless the variable's cone implies it. That row also fixes a variable.
    bounded = np.flatnonzero(np.isfinite(linear.lower) & ~_implied_lower_bounds(linear, variable_cones))
    fixed = linear.lower[bounded] == linear.upper[bounded]
    keeps_upper = ~variable_cones.entries_in("L-", "L=")
    keeps_upper[bounded[fixed]] = False

    is_linear = linear.constraints.copy()
    is_linear[conic.quadratic_rows] = False
    rows = np.flatnonzero(is_linear)
    has_low, has_high = np.isfinite(linear.low), np.isfinite(linear.high)
    is_equation = linear.low == linear.high
    ranged = np.flatnonzero(is_linear & has_low & has_high & ~is_equation)
    kinds = [
        np.select([is_equation, has_low, has_high], [_EQUAL, _AT_LEAST, _AT_MOST], _FREE)[rows],
        np.full(len(ranged), _AT_MOST),
        np.where(fixed, _EQUAL, _AT_LEAST),
    ]
    sides = [
        np.select([has_low, has_high], [linear.low, linear.high])[rows],
        linear.high[ranged],
        linear.lower[bounded],
    ]

    cones_on_rows = Cones.from_arrays(conic.cones.kinds[on_rows], conic.cones.sizes[on_rows])
    cone_entries = np.flatnonzero(on_rows.repeat(conic.cones.sizes))
    matrix = linear.matrix[np.append(rows, ranged)]
    if len(bounded) or len(cone_entries):
        matrix = sparse.vstack([matrix, selector(bounded, width), conic.matrix[cone_entries]], format="csr")
        matrix.sort_indices()
    row_names = [
        linear.row_names[rows],
        np.strings.add(linear.row_names[ranged], b" (range)"),
        np.strings.add(linear.column_names[bounded], b" (lower bound)"),
        conic.names[on_rows].repeat(cones_on_rows.sizes),
    ]
    return ConicProgram(
        sense=linear.sense,
        objective=linear.objective,
        matrix=matrix,
        offset=np.append(0.0 - np.concatenate(sides), conic.offset[cone_entries]),
        variable_cones=variable_cones,
        row_cones=_runs(np.concatenate(kinds)) + cones_on_rows,
        integer=linear.integer,
        upper=np.where(keeps_upper, linear.upper, np.inf),
        constant=linear.constant,
        variable_names=NameList(linear.column_names),
        row_names=NameList(np.concatenate(row_names)),
    )


def _implied_lower_bounds(linear: LinearPart, variable_cones: Cones) -> Mask:
    signed = (linear.lower == 0) & variable_cones.entries_in("L+", "L=")
    return np.where(variable_cones.heads(), linear.lower <= 0, signed)


def _cones_on_variables(conic: ConicPart, width: int) -> tuple[Mask, Ints]:
    """Which cones can lie on the variables, and the first variable of each of those.

    Such a cone's entries are consecutive variables with the factor 1, which no other such cone has.
    """
    matrix, cones = conic.matrix, conic.cones
    cone = np.arange(len(cones.sizes)).repeat(cones.sizes)
    # The first nonzero of each entry. The appended 0 stands in where the last entries have none.
    column = np.append(matrix.indices, 0)[matrix.indptr[:-1]]
    value = np.append(matrix.data, 0)[matrix.indptr[:-1]]
    first_columns = column[cones.starts]
    is_variable = (np.diff(matrix.indptr) == 1) & (value == 1) & (conic.offset == 0)
    in_sequence = column - first_columns[cone] == np.arange(len(cone)) - cones.starts[cone]
    chosen = np.logical_and.reduceat(is_variable & in_sequence, cones.starts)
    shared = np.bincount(column[chosen[cone]], minlength=width)[column] > 1
    chosen &= ~np.logical_or.reduceat(shared, cones.starts)
    return chosen, first_columns[chosen]


def _variable_cones(linear: LinearPart, cones: Cones, on_variables: Mask, first_columns: Ints) -> Cones:
    lower, upper = linear.lower, linear.upper
    signs = [(lower == 0) & (upper == 0), lower >= 0, np.isinf(lower) & (upper == 0)]
    kinds = np.select(signs, [_EQUAL, _AT_LEAST, _AT_MOST], _FREE)
    sizes = cones.sizes[on_variables]
    starts = np.cumsum(sizes) - sizes
    members = (first_columns - starts).repeat(sizes) + np.arange(sizes.sum())
    kinds[members] = np.where(cones.kinds[on_variables] == "Q", _Q, _QR).repeat(sizes)
    return _runs(kinds, first_columns)


def _runs(kinds: Ints, breaks: Ints | None = None) -> Cones:
    """A piece for each run of one kind. A new piece also starts at each of `breaks`."""
    opens = np.diff(kinds, prepend=-1) != 0
    if breaks is not None:
        opens[breaks] = True
    starts = np.flatnonzero(opens)
    return Cones.from_arrays(_KINDS[kinds[starts]], np.diff(starts, append=len(kinds)))
