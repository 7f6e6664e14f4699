"""Honest answers that must not be called wrong, and false ones that must not pass."""

import json
import re

import numpy as np
import pytest

import misocp_bench
from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.answer import Answer, Request
from misocp_bench.adapters.patterns import read_output
from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.checker import Allowance, check_point
from misocp_bench.formats.registry import read_instance
from misocp_bench.harness.integer_range import allowing_for_integer_range
from misocp_bench.support.errors import InputError
from tests.harness.answers import saying, tiny
from tests.support import cbf


def linear(sense, costs, *rows, integers=()):
    """A program on x ≥ 0. A row is its cone, its coefficients and its constant."""
    entries = [f"{i} {j} {a}" for i, (_, row, _) in enumerate(rows) for j, a in enumerate(row) if a]

    def listed(lines):
        return ";".join([str(len(lines)), *map(str, lines)])

    return cbf(
        f"OBJSENSE;{sense}",
        f"VAR;{len(costs)} 1;L+ {len(costs)}",
        *([f"INT;{listed(integers)}"] if integers else []),
        f"CON;{len(rows)} {listed([f'{cone} 1' for cone, _, _ in rows])}",
        f"OBJACOORD;{listed([f'{j} {cost}' for j, cost in enumerate(costs)])}",
        f"ACOORD;{listed(entries)}",
        f"BCOORD;{listed([f'{i} {constant}' for i, (_, _, constant) in enumerate(rows)])}",
    )


@pytest.fixture
def judge(tmp_path):
    """Runs a built-in solver, or a program that gives `answer` and has these further `keys` in its profile."""

    def run(text, optimum, solver=None, answer=None, keys=""):
        (tmp_path / "a.cbf").write_text(text)
        (tmp_path / "a.solu").write_text(f"=opt= a {optimum:.15e}\n")
        if solver is None:
            solver = saying(tmp_path, "s", answer)
            solver.write_text(solver.read_text() + keys)
        return misocp_bench.run(tmp_path / "a.cbf", tmp_path / "r", solvers=solver, time_limit=60)[0]

    return run


THIRD = linear("MIN", [1, 0], ("L=", [3, -1], 0), ("L=", [0, 1], -100000))
DIFFERENCE = linear("MAX", [1, -1], ("L-", [3, 0], -100000000), ("L+", [0, 1], -33333333))
ONE_LARGE_ROW = linear("MIN", [0, 0, 1], ("L=", [3, -1, 0], 0), ("L+", [0, 0, 1], -1))
TEN = linear("MAX", [1], ("L-", [1], -10))
FAR = linear("MAX", [1], ("L-", [1e10], -1e20))


@pytest.mark.parametrize(
    ("text", "optimum", "values", "verdict"),
    [
        (THIRD, 1e5 / 3, [33333.333, 100000], "inexact"),
        (DIFFERENCE, 1 / 3, [33333333, 33333333], "inexact"),
        (ONE_LARGE_ROW, 1, [33333333, 1e8, 0.9], "wrong"),  # the digits of one row excuse no other
    ],
)
def test_eight_printed_digits(text, optimum, values, verdict, judge):
    lines = [f"{j} x{j} {value:.8g} 0\n" for j, value in enumerate(values)]
    answer = f"Optimal - objective value {optimum:.8f}\n" + "".join(lines)
    run = judge(text, optimum, answer=answer, keys='format = "mps"')
    assert run.verdict == verdict and not run.not_believed, run.reason


def test_a_cone_form_lifts_no_cap_on_what_a_solver_states(judge):
    answer = {
        "status": "optimal",
        "x": [9.5],
        "own_integrality": 0.5,
        "own_relative": 1,
        "scaled_residual": 1,
    }
    run = judge(linear("MAX", [1], ("L-", [2], -19), integers=[0]), 9, answer=answer, keys='format = "nl"')
    assert run.verdict == "wrong" and "own_integrality = 0.5 is not believed" in run.reason


@pytest.mark.parametrize(
    ("text", "optimum", "solver", "verdict"),
    [
        (FAR, 1e10, "scip", "unavailable"),
        (FAR, 1e10, "clarabel", "unavailable"),
        (linear("MAX", [1], ("L-", [1], -10), ("L-", [1], -1e25)), 10, "scip", "solved"),
        (linear("MIN", [1], ("L+", [1e10], -1e20)), 1e10, "scip", "unavailable"),
        (linear("MAX", [1e12], ("L-", [1], -1e12)), 1e24, "scip", "unavailable"),
        (linear("MAX", [1], ("L-", [1e21], -1e19)), 0.01, "scip", "unavailable"),
    ],
)
def test_a_number_that_is_infinite_to_the_solver(text, optimum, solver, verdict, judge):
    run = judge(text, optimum, solver)
    assert run.verdict == verdict and (verdict == "solved" or "1e+20 for infinite" in run.reason), run.reason
    assert run.adapter == solver


