import csv
import shlex
import subprocess
import sys
from xml.etree import ElementTree

from misocp_bench import read_results, write_report
from tests.report.browsing import facts, go, rows, shown, texts
from tests.report.runs import made_up, many_runs, stored
from tests.support import outside_solver

HOSTILE = r"=1+1</script><img src=x onerror=alert(1)>|$\x_&#?%"


def six_solvers():
    """Long names, large numbers and mixed verdicts, which make every column as wide as it gets."""
    solvers = ["scip", "shot", "ecos", "bonmin", "bonmin-bb", "my_solver_with_presolve_off"]
    verdicts = ["solved", "limit", "wrong", "solved", "error", "unverified", "inexact"]
    numbers = dict.fromkeys(("objective", "bound", "root_bound"), -1.234567e-5)
    numbers |= {
        "gap": 12.34,
        "nodes": 12_345_678,
        "memory_mb": 12345.0,
        "variables": 1_234_567,
        "cones": 123_456,
    }
    labels = {"family": "generic", "series": "aggregation-in-cone", "grade": "unsolved", "root_gap": 0.123}
    return [
        made_up(
            f"impact-3x3x3x3x3x3-{n // 12}_PF-perspective",
            solvers[n % 6],
            (n * 37 % 900) / 10,
            verdicts[n % 7],
            seed=n // 6 % 2,
            status="infeasible_or_unbounded",
            reason="a long reason " * 30,
            reference_error=1e-3,
            integers=123_456,
            trace="0.1:0: 1:5:20 2:9:12 3:10:10" if n < 24 else "",
            dial="nodes",
            dial_value=float(n // 12 % 5),
            **numbers,
            **labels,
        )
        for n in range(120)
    ]


CUT_OFF = "boxes => boxes.filter(box => box.scrollWidth > box.clientWidth).length"


def test_every_view_fits_six_solvers_and_a_phone_and_the_exports_are_written(open_page, tmp_path):
    page = open_page(stored(tmp_path, six_solvers()), export=tmp_path / "export")
    assert {path.name for path in (tmp_path / "export").iterdir()} == {
        *("summary.md", "summary.tex", "paver.trc", "paver.solu", "profile.svg", "solved.svg", "error.svg"),
        *("bounds-1.svg", "bounds-2.svg", "dial-1.svg"),
    }
    assert page.locator(".plot").count() == 0  # until an instance is asked for
    instance = "instance?name=impact-3x3x3x3x3x3-0_PF-perspective"
    charts = {"solvers": 3, "dials": 1, "pair": 1, instance: 6}
    views = dict.fromkeys(("instances", "failures", "shapes", "runs", "setup"), 0) | charts
    page.set_viewport_size({"width": 1400, "height": 700})
    for view in views:
        go(page, view)
        assert shown(page, ".scroll").evaluate_all(CUT_OFF) == 0, view
    page.set_viewport_size({"width": 375, "height": 700})
    for view, count in views.items():
        go(page, view)
        heights = shown(page, "figure svg.plot, section:not([hidden]) figure .scroll").evaluate_all(
            "charts => charts.map(chart => chart.clientHeight)"
        )
        assert len(heights) == count and all(height > 150 for height in heights)
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        first_result = shown(page, ":is(table, .failure, .headline, figure)").first.bounding_box()
        assert first_result["y"] < min(
            500, shown(page, ":is(.terms, .note):not(.group *)").first.bounding_box()["y"]
        )
    go(page, "solvers")
    wrong = shown(page, ".answers th:text-is('wrong')").bounding_box()
    assert wrong["x"] + wrong["width"] < 375

    go(page, "dials")
    assert "not of a solver's search" in texts(page, "figcaption")[0]

    go(page, "instances")
    page.evaluate("scrollTo(0, 900)")
    go(page, instance)
    assert page.evaluate("scrollY") == 0
    go(page, None)
    assert page.evaluate("scrollY") == 900

    go(page, "runs")
    assert texts(page, ".position") == ["‹ 1 to 100 of 120 runs ›"]
    page.get_by_label("Next page").click()
    assert rows(page)[0][:2] == ["impact-3x3x3x3x3x3-8_PF-perspective", "bonmin-bb"]
    for expected in ("<0.01", "88.9"):
        shown(page, "th button:text-is('seconds')").click()
        assert rows(page)[0][5] == expected
    shown(page, "[name=words]").fill("3-9_ bonmin")
    assert texts(page, ".position") == ["4 runs"]
    shown(page, "[name=words]").fill("")
    shown(page, "[name=verdict]").select_option("wrong")
    assert texts(page, ".position") == ["17 runs"]


def test_hostile_text_stays_text_everywhere(open_page, tmp_path):
    (tmp_path / "log").write_text(HOSTILE)
    columns = "reason series dial machine parameters target profile family grade problem suite evidence"
    hostile = dict.fromkeys(columns.split(), HOSTILE) | {"log": "log", "trace": "1:9:11"}
    runs = [
        made_up(HOSTILE + verdict, solver, 1, verdict, dial_value=n, **hostile)
        for n, verdict in enumerate(("wrong", "solved"))
        for solver in (HOSTILE, "__proto__")
    ]
    page = open_page(stored(tmp_path, runs), export=tmp_path / "export")
    go(page, shown(page, ".fault a").first.get_attribute("href"))
    log, repeat, _ = shown(page, ".failure pre").all_text_contents()
    assert log == HOSTILE and HOSTILE in shlex.split(repeat)
    go(page, shown(page, ".failure a").get_attribute("href"))
    assert texts(page, "h2") == [HOSTILE + "wrong"] and facts(page)["family"] == HOSTILE
    for view in ("instances", "pair", "runs"):
        go(page, view)
        assert rows(page)[0][0].startswith(HOSTILE) and HOSTILE in rows(page)[0][1:]
    go(page, "solvers")
    assert (
        rows(page, ".answers")[0][0] == HOSTILE
        and f"Ratios are to {HOSTILE}," in texts(page, ".times .note")[0]
    )
    assert page.locator("img").count() == 0
    assert (
        next(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))["solver"] == "'" + HOSTILE
    )
    assert read_results(tmp_path)[0].solver == HOSTILE
    exports = {path.name: path.read_text() for path in (tmp_path / "export").iterdir()}
    assert r"&lt;img src=x onerror=alert(1)&gt;\|\$\\x\_&amp;" in exports["summary.md"]
    assert r"\textbar{}\$\textbackslash{}x\_\&" in exports["summary.tex"]
    assert not set("=<$|") & set(exports["paver.trc"])
    assert "=1+1</script" in "".join(ElementTree.fromstring(exports["profile.svg"]).itertext())


