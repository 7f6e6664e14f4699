"""The edits of a program that disguises and reductions are made of.

A program holds an upper bound as a number, and a lower bound as a sign cone or as a row in the block
`LOWER_BOUNDS`. A solver gets all of those as bounds, and not as rows. These edits keep that block right.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from misocp_bench.conic.builder import LOWER_BOUNDS
from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram, selector
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.files import fingerprint


def anonymous(program: ConicProgram) -> ConicProgram:
    """The program without the names of its variables, rows and blocks, which an edit would outdate."""
    blocks = {name: rows for name, rows in program.row_blocks.items() if name == LOWER_BOUNDS}
    return replace(program.unnamed(), variable_blocks={}, row_blocks=blocks)


def identity_of(program: ConicProgram) -> str:
    """Equal for programs that a solver gets as the same file. Their digest does not tell a bound from a row."""
    bounded_above = np.flatnonzero(np.isfinite(program.upper)).tolist()
    return fingerprint([program.digest(), bounded_above, int(lower_bound_rows(program).sum())])


def entry_kinds(cones: Cones) -> np.ndarray:
    """The kind of the cone that each entry lies in."""
    return cones.kinds.repeat(cones.sizes)


def with_kinds(cones: Cones, kinds: np.ndarray) -> Cones:
    """The cones with a new kind for each entry. A quadratic cone is kept whole, or given up whole."""
    opens_piece = ~np.isin(kinds, list(QUADRATIC_CONES))
    opens_piece[cones.starts[cones.sizes > 0]] = True
    starts = np.flatnonzero(opens_piece)
    return Cones.from_arrays(kinds[starts], np.diff(starts, append=len(kinds))).merged()


def without_entries(cones: Cones, removed: Ints) -> tuple[Mask, Cones]:
    """Which entries stay, and their cones.

    A quadratic cone goes whole with any of its heads. One that has lost its whole tail becomes a sign.
    """
    kept = np.ones(cones.sizes.sum(), dtype=bool)
    kept[removed] = False
    pieces = []
    for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
        heads = QUADRATIC_CONES.get(kind, 0)
        kept[start : start + size] &= kept[start : start + heads].all()
        left = int(kept[start : start + size].sum())
        pieces.append(("L+" if heads and left == heads else kind, left))
    return kept, Cones(pieces).merged()


def lower_bound_rows(program: ConicProgram) -> Mask:
    """The rows x − lower ≥ 0 that a solver gets as bounds."""
    matrix = program.matrix
    block = program.row_blocks.get(LOWER_BOUNDS, range(0))
    is_bound = np.zeros(program.row_count, dtype=bool)
    is_bound[block.start : block.stop] = True
    is_bound &= program.row_cones.entries_in("L+") & (np.diff(matrix.indptr) == 1)
    is_bound[is_bound] = matrix.data[matrix.indptr[:-1][is_bound]] == 1
    return is_bound


def with_lower_bound_rows(program: ConicProgram, is_bound: Mask) -> ConicProgram:
    """The program with these rows moved to the end, as its block of lower bounds."""
    bounds = np.flatnonzero(is_bound)
    if not len(bounds):
        return replace(program, row_blocks={})
    order = np.append(np.flatnonzero(~is_bound), bounds)
    _, other_cones = without_entries(program.row_cones, bounds)
    return replace(
        program,
        matrix=program.matrix[order],
        offset=program.offset[order],
        row_cones=(other_cones + Cones([("L+", len(bounds))])).merged(),
        row_blocks={LOWER_BOUNDS: range(program.row_count - len(bounds), program.row_count)},
    )


def with_rows(program: ConicProgram, matrix: sparse.csr_array, offset: Floats, cones: Cones) -> ConicProgram:
    """The program with the further rows matrix·x + offset ∈ cones."""
    if not len(offset):
        return program
    return replace(
        program,
        matrix=sparse.vstack([program.matrix, matrix], format="csr"),
        offset=np.append(program.offset, offset),
        row_cones=(program.row_cones + cones).merged(),
    )


def without_rows(program: ConicProgram, rows: Ints) -> ConicProgram:
    """The program without these rows, and without any cone that has a head among them."""
    if not len(rows):
        return program
    kept, cones = without_entries(program.row_cones, rows)
    shorter = replace(program, matrix=program.matrix[kept], offset=program.offset[kept], row_cones=cones)
    return with_lower_bound_rows(shorter, lower_bound_rows(program)[kept])


def bounds_of(program: ConicProgram) -> tuple[Floats, Floats]:
    """The lower and upper bounds that a solver gets for each variable."""
    cones, matrix = program.variable_cones, program.matrix
    lower = np.where(cones.entries_in("L+", "L=") | cones.heads(), 0.0, -np.inf)
    rows = np.flatnonzero(lower_bound_rows(program))
    np.maximum.at(lower, matrix.indices[matrix.indptr[rows]], 0.0 - program.offset[rows])
    upper = np.minimum(program.upper, np.where(cones.entries_in("L-", "L="), 0.0, np.inf))
    return lower, upper


def with_bounds(program: ConicProgram, variables: Ints, lower: Floats, upper: Floats) -> ConicProgram:
    """The program in which these variables have these bounds, in place of their own."""
    rows = np.flatnonzero(lower_bound_rows(program))
    bounded_variables = program.matrix.indices[program.matrix.indptr[rows]]
    program = without_rows(program, rows[np.isin(bounded_variables, variables)])

    cones = program.variable_cones
    is_linear = ~cones.entries_in(*QUADRATIC_CONES)[variables]
    kinds = entry_kinds(cones)
    kinds[variables[is_linear]] = np.where(lower[is_linear] == 0, "L+", "F")
    all_upper = program.upper.copy()
    all_upper[variables] = upper
    program = replace(program, variable_cones=with_kinds(cones, kinds), upper=all_upper)

    needs_row = lower > bounds_of(program)[0][variables]
    count = int(needs_row.sum())
    if not count:
        return program
    new_rows = selector(variables[needs_row], program.variable_count)
    longer = with_rows(program, new_rows, 0.0 - lower[needs_row], Cones([("L+", count)]))
    return with_lower_bound_rows(longer, np.append(lower_bound_rows(program), np.ones(count, dtype=bool)))


def without_bounds(program: ConicProgram, variables: Ints) -> ConicProgram:
    """The program in which these variables have no bounds, but for that of a cone's head."""
    infinite = np.full(len(variables), np.inf)
    return with_bounds(program, variables, -infinite, infinite)


