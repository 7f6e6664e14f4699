import math

import pytest

from misocp_bench.report.caveats import report_limits
from misocp_bench.report.standings import answer_tables, time_tables
from misocp_bench.report.statistics import performance_ratios, primal_integral, primal_progress
from tests.report.runs import made_up

RUNS = [
    made_up("a", "x", 30), made_up("a", "y", 30), made_up("a", "z", None, "unavailable"),
    made_up("b", "x", 0.0), made_up("b", "y", 1, "wrong"), made_up("b", "z", None, "unavailable"),
    made_up("c", "x", 90, "limit"), made_up("c", "y", 2, "error"), made_up("c", "z", None, "unavailable"),
    made_up("d", "x", 5), made_up("d", "y", None, "unavailable"),
    made_up("e", "x", 60), made_up("e", "y", 15),
]  # fmt: skip


def test_a_row_of_answers_counts_what_its_solver_attempted():
    (table,) = answer_tables(RUNS)
    assert table.header[:5] == ("solver", "solved", "wrong", "error", "limit")
    assert [row[:5] for row in table.rows] == [["x", "4 of 5", "0", "0", "1"], ["y", "2 of 4", "1", "1", "0"]]
    assert "did not attempt the same runs" in table.caution
    assert "not counted: 1 run of y, 3 runs of z." in table.notes[1]


def test_times_over_the_common_runs_with_and_without_the_failures():
    (table,) = time_tables(RUNS)
    x, y = (40 * 10 * 100 * 70) ** 0.25 - 10, (40 * 100 * 100 * 25) ** 0.25 - 10
    both_solved = ((40 * 25) ** 0.5 - 10) / ((40 * 70) ** 0.5 - 10)
    assert table.rows == [
        ["x", "3 of 4", "1.00", "3 (few)", f"{x:.2f}", "1.00"],
        ["y", "2 of 4", f"{both_solved:.2f}", "2 (few)", f"{y:.2f}", f"{y / x:.2f}"],
    ]
    assert "only 4 instances" in table.caution and "leaves out 1 of the 5" in table.caution


@pytest.mark.parametrize(
    ("instances", "variables", "seconds", "caution"),
    [
        (20, 1000, 1.0, ""),
        (19, 1000, 1.0, "It rests on only 19 instances."),
        (20, 999, 1.0, "Its instances are all small: the largest has 999 variables."),
        (20, 1000, 0.9, "Every solved run took under 1 s, so the times are largely noise."),
    ],
)
def test_a_comparison_says_when_it_rests_on_little(instances, variables, seconds, caution):
    runs = [
        made_up(str(n), solver, seconds, variables=variables, seed=seed)
        for n in range(instances)
        for solver in "xy"
        for seed in range(2)
    ]
    assert time_tables(runs)[0].caution.removeprefix("Read this comparison with care. ") == caution


def test_solvers_that_share_no_run_or_no_solved_run_get_no_ratio():
    (apart,) = time_tables([made_up("a", "x", 1), made_up("b", "y", 1)])
    assert not apart.rows and "No run was attempted by every solver" in apart.caution
    (failing,) = time_tables([made_up("a", "x", 1), made_up("a", "y", 1, "error")])
    assert failing.rows[1][:4] == ["y", "0 of 1", "-", "0"]


def test_the_limits_follow_from_the_runs():
    runs = [
        made_up("a", "x", 1, variables=30, reference_upper=11.0),
        made_up("b", "x", 1, reference_lower=math.inf, reference_upper=math.inf, cone_form="norm", cones=1),
    ]
    limits = " ".join(report_limits(runs))
    for words in (
        "2 instances of up to 30",
        "90 s and 1 thread.",
        "ran once",
        "of 1 instance is not known",
        ": x.",
    ):
        assert words in limits
    assert "ran once" not in " ".join(report_limits([made_up("a", "x", 1, seed=n) for n in range(2)]))


def test_the_profile_with_a_tie_failures_and_an_empty_column():
    assert performance_ratios(RUNS) == {"x": [1, 1, 4, math.inf], "y": [1, 1, math.inf, math.inf]}


@pytest.mark.parametrize(
    ("run", "expected"),
    [
        (made_up("a", "x", 8, trace="1::20 2:5:20 4:5:15 6:8: 8:10:10"), 2 + 4 * 0.5 + 2 * 0.2),
        (made_up("a", "x", 90, "limit", trace="10:-3: 30:9:"), 30 + 60 * 0.1),
        (made_up("a", "x", 90, "limit", trace="1::20"), 90),
        (made_up("a", "x", 3, objective=10.0), 3),
        (made_up("a", "x", 1, "wrong", trace="1:10:"), 90),
    ],
)
def test_the_primal_integral(run, expected):
    assert primal_integral(run, 10) == pytest.approx(expected)


def test_a_solver_without_traces_has_no_primal_figures():
    runs = [made_up("a", "x", 3, trace="2:10:", integers=1), made_up("a", "y", 1, integers=1)]
    assert [(row.label, row.median_first_seconds, row.mean_integral) for row in primal_progress(runs)] == [
        ("x", 2, 2)
    ]
