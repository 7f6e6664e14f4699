"""One set of known answers, put to every real solver."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import misocp_bench
from misocp_bench import Request
from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.profile import adapter_names, load_profile
from misocp_bench.adapters.trace import last_state
from misocp_bench.conic.checker import check_point
from misocp_bench.formats.registry import write_instance
from misocp_bench.harness.solver_checks import market_split
from tests.support import SUITE, cbf, needs_bonmin, proved, put

pytestmark = pytest.mark.filterwarnings("ignore:Using the Community license")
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
LICENSED = [name for name in adapter_names() if name != "mosek"]
BONMINS = [pytest.param(name, marks=needs_bonmin) for name in ("bonmin", "bonmin-bb")]
SOLVERS = [*LICENSED, "example", *BONMINS]
# Those that report their progress. ECOS has no callback.
BRANCHING = [name for name in LICENSED if load_profile(name).integers and name != "ecos"]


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


@pytest.mark.parametrize("solver", [*BRANCHING, "ecos", "example", "cbc", *BONMINS])
def test_branching_reaches_the_proved_value(solver, tmp_path):
    (tmp_path / "s.toml").write_text(SUITE.replace("[3, 3]", "[6, 5]\nrate = 0.05"))
    (run,) = misocp_bench.run(
        tmp_path / "s.toml", tmp_path / "r", solvers=solver, problems=["NALHP"], time_limit=60
    )
    assert run.verdict == "solved" and run.nodes is not None and (run.events() or solver not in BRANCHING)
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
    assert "took 1,000 variables" in lines["cplex"] and "took 197 variables" in lines["xpress"]
    assert "no size limit" in lines["scip"] and "no size limit" in lines["cbc"]


@pytest.mark.parametrize("solver", ["cplex", "xpress"])
def test_each_family_within_a_licence_and_over_it(solver, tmp_path):
    frictions = 'family = "frictions"\nproblems = ["PF"]\nlot = 0.25\nmax_lots = 4\nfixed_cost = 0.15'
    case = SUITE[SUITE.index("[[case]]") :]
    more = case.replace('"put"\nt', '"costly"\nt') + frictions + "\n" + case.replace('"put"\nt', '"large"\nt')
    (tmp_path / "s.toml").write_text(
        SUITE.replace('problems = ["P", "DL"]', "") + more + "branching = [20, 20]"
    )
    runs = misocp_bench.run(
        tmp_path / "s.toml", tmp_path / "r", solvers=solver, only=["*_P", "*_PF"], time_limit=30
    )
    verdicts = {run.instance: run.verdict for run in runs}
    assert {verdicts["put_P"], verdicts["costly_PF"]} <= {"solved", "inexact"}
    assert verdicts["large_P"] == "unavailable"


@pytest.mark.parametrize("sense", ["max", "min"])
@pytest.mark.parametrize("solver", BRANCHING)
def test_each_incumbent_is_on_disk_before_the_solver_returns(solver, sense, tmp_path):
    program, adapter = proved(put((6, 5), rate=0.05), "NALHP").program, adapter_named(solver)
    if sense != program.sense:
        program = replace(program, sense=sense, objective=-program.objective)
    write_instance(program, instance := tmp_path / f"instance.{adapter.format}")
    final = adapter.run(Request(instance=str(instance), variables=program.variable_count, time_limit=60))
    kept = last_state(tmp_path, program.variable_count)
    layout = load_profile(solver).layout(program)
    check = check_point(program, np.array(kept.x)[layout.places] if layout else np.array(kept.x))
    assert not check.failures("cblib") and kept.version == final.version
    assert kept.objective == pytest.approx(check.objective) == pytest.approx(final.objective)


def test_a_killed_solver_keeps_its_incumbent_and_bound(tmp_path):
    write_instance(market_split(), tmp_path / "split.cbf")
    (tmp_path / "deaf.toml").write_text('adapter = "scip"\nparameters."limits/time" = 600')
    (run,) = misocp_bench.run(
        tmp_path / "split.cbf", tmp_path / "r", solvers=tmp_path / "deaf.toml", time_limit=0.01
    )
    assert (run.killed, run.status, run.verdict) == (True, "time_limit", "limit")
    assert (
        run.solution
        and run.objective == pytest.approx(run.point_objective)
        and run.events()
        and run.solver_version
    )


@pytest.mark.parametrize("solver", [name for name in adapter_names() if name not in ("clarabel", "ecos")])
def test_a_failure_while_reading_is_a_read_error(solver, tmp_path):
    adapter = adapter_named(solver)
    (instance := tmp_path / f"a.{adapter.format}").write_text("ROWS\n Z nonsense\n")
    assert adapter.run(Request(instance=str(instance), variables=0, time_limit=1)).status == "read_error"


@pytest.mark.parametrize("code", [10022, 10023, 10028, 10030])
def test_trouble_with_gurobis_server_is_no_fault_of_gurobi(code, monkeypatch):
    import gurobipy

    def refuse():
        raise gurobipy.GurobiError(code, "no server here")

    monkeypatch.setattr(gurobipy, "Env", refuse)
    assert (
        adapter_named("gurobi").run(Request(instance="", variables=0, time_limit=1)).status == "unavailable"
    )


@pytest.mark.parametrize(
    ("solver", "files", "variable", "words"),
    [
        ("copt", ["license.dat", "license.key"], {}, "LICENSE"),
        ("copt", ["keys/license.dat", "keys/license.key"], {"COPT_LICENSE_DIR": "keys"}, "LICENSE"),
        ("gurobi", ["my.lic"], {"GRB_LICENSE_FILE": "my.lic"}, "No HostID"),
        ("xpress", ["my.xpr"], {"XPAUTH_PATH": "my.xpr"}, "contains no licenses"),
    ],
)
def test_a_licence_is_found_from_the_folder_of_the_command(
    solver, files, variable, words, library, cli, monkeypatch
):
    """The licence is void, so that the solver's complaint shows that it read this one."""
    for path in map(Path, files):
        path.parent.mkdir(exist_ok=True)
        path.write_text("void\n")
    for name, value in variable.items():
        monkeypatch.setenv(name, value)
    output = cli("run", library, "-o", "r", "--solver", solver, "--only", "*DL", "--time-limit", 9)
    assert f"{solver}: unavailable" in output and words in output


