"""Whole-number forms to split on, where splits on single integers would never end.

No split on x or y alone refutes 2x + 4y = 1, since the line runs on through every box. But x + 2y is constant
along that line, and one split on it does. In general, take the directions in which the relaxation runs on
without getting worse. The forms that are constant along all of them take finitely many values.
Once these are whole, the other forms of a basis of the lattice have room to become whole too.
"""

import math
from dataclasses import dataclass

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.interior import Interior
from misocp_bench.certificates.prover.points import recession_cone
from misocp_bench.certificates.prover.presolve import Presolved
from misocp_bench.certificates.prover.relaxation import within
from misocp_bench.certificates.prover.system import at_most

_WIDE = 12  # an integer with more values is treated as one without bounds
_MOST_WIDE = 40
_LARGEST_COEFFICIENT = 10_000  # of a form. Floats could not tell whether a larger one is whole
_CONSTANT, _MOVING, _IMPLIED = range(3)  # the ranks, in the order of splitting


@dataclass(frozen=True)
class Forms:
    """Each form has coefficients by variable of the program. `ranks` are for its integers, and then the forms."""

    forms: tuple[dict[int, int], ...] = ()
    ranks: tuple[int, ...] = ()


def wide_integers(presolved: Presolved) -> list[int]:
    """The integer variables that lack a bound, or have too many values to try them all."""
    lower, upper = presolved.box.lower, presolved.box.upper
    return [
        j
        for j in presolved.integers
        if j not in lower or j not in upper or upper[j].value - lower[j].value > _WIDE
    ]


def forms_for(presolved: Presolved, clock: Clock) -> Forms:
    """No forms, if the integers themselves serve as well, or if none can be found."""
    wide = wide_integers(presolved)
    if not 2 <= len(wide) <= _MOST_WIDE:
        return Forms()
    try:
        directions = _endless_directions(presolved, wide, clock)
    except NotCertified:
        return Forms()
    ranks = dict.fromkeys(presolved.integers, _CONSTANT) | dict.fromkeys(wide, _IMPLIED)
    forms, form_ranks = [], []
    for coefficients, is_constant in _lattice_basis(directions, len(wide)):
        terms = {j: coefficient for j, coefficient in zip(wide, coefficients, strict=True) if coefficient}
        rank = _CONSTANT if is_constant else _MOVING
        if max(map(abs, coefficients)) > _LARGEST_COEFFICIENT:
            return Forms()
        if len(terms) == 1:
            ranks[next(iter(terms))] = rank
        else:
            forms.append({presolved.variables[j]: coefficient for j, coefficient in terms.items()})
            form_ranks.append(rank)
    return Forms(tuple(forms), (*ranks.values(), *form_ranks))


def _endless_directions(presolved: Presolved, wide: list[int], clock: Clock) -> list[list[int]]:
    """Whole vectors that span those directions, in the wide integers alone."""
    box = presolved.box
    two_sided = {j for j in wide if j in box.lower and j in box.upper}
    lower = {j: bound for j, bound in box.lower.items() if j not in two_sided}
    upper = {j: bound for j, bound in box.upper.items() if j not in two_sided}
    cone = recession_cone(within(presolved.core, Box(lower, upper)))
    directions = []
    for direction in Interior(cone.with_rows(inequalities=[at_most(cone.objective, 0)]), clock).axes():
        multiple = math.lcm(*(int(direction[j].denominator) for j in wide))
        directions.append([int(direction[j] * multiple) for j in wide])
    return directions


def _lattice_basis(directions: list[list[int]], width: int) -> list[tuple[list[int], bool]]:
    """Forms that are all whole just where all integers are, each with whether it is 0 on every direction.

    For each direction, Euclid's algorithm leaves one form that moves along it.
    """
    constant = [[int(row == column) for column in range(width)] for row in range(width)]
    moving = []
    for direction in directions:
        while True:
            slopes = [_dot(form, direction) for form in constant]
            sloped = sorted(
                (place for place in range(len(constant)) if slopes[place]), key=lambda p: abs(slopes[p])
            )
            if len(sloped) <= 1:
                break
            least = sloped[0]
            for place in sloped[1:]:
                times = _nearest_quotient(slopes[place], slopes[least])
                constant[place] = _less(constant[place], times, constant[least])
        if sloped:
            moving.append(constant.pop(sloped[0]))
    _shorten(constant, constant)
    _shorten(moving, constant + moving)
    return [(form, True) for form in constant] + [(form, False) for form in moving]


def _shorten(forms: list[list[int]], others: list[list[int]]) -> None:
    """Takes whole multiples of other forms off each, in place, while that makes it shorter."""
    is_shorter = True
    while is_shorter:
        is_shorter = False
        for form in forms:
            for other in others:
                overlap, length = _dot(form, other), _dot(other, other)
                if other is not form and 2 * abs(overlap) > length:
                    form[:] = _less(form, _nearest_quotient(overlap, length), other)
                    is_shorter = True


def _dot(first: list[int], second: list[int]) -> int:
    return sum(a * b for a, b in zip(first, second, strict=True))


def _less(form: list[int], times: int, other: list[int]) -> list[int]:
    return [a - times * b for a, b in zip(form, other, strict=True)]


def _nearest_quotient(dividend: int, divisor: int) -> int:
    return (2 * dividend + divisor) // (2 * divisor)
