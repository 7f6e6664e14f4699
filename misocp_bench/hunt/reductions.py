"""Reductions: changes that make a program smaller or simpler, and may change its optimum in any way."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram
from misocp_bench.hunt import editing
from misocp_bench.hunt.evidence import is_small
from misocp_bench.hunt.fairness import LARGEST_PLAIN, SMALLEST_PLAIN
from misocp_bench.hunt.specimen import is_witness
from misocp_bench.support.arrays import Floats, Ints

_NOISE = 1e-9  # a row's constant below it is what rounding left of 0
_FIXED_DECIMALS = 3


@dataclass(frozen=True)
class Candidate:
    """A program to try, with a point and a ray that were feasible before it was reduced."""

    program: ConicProgram
    point: Floats
    ray: Floats | None = None

    def on_variables(self, program: ConicProgram, variables: Ints) -> "Candidate":
        """The candidate for a program that has these of the variables, in this order."""
        return Candidate(program, self.point[variables], None if self.ray is None else self.ray[variables])


class Reduction(NamedTuple):
    """`places` lists the variables, rows or numbers of a program that `apply` can be given some of."""

    places: Callable[[ConicProgram], Ints]
    apply: Callable[[Candidate, Ints], Candidate]


def _all_variables(program: ConicProgram) -> Ints:
    return np.arange(program.variable_count)


def _all_rows(program: ConicProgram) -> Ints:
    return np.arange(program.row_count)


def _integers(program: ConicProgram) -> Ints:
    return np.flatnonzero(program.integer)


def _bounded_above(program: ConicProgram) -> Ints:
    return np.flatnonzero(np.isfinite(program.upper))


def _cone_tails(program: ConicProgram) -> Ints:
    cones = program.variable_cones
    return np.flatnonzero(cones.entries_in(*QUADRATIC_CONES) & ~cones.heads())


def _variables_in_equations(program: ConicProgram) -> Ints:
    """None for a large program, where eliminating them one by one would take too long."""
    if not is_small(program):
        return np.arange(0)
    equations = program.matrix[np.flatnonzero(program.row_cones.entries_in("L="))]
    return np.unique(equations.indices)


def _on_variables(program: ConicProgram, variables: Ints, cones: Cones) -> ConicProgram:
    return replace(
        program,
        objective=program.objective[variables],
        matrix=program.matrix[:, variables].sorted_indices(),
        variable_cones=cones,
        integer=program.integer[variables],
        upper=program.upper[variables],
    )


def _fixed(candidate: Candidate, variables: Ints, values: Floats) -> Candidate:
    """The variables take their entries of `values`, and the linear rows that this empties go."""
    program = candidate.program
    is_kept, cones = editing.without_entries(program.variable_cones, variables)
    kept = np.flatnonzero(is_kept)
    fixed_part = np.where(is_kept, 0.0, values)
    smaller = replace(
        _on_variables(program, kept, cones),
        constant=float(_without_noise(np.array(program.value(fixed_part)))),
        offset=_without_noise(program.offset + program.matrix @ fixed_part),
    )
    is_empty = (np.diff(smaller.matrix.indptr) == 0) & ~smaller.row_cones.entries_in(*QUADRATIC_CONES)
    return candidate.on_variables(editing.without_rows(smaller, np.flatnonzero(is_empty)), kept)


def _without_noise(values: Floats) -> Floats:
    return np.where(np.abs(values) < _NOISE, 0.0, values)


def fixed_at_point(candidate: Candidate, variables: Ints) -> Candidate:
    """The variables are fixed at the point. It is rounded if the prover can find a new one."""
    is_provable = is_small(candidate.program)
    values = np.round(candidate.point, _FIXED_DECIMALS) if is_provable else candidate.point
    return _fixed(candidate, variables, values)


def fixed_at_zero(candidate: Candidate, variables: Ints) -> Candidate:
    """The variables are struck out."""
    return _fixed(candidate, variables, np.zeros_like(candidate.point))


def without_rows(candidate: Candidate, rows: Ints) -> Candidate:
    """The rows go."""
    return replace(candidate, program=editing.without_rows(candidate.program, rows))


def eliminated(candidate: Candidate, variables: Ints) -> Candidate:
    """Each variable is replaced by what its shortest equation says of it. Its bounds and cone go onto rows."""
    for variable in sorted(variables.tolist(), reverse=True):
        chosen = np.array([variable])
        program = editing.with_bounds_in_rows(editing.with_cones_on_rows(candidate.program, chosen), chosen)
        # One table of affine functions: the rows and then the objective, with their constants last.
        table = np.block(
            [[program.matrix.toarray(), program.offset[:, None]], [program.objective, program.constant]]
        )
        equations = np.flatnonzero(program.row_cones.entries_in("L=") & (table[:-1, variable] != 0))
        if not len(equations):
            continue
        equation = table[min(equations, key=lambda row: np.count_nonzero(table[row]))]
        table = _without_noise(table - np.outer(table[:, variable], equation / equation[variable]))
        program = replace(
            program,
            matrix=sparse.csr_array(table[:-1, :-1]),
            offset=table[:-1, -1],
            objective=table[-1, :-1],
            constant=float(table[-1, -1]),
        )
        candidate = fixed_at_zero(replace(candidate, program=program), chosen)
    return candidate


def without_integrality(candidate: Candidate, variables: Ints) -> Candidate:
    """The variables become continuous."""
    integer = candidate.program.integer.copy()
    integer[variables] = False
    return replace(candidate, program=replace(candidate.program, integer=integer))


def without_upper_bounds(candidate: Candidate, variables: Ints) -> Candidate:
    """The variables lose their upper bounds. Lower bounds are rows, and go as rows do."""
    upper = candidate.program.upper.copy()
    upper[variables] = np.inf
    return replace(candidate, program=replace(candidate.program, upper=upper))


def out_of_their_cones(candidate: Candidate, variables: Ints) -> Candidate:
    """The variables become free, and move behind all the others."""
    is_kept, cones = editing.without_entries(candidate.program.variable_cones, variables)
    order = np.append(np.flatnonzero(is_kept), variables)
    cones = (cones + Cones([("F", len(variables))])).merged()
    return candidate.on_variables(_on_variables(candidate.program, order, cones), order)


def _changing_numbers(simpler: Callable[[Floats], Floats]) -> Reduction:
    """The reduction that replaces some of a program's numbers by what `simpler` makes of them."""

    def places(program: ConicProgram) -> Ints:
        numbers = editing.numbers_of(program)
        return np.flatnonzero(simpler(numbers) != numbers)

    def apply(candidate: Candidate, chosen: Ints) -> Candidate:
        program = candidate.program
        numbers = editing.numbers_of(program)
        numbers[chosen] = simpler(numbers[chosen])
        changed = editing.with_numbers(program, numbers)
        if not is_small(program) and not is_witness(changed, candidate.point):
            # The point is all the evidence that a large program has, so the sides make up for the change.
            offset = changed.offset + (program.matrix - changed.matrix) @ candidate.point
            changed = replace(changed, offset=_without_noise(offset))
        return replace(candidate, program=changed)

    return Reduction(places, apply)


