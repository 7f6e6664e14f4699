"""Makes a system smaller before the search, in ways that multipliers and points can be carried back through."""

from collections.abc import Sequence

from misocp_bench.certificates.prover.box import Bound, Box
from misocp_bench.certificates.prover.clock import Clock
from misocp_bench.certificates.prover.elimination import Elimination
from misocp_bench.certificates.prover.standard_form import FAR
from misocp_bench.certificates.prover.system import (
    CONSTANT,
    ZERO,
    Affine,
    Exact,
    System,
    Vector,
    variables_of,
)


class Presolved:
    """The given system without the continuous variables that equations define, where that keeps it sparse.

    `system` is what is left, in the given `variables`. It is also cut in two: `box` holds the rows that
    bound one variable, and `core` holds the others, whose numbers in the given system are `core_sources`.
    """

    def __init__(self, given: System, integers: Sequence[int], clock: Clock) -> None:
        self._given_width = given.width
        self.source_count = len(given.rows)
        self._elimination = Elimination([*given.rows, given.objective], clock)
        equations, inequalities, self._cones = given.laid_out(range(self.source_count))
        equations = self._eliminate(equations, set(integers))

        self.variables = [j for j in range(given.width) if j not in self._elimination.eliminated]
        places = {variable: place for place, variable in enumerate(self.variables)}
        places[CONSTANT] = CONSTANT
        self.integers = [places[variable] for variable in integers]
        self._rows = [{places[j]: value for j, value in row.items()} for row in self._elimination.rows]
        self.system = self._system_of(equations, inequalities)

        self.box = Box({}, {})
        equations = self._without_bounds(equations, are_equations=True)
        inequalities = self._without_bounds(inequalities, are_equations=False)
        self.core = self._system_of(equations, inequalities)
        self.core_sources = equations + inequalities + [number for cone in self._cones for number in cone]

    def _eliminate(self, equations: list[int], integers: set[int]) -> list[int]:
        """Returns the equations that stay."""
        elimination = self._elimination
        kept = []
        for number in sorted(equations, key=lambda number: len(elimination.rows[number])):
            pivot = elimination.best_pivot(number, kept=integers)
            if pivot is not None and elimination.growth(number, pivot) <= 0:
                elimination.eliminate(number, pivot)
            else:
                kept.append(number)
        return kept

    def _system_of(self, equations: list[int], inequalities: list[int]) -> System:
        def rows(numbers: list[int]) -> list[Affine]:
            return [self._rows[number] for number in numbers]

        objective = self._rows[self.source_count]
        cones = [rows(cone) for cone in self._cones]
        return System(len(self.variables), objective, rows(equations), rows(inequalities), cones)

    def _without_bounds(self, numbers: list[int], are_equations: bool) -> list[int]:
        """Moves bounds into the box, and drops constant rows that hold."""
        kept = []
        for number in numbers:
            row = self._rows[number]
            variables, constant = variables_of(row), row.get(CONSTANT, ZERO)
            if not variables and (constant == 0 or (constant > 0 and not are_equations)):
                continue
            if len(variables) != 1 or abs(constant) > FAR * abs(row[variables[0]]):
                kept.append(number)
                continue
            variable = variables[0]
            bound = Bound(-constant / row[variable], number, row[variable])
            if are_equations or bound.coefficient > 0:
                self.box.raise_lower(variable, bound)
            if are_equations or bound.coefficient < 0:
                self.box.cut_upper(variable, bound)
        return kept

    def given_vector(self, vector: Vector) -> Vector:
        """A point or a ray of the given system, from one of `system`."""
        full = [ZERO] * self._given_width + [vector[CONSTANT]]
        for place, variable in enumerate(self.variables):
            full[variable] = vector[place]
        self._elimination.complete_vector(full)
        return full

    def given_multipliers(self, multipliers: list[Exact], objective_weight: int) -> list[Exact]:
        """From one for each given row, with 0 for the equations that were eliminated."""
        weights = [*multipliers, -objective_weight]
        self._elimination.complete_multipliers(weights)
        return weights[:-1]
