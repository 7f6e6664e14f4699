"""Assembling, writing and reading P, and writing many cones, beside CVXPY, MOSEK and Gurobi."""

import json
import subprocess
import sys
from functools import cache

import cvxpy as cp
import gurobipy
import mosek
import numpy as np
import pytest

from misocp_bench import read_cbf, write_cbf, write_mps
from misocp_bench.families import tree_blocks as blocks
from misocp_bench.families.frictionless.assembly import PROBLEMS
from misocp_bench.families.frictions import assembly as frictions
from misocp_bench.families.frictions.case import Frictions, FrictionsCase
from misocp_bench.families.market.model import Option
from misocp_bench.formats.mps import read_mps
from misocp_bench.formats.registry import write_instance
from tests.support import FIVE_DATES, SIX_DATES, sp500

CASES = {5_551: sp500(20), 55_551: sp500(20, **FIVE_DATES), 555_551: sp500(20, **SIX_DATES)}
ROUNDS = {5_551: 9, 55_551: 3}
sizes = pytest.mark.parametrize("nodes", [5_551, 55_551])


def assemble(nodes):
    return PROBLEMS["P"].assemble(CASES[nodes].market(), "paper")


program_of = cache(assemble)


def with_cvxpy(nodes):
    """The same problem in whole sparse blocks, as far as the matrices that CVXPY gives to SCIP."""
    market = CASES[nodes].market()
    tree, price, leaves = market.tree, market.tree.price, market.tree.leaves
    value, risk, risky = cp.Variable(), cp.Variable(), cp.Variable(tree.leaf_count)
    bought, sold = (cp.Variable(len(market.quotes), nonneg=True) for _ in range(2))
    bond, stock, exercise = (
        cp.Variable(tree.size),
        cp.Variable(tree.size),
        cp.Variable(tree.size, boolean=True),
    )
    step = (blocks.diagonal(1.0, tree.size, tree.size) - blocks.from_parent(tree, 1.0)).tocsr()[1:]
    payoffs, p = blocks.hedge_payoffs(market, np.ones(tree.size)).tocsr()[1:], tree.probability[leaves]
    claim = cp.multiply(market.claim_payoff, exercise)
    constraints = [
        bond[0] + price[0] * stock[0] + market.ask @ bought - market.bid @ sold == claim[0] - value,
        step @ bond + cp.multiply(price[1:], step @ stock) == payoffs @ (bought - sold) + claim[1:],
        bond[leaves] + cp.multiply(price[leaves], stock[leaves]) == risky + cp.Variable(len(p), nonneg=True),
        p @ risky == market.sharpe * risk,
        cp.SOC(risk, cp.multiply(np.sqrt(p), risky - market.sharpe * risk)),
        blocks.paths(tree).tocsr() @ exercise <= 1,
    ]
    return cp.Problem(cp.Maximize(value), constraints).get_problem_data(cp.SCIP)[0]


def mosek_task(path):
    task = mosek.Task()
    task.readdata(str(path))
    return task


MPS_READERS = {"ours": read_mps, "MOSEK": mosek_task, "Gurobi": lambda path: gurobipy.read(str(path))}


@sizes
@pytest.mark.parametrize("who", ["ours", "CVXPY"])
def test_assemble(nodes, who, measure, goal):
    work = f"assemble, {nodes:,} nodes"
    goal(f"{work}: CVXPY over ours", (work, "CVXPY"), (work, "ours"), least=5)
    result = measure(
        work, who, lambda: assemble(nodes) if who == "ours" else with_cvxpy(nodes), ROUNDS[nodes]
    )
    assert nodes == (result.integer.sum() if who == "ours" else len(result["bool_vars_idx"]))


@sizes
@pytest.mark.parametrize("who", ["ours", "MOSEK"])
def test_write_cbf(nodes, who, measure, goal, tmp_path):
    work, program, path = f"write CBF, {nodes:,} nodes", program_of(nodes), tmp_path / "b.cbf"
    goal(f"{work}: MOSEK over ours", (work, "MOSEK"), (work, "ours"), least=1.5)
    write_cbf(program, tmp_path / "a.cbf")
    task = mosek_task(tmp_path / "a.cbf")
    measure(
        work,
        who,
        lambda: write_cbf(program, path) if who == "ours" else task.writedata(str(path)),
        ROUNDS[nodes],
    )
    assert mosek_task(path).getnumintvar() == nodes


@sizes
@pytest.mark.parametrize("who", ["ours", "MOSEK", "Gurobi"])
def test_write_mps(nodes, who, measure, goal, tmp_path):
    work, program, path = f"write MPS, {nodes:,} nodes", program_of(nodes), tmp_path / "b.mps"
    for peer in ("MOSEK", "Gurobi"):
        goal(f"{work}: {peer} over ours", (work, peer), (work, "ours"), least=2)
    write_mps(program, tmp_path / "a.mps")
    read = MPS_READERS[who](tmp_path / "a.mps")
    writers = {"ours": lambda name: write_mps(program, name), "MOSEK": lambda name: read.writedata(name)}
    writers["Gurobi"] = lambda name: read.write(name)
    measure(work, who, lambda: writers[who](str(path)), ROUNDS[nodes])
    assert gurobipy.read(str(path)).NumIntVars == nodes


