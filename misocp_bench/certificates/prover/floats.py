"""A System in floats. All that is worked out in them is a guess, on which no result rests."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.system import CONSTANT, System
from misocp_bench.support.arrays import Floats

_ROUNDING = 2.0**-51
_MOST_DENSE = 4000  # entries of a matrix with which dense products are the faster ones


class FloatSystem:
    """The rows are `matrix() @ point + constants`.

    A constraint is an inequality or a cone. An inequality counts as a cone that has a head and no tail.
    """

    def __init__(self, system: System) -> None:
        self.shape = len(system.rows), system.width
        self._rows, self._columns, self._coefficients = _nonzeros_by_column(system)
        self._factor: Floats | sparse.csc_array
        if self.shape[0] * self.shape[1] <= _MOST_DENSE:
            self._factor = np.zeros(self.shape)
            self._factor[self._rows, self._columns] = self._coefficients
        else:
            self._factor = self.matrix()
        self.constants = np.array([float(row.get(CONSTANT, 0)) for row in system.rows])

        objective = np.zeros(system.width + 1)
        objective[list(system.objective)] = [float(cost) for cost in system.objective.values()]
        self.costs = objective[:CONSTANT]
        self.constant_cost = float(objective[CONSTANT])

        self.equation_count = len(system.equations)
        self.inequality_count = len(system.inequalities)
        _, _, cones = system.laid_out(range(len(system.rows)))
        self.cones = [range(cone[0], cone[-1] + 1) for cone in cones]
        self.sizes = np.array([1] * self.inequality_count + [len(cone) for cone in cones], dtype=np.int64)
        self.heads = self.equation_count + np.cumsum(self.sizes) - self.sizes

    def matrix(self, factor: float = 1.0) -> sparse.csc_array:
        """A new copy, times the factor. On a tiny system, making one takes as long as a solve."""
        starts = np.searchsorted(self._columns, np.arange(self.shape[1] + 1)).astype(np.int32)
        return sparse.csc_array((factor * self._coefficients, self._rows, starts), shape=self.shape)

    @cached_property
    def _magnitudes(self) -> Floats | sparse.csc_array:
        return abs(self._factor)

    @cached_property
    def _transposed(self) -> Floats | sparse.csr_array:
        return self._factor.T

    def value(self, point: Floats) -> float:
        """Of the objective."""
        return float(self.costs @ point) + self.constant_cost

    def values(self, point: Floats) -> Floats:
        """Of the rows."""
        return self._factor @ point + self.constants

    def heads_and_norms(self, values: Floats) -> tuple[Floats, Floats]:
        """For each constraint, the head and the norm of the tail."""
        squares = values * values
        squares[self.heads] = 0
        return values[self.heads], np.sqrt(np.add.reduceat(squares, self.heads))

    def rooms(self, point: Floats) -> Floats:
        """For each constraint, by how much it holds."""
        heads, norms = self.heads_and_norms(self.values(point))
        return heads - norms

    def rounding_errors(self, point: Floats) -> Floats:
        """About how far `rooms` may be off."""
        sizes = self._magnitudes @ np.abs(point) + np.abs(self.constants)
        return _ROUNDING * np.add.reduceat(sizes, self.heads)

    def has_room(self, point: Floats) -> bool:
        """Whether each constraint holds by more than rounding could hide."""
        return bool((self.rooms(point) > 2 * self.rounding_errors(point)).all())

    def doubt(self, point: Floats, multipliers: Floats) -> float:
        """About how far the violations of the point and of the multipliers may put their values off."""
        values = self.values(point)
        heads, norms = self.heads_and_norms(values)
        equations = slice(self.equation_count)
        of_equations = np.abs(values[equations]) @ np.abs(multipliers[equations])
        of_constraints = np.maximum(norms - heads, 0) @ multipliers[self.heads]
        of_multipliers = np.abs(self.costs - self._transposed @ multipliers) @ np.abs(point)
        return float(of_equations + of_constraints + of_multipliers)


def _nonzeros_by_column(system: System) -> tuple[NDArray[np.int32], NDArray[np.int32], Floats]:
    """Their rows, columns and values."""
    rows, columns, values = [], [], []
    for number, row in enumerate(system.rows):
        for variable, coefficient in row.items():
            if variable != CONSTANT:
                rows.append(number)
                columns.append(variable)
                values.append(float(coefficient))
    order = np.argsort(columns, kind="stable")
    return np.array(rows, np.int32)[order], np.array(columns, np.int32)[order], np.array(values)[order]


@contextmanager
def giving_up_on_overflow() -> Iterator[None]:
    """Floats only guess, so NumPy need not warn of an overflow. One that ends the work raises NotCertified."""
    try:
        with np.errstate(all="ignore"):
            yield
    except OverflowError:
        raise NotCertified("a number passed the range of floats") from None
