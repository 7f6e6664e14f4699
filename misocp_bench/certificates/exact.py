"""Exact values for one side of a program, a point or multipliers, filled in an equation at a time."""

import math
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse

from misocp_bench.certificates.certificate import NotCertified, Rationals
from misocp_bench.certificates.check_certificate import Range, dot, in_cone
from misocp_bench.conic.program import ConicProgram


class Side:
    """Unknowns, and affine forms of them: variables and rows, or multipliers and reduced costs.

    The forms are `matrix @ values + constants`. `unknowns` and `forms` give the index range of each named block.
    """

    def __init__(
        self,
        matrix: sparse.csr_array,
        constants: ArrayLike,
        unknowns: Mapping[str, range],
        forms: Mapping[str, range],
    ) -> None:
        self.unknowns = unknowns
        self.forms = forms
        self.values: list[Fraction] = [Fraction(0)] * matrix.shape[1]
        self.constants: list[float] = np.broadcast_to(constants, matrix.shape[0]).tolist()
        self._starts = matrix.indptr.tolist()
        self._indices = matrix.indices.tolist()
        self._coefficients = matrix.data.tolist()

    @classmethod
    def primal(cls, program: ConicProgram) -> Self:
        """The unknowns are the variables, and the forms are the rows."""
        return cls(program.matrix, program.offset, program.variable_blocks, program.row_blocks)

    @classmethod
    def dual(cls, program: ConicProgram, with_objective: bool = True) -> Self:
        """The reduced costs are c − Aᵀy for a minimum, and −c − Aᵀy for a maximum."""
        costs = program.objective if program.sense == "min" else -program.objective
        if not with_objective:
            costs = np.zeros(program.variable_count)
        return cls((-program.matrix.T).tocsr(), costs, program.row_blocks, program.variable_blocks)

    def result(self) -> Rationals:
        """The values of all unknowns."""
        return np.array(self.values, dtype=object)

    def put(self, unknowns: range, values: ArrayLike) -> None:
        """Gives these unknowns the values, or one value to all."""
        numbers = np.broadcast_to(values, len(unknowns)).tolist()
        self.values[unknowns.start : unknowns.stop] = map(Fraction, numbers)

    def terms(self, form: int) -> dict[int, float]:
        """The form's coefficients, by unknown."""
        span = slice(self._starts[form], self._starts[form + 1])
        return dict(zip(self._indices[span], self._coefficients[span], strict=True))

    def enclose(self, form: int) -> Range:
        """The form's value as the checker sees it, which is exact but for a very long sum."""
        span = slice(self._starts[form], self._starts[form + 1])
        values = map(self.values.__getitem__, self._indices[span])
        return dot([(self.constants[form], 1), *zip(self._coefficients[span], values, strict=True)])

    def value(self, form: int) -> Fraction:
        """Raises NotCertified if the checker would not know it exactly."""
        low, high = self.enclose(form)
        if low is not high and low != high:
            raise NotCertified("an equation needs longer numbers than the checker adds exactly")
        return low

    def root(self, form: int, unknown: int) -> Fraction:
        """The value of the unknown at which the form is 0."""
        step = self.value(form) / Fraction(-self.terms(form)[unknown])
        return self.values[unknown] + step if self.values[unknown] else step

    def solve(self, forms: Iterable[int], unknowns: Iterable[int]) -> None:
        """Each unknown in turn makes its form 0."""
        for form, unknown in zip(forms, unknowns, strict=True):
            self.values[unknown] = self.root(form, unknown)

    def lie_in(self, kind: str, forms: Iterable[int]) -> bool:
        """Whether the checker finds these forms in a cone of this kind."""
        return in_cone(kind, [self.enclose(form) for form in forms])


def solve_linear(columns: Sequence[Sequence[Fraction]], right: Sequence[Fraction]) -> list[Fraction]:
    """Weights with which the columns add up to `right`, by Gauss–Jordan. A dependent column gets 0."""
    rows = [list(row) for row in zip(*columns, right, strict=True)]
    pivot_rows = {}  # by column
    for row in rows:
        sizes = [abs(entry) for entry in row[:-1]]
        column = sizes.index(max(sizes))
        pivot = row[column]
        if not pivot:
            continue
        row[:] = [entry / pivot for entry in row]
        pivot_rows[column] = row
        for other in rows:
            if other is not row:
                factor = other[column]
                other[:] = [entry - factor * mine for entry, mine in zip(other, row, strict=True)]
    return [pivot_rows[column][-1] if column in pivot_rows else Fraction(0) for column in range(len(columns))]


def float_above(value: Fraction) -> Fraction:
    """The least float that is no smaller. It is short to write, and keeps later sums short."""
    nearest = Fraction(float(value))
    return nearest if nearest >= value else Fraction(math.nextafter(float(value), math.inf))


def norm_above(values: Sequence[Fraction]) -> Fraction:
    """A float that is no smaller than the norm, and within rounding of it."""
    _, squares = dot((value, value) for value in values)
    norm = math.hypot(*map(float, values))
    while Fraction(norm) ** 2 < squares:
        norm = math.nextafter(norm, math.inf)
    return Fraction(norm)
