"""Disguises that change the structure that a solver's presolve sees."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.random import Generator
from scipy import sparse

from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram, selector
from misocp_bench.hunt.editing import (
    bounds_of,
    entry_kinds,
    lower_bound_rows,
    with_bounds,
    with_bounds_in_rows,
    with_cones_on_rows,
    with_kinds,
    with_rows,
    without_bounds,
)
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats, Ints
from misocp_bench.support.chance import pick


class _Rounds(Exception):
    """A number of the changed program would not be a float."""


def negated(specimen: Specimen, random: Generator) -> Specimen:
    """About half of the linear rows are multiplied by −1."""
    program = specimen.program
    rows = _linear_rows(program)
    factors = np.ones(program.row_count)
    factors[rows] = random.choice([1.0, -1.0], len(rows))
    changed = replace(
        program,
        matrix=_times_rows(program.matrix, factors),
        offset=factors * program.offset + 0.0,
        row_cones=with_kinds(program.row_cones, _kinds_after(entry_kinds(program.row_cones), factors)),
    )
    return specimen.restated(changed)


def duplicated(specimen: Specimen, random: Generator) -> Specimen:
    """Up to three linear rows get a multiple of either sign. That of an inequality may be weaker."""
    program = specimen.program
    rows = random.permutation(_linear_rows(program))[: random.integers(1, 4)]
    if not len(rows):
        return specimen
    factors = random.choice([1.0, -1.0, 2.0, -2.0, 0.5, -0.5], len(rows))
    kinds = _kinds_after(entry_kinds(program.row_cones)[rows], factors)
    slacks = random.integers(0, 3, len(rows)) * np.select([kinds == "L+", kinds == "L-"], [1.0, -1.0])
    matrix = _times_rows(program.matrix[rows], factors)
    offset = factors * program.offset[rows] + slacks
    return specimen.restated(with_rows(program, matrix, offset, Cones.from_arrays(kinds, 1)))


def mirrored(specimen: Specimen, random: Generator) -> Specimen:
    """Up to four variables x become k − x, with a whole k. A binary becomes its complement."""
    variables = random.permutation(_linear_variables(specimen.program))[: random.integers(1, 5)]
    lower, upper = bounds_of(specimen.program)
    is_binary = (lower[variables] == 0) & (upper[variables] == 1)
    centres = np.where(is_binary, 1.0, random.integers(-2, 4, len(variables)))
    try:
        return _mirrored(specimen, variables, centres)
    except _Rounds:
        return _mirrored(specimen, variables, np.zeros(len(variables)))


def sheared(specimen: Specimen, random: Generator) -> Specimen:
    """One integer x becomes x + m·y, for another integer y and a small whole m. That map is unimodular."""
    program = specimen.program
    candidates = _linear_variables(program)
    candidates = candidates[program.integer[candidates]]
    if len(candidates) < 2:
        return specimen
    x, y = random.permutation(candidates)[:2].tolist()
    try:
        return _sheared(specimen, x, y, pick(random, 1.0, -1.0, 2.0, -2.0))
    except _Rounds:
        return specimen


def cones_on_rows(specimen: Specimen, random: Generator) -> Specimen:
    """Each cone on variables becomes a cone on rows, and its variables become free."""
    program = specimen.program
    return specimen.restated(with_cones_on_rows(program, np.arange(program.variable_count)))


def rotated(specimen: Specimen, random: Generator) -> Specimen:
    """Each s ≥ ‖y‖ on variables becomes 2 s t ≥ ‖y‖², with a new variable t and the row s − 2 t = 0."""
    program = specimen.program
    cones = program.variable_cones
    heads = cones.starts[cones.kinds == "Q"]
    width = program.variable_count + len(heads)
    added = heads + 1 + np.arange(len(heads))
    old_variables = selector(np.delete(np.arange(width), added), width)
    wider = replace(
        program,
        objective=np.insert(program.objective, heads + 1, 0.0),
        matrix=(program.matrix @ old_variables).sorted_indices(),
        variable_cones=Cones(
            [("QR", size + 1) if kind == "Q" else (kind, size) for kind, size in cones.pieces]
        ),
        integer=np.insert(program.integer, heads + 1, False),
        upper=np.insert(program.upper, heads + 1, np.inf),
    )
    halves = selector(added - 1, width) - 2 * selector(added, width)
    changed = with_rows(wider, halves, np.zeros(len(heads)), Cones([("L=", len(heads))]))
    return specimen.restated(changed, lambda point: np.insert(point, heads + 1, point[heads] / 2))


def _linear_rows(program: ConicProgram) -> Ints:
    return np.flatnonzero(program.row_cones.entries_in("L+", "L-", "L=") & ~lower_bound_rows(program))


def _linear_variables(program: ConicProgram) -> Ints:
    return np.flatnonzero(~program.variable_cones.entries_in(*QUADRATIC_CONES))


def _times_rows(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    product = matrix.copy()
    product.data *= factors.repeat(np.diff(matrix.indptr))
    return product


def _kinds_after(kinds: np.ndarray, factors: Floats) -> np.ndarray:
    """The kinds of rows that have been multiplied by these factors."""
    is_negated = factors < 0
    return np.select([is_negated & (kinds == "L+"), is_negated & (kinds == "L-")], ["L-", "L+"], kinds)


def _exact_sum(first: Floats, factor: float, second: Floats) -> Floats:
    """first + factor × second. Raises _Rounds unless each finite entry is exact."""
    total = first + factor * second
    for index in np.flatnonzero((second != 0) & np.isfinite(total)):
        if Fraction(first[index]) + Fraction(factor) * Fraction(second[index]) != total[index]:
            raise _Rounds
    return total


def _column(program: ConicProgram, variable: int) -> Floats:
    """A variable's coefficient in each row, and then its cost."""
    unit = np.zeros(program.variable_count)
    unit[variable] = 1
    return np.append(program.matrix @ unit, program.objective[variable])


