"""Files that modelling tools write, from reading to a verdict."""

import json
import lzma
from itertools import product
from pathlib import Path

import numpy as np
import pytest

import misocp_bench
from misocp_bench.formats.registry import read_instance
from tests.support import clarabel_value, near

TOOL_FILES = Path(__file__).parents[3] / "shared" / "data" / "tool_files"

# max 7 + a + 3 k − (a − b)² − 2 b², with a dense row, a product, a range and an integer k.
# The relaxation and the problem share their optimum, so that either can be compared.
SOURCE = """\
NAME mine
OBJSENSE
    MAX
ROWS
 N  gain
 G  band
 L  risk
 G  area
COLUMNS
    a[1,2]  gain  1  band  1
    b  band  1
    M  'MARKER'  'INTORG'
    k  gain  3  risk  1
    M  'MARKER'  'INTEND'
    u  gain  -1
RHS
    rhs  gain  -7  band  -1
    rhs  risk  9  area  4
RANGES
    rng  band  1.5
BOUNDS
 FR bnd  a[1,2]
 LO bnd  b  -3
 UP bnd  k  2
QUADOBJ
    a[1,2]  a[1,2]  -2
    a[1,2]  b  2
    b  b  -6
QCMATRIX  risk
    a[1,2]  a[1,2]  2
    a[1,2]  b  0.5
    b  a[1,2]  0.5
    b  b  1
QCMATRIX  area
    k  u  0.5
    u  k  0.5
ENDATA
"""
OPTIMUM = 7 + 6 - 2 + 1 / 3 - 1 / 24  # k = u = 2, and a + b = ½ with a = 5/12


def with_gurobi(source, target):
    with pytest.importorskip("gurobipy").read(source) as model:
        model.write(target)


def with_cplex(source, target):
    model = pytest.importorskip("cplex").Cplex(source)
    if target.endswith(
        ".mps"
    ):  # it is written as a minimum, with the terms negated and the offset as we set it
        model.objective.set_offset(-model.objective.get_offset())
    model.write(target)


def with_scip(source, target):
    model = pytest.importorskip("pyscipopt").Model()
    model.readProblem(source)
    model.writeProblem(target)


def with_xpress(source, target):
    problem = pytest.importorskip("xpress").problem()
    problem.readProb(source)
    problem.writeProb(target, "l" if target.endswith(".lp") else "")


def with_copt(source, target):
    model = pytest.importorskip("coptpy").Envr().createModel()
    model.read(source)
    model.write(target)


def with_mosek(source, target):
    task = pytest.importorskip("mosek").Task()
    task.readdata(source)
    task.writedata(target)


def with_pyomo(_, target):
    pyomo = pytest.importorskip("pyomo.environ")
    model = pyomo.ConcreteModel()
    model.a = a = pyomo.Var()
    model.b = b = pyomo.Var(bounds=(-3, None))
    model.k = k = pyomo.Var(bounds=(0, 2), domain=pyomo.Integers)
    model.u = u = pyomo.Var(bounds=(0, None))
    model.gain = pyomo.Objective(expr=7 + a + 3 * k - u - (a - b) ** 2 - 2 * b**2, sense=pyomo.maximize)
    model.band = pyomo.Constraint(expr=(-1, a + b, 0.5))
    model.risk = pyomo.Constraint(expr=2 * a**2 + a * b + b**2 + k <= 9)
    model.area = pyomo.Constraint(expr=k * u >= 4)
    model.write(target)


WRITERS = [with_gurobi, with_cplex, with_scip, with_xpress, with_copt, with_pyomo]


@pytest.mark.filterwarnings("ignore:.*[Ll]icen")
@pytest.mark.parametrize(("write", "ending"), [*product(WRITERS, ["lp", "mps"]), (with_mosek, "mps")])
def test_what_each_installed_tool_writes_has_the_optimum(write, ending, tmp_path):
    (tmp_path / "source.mps").write_text(SOURCE)
    write(str(tmp_path / "source.mps"), str(tmp_path / f"a.{ending}"))
    program = read_instance(tmp_path / f"a.{ending}")
    assert program.integer.sum() == 1 and program.cone_count == 3
    assert near(abs(clarabel_value(program)), OPTIMUM)


