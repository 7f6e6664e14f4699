"""Disguises: changes to a program whose effect on the optimum is known. No coefficient is rounded.

Each takes a specimen and a source of chance, and returns the changed specimen. `DISGUISES` lists them all.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import reduce
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.random import Generator
from scipy import sparse

from misocp_bench.conic.optimum import Bounds, Evidence
from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram, Sense
from misocp_bench.hunt.bound_disguises import bounds_in_rows, boxed, far_side, hemmed, unboxed
from misocp_bench.hunt.editing import lower_bound_rows, with_lower_bound_rows
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.hunt.structure_disguises import (
    cones_on_rows,
    duplicated,
    mirrored,
    negated,
    rotated,
    sheared,
)
from misocp_bench.support.arrays import Floats, Ints, Mask

_MAX_EXPONENT = 3  # larger factors would only move violations past absolute tolerances


def permuted(specimen: Specimen, random: Generator) -> Specimen:
    """Rows and columns are shuffled."""
    program = specimen.program
    columns, variable_cones = _shuffled(program.variable_cones, random)
    rows, row_cones = _shuffled(program.row_cones, random)
    changed = replace(
        program,
        objective=program.objective[columns],
        matrix=program.matrix[rows][:, columns].sorted_indices(),
        offset=program.offset[rows],
        variable_cones=variable_cones,
        row_cones=row_cones,
        integer=program.integer[columns],
        upper=program.upper[columns],
    )
    changed = with_lower_bound_rows(changed, lower_bound_rows(program)[rows])
    return specimen.restated(changed, lambda point: point[columns])


def scaled(specimen: Specimen, random: Generator) -> Specimen:
    """Rows and continuous variables are scaled by powers of two."""
    program = specimen.program
    is_bound = lower_bound_rows(program)
    column_factors = _powers_of_two(program.variable_cones, program.integer, random)
    row_factors = _powers_of_two(program.row_cones, is_bound, random)
    row_factors[is_bound] = 1 / (program.matrix @ column_factors)[is_bound]  # a bound keeps the coefficient 1
    matrix = program.matrix.copy()
    matrix.data *= row_factors.repeat(np.diff(matrix.indptr)) * column_factors[matrix.indices]
    changed = replace(
        program,
        objective=program.objective * column_factors,
        matrix=matrix,
        offset=program.offset * row_factors,
        upper=program.upper / column_factors,
    )
    return specimen.restated(changed, lambda point: point / column_factors)


def flipped(specimen: Specimen, random: Generator) -> Specimen:
    """The sense is reversed, and the objective negated."""
    program = specimen.program
    lower, upper = specimen.bounds
    sense: Sense = "min" if program.sense == "max" else "max"
    changed = replace(
        program, sense=sense, objective=0.0 - program.objective, constant=0.0 - program.constant
    )
    return replace(specimen.restated(changed), bounds=(0.0 - upper, 0.0 - lower))


def shifted(specimen: Specimen, random: Generator) -> Specimen:
    """The objective gets a constant. It moves the optimum away from 0, so a relative gap gets no tighter."""
    shift = math.copysign(int(random.integers(1, 9)), specimen.bounds[1])
    changed = replace(specimen.program, constant=specimen.program.constant + shift)
    return replace(specimen.restated(changed), bounds=_sum(specimen.bounds, (shift, shift)))


class Disguise(NamedTuple):
    """A change, how often a hunt applies it, and whether it brings huge numbers."""

    apply: Callable[[Specimen, Generator], Specimen]
    frequency: float = 1.0
    is_extreme: bool = False


# In the order of application. Those that add bounds are rare, as they hide any fault that needs a free variable.
DISGUISES = {
    "unboxed": Disguise(unboxed),
    "hemmed": Disguise(hemmed, 0.3),
    "sheared": Disguise(sheared, 0.5),
    "mirrored": Disguise(mirrored),
    "boxed": Disguise(boxed, 0.6, is_extreme=True),
    "rotated": Disguise(rotated),
    "cones_on_rows": Disguise(cones_on_rows, 0.5),
    "bounds_in_rows": Disguise(bounds_in_rows, 0.3),
    "duplicated": Disguise(duplicated),
    "negated": Disguise(negated),
    "scaled": Disguise(scaled),
    "far_side": Disguise(far_side, 0.6, is_extreme=True),
    "permuted": Disguise(permuted, 1.5),
    "shifted": Disguise(shifted),
    "flipped": Disguise(flipped),
}


def joined(parts: Sequence[Specimen]) -> Specimen:
    """Programs of one sense side by side, so that their optima add up. None may be infeasible beside a ray."""
    if len(parts) == 1:
        return parts[0]
    programs = [part.program for part in parts]
    (sense,) = {program.sense for program in programs}
    program = ConicProgram(
        sense,
        objective=np.concatenate([program.objective for program in programs]),
        matrix=sparse.block_diag([program.matrix for program in programs], format="csr"),
        offset=np.concatenate([program.offset for program in programs]),
        variable_cones=reduce(add, (program.variable_cones for program in programs)).merged(),
        row_cones=reduce(add, (program.row_cones for program in programs)).merged(),
        integer=np.concatenate([program.integer for program in programs]),
        upper=np.concatenate([program.upper for program in programs]),
        constant=sum(program.constant for program in programs),
    )
    witnesses = [part.witness for part in parts if part.witness is not None]
    rays = [np.zeros(part.program.variable_count) if part.ray is None else part.ray for part in parts]
    is_proved = all(part.evidence == Evidence.PROVED for part in parts)
    return Specimen(
        with_lower_bound_rows(program, np.concatenate(list(map(lower_bound_rows, programs)))),
        reduce(_sum, (part.bounds for part in parts)),
        Evidence.PROVED if is_proved else Evidence.NUMERICAL,
        witness=np.concatenate(witnesses) if len(witnesses) == len(parts) else None,
        ray=np.concatenate(rays) if any(part.ray is not None for part in parts) else None,
        proofs=tuple(proof for part in parts for proof in part.proofs),
    )


def _sum(first: Bounds, second: Bounds) -> Bounds:
    """Rounded outwards. An infinite optimum stays infinite."""
    lower = first[0] + second[0]
    upper = first[1] + second[1]
    return (
        math.nextafter(lower, -math.inf) if math.isfinite(lower) else lower,
        math.nextafter(upper, math.inf) if math.isfinite(upper) else upper,
    )


def _shuffled(cones: Cones, random: Generator) -> tuple[Ints, Cones]:
    """A new order of the entries, in which each quadratic cone stays together, heads first."""
    units: list[tuple[str, list[int]]] = []
    for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
        entries = list(range(start, start + size))
        heads = QUADRATIC_CONES.get(kind)
        if heads:
            units.append((kind, entries[:heads] + random.permutation(entries[heads:]).tolist()))
        else:
            units += [(kind, [entry]) for entry in entries]
    units = [units[index] for index in random.permutation(len(units))]
    order = np.array([entry for _, entries in units for entry in entries], dtype=np.int64)
    return order, Cones([(kind, len(entries)) for kind, entries in units]).merged()


def _powers_of_two(cones: Cones, fixed: Mask, random: Generator) -> Floats:
    """One factor per entry: alike within a quadratic cone, and 1 where `fixed`."""
    exponents = np.where(fixed, 0, random.integers(-_MAX_EXPONENT, _MAX_EXPONENT + 1, len(fixed)))
    for _, start, stop in cones.quadratic():
        exponents[start:stop] = 0 if fixed[start:stop].any() else exponents[start]
    return np.ldexp(1.0, exponents)