@pytest.mark.parametrize(
    ("answer", "keys", "verdict"),
    [
        ({"status": "unbounded"}, "", "wrong"),  # CBF has no infinity
        ({"status": "unbounded"}, "infinity = 1e20", "unavailable"),
        ({"status": "unbounded"}, 'format = "nl"', "unavailable"),
        ({"status": "optimal", "x": [2e10]}, 'format = "mps"', "unavailable"),
        ({"status": "infeasible"}, 'format = "mps"', "wrong"),  # false without that side too
    ],
)
def test_a_far_side_excuses_only_what_it_explains(answer, keys, verdict, judge):
    assert judge(FAR, 1e10, answer=answer, keys=keys).verdict == verdict


@pytest.mark.parametrize(
    ("side", "answer", "status"),
    [
        (-3e7, Answer(status="infeasible"), "other_limit"),
        (-30, Answer(status="infeasible"), "infeasible"),
        (-30, Answer(status="optimal", objective=20, x=[20]), "optimal"),
    ],
)
def test_a_row_that_forces_an_integer_beyond_the_solvers_range(side, answer, status, tmp_path):
    (tmp_path / "a.cbf").write_text(linear("MIN", [1], ("L+", [2], side), integers=[0]))
    program = read_instance(tmp_path / "a.cbf")
    assert allowing_for_integer_range(answer, program, 2**23, -side / 2).status == status


@pytest.mark.parametrize(
    ("claims", "verdict", "fault"),
    [
        ({"bound": 50}, "limit", ""),
        ({"bound": 10.001}, "solved", ""),
        ({"bound": -1e20}, "wrong", "false_bound"),
        ({"root_bound": -np.inf}, "wrong", "false_root_bound"),
        ({"bound": 1e20}, "solved", ""),
        ({"x": [5], "native_status": "not stated"}, "wrong", "false_optimal"),
        ({"x": [5], "native_status": " not stated\n"}, "wrong", "false_optimal"),
    ],
)
def test_what_stands_beside_optimal(claims, verdict, fault, judge):
    run = judge(TEN, 10, answer={"status": "optimal", "x": [10]} | claims)
    assert (run.verdict, run.fault) == (verdict, fault), run.reason


@pytest.mark.parametrize(("bound", "verdict"), [(21.5, "solved"), (25, "limit")])
def test_a_bound_within_one_step_of_a_whole_objective_closes_the_gap(bound, verdict, judge):
    text = linear("MAX", [2], ("L-", [1], -10.75), integers=[0])
    assert judge(text, 20, answer={"status": "optimal", "x": [10], "bound": bound}).verdict == verdict


def test_a_bound_printed_with_few_digits_leaves_no_gap(judge, tmp_path):
    (tmp_path / "s.json").write_text(json.dumps({"status": "optimal", "x": [1.26]}))
    command = ["sh", "-c", 'echo Bound 1.3; cp s.json "$0"', "{answer}"]
    (tmp_path / "p.toml").write_text(f"command = {json.dumps(command)}\npatterns.bound = 'Bound (.*)'")
    assert judge(linear("MAX", [1], ("L-", [1], -1.26)), 1.26, tmp_path / "p.toml").verdict == "solved"


@pytest.mark.filterwarnings("ignore:Using the Community license")
@pytest.mark.parametrize(
    ("solver", "on_rows", "on_integers"),
    [
        ("scip", "numerics/feastol", "numerics/feastol"),
        ("copt", "FeasTol", "IntTol"),
        ("gurobi", "FeasibilityTol", "IntFeasTol"),
        ("cplex", "simplex.tolerances.feasibility", "mip.tolerances.integrality"),
        ("xpress", "feastol", "miptol"),
        ("shot", "Primal.Tolerance.LinearConstraint", "Primal.Tolerance.Integer"),
    ],
)
def test_each_adapter_states_its_tolerances(solver, on_rows, on_integers):
    adapter = adapter_named(solver)
    request = Request(instance="", variables=0, time_limit=1, parameters={on_rows: 1e-4, on_integers: 1e-3})
    model = adapter.configured(request)
    if solver == "gurobi":
        model = adapter.api.Model(env=model)
    tolerances = adapter.tolerances(model)
    assert tolerances.own_residual >= 1e-4 and tolerances.own_integrality == 1e-3


