"""Turns a quadratic model into a conic program with the same variables, and one more for a quadratic objective.

The program's rows are the model's linear ones, then the second side of each range, then the lower bounds
that no variable's cone implies, and last the cones that cannot lie on the variables themselves.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram, Lift, Origin, selector
from misocp_bench.formats.quadratic.cones import ConicPart, find_cones
from misocp_bench.formats.quadratic.model import LinearPart, QuadraticModel
from misocp_bench.formats.quadratic.objective import ADDED_NAME, with_linear_objective
from misocp_bench.formats.words import NameList, quoted
from misocp_bench.support.arrays import Ints, Mask

_KINDS = np.array(["F", "L+", "L-", "L=", "Q", "QR"])
_FREE, _AT_LEAST, _AT_MOST, _EQUAL, _Q, _QR = range(len(_KINDS))


def to_program(model: QuadraticModel) -> ConicProgram:
    """The model as a conic program. Raises InputError for a quadratic row or objective that is no cone."""
    with np.errstate(all="ignore"):  # an overflow is refused where it ends up
        model = with_linear_objective(model)
        conic = find_cones(model)
    on_variables, first_columns = _cones_on_variables(conic, len(model.linear.lower))
    program = _assemble(model.linear, conic, on_variables, first_columns)
    _remark_on_lift(model, conic)
    model.remarks.issue_warnings()
    return replace(program, origin=_origin(model, conic, program.row_cones, ~on_variables))


def _remark_on_lift(model: QuadraticModel, conic: ConicPart) -> None:
    items = np.unique(conic.lift.item)
    if not len(items):
        return
    nonlinear = model.nonlinear
    name = nonlinear.names[items[0]]
    subject = "the objective" if name == ADDED_NAME else f"the row {quoted(name)}"
    if len(items) > 1:
        subject += f", like {len(items) - 1:,} more,"
    words = (
        f"{subject} is convex only up to rounding. We make it convex, which can make the optimum a little worse; "
        "a solver may refuse the file as it is, or repair it in another way"
    )
    model.remarks.dispute(nonlinear.reporter.file_line(int(nonlinear.lines[items[0]])), words, warn=True)


def _origin(model: QuadraticModel, conic: ConicPart, row_cones: Cones, on_rows: Mask) -> Origin:
    """A lifted cone, or that of the objective, has a sum or a constant among its entries, so it lies on rows."""
    piece_of_item = np.zeros(len(model.nonlinear), np.int64)
    piece_of_item[conic.items[on_rows]] = np.flatnonzero(row_cones.head_counts)
    objective_pieces = piece_of_item[conic.items[conic.names == ADDED_NAME]]
    return Origin(
        is_rounded=not conic.is_exact,
        lift=Lift(piece_of_item[conic.lift.item], conic.lift.matrix, conic.lift.offset),
        objective_cone=int(objective_pieces[0]) if len(objective_pieces) else None,
        constant_carriers=model.constant_carriers,
        disputes=model.remarks.disputes(),
    )


def _assemble(linear: LinearPart, conic: ConicPart, on_variables: Mask, first_columns: Ints) -> ConicProgram:
    width = len(linear.lower)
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