@pytest.mark.parametrize(("gap", "cutoff"), [(0.0, 0.0), (0.05, 1e-4)])
def test_xpress_prunes_by_no_more_than_the_gap(gap, cutoff):
    request = Request(instance="", variables=0, time_limit=1, gap=gap)
    assert adapter_named("xpress").configured(request).controls.miprelcutoff == cutoff


def test_a_row_that_xpress_meets_when_scaled_does_not_make_it_wrong(tmp_path):
    """Xpress tests a row relative to the size of its entries, and these are near 900."""
    (tmp_path / "a.cbf").write_text(
        cbf(
            "OBJSENSE;MIN",
            "VAR;9 2;L+ 6;Q 3",
            "CON;8 1;L= 8",
            "OBJACOORD;1;2 50.0",
            "ACOORD;17;0 0 1.0;0 1 1.0;1 0 -1.0;1 2 1.0;1 3 1.0;2 4 1.0;2 5 1.0;3 0 900.0;3 1 941.0;"
            "4 0 -900.0;4 2 800.0;4 3 943.0;5 2 -1.0;5 7 0.5;6 4 -1.0;6 8 0.5;7 6 1.0",
            "BCOORD;7;0 -1.0;2 -0.4682072228855768;3 -919.1964961383086;4 19.740305913845592;5 0.25;6 0.25;7 -2.68",
        )
    )
    (run,) = misocp_bench.run(tmp_path / "a.cbf", tmp_path / "r", solvers="xpress", time_limit=30)
    assert run.verdict == ("inexact" if run.violation_linear > 1e-4 else "unverified"), run.reason