def _with_column(program: ConicProgram, variable: int, column: Floats) -> ConicProgram:
    entries = program.matrix.tocoo()
    others = entries.col != variable
    rows = np.flatnonzero(column[:-1])
    values = np.append(entries.data[others], column[rows])
    places = (
        np.append(entries.row[others], rows),
        np.append(entries.col[others], np.full(len(rows), variable)),
    )
    objective = program.objective.copy()
    objective[variable] = column[-1]
    return replace(
        program, matrix=sparse.csr_array((values, places), program.matrix.shape), objective=objective
    )


def _mirrored(specimen: Specimen, variables: Ints, centres: Floats) -> Specimen:
    lower, upper = bounds_of(specimen.program)
    new_lower = _exact_sum(centres, -1, upper[variables])
    new_upper = _exact_sum(centres, -1, lower[variables])
    program = without_bounds(specimen.program, variables)
    constants = np.append(program.offset, program.constant)
    for variable, centre in zip(variables.tolist(), centres.tolist(), strict=True):
        constants = _exact_sum(constants, centre, _column(program, variable))
    signs = np.ones(program.variable_count)
    signs[variables] = -1
    matrix = program.matrix.copy()
    matrix.data *= signs[matrix.indices]
    program = replace(
        program,
        objective=signs * program.objective + 0.0,
        constant=float(constants[-1]),
        matrix=matrix,
        offset=constants[:-1],
    )

    def move(point: Floats) -> Floats:
        moved = point.copy()
        moved[variables] = centres - point[variables]
        return moved

    return specimen.restated(with_bounds(program, variables, new_lower, new_upper), move)


def _sheared(specimen: Specimen, x: int, y: int, factor: float) -> Specimen:
    """The old x is the new x + factor·y. Its bounds become rows, and the new x gets those that follow."""
    lower, upper = bounds_of(specimen.program)
    chosen = np.array([x])
    program = with_bounds_in_rows(specimen.program, chosen)
    program = _with_column(program, y, _exact_sum(_column(program, y), factor, _column(program, x)))
    least, most = sorted([factor * lower[y], factor * upper[y]])
    program = with_bounds(program, chosen, np.floor(lower[chosen] - most), np.ceil(upper[chosen] - least))

    def move(point: Floats) -> Floats:
        moved = point.copy()
        moved[x] -= factor * point[y]
        return moved

    return specimen.restated(program, move)
