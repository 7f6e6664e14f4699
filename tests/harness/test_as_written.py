"""`run --as-written`: the solver gets the user's own file, and its point comes back by name."""

import bz2
import json

import numpy as np
import pytest

import misocp_bench
from misocp_bench.adapters.answer import Request
from misocp_bench.adapters.profile import load_profile
from misocp_bench.adapters.variable_order import UnknownName, picker
from misocp_bench.conic.checker import Allowance, check_point
from misocp_bench.formats.registry import read_instance
from misocp_bench.report.commands import repeat_command
from misocp_bench.support.errors import CheckFailed, InputError
from tests.harness.answers import saying

pytestmark = pytest.mark.filterwarnings("ignore:Using the Community license", "ignore:.*line \\d")
# The names are ours in another order, and the integer comes last, where SCIP puts it first.
MODEL = """Minimize
 obj: - 3 x2 - 5 x0 - x1 + [ 2 x2 ^2 + 2 x2 * x0 + 2 x0 ^2 ] / 2
Subject To
 cap: 2 x1 <= 7
Bounds
 x2 <= 10
Generals
 x1
End
"""
OPTIMUM = "-9.333333333"
# SCIP keeps the lower bound of 0 here, and most others take it away.
DISPUTED = """NAME disputed
ROWS
 N objective
 G floor
COLUMNS
 a objective 1 floor 1
RHS
 rhs floor -5
BOUNDS
 UP bound a -1
ENDATA
"""


@pytest.fixture
def model(tmp_path):
    (tmp_path / "m.lp.bz2").write_bytes(bz2.compress(MODEL.encode()))
    (tmp_path / "m.solu").write_text(f"=opt= m {OPTIMUM}\n")
    return tmp_path / "m.lp.bz2"


def run(path, solver, **choices):
    choices = {"time_limit": 60, "as_written": True} | choices
    return misocp_bench.run(path, path.parent / "r", solvers=solver, **choices)[0]


@pytest.mark.parametrize("solver", ["scip", "gurobi", "cplex", "xpress", "copt"])
def test_a_built_in_solver_reads_the_file_itself(solver, model):
    result = run(model, solver)
    assert result.as_written and result.verdict in ("solved", "inexact"), result.reason
    assert result.point_objective == pytest.approx(float(OPTIMUM), rel=1e-4)
    assert "--as-written" in repeat_command(result)


def test_a_program_gets_the_very_bytes_and_answers_by_name(model, tmp_path):
    (tmp_path / "answer").write_text(f"=status= optimal\nx1 3\nx0 {7 / 3}\nx2 {1 / 3}\n")
    command = ["sh", "-c", 'cp "$0" got; cp answer "$1"', "{instance}", "{answer}"]
    (tmp_path / "p.toml").write_text(f'command = {json.dumps(command)}\nreads = ["lp"]')
    assert run(model, tmp_path / "p.toml").verdict == "solved"
    assert (tmp_path / "got").read_text() == MODEL


def test_values_without_names_are_not_guessed_at_for_an_lp_file(model, tmp_path):
    profile = saying(tmp_path, "s", {"status": "optimal", "x": [3, 7 / 3, 1 / 3]})
    profile.write_text(profile.read_text() + 'reads = ["lp"]')
    result = run(model, profile)
    assert result.verdict == "error" and "without names" in result.reason


@pytest.mark.parametrize("keys", ["", 'reads = ["lp"]\nintegers = false'])
def test_otherwise_it_gets_our_writing_and_the_run_is_not_repeated(keys, model, tmp_path):
    profile = saying(tmp_path, "s", {"status": "time_limit"})
    profile.write_text(profile.read_text() + keys)
    first = run(model, profile, as_written=False)
    assert run(model, profile) == first and not first.as_written


def test_a_wrong_on_a_disputed_file_says_so_and_shrink_explains(tmp_path):
    (tmp_path / "d.mps").write_text(DISPUTED)
    (tmp_path / "d.solu").write_text("=opt= d -5.0000000\n")
    ours = run(tmp_path / "d.mps", "scip", as_written=False)
    theirs = run(tmp_path / "d.mps", "scip")
    assert (ours.verdict, ours.dispute) == ("solved", "") and ours.key != theirs.key
    assert theirs.verdict == "wrong" and "readers differ on that (line 10" in theirs.reason
    with pytest.raises(CheckFailed, match="as written, but not on our writing"):
        misocp_bench.shrink(tmp_path / "r", tmp_path / "bugs", budget=60)


@pytest.mark.parametrize(("squares", "passes"), [(1e8 + 50, True), (1e8 + 5000, False)])
def test_a_quadratic_row_holds_relative_to_its_side(squares, passes, tmp_path):
    (tmp_path / "q.lp").write_text("Maximize\n obj: x\nSubject To\n ball: [ x ^2 ] <= 1e8\nEnd\n")
    check = check_point(read_instance(tmp_path / "q.lp"), np.sqrt([squares]), Allowance(cones_are_rows=True))
    assert check.failures() and bool(check.failures(lenient=True)) != passes


def test_only_the_carrier_of_a_constant_may_be_missing():
    request = Request(instance="", variables=2, time_limit=1, names=["a b", "one"], constant_names=["one"])
    assert picker(request, lambda: ["extra", "a_b"])([7.0, 8.0]) == [8.0, 1.0]
    with pytest.raises(UnknownName, match="'a b'"):
        picker(request, lambda: ["one"])


@pytest.mark.parametrize("text", ['adapter = "scip"\nreads = ["cbf"]', 'command = ["a"]\nreads = ["nl"]'])
def test_a_profile_names_only_formats_that_can_be_read(text, tmp_path):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(InputError, match="reads"):
        load_profile(tmp_path / "p.toml")