@pytest.mark.parametrize(
    ("adapter", "setting"), [("scip", '"numerics/feastol" = 1e-3'), ("copt", "IntTol = 0.1")]
)
def test_a_loose_setting_is_not_wrong(adapter, setting, judge, tmp_path):
    (tmp_path / "loose.toml").write_text(f'adapter = "{adapter}"\n[parameters]\n{setting}')
    text = linear(
        "MAX", [1, 1], ("L-", [1, 0], -9.9995), ("L-", [1, 1], -20.5), ("L-", [-1, 1], 0), integers=[0]
    )
    run = judge(text, 18, tmp_path / "loose.toml")
    assert run.verdict in ("inexact", "solved"), run.reason


@pytest.mark.parametrize(
    ("least", "miss", "excused"), [(200, 107, False), (1e10, 107, True), (200, 0.5, True)]
)
def test_large_numbers_elsewhere_excuse_only_a_small_share_of_a_row(least, miss, excused, tmp_path):
    program = read_instance(tiny(tmp_path / "a.cbf", least=least, integer=False))
    check = check_point(program, np.array([least - miss]), Allowance(scaled_residual=1e5))
    assert bool(check.failures(lenient=True)) != excused


def test_the_trace_of_cplex_has_each_incumbent_of_its_log(tmp_path):
    (run,) = misocp_bench.run("compact", tmp_path, solvers="cplex", only="narrow-swing_PF", time_limit=60)
    stars = [line for line in (tmp_path / run.log).read_text().splitlines() if line.startswith("*")]
    logged = {re.search(r"-?\d+\.\d+", line)[0] for line in stars}
    traced = {f"{incumbent:.4f}" for _, incumbent, _ in run.events() if incumbent is not None}
    assert len(logged) > 1 and logged <= traced


def test_copt_at_its_memory_limit(tmp_path):
    (tmp_path / "small.toml").write_text('adapter = "copt"\nparameters.MemLimit = 1e-6')
    (run,) = misocp_bench.run(
        "smoke", tmp_path, solvers=tmp_path / "small.toml", only="put3x3_P", time_limit=60
    )
    assert (run.status, run.native_status) == ("memory_limit", "12")


@pytest.mark.parametrize("log", [b"Bound: 50\rBound: 20\rBound: 10\nEnd\n", b"Bound: 50\r\r\nBound: 10\r"])
def test_a_carriage_return_ends_a_line(log):
    assert read_output({"bound": r"^Bound: (\S+)$"}, log).numbers["bound"].value == 10


@pytest.mark.parametrize(("key", "text"), [("bound", "9,109"), ("objective", "-120,500")])
def test_a_comma_that_may_mark_decimals_is_refused(key, text):
    with pytest.raises(InputError, match="ambiguous"):
        read_output({key: r"is (\S+)"}, f"is {text}".encode())
    assert abs(read_output({key: r"is (\S+)"}, f"is {text}.0".encode()).numbers[key].value) > 9000


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('command = ["a"]\n[patterns]\nmaximises = false', r"maximises stands below \[patterns\].*move it"),
        ('command = ["a"]\n[patterns]\nformat = "mps"', r"format stands below \[patterns\]"),
        ('command = ["a"]\n[environment]\ncones = false', r"cones stands below \[environment\]"),
        ('adapter = "scip"\n[parameters]\nCuts = [1, 2]', "the value of Cuts must be one number"),
        ('adapter = "cplex"\n[parameters]\nmip.display = 1', "mip must be.*a dot needs quotes"),
    ],
)
def test_a_misplaced_key_is_named_with_its_rule(text, words, tmp_path):
    (tmp_path / "p.toml").write_text(text)
    with pytest.raises(InputError, match=words):
        load_profile(tmp_path / "p.toml")


@pytest.mark.parametrize(
    ("message", "code", "status"),
    [
        ("Problem is infeasible or unbounded", 300, "infeasible_or_unbounded"),
        ("Converged to a locally infeasible point", 200, "numerical_error"),
        ("Infeasible", 200, "infeasible"),
    ],
)
def test_an_ampl_solver_claims_no_more_than_its_message(message, code, status, judge):
    answer = f"{message}\n\nOptions\n3\n1\n1\n0\n0\n0\n1\n0\nobjno 0 {code}\n"
    assert judge(TEN, 10, answer=answer, keys='format = "nl"').status == status
