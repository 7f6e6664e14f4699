"""One set of known answers, put to every real solver."""

import pytest

import misocp_bench
from tests.support import SUITE, cbf

KNOWN = {
    "optimal": (
        cbf(
            "OBJSENSE;MAX",
            "VAR;2 1;F 2",
            "CON;3 1;Q 3",
            "OBJACOORD;2;0 3;1 4",
            "OBJBCOORD;-1",
            "ACOORD;2;1 0 1;2 1 1",
            "BCOORD;1;0 1",
        ),
        "=opt= optimal 4",
    ),
    "infeasible": (
        cbf("OBJSENSE;MIN", "VAR;2 1;Q 2", "CON;2 1;L= 2", "ACOORD;2;0 0 1;1 1 1", "BCOORD;2;0 -1;1 -2"),
        "=inf= infeasible",
    ),
    "unbounded": (
        cbf("OBJSENSE;MAX", "VAR;2 1;L+ 2", "CON;1 1;L= 1", "OBJACOORD;1;0 1", "ACOORD;2;0 0 1;0 1 -1"),
        "=unbd= unbounded",
    ),
}
SOLVERS = ["scip", "gurobi", "copt", "clarabel", "example"]


@pytest.mark.parametrize("solver", SOLVERS)
def test_known_answers(solver, tmp_path):
    for name, (text, line) in KNOWN.items():
        (tmp_path / f"{name}.cbf").write_text(text)
        (tmp_path / f"{name}.solu").write_text(line)
    for run in misocp_bench.run(tmp_path, tmp_path / "r", solvers=solver, time_limit=20):
        assert run.instance in run.status and run.verdict == "solved", run.reason
        assert run.solver_version and run.memory_mb > 5


def test_the_small_case_on_the_four_solvers(library, tmp_path):
    solvers = ["scip", "gurobi", "clarabel", "mosek"]
    scip, gurobi, clarabel, mosek = misocp_bench.run(
        library, tmp_path / "r", solvers=solvers, only="*P", time_limit=20
    )
    assert (scip.verdict, gurobi.verdict, clarabel.verdict) == ("solved",) * 3
    assert (scip.relaxed, clarabel.relaxed) == (False, True)
    assert scip.nodes and scip.events() and gurobi.events() and gurobi.root_bound
    assert "SCIP Status" in (tmp_path / "r" / scip.log).read_text()
    assert (mosek.verdict, mosek.native_status) == ("unavailable", "error 1008") and "License" in mosek.reason


def test_a_paper_instance_at_a_limit_gives_true_rows(tmp_path):
    solvers = ["scip", "gurobi", "copt", "clarabel"]
    scip, gurobi, copt, clarabel = misocp_bench.run(
        "paper", tmp_path, solvers=solvers, only="*20_P", time_limit=0.01
    )
    assert (scip.verdict, clarabel.verdict) == ("limit", "limit") and scip.dropped_entries > 0
    assert (gurobi.verdict, gurobi.native_status, copt.verdict) == (
        "unavailable",
        "error 10010",
        "unavailable",
    )


@pytest.mark.parametrize("solver", ["scip", "copt", "example"])
def test_branching_reaches_the_proved_value(solver, tmp_path):
    (tmp_path / "s.toml").write_text(SUITE.replace("[3, 3]", "[6, 5]\nrate = 0.05"))
    (run,) = misocp_bench.run(
        tmp_path / "s.toml", tmp_path / "r", solvers=solver, problems=["NALHP"], time_limit=60
    )
    assert run.verdict == "solved" and (run.events() or solver == "example") and run.nodes
    assert solver != "copt" or "BestBound" in (tmp_path / "r" / run.log).read_text()


def test_clarabel_is_not_made_wrong_by_the_gap_that_we_give_it(tmp_path):
    (run,) = misocp_bench.run("size", tmp_path, solvers="clarabel", only="size-put-50x50_P", time_limit=60)
    assert run.verdict == "solved"


def test_a_time_out_keeps_its_incumbent(library, tmp_path):
    (run,) = misocp_bench.run(library, tmp_path / "r", solvers="scip-default", only="*P", time_limit=1)
    assert (run.status, run.verdict) == ("time_limit", "limit") and run.objective is not None and run.solution


def test_a_missing_package_names_the_command_that_installs_it(library, tmp_path):
    (tmp_path / "gurobipy.py").write_text("raise ModuleNotFoundError('No module named gurobipy')")
    (tmp_path / "bare.toml").write_text(f'adapter = "gurobi"\nenvironment.PYTHONPATH = "{tmp_path}"')
    (run,) = misocp_bench.run(
        library, tmp_path / "r", solvers=tmp_path / "bare.toml", only="*P", time_limit=5
    )
    assert run.verdict == "unavailable" and "pip install gurobipy" in run.reason


def test_solvers_reports_the_licences(cli):
    lines = {line.split()[0]: line for line in cli("solvers").splitlines() if line}
    assert "took 200 variables" in lines["gurobi"] and "unavailable" in lines["mosek"]
    assert "no size limit" in lines["scip"]
