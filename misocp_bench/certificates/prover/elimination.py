"""Exact, sparse elimination of variables by equations, and the way back for points and multipliers."""

from collections import defaultdict
from collections.abc import Container, Iterable
from dataclasses import dataclass

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.system import CONSTANT, ZERO, Affine, Exact, Vector, value_at

MOST_WORK = 3_000_000  # products of short numbers in one elimination. It bounds both time and memory
MOST_BITS = 4000  # of a denominator. A line of a certificate holds little more than three times as many
_SHORT_BITS = 256
_LEAST_PIVOT = 0.05  # of the equation's largest coefficient. A smaller pivot would magnify rounding errors


@dataclass(frozen=True)
class _Step:
    equation: int
    pivot: int
    solution: Affine  # the pivot as a function of the variables that were left
    subtracted: list[tuple[int, Exact]]  # which rows had how many times the equation taken off


class Elimination:
    """Holds copies of rows, and changes them as their variables are eliminated."""

    def __init__(self, rows: Iterable[Affine], clock: Clock) -> None:
        self.rows: list[Affine] = []
        self.eliminated: set[int] = set()
        self._holders: dict[int, set[int]] = defaultdict(set)  # the rows that hold each variable
        self._steps: list[_Step] = []
        self._clock = clock
        self._work = 0
        for row in rows:
            self.add(row)

    def add(self, row: Affine) -> int:
        """Returns its number. The row may hold no variable that has been eliminated."""
        number = len(self.rows)
        self.rows.append(dict(row))
        for variable in row:
            self._holders[variable].add(number)
        return number

    def remove(self, number: int) -> None:
        """Empties a row, which keeps its number."""
        for variable in self.rows[number]:
            self._holders[variable].discard(number)
        self.rows[number] = {}

    def best_pivot(self, equation: int, kept: Container[int] = ()) -> int | None:
        """Of the variables with a large coefficient, the one in the fewest rows."""
        sizes = {j: abs(a) for j, a in self.rows[equation].items() if j != CONSTANT and j not in kept}
        if not sizes:
            return None
        least = _LEAST_PIVOT * max(sizes.values())
        large = [j for j, size in sizes.items() if size >= least]
        return min(large, key=lambda j: (len(self._holders[j]), -sizes[j]))

    def growth(self, equation: int, pivot: int) -> int:
        """The most by which the step would raise the number of coefficients."""
        row = self.rows[equation]
        length = len(row) - 1 if CONSTANT in row else len(row)
        return (length - 2) * (len(self._holders[pivot]) - 1) - length

    def eliminate(self, equation: int, pivot: int) -> None:
        """Raises NotCertified once the numbers, the work or the time pass their limit."""
        others = self.rows[equation]
        self.remove(equation)
        coefficient = others.pop(pivot)
        solution = {variable: -value / coefficient for variable, value in others.items()}
        holders = self._holders.pop(pivot)
        self._charge(solution, len(holders))
        subtracted = []
        for number in holders:
            row = self.rows[number]
            factor = row.pop(pivot)
            subtracted.append((number, factor / coefficient))
            for variable, value in solution.items():
                total = row.get(variable, ZERO) + factor * value
                if total:
                    row[variable] = total
                    self._holders[variable].add(number)
                else:
                    del row[variable]
                    self._holders[variable].discard(number)
        self.eliminated.add(pivot)
        self._steps.append(_Step(equation, pivot, solution, subtracted))

    def _charge(self, solution: Affine, row_count: int) -> None:
        bits = max((value.denominator.bit_length() for value in solution.values()), default=0)
        self._work += len(solution) * row_count * (1 + bits // _SHORT_BITS)
        if bits > MOST_BITS or self._work > MOST_WORK:
            raise NotCertified("its equations are too entangled to solve exactly")
        if self._clock.left() < 0:
            raise NotCertified("the budget ended")

    def complete_vector(self, vector: Vector) -> None:
        """Fills in the eliminated variables, so that their equations hold. Raises NotCertified."""
        for step in reversed(self._steps):
            vector[step.pivot] = value_at(step.solution, vector)
            if vector[step.pivot].denominator.bit_length() > MOST_BITS:
                raise NotCertified("its equations need longer numbers than a certificate holds")

    def complete_multipliers(self, multipliers: list[Exact]) -> None:
        """Fills in those of the spent equations, so that Σ multiplier · row is the same before as after."""
        for step in reversed(self._steps):
            total = ZERO
            for number, factor in step.subtracted:
                total -= factor * multipliers[number]
            multipliers[step.equation] = total
