"""Removes a system's equations exactly, with those that its inequalities and cones plainly imply."""

import heapq
from collections.abc import Iterable

from misocp_bench.certificates.certificate import NotCertified
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.elimination import Elimination
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ONE,
    ZERO,
    Affine,
    Exact,
    System,
    combination,
    variables_of,
)

NO_POINT = "no exactly feasible point was found"


class Reduction:
    """The attributes `inequalities` and `cones` hold numbers of rows of the elimination.

    Its methods raise NotCertified where the system turns out to have no point.
    """

    def __init__(self, system: System, clock: Clock) -> None:
        self.width = system.width
        self.elimination = Elimination([*system.rows, system.objective], clock)
        self.rows = self.elimination.rows
        self._objective = len(system.rows)
        self._equations, self.inequalities, self.cones = system.laid_out(range(len(system.rows)))

    def require_zero(self, functions: Iterable[Affine]) -> None:
        """Adds equations, which the next call of `reduced` eliminates."""
        self._equations += [self.elimination.add(function) for function in functions]

    def reduced(self) -> tuple[list[int], System]:
        """The variables that are left, and a system without equations in which they are numbered from 0."""
        while True:
            self._eliminate_equations()
            self.cones = [cone for cone in map(self._simpler_cone, self.cones) if cone]
            self._simplify_inequalities()
            if not self._equations:
                break
        left = [variable for variable in range(self.width) if variable not in self.elimination.eliminated]
        places = {variable: place for place, variable in enumerate(left)}
        places[CONSTANT] = CONSTANT

        def renumbered(number: int) -> Affine:
            return {places[variable]: value for variable, value in self.rows[number].items()}

        inequalities = [renumbered(number) for number in self.inequalities]
        cones = [[renumbered(number) for number in cone] for cone in self.cones]
        return left, System(len(left), renumbered(self._objective), [], inequalities, cones)

    def _eliminate_equations(self) -> None:
        """The shortest first, which keeps the rows sparse."""
        waiting = sorted((len(self.rows[number]), number) for number in self._equations)
        self._equations = []
        while waiting:
            length, number = heapq.heappop(waiting)
            if len(self.rows[number]) > length:
                heapq.heappush(waiting, (len(self.rows[number]), number))
                continue
            pivot = self.elimination.best_pivot(number)
            if pivot is not None:
                self.elimination.eliminate(number, pivot)
            elif self.rows[number]:
                raise NotCertified(NO_POINT)

    def _simpler_cone(self, cone: list[int]) -> list[int]:
        """Empty if linear constraints have taken its place."""
        head = self.rows[cone[0]]
        tail = [number for number in cone[1:] if self.rows[number]]
        if len(tail) <= 1:
            entry = self.rows[tail[0]] if tail else {}
            for sign in (ONE, -ONE):
                self.inequalities.append(self.elimination.add(combination((ONE, head), (sign, entry))))
            return []
        ratios = {number: _ratio(self.rows[number], head) for number in tail}
        others = [number for number in tail if ratios[number] is None]
        filled = sum(ratio * ratio for ratio in ratios.values() if ratio is not None)  # of the head's square
        if not head or filled > 1:
            self._equations += cone
        elif filled == 1 or not others:
            self._equations += others
            self.inequalities.append(cone[0])
        else:
            return [cone[0], *tail]
        return []

    def _simplify_inequalities(self) -> None:
        """Keeps the tightest bounds of each variable. A row that they keep from being positive is an equation."""
        bounds: dict[tuple[int, bool], tuple[Exact, int]] = {}  # by variable and whether it is the lower one
        longer = []
        for number in self.inequalities:
            row = self.rows[number]
            variables = variables_of(row)
            if len(variables) > 1:
                longer.append(number)
            elif variables:  # ±x + offset ≥ 0
                coefficient = row[variables[0]]
                bound = row.get(CONSTANT, ZERO) / abs(coefficient), number
                side = variables[0], coefficient > 0
                bounds[side] = min(bounds.get(side, bound), bound)
            elif row.get(CONSTANT, ZERO) < 0:
                raise NotCertified(NO_POINT)
        self.inequalities = [number for _, number in bounds.values()] + longer
        for number in self.inequalities:
            row = self.rows[number]
            blocking = [bounds.get((j, row[j] < 0)) for j in variables_of(row)]
            if None in blocking:
                continue
            gains = (abs(row[j]) * bounds[j, row[j] < 0][0] for j in variables_of(row))
            highest = row.get(CONSTANT, ZERO) + sum(gains)
            if highest < 0:
                raise NotCertified(NO_POINT)
            if highest == 0:
                self.require_zero(self.rows[bound[1]] for bound in blocking if bound)


def _ratio(row: Affine, other: Affine) -> Exact | None:
    """The number r with row = r · other, if there is one. The row must not be 0."""
    if row.keys() != other.keys():
        return None
    ratios = {value / other[variable] for variable, value in row.items()}
    return ratios.pop() if len(ratios) == 1 else None
