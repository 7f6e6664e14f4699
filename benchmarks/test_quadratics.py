"""Reading quadratic objectives and LP files beside SCIP, and solving the files that modelling tools write."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import numpy as np
import pyscipopt
import pytest
from scipy import sparse

import misocp_bench
from misocp_bench.formats.lp import read_lp
from misocp_bench.formats.mps import read_mps

BLOCK_SIZE = 10
TOOL_FILES = Path(__file__).parents[2] / "shared" / "data" / "tool_files"


def write_portfolio(path, covariance):
    """min xᵀQx − μ·x over the simplex, with Q in QUADOBJ."""
    size = covariance.shape[0]
    upper = sparse.triu(covariance, format="csr").tocoo()
    returns = np.random.default_rng(0).uniform(0, 0.1, size).tolist()
    columns = (f"    x{j} cost {-value!r} budget 1\n" for j, value in enumerate(returns))
    entries = zip(upper.row.tolist(), upper.col.tolist(), upper.data.tolist(), strict=True)
    with path.open("w") as file:
        file.write("NAME portfolio\nROWS\n N cost\n E budget\nCOLUMNS\n")
        file.writelines(columns)
        file.write("RHS\n    rhs budget 1\nQUADOBJ\n")
        file.writelines(f"    x{i} x{j} {2 * value!r}\n" for i, j, value in entries)
        file.write("ENDATA\n")
    return path


def read_with_scip(path):
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem(str(path))
    return model


@pytest.fixture(scope="module", params=["of full rank", "singular and rounded"])
def dense_file(request, tmp_path_factory):
    days = 2000 if request.param == "of full rank" else 250
    covariance = np.cov(np.random.default_rng(1).normal(0, 0.2, (1000, days)))
    if days < 1000:
        covariance = covariance.round(8)
    return request.param, write_portfolio(tmp_path_factory.mktemp("dense") / "a.mps", covariance)


@pytest.mark.filterwarnings("ignore:.*convex only up to rounding")
def test_a_dense_covariance(dense_file, measure, goal):
    kind, path = dense_file
    work = f"read a covariance of 1,000 variables, {kind}"
    goal(f"{work}: ours over SCIP", (work, "ours"), (work, "SCIP"), most=1)
    assert measure(work, "ours", lambda: read_mps(path)).own_variable_count == 1000


def test_a_dense_covariance_with_scip(dense_file, measure):
    kind, path = dense_file
    work = f"read a covariance of 1,000 variables, {kind}"
    assert measure(work, "SCIP", lambda: read_with_scip(path)).getNVars() == 1001


@pytest.fixture(scope="module")
def lp_file(tmp_path_factory):
    """50,000 rows of 5 terms over 25,000 bounded variables, with coefficients of six digits."""
    random, height, width = np.random.default_rng(2), 50_000, 25_000

    def terms(columns):
        values = random.uniform(0.1, 10, len(columns)).tolist()
        return " + ".join(f"{value:.6g} x{j}" for value, j in zip(values, columns, strict=True))

    lines = ["Maximize", " gain: 0 x0"]
    lines += [f" + {terms(range(start, start + 5))}" for start in range(0, width, 5)]
    lines.append("Subject To")
    for row in range(height):
        lines.append(f" c{row}: {terms(random.integers(0, width, 5).tolist())} <= {random.integers(10, 99)}")
    lines += ["Bounds", *(f" 0 <= x{j} <= 10" for j in range(width))]
    lines += ["Generals", *(f" x{j}" for j in range(0, width, 2)), "End\n"]
    path = tmp_path_factory.mktemp("lp") / "a.lp"
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("who", ["ours", "SCIP"])
def test_an_lp_file(who, lp_file, measure, goal):
    work = "read an LP file of 50,000 rows"
    goal(f"{work}: ours over SCIP", (work, "ours"), (work, "SCIP"), most=3)
    reader = read_lp if who == "ours" else read_with_scip
    result = measure(work, who, lambda: reader(lp_file), rounds=3)
    assert (result.row_count if who == "ours" else result.getNConss()) == 50_000


GROWTH = """
import json, sys, timeit
from misocp_bench.formats.mps import read_mps
from tests.support import peak_megabytes
read_mps(sys.argv[1])
before = peak_megabytes()
seconds = min(timeit.repeat(lambda: read_mps(sys.argv[2]), number=1, repeat=3))
print(json.dumps([seconds, peak_megabytes() - before]))
"""


def block_diagonal(count):
    roots = np.random.default_rng(3).normal(size=(count, BLOCK_SIZE, BLOCK_SIZE))
    pattern = (np.arange(count), np.arange(count + 1))
    return sparse.bsr_array((roots @ roots.transpose(0, 2, 1), *pattern))


@pytest.mark.parametrize("blocks", [5_000, 50_000])
def test_growth_of_a_block_diagonal_matrix(blocks, figures, goal, tmp_path):
    """In a process of its own. The memory is what the file adds to the peak after reading a small one."""
    small = write_portfolio(tmp_path / "small.mps", block_diagonal(100))
    large = write_portfolio(tmp_path / "large.mps", block_diagonal(blocks))
    output = subprocess.check_output([sys.executable, "-c", GROWTH, small, large])
    for what, figure in zip(("seconds", "MB"), json.loads(output), strict=True):
        name = f"read a block-diagonal matrix, {what}"
        figures[name, blocks] = figure
        goal(f"{name}: 50,000 blocks over 5,000", (name, 50_000), (name, 5_000), most=12)
        assert figure > 0


@pytest.mark.skipif(not TOOL_FILES.is_dir(), reason="needs ../shared/data/tool_files")
def test_every_tool_file_gives_its_optimum(figures, goal, tmp_path):
    """Up to the sign, since some writers negate a maximum."""
    rows = csv.DictReader((TOOL_FILES / "OPTIMA.csv").read_text().splitlines())
    optima = {row["model"]: abs(float(row["optimum"])) for row in rows}
    paths = sorted(TOOL_FILES.glob("*-*"))
    for path in paths:  # under names of their own, or NAME.cbf would hide NAME.mps
        (tmp_path / f"{path.name.replace('.', '_')}{''.join(path.suffixes)}").symlink_to(path)
    runs = misocp_bench.run(tmp_path, tmp_path / "results", solvers="scip", time_limit=100)
    assert len(runs) == len(paths)
    assert [run.instance for run in runs if run.status != "optimal" or run.verdict == "wrong"] == []
    errors = [abs(abs(run.objective) / optima[run.instance.split("-")[0]] - 1) for run in runs]
    figures["tool files", "worst error"] = max(errors)
    goal("tool files: the worst relative error of an optimum", ("tool files", "worst error"), None, most=1e-4)
