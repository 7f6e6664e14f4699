"""The views that the browser draws, on worked examples."""

import math

import pytest

from misocp_bench.report.statistics import charged_mean
from misocp_bench.report.terms import FAULT_MEANINGS
from misocp_bench.verdicts.run_record import Fault
from tests.report.browsing import facts, go, names, rows, shown, texts
from tests.report.runs import as_fast_but_fragile, made_up, stored

pytestmark = pytest.mark.usefixtures("without_charts")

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
    assert texts(page, "th")[1:5] == [
        "x solved 6 of 9",
        "y solved 6 of 9",
        "z solved 2 of 3 1 wrong",
        "r (relaxed) solved 1 of 1",
    ]
    assert [row[1:5] for row in rows(page)] == [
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
    level = optimum[0]  # the bound comes down from 40% above the optimum, and the incumbent up from 20% below
    assert (bound[1], incumbent[0]) == pytest.approx((level, level))
    assert level - bound[0] == pytest.approx((incumbent[1] - level) * math.log(4e4) / math.log(2e4), abs=0.3)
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
    go(page, "instances")
    assert names(page) == ["a [0] unbounded", "a [1] infeasible", "a [2]", "a [3]"]


def test_a_pair_is_compared_on_all_that_both_could_attempt(open_page, tmp_path):
    page = open_page(stored(tmp_path, RUNS))
    x, y = (charged_mean([run for run in RUNS if run.solver == solver]) for solver in "xy")
    x_solved, y_solved = (
        charged_mean([run for run in RUNS if run.solver == solver and run.instance != "large"])
        for solver in "xy"
    )
    against_z = ((11 * 12 * 16) ** (1 / 3) - 10) / ((19 * 19 * 100) ** (1 / 3) - 10)
    assert rows(page, "#pairs")[0] == [
        "x",
        "",
        f"{x_solved / y_solved:.2f} 6 both solved few, small charged {x / y:.2f}",
        f"{((11 * 12) ** 0.5 - 10) / 9:.2f} 2 both solved few, small charged {against_z:.2f}",
    ]
    go(page, shown(page, "#pairs a").first.get_attribute("href"))
    by_seed = [(product * 100) ** (1 / 3) - 10 for product in (16 * 30, 11 * 50, 13 * 20, 15 * 20)]
    assert "only 2 instances. Its instances are all small: the largest has 900" in texts(page, ".caution")[0]
    assert rows(page, ".summary") == [
        ["solved", "6 of 9", "6 of 9"],
        ["wrong", "0", "0"],
        ["limit", "3", "3"],
        ["mean on both solved, s", f"{x_solved:.1f}", f"{y_solved:.2f}"],
        ["charged mean, s", f"{x:.1f}", f"{y:.1f}"],
        [
            "from best to worst seed",
            "{:.1f} to {:.1f}".format(*by_seed[:2]),
            "{:.1f} to {:.1f}".format(*by_seed[2:]),
        ],
        ["instances where ahead", "1", "1"],
    ]
    assert [(row[0], row[1], row[4]) for row in rows(page)] == [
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
        *seeds("middle", "x", 1, first=12),
        *(made_up(f"more-{n}", "x", 1, "error", fault="crash") for n in range(11)),
        *seeds("middle", "y", 1, verdict="error", fault="crash"),
        *seeds("small", "y", 1, verdict="wrong", fault="false_bound"),
        *seeds("large", "y", None, verdict="unavailable"),
    ]
    page = open_page(stored(tmp_path, runs))
    assert texts(page, ".fault a") == [
        "y: 1 instance",
        "x: 12 instances, 23 runs",
        "y: 1 instance",
        "x: 1 instance",
    ]
    assert all(texts(page, ".fault .meaning"))
    go(page, "failures")
    assert texts(page, ".group h3") == [
        "wrong false_bound: 1 run",
        "error crash: 24 runs",
        "inexact loose_point: 1 run",
    ]
    go(page, "failures?solver=x&fault=crash")
    assert shown(page, ".failure").count() == 10
    assert texts(page, ".failure > summary")[0] == "x on middle, 12 of 13 seeds:"
    assert (
        shown(page, ".failure").first.locator(".command").count() == 24
    )  # each seed can be repeated and shrunk
    shown(page, ".more").click()
    assert shown(page, ".failure").count() == 12


def test_a_solver_that_is_as_fast_but_fails_often_is_not_called_slower(open_page, tmp_path):
    page = open_page(stored(tmp_path, as_fast_but_fragile()), export=tmp_path)
    answers = ["fragile", "17 of 30", "3", "10", "0", "0", "0"]
    times = ["fragile", "17 of 30", "1.00", "17 (few)", "20.07", "10.04"]
    assert texts(page, "h2")[0] == "Answers" and rows(page, ".answers")[1] == answers
    assert texts(page, ".times th")[2::3] == ["time ratio, both solved", "charged ratio"]
    assert rows(page, ".times")[1] == times
    assert rows(page, "#pairs")[0][2] == "1.00 17 both solved few charged 10.0"
    assert "slower" not in page.locator("main").text_content()
    go(page, "pair?a=fragile&b=steady")
    assert texts(page, ".headline") == [
        "fragile solved 17 of 30 runs, with 3 wrong. steady solved 30 of 30 runs.",
        "On the 17 runs that both solved, fragile took 1.00 times as long as steady.",
    ]
    assert {row[3] for row in rows(page)} == {"1.00", ""}
    assert [shown(page, f".scatter {mark}").count() for mark in ("circle", ".cross")] == [17, 13]
    assert "slower" not in page.locator("main").text_content()

    go(page, "solvers")
    sentences = texts(page, ".standing .note") + texts(page, "#limits li")
    for name, separator in (("summary.md", " | "), ("summary.tex", " & ")):
        exported = (tmp_path / name).read_text().replace("`", "'")
        assert exported.index(separator.join(answers)) < exported.index(separator.join(times))
        assert len(sentences) == 7 and all(sentence in exported for sentence in sentences)


def test_a_conformance_run_is_shown_by_shape(open_page, tmp_path):
    failing = {("twins", 0, "x"): "wrong", ("gcd-row", 1, "x"): "error", ("ball", 0, "y"): "limit"}
    runs = [
        made_up(
            f"{shape}-{n}",
            solver,
            1,
            failing.get((shape, n, solver), "solved"),
            family="generic",
            series=shape,
        )
        for shape in ("apex", "ball", "gcd-row", "twins")
        for n in range(2)
        for solver in "xy"
    ]
    page = open_page(stored(tmp_path, [*runs, made_up("other", "x", 1, "wrong", series="size")]))
    assert texts(page, "#failing-shapes .failure") == ["x fails on 2 of 4 shapes: twins gcd-row"]
    go(page, "shapes")
    assert rows(page) == [
        ["twins", "1 of 2 1 wrong", "2 of 2"],
        ["gcd-row", "1 of 2 1 error", "2 of 2"],
        ["ball", "2 of 2", "1 of 2 1 limit"],
        ["apex", "2 of 2", "2 of 2"],
    ]
    go(page, shown(page, "td a").first.get_attribute("href"))
    assert names(page) == ["twins-0", "twins-1"]


def test_a_chart_of_bounds_shows_a_small_gap_after_a_large_one(open_page, tmp_path):
    run = made_up("a", "x", 90, "limit", trace="0.1:0:1e6 5:9.999:10.01", objective=9.999, bound=10.01)
    page = open_page(stored(tmp_path, [run]), "#instance?name=a")
    bound, incumbent = (
        float(shown(page, f".plot .{kind} circle").get_attribute("cy")) for kind in ("bound", "incumbent")
    )
    assert incumbent - bound > 50  # pixels, for a gap of 0.11%


def test_rows_without_the_newer_columns_get_a_family_a_root_gap_and_a_fault(open_page, tmp_path):
    old = {"problem": "P", "format_version": 1}
    runs = [
        made_up("a", "x", 1, "error", **old),
        made_up("a", "y", 1, "wrong", **old),
        made_up("a", "r", 1, **old, relaxed=True, reference_lower=10.5, reference_upper=10.5),
    ]
    page = open_page(stored(tmp_path, runs), "#failures")
    assert texts(page, ".group h3") == ["wrong not_recorded: 1 run", "error crash: 1 run"]
    go(page, "instance?name=a")
    assert (
        facts(page).items() >= {"family": "frictionless", "root gap": "5%", "cones": "not recorded"}.items()
    )


def test_every_fault_has_a_sentence():
    assert set(Fault) - set(FAULT_MEANINGS) == {Fault.NONE}