def with_bounds_in_rows(program: ConicProgram, variables: Ints) -> ConicProgram:
    """The same problem, with ordinary rows in place of the bounds of these variables."""
    lower, upper = bounds_of(program)
    program = without_bounds(program, variables)
    for sides, kind in ((lower, "L+"), (upper, "L-")):
        bounded = variables[np.isfinite(sides[variables])]
        rows = selector(bounded, program.variable_count)
        program = with_rows(program, rows, 0.0 - sides[bounded], Cones([(kind, len(bounded))]))
    return program


def with_cones_on_rows(program: ConicProgram, variables: Ints) -> ConicProgram:
    """The same problem, in which each quadratic cone that holds one of these variables lies on rows."""
    kinds = entry_kinds(program.variable_cones)
    for kind, start, stop in program.variable_cones.quadratic():
        members = np.arange(start, stop)
        if np.isin(members, variables).any():
            kinds[members] = "F"
            rows = selector(members, program.variable_count)
            program = with_rows(program, rows, np.zeros(len(members)), Cones([(kind, len(members))]))
    return replace(program, variable_cones=with_kinds(program.variable_cones, kinds))


def with_tighter_cones(program: ConicProgram, room: float) -> ConicProgram:
    """The program in which each quadratic cone must hold with its heads lowered by `room`."""
    program = with_cones_on_rows(program, np.arange(program.variable_count))
    return replace(program, offset=program.offset - room * program.row_cones.heads())


def without_far_sides(program: ConicProgram, size: float) -> ConicProgram:
    """The program's file, in which each inequality with a side of at least this size has become a free row."""
    program = program.with_bounds_as_rows()
    is_far = program.row_cones.entries_in("L+", "L-") & (np.abs(program.offset) >= size)
    kinds = np.where(is_far, "F", entry_kinds(program.row_cones))
    return replace(
        program,
        offset=np.where(is_far, 0.0, program.offset),
        row_cones=with_kinds(program.row_cones, kinds),
        row_blocks={},
    )


def numbers_of(program: ConicProgram) -> Floats:
    """All numbers of a program: its costs, constant, matrix entries, row constants and finite upper bounds."""
    upper = program.upper[np.isfinite(program.upper)]
    return np.concatenate([program.objective, [program.constant], program.matrix.data, program.offset, upper])


def with_numbers(program: ConicProgram, numbers: Floats) -> ConicProgram:
    """The program with other values for `numbers_of(program)`."""
    ends = np.cumsum([program.variable_count, 1, program.matrix.nnz, program.row_count])
    objective, constant, entries, offset, finite_upper = np.split(numbers, ends)
    matrix = program.matrix.copy()
    matrix.data = entries.copy()
    matrix.eliminate_zeros()
    upper = program.upper.copy()
    upper[np.isfinite(upper)] = finite_upper
    return replace(
        program, objective=objective, constant=float(constant[0]), matrix=matrix, offset=offset, upper=upper
    )
