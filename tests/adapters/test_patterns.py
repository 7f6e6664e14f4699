"""Binaries with no wrapper: CBC itself, and `echo` for what CBC never prints."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

import misocp_bench
from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.program import Cones
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.support.files import shipped
from tests.support import SUITE, cbf, clarabel_value, programs

PATTERNS = r"""
[patterns]
optimal = 'Done'
infeasible = 'infeasible'
unbounded = 'unbounded'
infeasible_or_unbounded = 'infeasible or unbounded'
time_limit = '^Out of time'
objective = 'value (\S+)'
bound = 'bound: (\S+)'
nodes = '(\S+) nodes'
"""


@pytest.fixture(scope="module")
def wardens():
    return Wardens()


def test_cbc_solves_what_is_linear_and_gets_nothing_else(each_cbc, tmp_path):
    (tmp_path / "s.toml").write_text(
        SUITE.replace('"DL"', '"CNALHP"').replace("[3, 3]", "[6, 5]\nrate = 0.05")
    )
    runs = misocp_bench.run(tmp_path / "s.toml", tmp_path / "r", solvers="cbc", time_limit=30)
    linear, conic = sorted(runs, key=lambda run: run.instance)
    assert (
        (linear.verdict, linear.sense) == ("solved", "max") and linear.objective > 0 and linear.solver_version
    )
    assert conic.verdict == "unavailable" and "cones = false" in conic.reason


@settings(max_examples=20)
@given(program=programs(integers=False))
def test_cbc_reads_our_file_rightly(program, each_cbc, wardens):
    def linear(cones):
        return Cones(tuple(("L=" if kind.startswith("Q") else kind, size) for kind, size in cones.pieces))

    flat = replace(
        program, variable_cones=linear(program.variable_cones), row_cones=linear(program.row_cones)
    )
    # The origin is feasible, and the objective is bounded by the variables' own bounds.
    gains = flat.objective * (1 if flat.sense == "max" else -1)
    objective = np.where(flat.variable_cones.entries_in("L+") | (gains > 0), flat.objective, 0.0)
    flat = replace(flat, objective=objective, offset=0 * flat.offset, upper=np.full(len(gains), 3.0))
    run = execute(Job(Target(name="a"), load_profile("cbc"), Settings(time_limit=30)), wardens, flat).run
    assert (run.status, run.verdict) == ("optimal", "unverified"), run.reason
    assert run.objective == pytest.approx(clarabel_value(flat), abs=1e-5)


def printing(tmp_path, text, *, sense="MIN", point="x0 1.23456", listed=True, more=""):
    """One run of a program that prints the text, on a problem whose optimum is ±1.23456 at x = 1.23456."""
    sign = 1 if sense == "MIN" else -1
    rows = "CON;1 1;L+ 1", f"OBJACOORD;1;0 {sign}", "ACOORD;1;0 0 1", "BCOORD;1;0 -1.23456"
    (tmp_path / "a.cbf").write_text(cbf(f"OBJSENSE;{sense}", "VAR;1 1;F 1", *rows))
    if listed:
        (tmp_path / "a.solu").write_text(f"=opt= a {sign * 1.23456:.9f}")
    script = 'printf "$0"; test -z "$1" || echo "$1" > "$2"'
    (tmp_path / "p.toml").write_text(
        f"command = {json.dumps(['sh', '-c', script, text, point, '{answer}'])}\n{more}{PATTERNS}"
    )
    return misocp_bench.run(tmp_path / "a.cbf", tmp_path / "r", solvers=tmp_path / "p.toml", time_limit=30)[0]


@pytest.mark.parametrize(
    ("text", "point", "status", "verdict"),
    [
        ("node infeasible\nDone", "x0 1.23456", "optimal", "solved"),
        ("Done", "", "optimal", "unverified"),
        ("Done", "x0 2", "optimal", "wrong"),
        ("it is infeasible", "no solution of any kind", "infeasible", "wrong"),
        ("infeasible or unbounded", "", "infeasible_or_unbounded", "wrong"),
        ("\x1b[31mOut of time\x1b[0m, bound: -inf", "", "time_limit", "limit"),
        ("Out of time, bound: 1.30", "x0 2", "time_limit", "wrong"),
        ("nothing that matches", "", "crash", "error"),
        ("Done, bound: high", "x0 1.23456", "crash", "error"),
    ],
)
def test_statuses(text, point, status, verdict, tmp_path):
    run = printing(tmp_path, text, point=point)
    assert (run.status, run.verdict) == (status, verdict), run.reason
    assert "high" not in text or "the profile's pattern for bound found 'high'" in run.reason


@pytest.mark.parametrize(
    ("sense", "sign", "more"), [("MIN", "", ""), ("MAX", "-", ""), ("MAX", "", "maximises = false")]
)
def test_the_last_numbers_count_and_their_rounding_is_no_lie(sense, sign, more, tmp_path):
    text = f"bound: {sign}9\n7 nodes\nDone, value {sign}1.235, bound: {sign}1.235, 1,200 nodes"
    run, optimum = printing(tmp_path, text, sense=sense, more=more), 1.23456 if sense == "MIN" else -1.23456
    assert (run.verdict, run.objective, run.bound, run.nodes) == ("solved", optimum, optimum, 1200)


def test_without_a_reference_a_rounded_bound_is_weakened(tmp_path):
    assert printing(tmp_path, "Out of time, bound: 1.235", point="x0 2", listed=False).bound == pytest.approx(
        1.2345
    )


def test_the_manual_shows_the_shipped_profile():
    page = (shipped("solvers").parent / "docs" / "solvers.md").read_text()
    lines = (shipped("solvers") / "cbc.toml").read_text().splitlines()
    assert "\n".join(line for line in lines if not line.startswith("description")) in page
