import math
from dataclasses import replace

import pytest

from misocp_bench import InputError, write_report
from misocp_bench.report.collection import collect
from misocp_bench.report.proprietary import proprietary_solvers
from misocp_bench.verdicts.cross_check import cross_checked
from tests.harness.answers import answered
from tests.report.runs import made_up, many_runs, stored


def files_of(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("columns", "product"),
    [
        ({"profile": "gurobi"}, "Gurobi"),
        ({"profile": "/gone/my-Xpress.toml"}, "Xpress"),
        ({"parameters": '["/opt/bin/copt_cmd", "{instance}"]'}, "COPT"),
        ({"parameters": '["cplexamp", "{instance}"]'}, "CPLEX"),
        ({"solver_version": "MOSEK 11.2"}, "MOSEK"),
        ({"profile": "/gone/gurobi-against-scip/mine.toml"}, None),
        ({"parameters": '{"expression/simplify": true, "helicopter": 1, "cop_tol": 1}'}, None),
    ],
)
def test_one_run_gives_a_solver_away(columns, product, tmp_path):
    runs = [made_up("a", "mine", 1, "error"), made_up("b", "mine", 1, **columns), made_up("a", "scip", 1)]
    assert proprietary_solvers(runs, tmp_path) == ({"mine": product} if product else {})


@pytest.mark.parametrize(
    ("profile", "log", "product"),
    [
        ('adapter = "cplex"', "", "CPLEX"),
        ('adapter = "scip"\ndescription = "As fast as Gurobi"', "Built without CPLEX and Gurobi", None),
        ("not TOML", "FICO Xpress v9.9.1, Community", "Xpress"),
    ],
)
def test_a_users_profile_is_told_by_its_file_or_its_banner(profile, log, product, tmp_path):
    (tmp_path / "mine.toml").write_text(profile)
    (tmp_path / "a.log").write_text(log)
    run = made_up("a", "mine", 1, profile=str(tmp_path / "mine.toml"), log="a.log")
    assert proprietary_solvers([run], tmp_path).get("mine") == product


def test_the_real_solvers_are_told_by_their_logs_once_their_profiles_are_gone(library, cli, tmp_path):
    products = {"gurobi": "Gurobi", "cplex": "CPLEX", "xpress": "Xpress", "copt": "COPT", "scip": None}
    profiles = [tmp_path / f"s{n}.toml" for n in range(len(products))]
    for profile, adapter in zip(profiles, products, strict=True):
        profile.write_text(f'adapter = "{adapter}"')
    cli("run", library, "-o", "r", "--only", "*DL", "--time-limit", 20, "--solver", *profiles)
    for profile in profiles:
        profile.unlink()
    found = collect([tmp_path / "r"]).proprietary
    assert [found.get(profile.stem) for profile in profiles] == list(products.values())


def test_the_terminal_and_the_page_warn(cli, tmp_path, without_charts):
    runs = [made_up("a", "scip", 1), made_up("a", "fast", 1, profile="gurobi")]
    stored(tmp_path / "r", [*runs, made_up("a", "mosek", None, "unavailable")])
    page = tmp_path / "report.html"
    warning = "proprietary solvers: fast (Gurobi). Their licences may restrict publishing"
    assert warning in cli("report", "r")
    assert f'role="alert"><b>Warning.</b> This report holds results of {warning}' in page.read_text()
    assert "Left out of the report: fast (Gurobi), mosek." in cli("report", "r", "--publishable")
    assert 'role="alert"' not in page.read_text()


@pytest.mark.parametrize(("exact", "verdict"), [(100.0, "wrong"), (None, "unverified")])
def test_a_publishable_report_is_the_one_that_the_open_runs_alone_give(exact, verdict, tmp_path):
    """The proprietary solver disputes a claim, has an instance, a dial and a machine of its own, and is in two folders."""
    unknown = (-math.inf, math.inf)
    claim = answered("max", unknown, "optimal", 90, evidence="", solver="scip")
    finder = answered("max", unknown, "optimal", 100, evidence="", solver="mine", profile="cplex")
    others = [replace(run, solver="mine", profile="cplex", machine="other") for run in many_runs(15)[::5]]
    checked = cross_checked([claim, replace(finder, exact_objective=exact)])
    assert checked[0].verdict == verdict and "mine" in checked[0].reason
    folders = [stored(tmp_path / "mixed", checked + others), stored(tmp_path / "more", others)]
    public, expected = tmp_path / "public", tmp_path / "expected"

    write_report(folders, public / "report.html", export=public)
    (public / "logo.svg").write_text("mine")
    write_report(folders, public / "report.html", export=public, publishable=True)
    (public / "logo.svg").unlink()  # only our own charts were removed

    write_report(stored(tmp_path / "open", [claim]), expected / "report.html", export=expected)
    assert files_of(public) == files_of(expected)


def test_a_name_that_remains_in_a_path_is_pointed_out(tmp_path, without_charts):
    results = stored(tmp_path / "against-gurobi", [made_up("a", "scip", 1, "error")])
    (note,) = write_report(results, tmp_path / "report.html", publishable=True)
    assert "still names Gurobi" in note


def test_with_nothing_publishable_no_page_is_written(tmp_path):
    with pytest.raises(InputError, match="proprietary solvers only"):
        write_report(stored(tmp_path, [made_up("a", "copt", 1)]), tmp_path / "a.html", publishable=True)
    assert not (tmp_path / "a.html").exists()
