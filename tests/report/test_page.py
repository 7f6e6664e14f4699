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


def test_every_view_draws_and_fits_a_phone_and_the_exports_are_written(open_page, tmp_path):
    page = open_page(stored(tmp_path, many_runs(200)), export=tmp_path / "export")
    assert {path.name for path in (tmp_path / "export").iterdir()} == {
        *("summary.md", "summary.tex", "paver.trc", "paver.solu", "profile.svg", "solved.svg", "error.svg"),
        *(f"bounds-{n}.svg" for n in range(1, 7)),
        *("dial-1.svg", "dial-2.svg"),
    }
    assert page.locator(".plot").count() == 0  # until an instance is asked for
    page.set_viewport_size({"width": 375, "height": 700})
    views = {"solvers": 3, "dials": 2, "pair": 1, "instance?name=instance-3": 5}
    for view, count in (views | dict.fromkeys(("instances", "failures", "runs", "setup"), 0)).items():
        go(page, view)
        heights = [chart.bounding_box()["height"] for chart in shown(page, "figure svg").all()]
        assert len(heights) == count and all(height > 150 for height in heights)
        assert page.evaluate("document.documentElement.scrollWidth") == 375
        assert shown(page, ".terms").count() > 0

    go(page, "dials")
    assert "not of a solver's search" in texts(page, "figcaption")[0]

    go(page, "instances")
    page.evaluate("scrollTo(0, 900)")
    go(page, "instance?name=instance-30")
    assert page.evaluate("scrollY") == 0
    go(page, None)
    assert page.evaluate("scrollY") == 900

    go(page, "runs")
    assert texts(page, ".position") == ["‹ 1 to 100 of 200 runs ›"]
    page.get_by_label("Next page").click()
    assert rows(page)[0][:2] == ["instance-20", "solver-0"]
    for expected in ("<0.01", "89.0"):
        shown(page, "th button:text-is('seconds')").click()
        assert rows(page)[0][6] == expected
    shown(page, "[name=words]").press_sequentially("instance-39 solver-")
    assert texts(page, ".position") == ["5 runs"]
    shown(page, "[name=words]").fill("")
    shown(page, "[name=verdict]").select_option("wrong")
    assert texts(page, ".position") == ["9 runs"]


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
        assert rows(page)[0][0].startswith(HOSTILE) and rows(page)[0][1] == HOSTILE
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


def test_strict_judges_again_and_the_pages_command_repeats_the_run(open_page, library, cli, tmp_path):
    profile = outside_solver(tmp_path, "loose", "best['x'][0] += 5e-5; say()")
    cli("run", library, "-o", "r", "--solver", profile, "--only", "*P", "--time-limit", 9)
    cli("report", "r", "-o", "default.html")
    cli("report", "r", "-o", "strict.html", "--tolerance", "strict")
    assert "1 solved" in (tmp_path / "default.html").read_text()
    assert "1 wrong" in (tmp_path / "strict.html").read_text()
    page = open_page("r", "#failures", tolerance="strict")
    assert texts(page, "h3") == ["wrong infeasible_point: 1 run"]
    assert "row 0 is violated by 5e-05" in texts(page, ".failure")[0]
    cli(*shlex.split(shown(page, ".command").first.text_content())[1:])
    assert [run.verdict for run in read_results("repeat")] == ["wrong"]


def test_mixed_folders_get_a_warning_and_relaxed_runs_stand_apart(tmp_path):
    old = stored(tmp_path / "old", [made_up("a", "x", 1), made_up("a", "y", 1, relaxed=True)])
    new = stored(tmp_path / "new", [made_up("a", "x", 2, time_limit=5.0, machine="other")])
    warnings = write_report([old, new], tmp_path / "r.html", export=tmp_path)
    assert "time limits: 5; 90" in warnings[0] and "machines" in warnings[1]
    assert warnings[0] in (tmp_path / "r.html").read_text()
    integer, relaxed = (tmp_path / "summary.md").read_text().split("\n\n")
    assert (
        r"x \[old\]" in integer
        and r"x \[new\]" in integer
        and "y (relaxed)" in relaxed
        and "y (" not in integer
    )


def test_a_report_loads_neither_the_generator_nor_the_harness(tmp_path):
    script = "import sys, misocp_bench; misocp_bench.write_report(*sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, stored(tmp_path, many_runs(10)), tmp_path / "report.html"]
    loaded = set(subprocess.check_output(command, text=True).split())
    assert "misocp_bench.report.page" in loaded
    assert not loaded & {"misocp_bench.library", "misocp_bench.harness"}
