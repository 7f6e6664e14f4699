"""Assembling, writing and reading P, and writing many cones, beside CVXPY, SCIP and HiGHS.

MOSEK and Gurobi are measured too where they are installed. Those figures are not for publication.
"""

import itertools
import json
import subprocess
import sys
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import cvxpy as cp
import highspy
import numpy as np
import pyscipopt
import pytest

from misocp_bench import read_cbf, read_mps, write_cbf, write_mps
from misocp_bench.conic.program import Cones
from misocp_bench.families.frictionless.assembly import PROBLEMS
from misocp_bench.families.frictions import assembly as frictions
from misocp_bench.families.frictions.case import Frictions, FrictionsCase
from misocp_bench.families.market import tree_blocks as blocks
from misocp_bench.families.market.model import Option
from tests.support import FIVE_DATES, sp500

CASES = {5_551: sp500(20), 55_551: sp500(20, **FIVE_DATES)}
ROUNDS = {5_551: 9, 55_551: 3}
GROWTH_ROUNDS = 2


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


@cache
def without_its_cone(nodes):
    """P with its cone's variables set free, since HiGHS reads no quadratic rows."""
    program = program_of(nodes)
    cones = program.variable_cones
    kinds = np.where(cones.head_counts > 0, "F", cones.kinds)
    return replace(program, variable_cones=Cones.from_arrays(kinds, cones.sizes))


@cache
def many_cones():
    days = (0, 72, 144, 216, 288, 360)
    claim = Option("put", 100.0, 360)
    case = FrictionsCase("a", 100.0, 0.0003, 0.0132, days, (10,) * 5, claim, 1.0, Frictions(0.25, 4, 0.3))
    program = frictions.assemble(case.model(), "plain")
    assert program.cone_count == 11_111
    return program


