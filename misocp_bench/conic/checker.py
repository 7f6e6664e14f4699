"""Measures how far a point is from satisfying a program. It shares no code with any solver."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import QUADRATIC_CONES, Cones, ConicProgram
from misocp_bench.support.arrays import Floats, Mask
from misocp_bench.support.errors import InputError

_SOLVER_ROW_TOLERANCE = 1e-6  # SCIP and others test a row relative to its right-hand side
# A point made of floats may miss a row by this share of Σ|terms| through rounding alone, so that is forgiven.
_ROUNDING = 4 * np.finfo(float).eps
# The most that is forgiven in this way. Without a cap, huge terms that cancel would excuse any violation.
_MAX_ROUNDING = 1e-6
_OVERFLOW = 1e290  # terms of this size are treated as having overflowed
_MAX_SCALED_SHARE = 1e-2  # of a row's own terms: the most that large numbers in other rows may excuse


@dataclass(frozen=True)
class Tolerance:
    """The absolute violations that a point may have."""

    linear: float
    cone: float
    integer: float


TOLERANCES = {"cblib": Tolerance(1e-4, 1e-4, 1e-4), "strict": Tolerance(1e-6, 1e-5, 1e-6)}


AGREEMENT = 1e-4  # two objective values agree within this relative difference, the solvers' usual gap
FLOOR = 1e-8  # they also agree within this absolute one, the accuracy of an interior-point method
# If either value is 0, a relative difference is undefined. Ten times the solvers' tolerance on a row applies.
FLOOR_AT_ZERO = 1e-5


def objective_agrees(stated: float, actual: float) -> bool:
    """Whether the objective that a solver `stated` matches the `actual` objective of its point."""
    floor = FLOOR_AT_ZERO if min(abs(stated), abs(actual)) <= FLOOR else FLOOR
    return abs(stated - actual) <= max(AGREEMENT * abs(actual), floor)


def tolerance_named(name: str) -> Tolerance:
    """Return the tolerance called `cblib` or `strict`. Raises InputError for any other name."""
    if name not in TOLERANCES:
        raise InputError(f"tolerance must be one of {', '.join(TOLERANCES)}, not {name!r}")
    return TOLERANCES[name]


@dataclass(frozen=True)
class Violation:
    """The worst violation of one kind of constraint: its `amount`, and its `place` in words.

    The `lenient_` pair is the worst violation as solvers measure it: a cone in squared form, and a row
    relative to its right-hand side. A place is empty if nothing is violated.
    """

    amount: float = 0.0
    place: str = ""
    lenient_amount: float = 0.0
    lenient_place: str = ""


@dataclass(frozen=True)
class PointCheck:
    """A point's objective, and its worst violation of a linear constraint, a cone and integrality."""

    objective: float
    linear: Violation
    cone: Violation
    integer: Violation

    def failures(self, tolerance: str = "cblib", lenient: bool = False) -> list[str]:
        """Return one sentence for each kind of constraint that the point fails, so none if it passes.

        `tolerance` is `cblib` or `strict`. With `lenient`, violations are measured as solvers measure them.
        """
        sentences = []
        for kind, allowed in vars(tolerance_named(tolerance)).items():
            found: Violation = getattr(self, kind)
            amount = found.lenient_amount if lenient else found.amount
            place = found.lenient_place if lenient else found.place
            if not amount <= allowed:  # NaN fails too
                sentences.append(f"{place} is violated by {amount:.5g} (allowed: {allowed:g})")
        return sentences


@dataclass(frozen=True)
class Allowance:
    """What may explain a violation without the solver being at fault."""

    # The solver's own tolerances
    own_residual: float = 0.0  # on any row
    own_integrality: float = 0.0
    own_relative: float = 0.0  # on a row, as a share of its right-hand side
    scaled_residual: float = 0.0  # on any row, from a test that grows with the problem's largest numbers
    # What we work out ourselves
    printed_digits: int | None = None  # the significant digits to which the point was rounded
    cone_slack: float = 0.0  # how much wider the cones were that the solver got
    cones_are_rows: bool = False  # the solver got a user's quadratic rows, and tests them as rows

    def lost_in_print(self, x: Floats) -> Floats:
        """How far printing may have moved each value."""
        if self.printed_digits is None:
            return np.zeros(len(x))
        return np.abs(x) * 5 * 10.0**-self.printed_digits

    def on_rows(self, term_sizes: Floats) -> Floats:
        """What the solver's absolute tolerances allow on rows whose terms have these sizes."""
        scaled = np.minimum(self.scaled_residual, _MAX_SCALED_SHARE * np.maximum(term_sizes, 1.0))
        return np.maximum(scaled, self.own_residual)


_NO_ALLOWANCE = Allowance()


