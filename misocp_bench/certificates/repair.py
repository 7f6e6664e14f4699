"""Turns a point of floats, feasible but for rounding, into one that is feasible exactly, in linear time.

Suppose that an unknown is in just one of the constraints that are still to be ordered, and has room to move.
Then it can mend that constraint without harming those, so that constraint is mended after them. Taking it
out may leave other unknowns in just one constraint, and so on.
"""

import math
from collections import defaultdict
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy import sparse

from misocp_bench.certificates.certificate import NotCertified, Rationals
from misocp_bench.certificates.check_certificate import dot
from misocp_bench.certificates.exact import Side, float_above, norm_above
from misocp_bench.conic.program import QUADRATIC_CONES, ConicProgram
from misocp_bench.support.arrays import Floats

_ROOM = 1e-13  # relative: an unknown nearer to a bound than this is not moved towards it
_SIGNS = {"L+": (1,), "L-": (-1,), "L=": (1, -1)}  # sign · form must not be negative, for each of these


@dataclass(frozen=True)
class _Constraint:
    kind: str
    forms: range

    @property
    def is_linear(self) -> bool:
        return self.kind in _SIGNS


def exact_point(program: ConicProgram, point: Floats) -> Rationals:
    """Raises NotCertified where the constraints are too entangled to mend one at a time."""
    repair = _Repair(program, point)
    for constraint, unknown in reversed(repair.order()):
        repair.mend(constraint, unknown)
    if not all(repair.side.lie_in(one.kind, one.forms) for one in repair.constraints):
        raise NotCertified("the best point cannot be made exactly feasible")
    return repair.side.result()


class _Repair:
    """The side's forms are the variables themselves, and then the rows."""

    def __init__(self, program: ConicProgram, point: Floats) -> None:
        flat = program.with_bounds_as_rows()
        width = program.variable_count
        matrix = sparse.vstack([sparse.eye_array(width), flat.matrix], "csr")
        self.side = Side(matrix, np.append(np.zeros(width), flat.offset), {}, {})
        self.side.put(range(width), np.where(program.integer, np.round(point), point))
        self.integer: list[bool] = program.integer.tolist()
        self.blocked: set[tuple[int, int]] = set()  # (unknown, direction), where a bound is in the way

        self.constraints: list[_Constraint] = []
        cones = flat.variable_cones + flat.row_cones
        for (kind, size), start in zip(cones.pieces, cones.starts.tolist(), strict=True):
            forms = range(start, start + size)
            if kind in QUADRATIC_CONES:
                self.constraints.append(_Constraint(kind, forms))
            elif kind != "F":
                self.constraints += [_Constraint(kind, range(form, form + 1)) for form in forms]

    def _unknowns(self, constraint: _Constraint) -> set[int]:
        """Its continuous variables."""
        return {j for form in constraint.forms for j in self.side.terms(form) if not self.integer[j]}

    def order(self) -> list[tuple[_Constraint, int]]:
        """Constraints with the unknown that mends each, the last to mend first."""
        holders: dict[int, set[int]] = defaultdict(
            set
        )  # for each unknown, its constraints still to be ordered
        for number, constraint in enumerate(self.constraints):
            unknowns = self._unknowns(constraint)
            if len(unknowns) == 1 and constraint.is_linear:
                self._keep_bound(constraint, *unknowns)
                continue
            for unknown in unknowns:
                holders[unknown].add(number)

        order = []
        waiting = list(reversed(holders))
        while waiting:
            unknown = waiting.pop()
            if len(holders[unknown]) != 1:
                continue
            (number,) = holders[unknown]
            constraint = self.constraints[number]
            if self._can_mend(constraint, unknown):
                order.append((constraint, unknown))
                for other in self._unknowns(constraint):
                    holders[other].remove(number)
                    waiting.append(other)
        return order

    def _keep_bound(self, bound: _Constraint, unknown: int) -> None:
        """Once the integers are fixed, a row with one unknown is a bound on it."""
        self.mend(bound, unknown)
        (form,) = bound.forms
        limit = self.side.root(form, unknown)
        if math.isclose(limit, self.side.values[unknown], rel_tol=_ROOM, abs_tol=_ROOM):
            self.blocked |= {
                (unknown, -direction) for direction in self._directions(bound.kind, form, unknown)
            }

    def _directions(self, kind: str, form: int, unknown: int) -> list[int]:
        """Those in which the unknown may have to move to mend a linear constraint."""
        slope_sign = 1 if self.side.terms(form)[unknown] > 0 else -1
        return [slope_sign * sign for sign in _SIGNS[kind]]

    def _forms_with(self, constraint: _Constraint, unknown: int) -> list[int]:
        return [form for form in constraint.forms if unknown in self.side.terms(form)]

    def _can_mend(self, constraint: _Constraint, unknown: int) -> bool:
        """A cone is mended by raising one head, so the unknown must be in that head alone."""
        form, *other_forms = self._forms_with(constraint, unknown)
        heads = constraint.forms[: QUADRATIC_CONES.get(constraint.kind, 1)]
        if other_forms or form not in heads:
            return False
        kind = constraint.kind if constraint.is_linear else "L+"
        return all(
            (unknown, direction) not in self.blocked for direction in self._directions(kind, form, unknown)
        )

    def mend(self, constraint: _Constraint, unknown: int) -> None:
        side = self.side
        if side.lie_in(constraint.kind, constraint.forms):
            return
        form = self._forms_with(constraint, unknown)[0]
        slope = Fraction(side.terms(form)[unknown])
        value = side.root(form, unknown) + self._value_needed(constraint, form) / slope
        if constraint.kind != "L=":  # go on to the next float, so that numbers stay short
            direction = 1 if value > side.values[unknown] else -1
            value = direction * float_above(direction * value)
        side.values[unknown] = value

    def _value_needed(self, constraint: _Constraint, form: int) -> Fraction:
        """At which the form meets the constraint, if its other forms stay as they are."""
        others = [self.side.value(other) for other in constraint.forms if other != form]
        if constraint.kind == "Q":
            return norm_above(others)
        if constraint.kind == "QR" and others[0] > 0:
            other_head, *tail = others
            _, squares = dot((value, value) for value in tail)
            return squares / (2 * other_head)
        return Fraction(0)
