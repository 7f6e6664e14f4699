"""The views that the browser draws, on worked examples."""

import math

import pytest

from misocp_bench.report.statistics import standings
from misocp_bench.report.terms import FAULT_MEANINGS
from misocp_bench.verdicts.run_record import Fault
from tests.report.browsing import facts, go, names, rows, shown, texts
from tests.report.runs import made_up, stored

INSTANCES = {
    "small": {"family": "one", "grade": "easy", "variables": 50, "cones": 1},
    "middle": {"family": "two", "grade": "hard", "variables": 900, "cones": 40, "root_gap": 0.125},
    "large": {"family": "two", "grade": "unsolved", "variables": 20_000},
}


def seeds(instance, solver, *times, verdict="solved", first=0, **more):
    columns = INSTANCES[instance] | {"evidence": "proved"} | more
    return [made_up(instance, solver, t, verdict, seed=n, **columns) for n, t in enumerate(times, first)]


RUNS = [
    *seeds("small", "x", 1, 2, 6),
    *seeds("small", "y", 5, 4, 3),
    *seeds("small", "z", 9, 9),
    *seeds("small", "z", 0.1, verdict="wrong", fault="false_bound", first=2),
    *seeds("middle", "x", 40, 30, 20, trace="1::14 10:8:12 20:10:10", objective=10.0, bound=10.0),
    *seeds("middle", "y", 10, 10, 10, objective=10.0),
    *seeds("middle", "z", None, None, None, verdict="unavailable", reason="too large"),
    *seeds("middle", "r", 0.5, relaxed=True, reference_lower=11.25, reference_upper=11.25, objective=11.25),
    *seeds("large", "x", 90, 90, 90, verdict="limit", gap=0.02),
    *seeds("large", "y", 90, 90, 90, verdict="limit", gap=0.5),
    *seeds("large", "z", None, None, None, verdict="unavailable"),
    *seeds("large", "idle", None, verdict="unavailable"),
]


def test_the_table_of_instances_sorts_filters_and_keeps_its_choices(open_page, tmp_path):
    page = open_page(stored(tmp_path, RUNS), "#instances")
    assert texts(page, "th")[7:] == [
        "x solved 6 of 9",
        "y solved 6 of 9",
        "z solved 2 of 3",
        "r (relaxed) solved 1 of 1",
    ]
    assert [row[7:] for row in rows(page)] == [
        ["gap 2% limit", "gap 50% limit", "–", "–"],
        ["30.0 s", "10.0 s", "–", "0.50 s"],
        ["2.00 s", "4.00 s", "9.00 s 2 solved 1 wrong", "–"],
    ]
    assert texts(page, "td b") == ["10.0 s", "2.00 s"]  # the relaxed run is faster, and does not count
    for column, expected in (
        ("x", ["small", "middle", "large"]),
        ("cones", ["small", "middle", "large"]),
        ("cones", ["middle", "small", "large"]),
    ):
        shown(page, f"th button:text-is('{column}')").click()
        assert names(page) == expected
    shown(page, "[name=family]").select_option("two")
    shown(page, "[name=most]").fill("900")
    assert names(page) == ["middle"]
    go(page, shown(page, "td a").get_attribute("href"))
    go(page, None)
    page.reload()
    assert names(page) == ["middle"] and shown(page, "[name=family]").input_value() == "two"
    for choices, expected in {
        "grade=unsolved": ["large"],
        "least=900&page=7": ["large", "middle"],
        "words=SMA": ["small"],
        "grade=easy&family=two": [],
        "behind=x": ["middle"],  # on "small" its seeds overlap y's
        "behind=y": ["large"],
        "behind=z": ["small"],  # never where it was unavailable
    }.items():
        go(page, f"instances?{choices}")
        assert names(page) == expected


def test_an_instance_has_its_facts_and_the_bounds_of_each_run(open_page, tmp_path):
    page = open_page(stored(tmp_path, RUNS), "#instance?name=middle")
    expected = {
        "optimum": "10",
        "evidence": "proved",
        "relaxation": "11.25",
        "root gap": "12.5%",
        "cones": "40",
    }
    assert facts(page).items() >= expected.items()
    assert texts(page, "figcaption") == ["x seed 0 seed 1 seed 2", "y seed 0 seed 1 seed 2"]
    assert len(rows(page)) == 7 and "unavailable z: too large" in texts(page, ".note")
    bound, incumbent, optimum = (
        shown(page, f".plot {line}").first.evaluate(
            "line => (({y, height}) => [y, y + height])(line.getBBox())"
        )
        for line in (".bound path", ".incumbent path", "path.optimum")
    )
    level = optimum[0]  # the bound comes down from 14 to 10, and the incumbent up from 8
    assert (bound[1], incumbent[0]) == pytest.approx((level, level))
    assert level - bound[0] == pytest.approx(2 * (incumbent[1] - level), abs=0.3)
    go(page, "instance?name=absent")
    assert "no instance named “absent”" in texts(page, "p")[0]


