"""Disguises that add, remove or restate bounds that the optimum does not need."""

import math

import numpy as np
from numpy.random import Generator

from misocp_bench.conic.program import Cones, selector
from misocp_bench.hunt.editing import bounds_of, with_bounds, with_bounds_in_rows, with_rows, without_bounds
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats
from misocp_bench.support.chance import pick


def hemmed(specimen: Specimen, random: Generator) -> Specimen:
    """Every variable gets modest bounds, on the sides where it has none."""
    return _within(specimen, 0.0)


def boxed(specimen: Specimen, random: Generator) -> Specimen:
    """Every variable gets huge bounds, as modellers write for "no bound"."""
    return _within(specimen, pick(random, 1e7, 1e9, 1e9, 1e12))


def far_side(specimen: Specimen, random: Generator) -> Specimen:
    """A row x ≤ huge is added. A solver that takes the side for infinite has the same optimum."""
    if not _may_be_bounded(specimen):
        return specimen
    program = specimen.program
    variable = random.integers(program.variable_count, size=1)
    side = np.maximum(_clear_of_witness(specimen)[variable], pick(random, 1e10, 1e15, 1e20, 1e20, 1e25))
    row = selector(variable, program.variable_count)
    return specimen.restated(with_rows(program, row, -side, Cones([("L-", 1)])))


def unboxed(specimen: Specimen, random: Generator) -> Specimen:
    """The bounds go that, as the family knows, the optimum does not need. Signs stay."""
    if specimen.needless_bounds is None:
        return specimen
    program = specimen.program
    variables = np.flatnonzero(specimen.needless_bounds)
    is_signed = program.variable_cones.entries_in("L+")[variables]
    program = without_bounds(program, variables[~is_signed])
    signed = variables[is_signed]
    return specimen.restated(
        with_bounds(program, signed, np.zeros(len(signed)), np.full(len(signed), np.inf))
    )


def bounds_in_rows(specimen: Specimen, random: Generator) -> Specimen:
    """Some variables become free, with rows in place of their bounds."""
    program = specimen.program
    variables = np.flatnonzero(random.random(program.variable_count) < 0.3)
    return specimen.restated(with_bounds_in_rows(program, variables))


def _may_be_bounded(specimen: Specimen) -> bool:
    """Bounds around the witness keep the optimum, unless they cut a ray off. Any keep a program infeasible."""
    if specimen.status == "infeasible":
        return True
    return specimen.witness is not None and all(map(math.isfinite, specimen.bounds))


def _clear_of_witness(specimen: Specimen) -> Floats:
    """For each variable, a whole number that is well above its size in the witness."""
    if specimen.witness is None:
        lower, upper = np.nan_to_num(bounds_of(specimen.program), posinf=0, neginf=0)
        return np.ceil(np.maximum(abs(lower), abs(upper))) + 10
    return np.ceil(2 * np.abs(specimen.witness) + 1)


def _within(specimen: Specimen, least_reach: float) -> Specimen:
    if not _may_be_bounded(specimen):
        return specimen
    program = specimen.program
    reach = np.maximum(_clear_of_witness(specimen), least_reach)
    lower, upper = bounds_of(program)
    lower = np.where(np.isfinite(lower), lower, -reach)
    upper = np.where(np.isfinite(upper), upper, reach)
    return specimen.restated(with_bounds(program, np.arange(program.variable_count), lower, upper))