def scip_model(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(path)
    return model


def highs_model(path):
    model = highspy.Highs()
    model.silent()
    assert model.readModel(path) != highspy.HighsStatus.kError
    return model


def mosek_task(path):
    task = pytest.importorskip("mosek").Task()
    task.readdata(path)
    return task


class Tool(NamedTuple):
    read: Callable  # from a path to a model
    write: Callable  # a model, to a path
    count_integers: Callable


def our_tool(read, write):
    return Tool(read, write, lambda program: program.integer.sum())


SCIP = Tool(
    scip_model,
    lambda model, path: model.writeProblem(path, verbose=False),
    lambda model: model.getNBinVars() + model.getNIntVars(),
)
HIGHS = Tool(
    highs_model,
    lambda model, path: model.writeModel(path),
    lambda model: model.getLp().integrality_.count(highspy.HighsVarType.kInteger),
)
MOSEK = Tool(mosek_task, lambda task, path: task.writedata(path), lambda task: task.getnumintvar())
GUROBI = Tool(
    lambda path: pytest.importorskip("gurobipy").read(path),
    lambda model, path: model.write(path),
    lambda model: model.NumIntVars,
)
OUR_CBF = our_tool(read_cbf, write_cbf)
OUR_MPS = our_tool(read_mps, write_mps)


class Sample(NamedTuple):
    """A file, and the tools that read or write it."""

    name: str
    program: Callable
    ending: str
    tools: dict[str, Tool]
    rounds: int
    write_goal: float  # how many times as long a peer should take


CBF_TOOLS = {"ours": OUR_CBF, "MOSEK": MOSEK}
MPS_TOOLS = {"ours": OUR_MPS, "SCIP": SCIP, "MOSEK": MOSEK, "Gurobi": GUROBI}
LINEAR_TOOLS = {"ours": OUR_MPS, "HiGHS": HIGHS}
SAMPLES_OF_P = [
    Sample(f"{kind}, {nodes:,} nodes", partial(program, nodes), ending, tools, ROUNDS[nodes], write_goal)
    for kind, program, ending, tools, write_goal in (
        ("CBF", program_of, "cbf", CBF_TOOLS, 1.5),
        ("MPS", program_of, "mps", MPS_TOOLS, 2),
        ("linear MPS", without_its_cone, "mps", LINEAR_TOOLS, 2),
    )
    for nodes in CASES
]
SAMPLES_OF_MANY_CONES = [
    Sample("CBF, 11,111 cones", many_cones, "cbf", CBF_TOOLS, 2, 2),
    Sample("MPS, 11,111 cones", many_cones, "mps", {"ours": OUR_MPS, "MOSEK": MOSEK}, 2, 2),
]


def each_tool_of(samples):
    cases = [pytest.param(one, who, id=f"{one.name}-{who}") for one in samples for who in one.tools]
    return pytest.mark.parametrize(("sample", "who"), cases)


def written(sample, folder):
    """The path of the sample's file, as we write it."""
    path = folder / f"ours.{sample.ending}"
    sample.tools["ours"].write(sample.program(), path)
    return path


@pytest.mark.parametrize("nodes", CASES)
@pytest.mark.parametrize("who", ["ours", "CVXPY"])
def test_assemble(nodes, who, measure, goal):
    work = f"assemble, {nodes:,} nodes"
    goal(f"{work}: CVXPY over ours", (work, "CVXPY"), (work, "ours"), least=5)
    result = measure(
        work, who, lambda: assemble(nodes) if who == "ours" else with_cvxpy(nodes), ROUNDS[nodes]
    )
    assert nodes == (result.integer.sum() if who == "ours" else len(result["bool_vars_idx"]))


@each_tool_of(SAMPLES_OF_P + SAMPLES_OF_MANY_CONES)
def test_write(sample, who, measure, figures, goal, show, tmp_path):
    """A peer writes a model that it has already loaded."""
    if who == "SCIP" and sample.name != "MPS, 5,551 nodes":
        pytest.skip("SCIP takes too long to write the larger file")
    work = f"write {sample.name}"
    tool = sample.tools[who]
    model = sample.program() if who == "ours" else tool.read(str(written(sample, tmp_path)))
    path = tmp_path / f"written.{sample.ending}"
    measure(work, who, lambda: tool.write(model, str(path)), sample.rounds)
    if who == "ours":
        show(f"{work}: our seconds", figures[work, who])
        show(f"{work}: our MB/s", path.stat().st_size / 1e6 / figures[work, who])
    else:
        goal(f"{work}: {who} over ours", (work, who), (work, "ours"), least=sample.write_goal)
    assert tool.count_integers(tool.read(str(path))) == sample.program().integer.sum()


@each_tool_of(SAMPLES_OF_P)
def test_read(sample, who, measure, figures, goal, show, tmp_path):
    work = f"read {sample.name}"
    tool = sample.tools[who]
    path = written(sample, tmp_path)
    model = measure(work, who, lambda: tool.read(str(path)), sample.rounds)
    if who == "ours":
        show(f"{work}: our seconds", figures[work, who])
        show(f"{work}: our MB/s", path.stat().st_size / 1e6 / figures[work, who])
    else:
        goal(f"{work}: {who} over ours", (work, who), (work, "ours"), least=1)
    assert tool.count_integers(model) == sample.program().integer.sum()
    if tool is OUR_MPS and model.cone_count:
        assert model.digest() == sample.program().digest()


def test_growth(figures, goal, show, tmp_path):
    """Each size has a process of its own. The sizes take turns, so that a busy spell does not hit one alone."""
    sizes = (5_551, 55_551, 555_551)
    rounds = {nodes: [] for nodes in sizes}
    for _ in range(GROWTH_ROUNDS):
        for nodes in sizes:
            command = [sys.executable, "-m", "benchmarks.file_steps", str(nodes), tmp_path]
            rounds[nodes].append(json.loads(subprocess.check_output(command)))
    for nodes, measured in rounds.items():
        best = {step: min(one["seconds"][step] for one in measured) for step in measured[0]["seconds"]}
        for step, seconds in best.items():
            show(f"growth, {step}, {nodes:,} nodes: seconds", seconds)
        figures["seconds", nodes] = sum(best.values())
        figures["peak MB", nodes] = max(one["peak MB"] for one in measured)
    for smaller, larger in itertools.pairwise(sizes):
        for what in ("seconds", "peak MB"):
            goal(f"all four, {what}: {larger:,} nodes over a tenth", (what, larger), (what, smaller), most=12)


def test_help(measure, goal):
    goal("--help, seconds", ("help", "ours"), None, most=0.3)
    assert b"generate" in measure(
        "help", "ours", lambda: subprocess.check_output([sys.executable, "-m", "misocp_bench", "--help"])
    )
