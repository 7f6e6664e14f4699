"""Simplifies a program, in ways that keep its witness point feasible.

The proof does not survive such a change. What the witness and the ray seem to show of the new program
counts only once `hunt/evidence.py` has certified it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from misocp_bench.certificates.general import directions
from misocp_bench.conic.optimum import UNKNOWN, Evidence
from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram
from misocp_bench.hunt.specimen import LEAST_STEEPNESS, Specimen, is_witness
from misocp_bench.support.arrays import Floats, Ints, Mask

Cut = Callable[[Specimen, Ints], Specimen | None]


def _witnessed(program: ConicProgram, witness: Floats | None, ray: Floats | None) -> Specimen | None:
    program = replace(program, variable_blocks={}, row_blocks={}, variable_names=(), row_names=())
    if not program.variable_count or (witness is not None and not is_witness(program, witness)):
        return None
    if witness is None:
        return Specimen(program, UNKNOWN, evidence=Evidence.NONE)
    sign = 1 if program.sense == "max" else -1
    gains = ray is not None and sign * program.objective @ ray > LEAST_STEEPNESS * np.abs(ray).sum()
    if ray is not None and gains and is_witness(directions(program), ray):
        return Specimen(program, (sign * math.inf,) * 2, witness, ray=ray)
    ends = program.value(witness), sign * math.inf
    return Specimen(program, (min(ends), max(ends)), witness, evidence=Evidence.WITNESS)


def _in_place(specimen: Specimen, program: ConicProgram) -> Specimen | None:
    return _witnessed(program, specimen.witness, specimen.ray)


def _remaining(cones: Cones, removed: Ints) -> tuple[Mask, Cones]:
    """A quadratic cone goes with any of its heads, and is only a sign once its tail has gone."""
    kept = np.ones(cones.sizes.sum(), dtype=bool)
    kept[removed] = False
    pieces = []
    for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
        heads = QUADRATIC_CONES.get(kind, 0)
        kept[start : start + size] &= kept[start : start + heads].all()
        left = int(kept[start : start + size].sum())
        pieces.append(("L+" if heads and left == heads else kind, left))
    return kept, Cones(tuple(pieces)).merged()


def _without_rows(program: ConicProgram, rows: Ints) -> ConicProgram:
    kept, cones = _remaining(program.row_cones, rows)
    return replace(program, matrix=program.matrix[kept], offset=program.offset[kept], row_cones=cones)


def without_rows(specimen: Specimen, rows: Ints) -> Specimen | None:
    return _in_place(specimen, _without_rows(specimen.program, rows))


def without_variables(specimen: Specimen, variables: Ints) -> Specimen | None:
    """Fixes them at the witness, or at 0 without one, and drops the rows that this empties."""
    program, witness = specimen.program, specimen.witness
    kept, cones = _remaining(program.variable_cones, variables)
    fixed = np.where(kept, 0.0, 0.0 if witness is None else witness)
    smaller = replace(
        program,
        objective=program.objective[kept],
        constant=program.value(fixed),
        matrix=program.matrix[:, kept],
        offset=program.offset + program.matrix @ fixed,
        variable_cones=cones,
        integer=program.integer[kept],
        upper=program.upper[kept],
    )
    empty = (np.diff(smaller.matrix.indptr) == 0) & ~program.row_cones.entries_in(*QUADRATIC_CONES)
    points = (None if x is None else x[kept] for x in (witness, specimen.ray))
    return _witnessed(_without_rows(smaller, np.flatnonzero(empty)), *points)


def without_integrality(specimen: Specimen, variables: Ints) -> Specimen | None:
    integer = specimen.program.integer.copy()
    integer[variables] = False
    return _in_place(specimen, replace(specimen.program, integer=integer))


def without_bounds(specimen: Specimen, variables: Ints) -> Specimen | None:
    upper = specimen.program.upper.copy()
    upper[variables] = np.inf
    return _in_place(specimen, replace(specimen.program, upper=upper))


def _rounded(values: Floats, chosen: Ints, digits: int) -> Floats:
    """To no digits is to 0."""
    rounded = values.copy()
    rounded[chosen] = [float(f"{value:.{digits}g}") if digits else 0.0 for value in values[chosen]]
    return rounded


def _unrounded(values: Floats, digits: int) -> Ints:
    return np.flatnonzero(_rounded(values, np.arange(len(values)), digits) != values)


def rounder_coefficients(specimen: Specimen, entries: Ints, digits: int) -> Specimen | None:
    """Where the witness would no longer meet the rows, their sides make up for the change."""
    program, matrix = specimen.program, specimen.program.matrix.copy()
    matrix.data = _rounded(matrix.data, entries, digits)
    matrix.eliminate_zeros()
    if (plain := _in_place(specimen, replace(program, matrix=matrix))) or specimen.witness is None:
        return plain
    offset = program.offset + (program.matrix - matrix) @ specimen.witness
    return _in_place(specimen, replace(program, matrix=matrix, offset=offset))


def rounder_sides(specimen: Specimen, rows: Ints, digits: int) -> Specimen | None:
    program = specimen.program
    return _in_place(specimen, replace(program, offset=_rounded(program.offset, rows, digits)))


def rounder_bounds(specimen: Specimen, variables: Ints, digits: int) -> Specimen | None:
    program = specimen.program
    return _in_place(specimen, replace(program, upper=_rounded(program.upper, variables, digits)))


def _costs(program: ConicProgram) -> Floats:
    return np.append(program.objective, program.constant)


def rounder_objective(specimen: Specimen, terms: Ints, digits: int) -> Specimen | None:
    costs = _rounded(_costs(specimen.program), terms, digits)
    return _in_place(specimen, replace(specimen.program, objective=costs[:-1], constant=float(costs[-1])))


def _members(program: ConicProgram) -> Ints:
    return np.flatnonzero(
        program.variable_cones.entries_in(*QUADRATIC_CONES) & ~program.variable_cones.heads()
    )


def without_cone_members(specimen: Specimen, variables: Ints) -> Specimen | None:
    """They become free variables, after all the others."""
    program = specimen.program
    kept, cones = _remaining(program.variable_cones, variables)
    order = np.append(np.flatnonzero(kept), variables)
    changed = replace(
        program,
        objective=program.objective[order],
        matrix=program.matrix[:, order].sorted_indices(),
        variable_cones=(cones + Cones([("F", len(variables))])).merged(),
        integer=program.integer[order],
        upper=program.upper[order],
    )
    return _witnessed(changed, *(None if x is None else x[order] for x in (specimen.witness, specimen.ray)))


Choices = Callable[[ConicProgram], Ints]


def _rounding(
    cut: Callable[..., Specimen | None], values: Callable[[ConicProgram], Floats], digits: int
) -> tuple[Cut, Choices]:
    return partial(cut, digits=digits), lambda program: _unrounded(values(program), digits)


# Each change, with the things in a program that it can be made to. The first make it smaller.
CUTS: tuple[tuple[Cut, Choices], ...] = (
    (without_variables, lambda program: np.arange(program.variable_count)),
    (without_rows, lambda program: np.arange(program.row_count)),
    (without_integrality, lambda program: np.flatnonzero(program.integer)),
)
SIMPLIFICATIONS: tuple[tuple[Cut, Choices], ...] = (
    (without_bounds, lambda program: np.flatnonzero(np.isfinite(program.upper))),
    (without_cone_members, _members),
    *(_rounding(rounder_objective, _costs, digits) for digits in (0, 1, 3)),
    *(_rounding(rounder_coefficients, lambda program: program.matrix.data, digits) for digits in (0, 1, 3)),
    *(_rounding(rounder_sides, lambda program: program.offset, digits) for digits in (0, 1, 3)),
    _rounding(rounder_bounds, lambda program: program.upper, 1),
)