def check_point(program: ConicProgram, point: Floats, allowance: Allowance = _NO_ALLOWANCE) -> PointCheck:
    """Return the objective and the worst violations of `point`, which has one value per variable.

    `allowance` affects only the lenient amounts. Raises InputError if the point has the wrong length.
    """
    x = np.asarray(point, dtype=float)
    if x.shape != (program.variable_count,):
        raise InputError(f"the point has {x.size:,} values for {program.variable_count:,} variables")
    if not np.isfinite(x).all():
        place = f"finiteness of variable {np.argmin(np.isfinite(x))}"
        return PointCheck(math.nan, Violation(math.inf, place, math.inf, place), Violation(), Violation())
    cones = program.variable_cones + program.row_cones
    width = len(x)

    def name_variable(index: int) -> str:
        return f"variable {program.variable_names[index] if program.variable_names else index}"

    def name_integrality(index: int) -> str:
        return f"integrality of {name_variable(index)}"

    def name_entry(index: int) -> str:
        if index < width:
            return f"the bound on {name_variable(index)}"
        row = index - width
        return f"row {program.row_names[row] if program.row_names else row}"

    def name_cone(index: int) -> str:
        start = int(cones.starts[index])
        last = start + cones.sizes[index] - 1
        if start < width:
            return f"the cone {cones.kinds[index]} on variables {start} to {last}"
        if program.row_names:
            return f"the cone of {name_entry(start)}"
        return f"the cone {cones.kinds[index]} on rows {start - width} to {last - width}"

    with np.errstate(all="ignore"):
        values, term_sizes = _values_and_term_sizes(program, x)

        lost = allowance.lost_in_print(x)
        lost_in_rows = abs(program.matrix) @ lost if lost.any() else np.zeros(program.row_count)
        lost_in_entries = np.concatenate([lost, lost_in_rows])

        linear = _linear_violations(program, cones, values)
        passed_bounds = np.where(x > program.upper, program.upper, 0.0)
        right_sides = np.abs(np.concatenate([passed_bounds, program.offset]))
        relative = max(_SOLVER_ROW_TOLERANCE, allowance.own_relative)
        solver_allows = np.maximum(relative * right_sides, allowance.on_rows(term_sizes))
        as_tested = _beyond(linear - lost_in_entries, solver_allows, term_sizes)
        worst_linear = _worst_violation(linear, as_tested, term_sizes, name_entry)

        conic, squared = _cone_violations(cones, values)
        cone_term_sizes = _norms(cones, term_sizes)
        # Moving a cone's entries by d changes ‖tail‖ − head by at most √2 ‖d‖.
        explained = allowance.cone_slack + math.sqrt(2) * _norms(cones, lost_in_entries)
        # A solver ties each entry to its row by an equation, and each of those has the tolerance too.
        on_entries = allowance.own_residual * (1 + np.sqrt(cones.sizes))
        solver_allows = np.maximum(on_entries, allowance.on_rows(cone_term_sizes))
        as_norm = _beyond(conic - explained, solver_allows, cone_term_sizes)
        on_squares: Floats | float = allowance.own_residual
        if allowance.cones_are_rows:
            on_squares = np.maximum(relative * _quadratic_term_sizes(cones, term_sizes), on_squares)
        as_squares = np.where(squared <= on_squares, 0.0, squared)
        worst_cone = _worst_violation(conic, np.fmin(as_norm, as_squares), cone_term_sizes, name_cone)

        fractional = np.where(program.integer, np.abs(x - np.round(x)), 0.0)
        no_terms = np.zeros(width)
        as_tested = _beyond(fractional - lost, allowance.own_integrality, no_terms)
        worst_integer = _worst_violation(fractional, as_tested, no_terms, name_integrality)

        objective = program.value(x)
        if _loses_digits(np.abs(program.objective) @ np.abs(x)):
            objective_row = sparse.csr_array(program.objective[None])
            (objective,) = _exact_rows(objective_row, x, np.array([program.constant]))
    return PointCheck(objective, worst_linear, worst_cone, worst_integer)


def _values_and_term_sizes(program: ConicProgram, x: Floats) -> tuple[Floats, Floats]:
    """The variables followed by the rows, as one vector, and Σ|terms| for each of its entries."""
    matrix, offset = program.matrix, program.offset
    rows = matrix @ x + offset
    term_sizes = abs(matrix) @ np.abs(x) + np.abs(offset)
    inexact = np.flatnonzero(_loses_digits(term_sizes))
    if inexact.size:
        rows[inexact] = _exact_rows(matrix[inexact], x, offset[inexact])
    return np.concatenate([x, rows]), np.concatenate([np.abs(x), term_sizes])


def _loses_digits(term_sizes: Floats) -> Mask:
    """Which sums have terms so large that the rounding error of adding them could hide a violation."""
    return np.asarray((_ROUNDING * term_sizes > _MAX_ROUNDING) & (term_sizes < _OVERFLOW))