@sizes
@pytest.mark.parametrize("who", MPS_READERS)
def test_read_mps(nodes, who, measure, goal, tmp_path):
    work = f"read MPS, {nodes:,} nodes"
    for peer in ("MOSEK", "Gurobi"):
        goal(f"{work}: {peer} over ours", (work, peer), (work, "ours"), least=1)
    write_mps(program_of(nodes), path := tmp_path / "a.mps")
    result = measure(work, who, lambda: MPS_READERS[who](path), ROUNDS[nodes])
    if who == "ours":
        assert result.digest() == program_of(nodes).digest()
    else:
        assert nodes == (result.getnumintvar() if who == "MOSEK" else result.NumIntVars)


@cache
def many_cones():
    days, claim = (0, 72, 144, 216, 288, 360), Option("put", 100.0, 360)
    case = FrictionsCase("a", 100.0, 0.0003, 0.0132, days, (10,) * 5, claim, 1.0, Frictions(0.25, 4, 0.3))
    return frictions.assemble(case.model(), "plain")


@pytest.mark.parametrize("who", ["ours", "MOSEK"])
@pytest.mark.parametrize("ending", ["cbf", "mps"])
def test_write_many_cones(ending, who, measure, goal, tmp_path):
    work, program, path = f"write {ending.upper()}, 11,111 cones", many_cones(), tmp_path / f"a.{ending}"
    goal(f"{work}: MOSEK over ours", (work, "MOSEK"), (work, "ours"), least=2)
    write_instance(program, path)
    task = None if who == "ours" else mosek_task(path)
    measure(work, who, lambda: task.writedata(str(path)) if task else write_instance(program, path), rounds=2)
    assert program.cone_count == 11_111 and mosek_task(path).getnumintvar() == program.integer.sum()


@sizes
@pytest.mark.parametrize("who", ["ours", "MOSEK"])
def test_read_cbf(nodes, who, measure, goal, tmp_path):
    work = f"read CBF, {nodes:,} nodes"
    goal(f"{work}: MOSEK over ours", (work, "MOSEK"), (work, "ours"), least=1)
    write_cbf(program_of(nodes), path := tmp_path / "a.cbf")
    result = measure(work, who, lambda: read_cbf(path) if who == "ours" else mosek_task(path), ROUNDS[nodes])
    assert nodes == (result.integer.sum() if who == "ours" else result.getnumintvar())


GROWTH = """
import json, sys, timeit
from misocp_bench import read_cbf, write_cbf, write_mps
from misocp_bench.families.frictionless.assembly import PROBLEMS
from misocp_bench.families.frictions import assembly as frictions
from misocp_bench.families.frictions.case import Frictions, FrictionsCase
from misocp_bench.formats.mps import read_mps
from misocp_bench.formats.registry import write_instance
from misocp_bench.families.market.model import Option
from tests.support import peak_megabytes, sp500
case, folder = sp500(20, **eval(sys.argv[1])), sys.argv[2]
assemble = lambda: PROBLEMS["P"].assemble(case.market(), "paper")
program = assemble()
steps = [assemble, lambda: write_cbf(program, folder + "/a.cbf"), lambda: write_mps(program, folder + "/a.mps")]
steps.append(lambda: read_cbf(folder + "/a.cbf"))
print(json.dumps([sum(min(timeit.repeat(step, number=1, repeat=4)) for step in steps), peak_megabytes()]))
"""


@pytest.mark.parametrize(
    ("nodes", "tree"), list(zip(CASES, ({}, FIVE_DATES, SIX_DATES), strict=True)), ids=list(CASES)
)
def test_growth(nodes, tree, figures, goal, tmp_path):
    """The four steps together, in a process of their own."""
    output = subprocess.check_output([sys.executable, "-c", GROWTH, repr(tree), tmp_path])
    for what, figure in zip(("seconds", "peak MB"), json.loads(output), strict=True):
        figures[what, nodes] = figure
        goal(
            f"all four, {what}: {nodes:,} nodes over a tenth", (what, nodes), (what, nodes // 10 - 4), most=12
        )
    assert read_cbf(tmp_path / "a.cbf").integer.sum() == nodes


def test_help(measure, goal):
    goal("--help, seconds", ("help", "ours"), None, most=0.3)
    assert b"generate" in measure(
        "help", "ours", lambda: subprocess.check_output([sys.executable, "-m", "misocp_bench", "--help"])
    )
