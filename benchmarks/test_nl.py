"""Writing P as .nl, beside our MPS writer and beside Pyomo."""

from functools import cache

import numpy as np
import pyomo.environ as pyo
import pytest
from pyomo.core.expr import LinearExpression

from misocp_bench import write_mps
from misocp_bench.families.frictionless.assembly import PROBLEMS
from misocp_bench.formats.bounds import row_sides
from misocp_bench.formats.nl import FORMAT, write_nl
from tests.support import FIVE_DATES, sp500

CASES = {5_551: sp500(20), 55_551: sp500(20, **FIVE_DATES)}
ROUNDS = {5_551: 9, 55_551: 3}
sizes = pytest.mark.parametrize("nodes", CASES)


@cache
def program_of(nodes):
    return PROBLEMS["P"].assemble(CASES[nodes].market(), "paper")


def write_with_pyomo(program, path):
    """The same model in the norm form, from the same matrix, with Pyomo's fastest kind of linear row."""
    cones, matrix, sides = program.variable_cones, program.matrix, row_sides(program)
    lower = np.where(cones.entries_in("L+") | cones.heads(), 0.0, -np.inf).tolist()
    upper, integer = program.upper.tolist(), program.integer.tolist()
    model = pyo.ConcreteModel()
    model.x = pyo.Var(
        range(program.variable_count),
        bounds=lambda _, j: (lower[j], upper[j]),
        domain=lambda _, j: pyo.Integers if integer[j] else pyo.Reals,
    )
    x = list(model.x.values())
    starts, columns, values = matrix.indptr.tolist(), matrix.indices.tolist(), matrix.data.tolist()
    least, most = sides.lower.tolist(), sides.upper.tolist()

    def row(_, i):
        entries = slice(starts[i], starts[i + 1])
        body = LinearExpression(linear_coefs=values[entries], linear_vars=[x[j] for j in columns[entries]])
        return least[i], body, most[i]

    model.rows = pyo.Constraint(range(program.row_count), rule=row)
    model.cones = pyo.ConstraintList()
    for kind, start, stop in cones.quadratic():
        assert kind == "Q"
        model.cones.add(pyo.sqrt(pyo.quicksum(y**2 for y in x[start + 1 : stop])) <= x[start])
    costs = pyo.quicksum(float(program.objective[j]) * x[j] for j in np.flatnonzero(program.objective))
    model.objective = pyo.Objective(expr=costs, sense=pyo.maximize)
    model.write(str(path), format="nl")


def variables_in(path):
    with path.open() as file:
        file.readline()
        return int(file.readline().split()[0])


@sizes
def test_write_mps(nodes, measure, tmp_path):
    program = program_of(nodes)
    measure(
        f"write .nl, {nodes:,} nodes", "MPS", lambda: write_mps(program, tmp_path / "a.mps"), ROUNDS[nodes]
    )


@sizes
@pytest.mark.parametrize("form", FORMAT.cone_forms)
def test_write_nl(nodes, form, measure, goal, tmp_path):
    work, program = f"write .nl, {nodes:,} nodes", program_of(nodes)
    goal(f"{work}: {form} over MPS", (work, form), (work, "MPS"), most=3)
    measure(work, form, lambda: write_nl(program, tmp_path / "a.nl", form=form), ROUNDS[nodes])


@sizes
def test_write_with_pyomo(nodes, measure, goal, tmp_path):
    work, program = f"write .nl, {nodes:,} nodes", program_of(nodes)
    goal(f"{work}: Pyomo over ours", (work, "Pyomo"), (work, "norm"), least=10)
    measure(work, "Pyomo", lambda: write_with_pyomo(program, tmp_path / "pyomo.nl"), rounds=2)
    write_nl(program, tmp_path / "ours.nl")
    # Pyomo leaves out a variable that is in no row.
    assert variables_in(tmp_path / "pyomo.nl") == pytest.approx(variables_in(tmp_path / "ours.nl"), rel=0.01)