def test_strict_judges_again_and_the_pages_command_repeats_the_run(
    open_page, library, cli, tmp_path, without_charts
):
    profile = outside_solver(tmp_path, "loose", "best['x'][0] += 5e-5; say()")
    cli("run", library, "-o", "r", "--solver", profile, "--only", "*P", "--time-limit", 9)
    cli("report", "r", "-o", "default.html")
    cli("report", "r", "-o", "strict.html", "--tolerance", "strict")
    assert "1 solved" in (tmp_path / "default.html").read_text()
    assert "1 wrong" in (tmp_path / "strict.html").read_text()
    page = open_page("r", "#failures", tolerance="strict")
    assert texts(page, ".group h3") == ["wrong infeasible_point: 1 run"]
    assert "row 0 is violated by 5e-05" in texts(page, ".failure")[0]
    cli(*shlex.split(shown(page, ".command").first.text_content())[1:])
    assert [run.verdict for run in read_results("repeat")] == ["wrong"]


def test_mixed_folders_get_a_warning_and_relaxed_runs_stand_apart(tmp_path, without_charts):
    old = stored(tmp_path / "old", [made_up("a", "x", 1), made_up("a", "y", 1, relaxed=True)])
    new = stored(tmp_path / "new", [made_up("a", "x", 2, time_limit=5.0, machine="other")])
    warnings = write_report([old, new], tmp_path / "r.html", export=tmp_path)
    assert "time limits: 5; 90" in warnings[0] and "machines" in warnings[1]
    assert warnings[0] in (tmp_path / "r.html").read_text()
    summary = (tmp_path / "summary.md").read_text()
    assert warnings[0] in summary and warnings[0] in (tmp_path / "summary.tex").read_text()
    integer, relaxed = summary.split("### ")[1:3]
    assert (
        r"x \[old\]" in integer
        and r"x \[new\]" in integer
        and "y (relaxed)" in relaxed
        and "y (" not in integer
    )


def test_a_report_loads_neither_the_generator_nor_the_harness(tmp_path):
    script = "import sys, misocp_bench; misocp_bench.write_report(*sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, stored(tmp_path, many_runs(2)), tmp_path / "report.html"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "misocp_bench.report.page" in loaded
    assert not loaded & {"misocp_bench.library", "misocp_bench.harness"}