def _exact_rows(matrix: sparse.csr_array, x: Floats, offset: Floats) -> list[float]:
    """matrix·x + offset, with each row rounded only once.

    Each factor is split into two halves of 26 bits. Products of halves are exact, and `fsum` adds them
    exactly.
    """

    def halves(values: Floats) -> tuple[Floats, Floats]:
        mantissa, exponent = np.frexp(values)
        high = np.ldexp(np.round(mantissa * 2.0**26), exponent - 26)
        return high, values - high

    products = np.column_stack([a * b for a in halves(matrix.data) for b in halves(x[matrix.indices])])
    sums = []
    for (start, stop), constant in zip(pairwise(matrix.indptr.tolist()), offset.tolist(), strict=True):
        row_products = products[start:stop].ravel().tolist()
        sums.append(math.fsum([constant, *row_products]))
    return sums


def _linear_violations(program: ConicProgram, cones: Cones, values: Floats) -> Floats:
    """For each variable and then each row, how far it is outside its linear cone or above its upper bound."""
    shortfall = np.where(cones.entries_in("L+", "L="), -values, 0)
    excess = np.where(cones.entries_in("L-", "L="), values, 0)
    linear = np.maximum(shortfall, excess)
    width = program.variable_count
    linear[:width] = np.maximum(linear[:width], values[:width] - program.upper)
    return np.asarray(linear)


def _norms(cones: Cones, entries: Floats) -> Floats:
    """The norm of each piece's entries."""
    count = len(cones.sizes)
    return np.sqrt(np.bincount(np.arange(count).repeat(cones.sizes), entries**2, count))


def _quadratic_term_sizes(cones: Cones, term_sizes: Floats) -> Floats:
    """For each piece, the size of the terms of a quadratic row: its squares, and the linear part in its heads."""
    count = len(cones.sizes)
    terms = np.where(cones.heads(), term_sizes, term_sizes**2)
    sizes = np.bincount(np.arange(count).repeat(cones.sizes), terms, count)
    return np.where(sizes < _OVERFLOW, sizes, 0.0)


def _cone_violations(cones: Cones, values: Floats) -> tuple[Floats, Floats]:
    """Two arrays with one entry per piece, which are 0 for a linear piece.

    1. The violation ‖tail‖ − head.
    2. The violation as solvers test it: the worse of the squared inequality and of head ≥ 0.
    """
    count = len(cones.sizes)
    piece_of_entry = np.arange(count).repeat(cones.sizes)
    tail_squares = np.bincount(piece_of_entry, np.where(cones.heads(), 0.0, values**2), count)
    plain = np.zeros(count)
    squared = np.zeros(count)
    for kind, head_count in QUADRATIC_CONES.items():
        chosen = cones.kinds == kind
        # The first and the last head. Q has only one, so there they are equal.
        first = values[cones.starts[chosen]]
        last = values[cones.starts[chosen] + head_count - 1]
        # QR turned by 45° is Q: (x0 + x1)/√2 ≥ ‖((x0 − x1)/√2, tail)‖.
        head = first if kind == "Q" else (first + last) / math.sqrt(2)
        plain[chosen] = np.sqrt(tail_squares[chosen] + (first - last) ** 2 / 2) - head
        head_square = head_count * first * last  # x0² for Q, and 2 x0 x1 for QR
        squared[chosen] = np.maximum(tail_squares[chosen] - head_square, -np.minimum(first, last))
    return plain, squared


def _rounding(term_sizes: Floats) -> Floats:
    """What rounding alone can do to each sum. An overflow must count as a violation, never as an excuse."""
    return _ROUNDING * np.where(term_sizes < _OVERFLOW, term_sizes, 0.0)


def _beyond(amounts: Floats, allowed: Floats | float, term_sizes: Floats) -> Floats:
    """The amounts, with 0 for each that is within what is allowed."""
    is_excused = np.isfinite(amounts) & (amounts <= allowed + _rounding(term_sizes))
    return np.where(is_excused, 0.0, np.where(np.isfinite(amounts), amounts, np.inf))


def _worst_violation(
    amounts: Floats, as_solvers_test: Floats, term_sizes: Floats, name_place: Callable[[int], str]
) -> Violation:
    """The largest of `amounts` once rounding is forgiven, and the largest by the milder of the two measures."""
    if not len(amounts):
        return Violation()
    amounts = np.where(np.isnan(amounts), np.inf, amounts)
    amounts = np.maximum(amounts - np.minimum(_rounding(term_sizes), _MAX_ROUNDING), 0.0)
    lenient = np.maximum(np.fmin(amounts, as_solvers_test), 0.0)
    worst = int(amounts.argmax())
    worst_lenient = int(lenient.argmax())
    return Violation(
        amount=float(amounts[worst]),
        place=name_place(worst) if amounts[worst] else "",
        lenient_amount=float(lenient[worst_lenient]),
        lenient_place=name_place(worst_lenient) if lenient[worst_lenient] else "",
    )
