"""Adds or removes bounds that the optimum does not need."""

import math
from dataclasses import replace

import numpy as np
from numpy.random import Generator
from scipy import sparse

from misocp_bench.certificates.certificate import zeros
from misocp_bench.conic.program import Cones, ConicProgram, selector
from misocp_bench.hunt.certificate_transforms import Move
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.chance import pick


def _with_rows(specimen: Specimen, matrix: sparse.csr_array, sides: Floats, kind: str) -> Specimen:
    """Rows that the witness meets cannot change the optimum, unless they cut a ray off."""
    program, count = specimen.program, len(sides)
    if specimen.ray is not None or (specimen.witness is None and math.isfinite(specimen.bounds[0])):
        return specimen
    changed = replace(
        program,
        matrix=sparse.vstack([program.matrix, matrix], format="csr"),
        offset=np.append(program.offset, -sides),
        row_cones=(program.row_cones + Cones([(kind, count)])).merged(),
    )
    move = Move(leaf=lambda leaf: replace(leaf, rows=np.append(leaf.rows, zeros(count))))
    return specimen.moved(move, changed)


def _within(specimen: Specimen, reach: Floats) -> Specimen:
    """|x| ≤ reach, on the sides where x has no bound yet."""
    program, cones = specimen.program, specimen.program.variable_cones
    below = np.flatnonzero(~cones.entries_in("L+", "L=") & ~cones.heads() & ~_lower_bounds(program)[1])
    boxed = _with_rows(specimen, selector(below, program.variable_count), -reach[below], "L+")
    if boxed is specimen:
        return specimen
    upper = np.where(np.isfinite(program.upper), program.upper, reach)
    return replace(boxed, program=replace(boxed.program, upper=upper))


def _lower_bounds(program: ConicProgram) -> tuple[Ints, Mask]:
    """The rows that only bound one variable from below, and which variables have one."""
    matrix, bounded = program.matrix, np.zeros(program.variable_count, dtype=bool)
    rows = np.flatnonzero(program.row_cones.entries_in("L+") & (np.diff(matrix.indptr) == 1))
    rows = rows[matrix.data[matrix.indptr[rows]] > 0]
    bounded[matrix.indices[matrix.indptr[rows]]] = True
    return rows, bounded


def _needed(specimen: Specimen) -> Floats:
    """Whole numbers that are clear of the witness."""
    size = np.zeros(specimen.program.variable_count) if specimen.witness is None else np.abs(specimen.witness)
    return np.ceil(2 * size + 1)


def hemmed(specimen: Specimen, random: Generator) -> Specimen:
    """Modest bounds that the optimum does not need."""
    return _within(specimen, _needed(specimen))


def boxed(specimen: Specimen, random: Generator) -> Specimen:
    """Huge bounds, as modellers write for "no bound"."""
    return _within(specimen, np.maximum(_needed(specimen), pick(random, 1e6, 1e9, 1e9, 1e12)))


def far_side(specimen: Specimen, random: Generator) -> Specimen:
    """A row x ≤ huge. A solver that takes the side for infinite has the same optimum."""
    variable = random.integers(specimen.program.variable_count, size=1)
    side = np.maximum(_needed(specimen)[variable], pick(random, 1e10, 1e15, 1e20, 1e20, 1e25))
    return _with_rows(specimen, selector(variable, specimen.program.variable_count), side, "L-")


def unboxed(specimen: Specimen, random: Generator) -> Specimen:
    """Without the bounds that, as the family knows, the optimum does not need."""
    program, needless = specimen.program, specimen.needless_bounds
    if needless is None:
        return specimen
    rows, kept = _lower_bounds(program)[0], np.ones(program.row_count, dtype=bool)
    kept[rows] = ~needless[program.matrix.indices[program.matrix.indptr[rows]]]
    cones = program.row_cones
    changed = replace(
        program,
        matrix=program.matrix[kept],
        offset=program.offset[kept],
        row_cones=Cones.from_arrays(
            cones.kinds, np.add.reduceat(kept.astype(np.int64), cones.starts)
        ).merged(),
        upper=np.where(needless, np.inf, program.upper),
    )
    return replace(specimen.moved(Move(), changed), certify=lambda: replace(specimen.certify(), tree=()))
