"""The dual of a system, as a system whose variables are the multipliers y of the rows."""

from misocp_bench.certificates.prover.box import Box
from misocp_bench.certificates.prover.system import CONSTANT, ONE, Affine, System, combination


def reduced_costs(system: System, weight: int) -> list[Affine]:
    """The coefficients of weight · objective − Σ y · row, as functions of y. The constant term comes last."""
    costs: list[Affine] = [{} for _ in range(system.width + 1)]
    if weight:
        for variable, cost in system.objective.items():
            costs[variable][CONSTANT] = cost
    for number, row in enumerate(system.rows):
        for variable, coefficient in row.items():
            costs[variable][number] = -coefficient
    return costs


def dual_system(system: System, costs: list[Affine], box: Box) -> System:
    """The multipliers that give a bound within a box of this shape. Its objective is minus the constant term.

    A reduced cost may be positive only if its variable has a lower bound, and negative only with an upper one.
    """
    height = len(system.rows)
    _, inequalities, cones = system.laid_out([{number: ONE} for number in range(height)])
    equations = []
    for variable, cost in enumerate(costs[:CONSTANT]):
        if variable not in box.lower and variable not in box.upper:
            equations.append(cost)
        elif variable not in box.upper:
            inequalities.append(cost)
        elif variable not in box.lower:
            inequalities.append(combination((-ONE, cost)))
    return System(height, combination((-ONE, costs[CONSTANT])), equations, inequalities, cones)