@pytest.mark.parametrize(("solver", "ending"), [("gurobi", "lp"), ("gurobi", "mps"), ("scip", "mps")])
def test_a_solvers_own_solution_of_the_file_passes(solver, ending, tmp_path):
    instance, solution = str(tmp_path / f"a.{ending}"), str(tmp_path / "a.sol")
    (tmp_path / "source.mps").write_text(SOURCE)
    with_gurobi(str(tmp_path / "source.mps"), instance)
    if solver == "gurobi":
        with pytest.importorskip("gurobipy").read(instance) as model:
            model.optimize()
            model.write(solution)
    else:
        model = pytest.importorskip("pyscipopt").Model()
        model.readProblem(instance)
        model.optimize()
        model.writeBestSol(solution)
    result = misocp_bench.check(instance, solution)
    assert result.failures == [] and near(result.point.objective, OPTIMUM, 1e-4)


def test_a_point_in_the_files_own_variables_is_held_to_its_objective(tmp_path):
    (tmp_path / "a.mps").write_text(SOURCE)
    for stated, passes in ((OPTIMUM, True), (OPTIMUM + 0.1, False)):
        (tmp_path / "a.json").write_text(json.dumps({"objective": stated, "x": [5 / 12, 1 / 12, 2, 2]}))
        assert (misocp_bench.check(tmp_path / "a.mps", tmp_path / "a.json").failures == []) == passes


def test_run_and_certify_take_a_compressed_quadratic_file(tmp_path):
    (tmp_path / "in").mkdir()
    (tmp_path / "in" / "a.mps.xz").write_bytes(lzma.compress(SOURCE.encode()))
    (tmp_path / "in" / "all.solu.xz").write_bytes(lzma.compress(f"=opt= a.mps.xz {OPTIMUM}".encode()))
    (run,) = misocp_bench.run(tmp_path / "in", tmp_path / "results", solvers="scip", time_limit=60)
    assert run.verdict == "solved", run.reason
    misocp_bench.convert(tmp_path / "in" / "a.mps.xz", tmp_path / "b.cbf")
    (tmp_path / "in" / "b.cbf.xz").write_bytes(lzma.compress((tmp_path / "b.cbf").read_bytes()))
    quadratic, conic = misocp_bench.certify_files(tmp_path / "in", tmp_path / "out")
    assert near(quadratic.lower, OPTIMUM, 1e-5) and near(conic.lower, OPTIMUM, 1e-5)
    assert "only up to rounding" in quadratic.note and conic.note == "b.cbf.xz in our CBF"


@pytest.mark.filterwarnings("ignore:.*convex only up to rounding")
def test_a_listed_optimum_that_our_repair_cuts_off_accuses_nobody(tmp_path):
    """The file has the optimum −1, at x = y = 100. Made convex, it has the optimum 0."""
    objective = "[ 2 x ^ 2 - 4.0002 x * y + 2 y ^ 2 ] / 2"
    (tmp_path / "a.lp").write_text(f"min\n{objective}\nbounds\nx <= 100\ny <= 100\nend")
    (tmp_path / "a.solu").write_text("=opt= a -1.000000")
    (run,) = misocp_bench.run(tmp_path / "a.lp", tmp_path / "results", solvers="clarabel", time_limit=60)
    assert abs(run.objective) < 1e-4 and run.verdict == "unverified", run.reason
    (tmp_path / "a.sol").write_text("=obj= -1\nx 100\ny 100")
    assert misocp_bench.check(tmp_path / "a.lp", tmp_path / "a.sol").failures == []


@pytest.mark.skipif(not TOOL_FILES.is_dir(), reason="needs ../shared/data/tool_files")
def test_every_shared_tool_file_of_one_model_has_the_same_relaxation():
    """The benchmarks solve each of them whole."""
    for model in ("cvp", "facility", "portobj"):
        values = [abs(clarabel_value(read_instance(path))) for path in TOOL_FILES.glob(f"{model}-*")]
        assert len(values) > 20 and np.ptp(values) < 1e-5 * max(values[0], 1)
