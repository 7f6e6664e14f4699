import shutil

import pytest
from playwright.sync_api import sync_playwright

from misocp_bench import write_report


@pytest.fixture
def without_charts(monkeypatch):
    """Drawing the overview's charts takes most of the time of a small report."""
    monkeypatch.setattr("misocp_bench.report.charts.Painter.overview", lambda *_: ())


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    if not chromium:
        pytest.skip("needs Chromium on the PATH")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def open_page(browser, tmp_path):
    """Writes a report and opens it offline. A script's error, a dialog or a request fails the test."""
    trouble = []
    page = browser.new_context(offline=True).new_page()
    page.on("console", lambda message: trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("dialog", trouble.append)
    page.on("request", lambda sent: sent.url.startswith(("file:", "data:")) or trouble.append(sent.url))

    def load(results, fragment="", **options):
        write_report(results, tmp_path / "report.html", **options)
        page.goto((tmp_path / "report.html").as_uri() + fragment)
        return page

    yield load
    page.context.close()
    assert trouble == []