def _clamped(numbers: Floats, smallest: float, largest: float) -> Floats:
    """Only the numbers that are not plain are moved."""
    sizes = np.abs(numbers)
    plain_sizes = np.select([sizes < SMALLEST_PLAIN, sizes > LARGEST_PLAIN], [smallest, largest], sizes)
    return np.asarray(np.sign(numbers) * plain_sizes + 0.0)


def _whole(numbers: Floats) -> Floats:
    return np.round(numbers) + 0.0


def _to_digits(numbers: Floats, digits: int) -> Floats:
    """Eighths below 100 are short already, and exact, so they stay."""
    rounded = np.array([float(f"{number:.{digits}g}") for number in numbers])
    return np.where((numbers % 0.125 == 0) & (np.abs(numbers) < 100), numbers, rounded)


TO_PLAIN_NUMBERS = (
    _changing_numbers(partial(_clamped, smallest=0.0, largest=1e3)),
    _changing_numbers(partial(_clamped, smallest=SMALLEST_PLAIN, largest=LARGEST_PLAIN)),
)
TO_FEWER_PARTS = (
    Reduction(_all_variables, fixed_at_point),
    Reduction(_all_rows, without_rows),
    Reduction(_all_variables, fixed_at_zero),
    Reduction(_variables_in_equations, eliminated),
)
TO_SIMPLER_PARTS = (
    Reduction(_integers, without_integrality),
    Reduction(_bounded_above, without_upper_bounds),
    Reduction(_cone_tails, out_of_their_cones),
    _changing_numbers(np.zeros_like),
)
TO_SIMPLER_NUMBERS = (
    _changing_numbers(np.sign),
    _changing_numbers(_whole),
    _changing_numbers(partial(_to_digits, digits=1)),
    _changing_numbers(partial(_to_digits, digits=3)),
)