def test_instances_without_an_optimum_or_with_one_name(open_page, tmp_path):
    cases = {
        ("max", math.inf, math.inf): "none: unbounded",
        ("min", math.inf, math.inf): "none: infeasible",
        ("max", 3.0, math.inf): "at least 3",
        ("max", -math.inf, math.inf): "not known",
    }
    odd = {"objective": math.nan, "bound": math.inf, "trace": "0:1:inf", "time_limit": math.inf}
    runs = [
        made_up(
            "a",
            solver,
            0,
            "limit",
            seed=n,
            fingerprint=str(n),
            sense=sense,
            reference_lower=lower,
            reference_upper=upper,
            **odd,
        )
        for n, (sense, lower, upper) in enumerate(cases)
        for solver in "xy"
    ]
    page = open_page(stored(tmp_path, runs), "#pair")
    assert "NaN" not in texts(page, ".drawn")[0]
    for n, expected in enumerate(cases.values()):
        go(page, f"instance?name=a [{n}]")
        assert facts(page)["optimum"] == expected


def test_a_pair_is_compared_on_all_that_both_could_attempt(open_page, tmp_path):
    page = open_page(stored(tmp_path, RUNS))
    x, y = sorted(standings([run for run in RUNS if run.solver in "xy"]), key=lambda row: row.label)
    ratio = f"{x.mean_seconds / y.mean_seconds:.2f}"
    against_z = ((11 * 12 * 16) ** (1 / 3) - 10) / ((19 * 19 * 100) ** (1 / 3) - 10)
    assert rows(page, "#pairs")[0] == ["x", "", f"{ratio} 3 instances", f"{against_z:.2f} 1 instance"]
    go(page, shown(page, "#pairs a").first.get_attribute("href"))
    by_seed = [(product * 100) ** (1 / 3) - 10 for product in (16 * 30, 11 * 50, 13 * 20, 15 * 20)]
    assert rows(page, ".summary")[:3] == [
        ["mean seconds", f"{x.mean_seconds:.1f}", f"{y.mean_seconds:.1f}"],
        [
            "from best to worst seed",
            "{:.1f} to {:.1f}".format(*by_seed[:2]),
            "{:.1f} to {:.1f}".format(*by_seed[2:]),
        ],
        ["instances where ahead", "1", "1"],
    ]
    assert [(row[0], row[4], row[-1]) for row in rows(page)] == [
        ("middle", "30.0 s 20.0 to 40.0 s", "y"),
        ("small", "2.00 s 1.00 to 6.00 s", ""),
        ("large", "gap 2% limit 2%", "x"),
    ]
    assert texts(page, "[name=b] option") == ["y", "z"]
    shown(page, "[name=b]").select_option("z")
    assert names(page) == ["small"]
    go(page, "pair?a=y&b=r (relaxed)&family=two")
    assert texts(page, ".summary th") == ["", "y", "x"] and names(page) == ["large", "middle"]


def test_failures_are_grouped_by_fault_with_wrong_answers_first(open_page, tmp_path):
    runs = [
        *seeds("small", "x", 1, verdict="inexact", fault="loose_point"),
        *seeds("middle", "x", *[1] * 12, verdict="error", fault="crash"),
        *seeds("middle", "y", 1, verdict="error", fault="crash"),
        *seeds("small", "y", 1, verdict="wrong", fault="false_bound"),
        *seeds("large", "y", None, verdict="unavailable"),
    ]
    page = open_page(stored(tmp_path, runs))
    assert texts(page, ".fault a") == ["y: 1", "x: 12", "y: 1", "x: 1"]
    assert all(texts(page, ".fault .meaning"))
    go(page, "failures")
    assert texts(page, "h3") == [
        "wrong false_bound: 1 run",
        "error crash: 13 runs",
        "inexact loose_point: 1 run",
    ]
    go(page, "failures?solver=x&fault=crash")
    assert shown(page, ".failure").count() == 10
    shown(page, ".more").click()
    assert shown(page, ".failure").count() == 12


def test_rows_without_the_newer_columns_get_a_family_a_root_gap_and_a_fault(open_page, tmp_path):
    old = {"problem": "P", "format_version": 1}
    runs = [
        made_up("a", "x", 1, "error", **old),
        made_up("a", "y", 1, "wrong", **old),
        made_up("a", "r", 1, **old, relaxed=True, reference_lower=10.5, reference_upper=10.5),
    ]
    page = open_page(stored(tmp_path, runs), "#failures")
    assert texts(page, "h3") == ["wrong not_recorded: 1 run", "error crash: 1 run"]
    go(page, "instance?name=a")
    assert (
        facts(page).items() >= {"family": "frictionless", "root gap": "5%", "cones": "not recorded"}.items()
    )


def test_every_fault_has_a_sentence():
    assert set(Fault) - set(FAULT_MEANINGS) == {Fault.NONE}
