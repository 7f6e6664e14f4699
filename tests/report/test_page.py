import csv
import html
import re
import shlex
import shutil
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright

from misocp_bench import read_results, write_report
from tests.report.runs import made_up, many_runs, stored
from tests.support import outside_solver

HOSTILE = r"=1+1</script><img src=x onerror=alert(1)>|$\x_&"


@pytest.fixture
def open_page(tmp_path):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium on the PATH")
    trouble = []
    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium).new_context(offline=True).new_page()
        page.on("console", lambda message: trouble.append(message.text))
        page.on("pageerror", trouble.append)
        page.on("dialog", trouble.append)
        page.on(
            "request",
            lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url),
        )

        def load(results):
            write_report(results, tmp_path / "report.html", export=tmp_path / "export")
            page.goto((tmp_path / "report.html").as_uri())
            return page

        yield load
    assert trouble == []


def test_charts_draw_and_the_table_sorts_and_filters(open_page, tmp_path):
    page = open_page(stored(tmp_path, many_runs(200)))
    charts = page.locator("figure svg").all()
    assert len(charts) == 3 + 6 + 2 and all(chart.bounding_box()["height"] > 150 for chart in charts)
    assert page.inner_text("#position") == "1 to 50 of 200"
    for expected in ("0.00", "89.00"):
        page.click("#table th:has-text('seconds')")
        assert page.locator("#table td").nth(10).inner_text() == expected
    page.fill("#filter", "instance-39 solver-")
    assert page.locator("#table tbody tr").count() == 5
    page.fill("#filter", "")
    page.select_option("#verdict", "wrong")
    assert page.inner_text("#position") == "1 to 9 of 9"
    page.set_viewport_size({"width": 375, "height": 700})
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_hostile_text_stays_text_everywhere(open_page, tmp_path):
    (tmp_path / "log").write_text(HOSTILE)
    texts = dict.fromkeys(("reason", "series", "dial", "machine", "parameters", "target", "profile"), HOSTILE)
    runs = [
        made_up(HOSTILE + verdict, HOSTILE, 1, verdict, log="log", trace="1:9:11", dial_value=n, **texts)
        for n, verdict in enumerate(("wrong", "solved"))
    ]
    page = open_page(stored(tmp_path, runs))
    assert page.locator("img").count() == 0
    assert (
        page.locator("#table td").nth(1).inner_text()
        == page.locator(".failure pre").first.text_content()
        == HOSTILE
    )
    assert HOSTILE in shlex.split(page.locator(".failure pre").nth(1).text_content())
    assert (
        next(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))["solver"] == "'" + HOSTILE
    )
    assert read_results(tmp_path)[0].solver == HOSTILE
    exports = {path.name: path.read_text() for path in (tmp_path / "export").iterdir()}
    assert r"&lt;img src=x onerror=alert(1)&gt;\|\$\\x\_&amp;" in exports["summary.md"]
    assert r"\textbar{}\$\textbackslash{}x\_\&" in exports["summary.tex"]
    assert not set("=<$|") & set(exports["paver.trc"])
    assert "=1+1</script" in "".join(ElementTree.fromstring(exports["profile.svg"]).itertext())


def test_strict_judges_again_and_the_pages_command_repeats_the_run(library, cli, tmp_path):
    profile = outside_solver(tmp_path, "loose", "best['x'][0] += 5e-5; say()")
    cli("run", library, "-o", "r", "--solver", profile, "--only", "*P", "--time-limit", 9)
    cli("report", "r", "-o", "default.html")
    cli("report", "r", "-o", "strict.html", "--tolerance", "strict")
    assert "1 solved" in (tmp_path / "default.html").read_text()
    page = (tmp_path / "strict.html").read_text()
    assert "row 0 is violated by 5e-05" in page
    cli(*shlex.split(html.unescape(re.search('"command">(.*?)</pre>', page)[1]))[1:])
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
