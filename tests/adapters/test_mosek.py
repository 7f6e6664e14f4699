"""All of the MOSEK adapter that works without a licence: real tasks, with solutions loaded into them."""

import re
from contextlib import suppress

import mosek
import pytest
from mosek import rescode

from misocp_bench import Request
from misocp_bench.adapters.mosek import Mosek
from misocp_bench.adapters.trace import last_state
from tests.support import cbf

PROGRAM = ("OBJSENSE;MAX", "VAR;2 1;L+ 2")
DATA = ("OBJACOORD;2;0 1;1 2", "OBJBCOORD;10")


@pytest.mark.parametrize(
    ("integer", "stop", "solution", "problem", "status", "has_point"),
    [
        (True, rescode.ok, "integer_optimal", "prim_feas", "optimal", True),
        (True, rescode.trm_max_time, "prim_feas", "prim_feas", "time_limit", True),
        (True, rescode.trm_max_time, "unknown", "unknown", "time_limit", False),
        (True, rescode.trm_mio_num_branches, "prim_feas", "prim_feas", "other_limit", True),
        (True, rescode.trm_server_max_time, "prim_feas", "prim_feas", "time_limit", True),
        (True, rescode.trm_server_max_memory, "unknown", "unknown", "memory_limit", False),
        (True, "rescode.trm_max_ticks", "prim_feas", "prim_feas", "other_limit", True),
        (True, rescode.ok, "unknown", "prim_infeas", "infeasible", False),
        (True, rescode.ok, "unknown", "prim_infeas_or_unbounded", "infeasible_or_unbounded", False),
        (False, rescode.trm_stall, "optimal", "prim_and_dual_feas", "optimal", True),
        (False, rescode.trm_stall, "unknown", "unknown", "numerical_error", False),
        (False, rescode.trm_stall, "prim_feas", "prim_feas", "inaccurate", True),
        (False, rescode.ok, "prim_infeas_cer", "prim_infeas", "infeasible", False),
        (False, rescode.ok, "dual_infeas_cer", "dual_infeas", "unbounded", False),
        (False, rescode.ok, "prim_illposed_cer", "ill_posed", "numerical_error", False),
    ],
)
def test_answers(integer, stop, solution, problem, status, has_point, tmp_path):
    (tmp_path / "a.cbf").write_text(cbf(*PROGRAM, *["INT;1;0"] * integer, *DATA))
    with mosek.Task() as task:
        task.readdata(str(tmp_path / "a.cbf"))
        task.putxx(mosek.soltype.itg if integer else mosek.soltype.itr, [3.0, 0.5])
        # Only a solve can set these two: MOSEK forgets them when it reads a solution.
        task.getsolsta = lambda kind: getattr(mosek.solsta, solution)
        task.getprosta = lambda kind: getattr(mosek.prosta, problem)
        answer = Mosek().answer_from(task, str(stop), list)
    assert solution in answer.native_status and problem in answer.native_status
    assert (answer.status, answer.bound) == (status, None)
    assert (answer.x, answer.objective) == (([3.0, 0.5], 14.0) if has_point else (None, None))


def test_limits_and_parameters_reach_the_task():
    parameters = {"MSK_IPAR_MIO_MAX_NUM_BRANCHES": 7}
    request = Request(
        instance="", variables=0, time_limit=2.5, gap=0.01, threads=3, seed=5, parameters=parameters
    )
    with Mosek().configured(request) as task:
        reals = map(task.getdouparam, (mosek.dparam.optimizer_max_time, mosek.dparam.mio_tol_rel_gap))
        whole = map(
            task.getintparam,
            (mosek.iparam.num_threads, mosek.iparam.mio_seed, mosek.iparam.mio_max_num_branches),
        )
        assert [*reals, *whole] == [2.5, 0.01, 3, 5, 7]


@pytest.mark.parametrize(("integer", "allowed"), [(False, 1e-8 * 1000 * (1 + 500)), (True, 1e-6)])
def test_its_allowance_on_a_row_grows_with_the_right_sides(integer, allowed, tmp_path):
    rows = ("CON;1 1;L- 1", *DATA, "ACOORD;2;0 0 1;0 1 1", "BCOORD;1;0 -500")
    (tmp_path / "a.cbf").write_text(cbf(*PROGRAM, *["INT;1;0"] * integer, *rows))
    with mosek.Task() as task:
        task.readdata(str(tmp_path / "a.cbf"))
        tolerances = Mosek().tolerances(task)
    assert max(tolerances.own_residual, tolerances.scaled_residual) == pytest.approx(allowed)


@pytest.fixture
def request_on_a_cone(tmp_path):
    rows = ("CON;2 1;Q 2", *DATA, "ACOORD;1;1 0 1", "BCOORD;1;0 2")
    (tmp_path / "a.cbf").write_text(cbf(*PROGRAM, *rows))
    return Request(instance=str(tmp_path / "a.cbf"), variables=2, time_limit=5)


def test_the_licence_is_taken_before_the_clock_starts(request_on_a_cone, tmp_path, monkeypatch):
    """Should it be killed meanwhile, it is unavailable, and has met no limit."""
    seen = []

    def check_out(environment, feature):
        seen.append((str(feature), last_state(tmp_path, 2).status))

    monkeypatch.setattr(mosek.Env, "checkoutlicense", check_out)
    Mosek().run(request_on_a_cone)
    assert seen == [("feature.pts", "unavailable"), ("feature.pton", "unavailable")]


@pytest.mark.parametrize(
    "code", [rescode.err_server_connect, rescode.err_server_hard_timeout, rescode.err_license_max]
)
def test_trouble_with_a_server_is_no_fault_of_mosek(code, request_on_a_cone, monkeypatch):
    def refuse(task):
        raise mosek.Error(code, "refused")

    monkeypatch.setattr(mosek.Task, "optimize", refuse)
    answer = Mosek().run(request_on_a_cone)
    assert answer.status == "unavailable"
    assert ("MSK_IPAR_LICENSE_WAIT" in answer.message) == (code == rescode.err_license_max)


@pytest.mark.parametrize(("x0", "is_feasible"), [(2.0, True), (5.0, False)])
def test_the_bug_script_measures_the_witness(x0, is_feasible, request_on_a_cone, tmp_path, capsys):
    adapter = Mosek()
    task = adapter.read(adapter.new(), request_on_a_cone.instance)
    with suppress(mosek.Error):  # the solve needs a licence
        adapter.show(task, tmp_path, {"x0": x0})
    value, violation = re.search(r"worth (\S+) with the violation (\S+)", capsys.readouterr().out).groups()
    assert float(value) == 10 + x0 and (float(violation) == 0) == is_feasible
