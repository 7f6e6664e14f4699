"""The manual's own examples, and its links."""

import inspect
import re
import shlex
from pathlib import Path

import misocp_bench
from misocp_bench.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [*ROOT.glob("*.md"), *(ROOT / "docs").glob("*.md")]
API = (ROOT / "docs/api.md").read_text()


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text())
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_the_path_from_quotes_to_a_pack(cli, tmp_path):
    (tmp_path / "quotes.csv").write_text(blocks("pack.md", "csv")[0])
    (tmp_path / "my-suite.toml").write_text(blocks("pack.md", "toml")[0])
    assert "10 optimal" in cli("generate", "my-suite.toml", "-o", "mine", "--jobs", 1)
    cli("pack", "mine", "-o", "mine.tar.gz", "--contributor", "Your Team")
    assert misocp_bench.check("mine/own-0_P.cbf", "mine/own-0_P.sol").failures == []


def test_the_first_runs_solver_passes_its_trial(cli, tmp_path, each_cbc):
    (tmp_path / "mine.toml").write_text(blocks("first-run.md", "toml")[0])
    assert re.search(r"^infeasible +works", cli("solvers", "mine.toml"), re.MULTILINE)


def test_the_path_from_a_file_to_a_verdict(cli, tmp_path):
    (tmp_path / "mine.lp").write_text(blocks("settle.md", "lp")[0])
    assert re.search(r"(?m)^mine +optimal +14 ", cli("certify", "mine.lp", "-o", "settled"))
    cli("run", "settled", "-o", "results", "--solver", "scip", "--time-limit", 10)
    assert [run.verdict for run in misocp_bench.read_results("results")] == ["solved"]


def test_the_api_reference_has_a_row_for_each_public_name_and_no_other():
    first_cells = re.findall(r"(?m)^\| (`.*?) \|", API)
    listed = [name for cell in first_cells for name in re.findall(r"`(\w+)[`(]", cell)]
    assert sorted(listed) == sorted(misocp_bench.__all__)


def test_the_api_reference_gives_arguments_that_exist():
    first_cells = " ".join(re.findall(r"(?m)^\| (`.*?) \|", API))
    signatures = re.findall(r"`(\w+)\((.*?)\)`", first_cells)
    assert signatures
    for name, arguments in signatures:
        parameters = inspect.signature(getattr(misocp_bench, name)).parameters
        assert set(re.findall(r"\w+", arguments)) <= set(parameters), name


def test_every_command_shown_has_its_options():
    commands = [
        line for page in PAGES for line in re.findall(r"(?m)^(?: {4}|\$ )misocp-bench (.*)", page.read_text())
    ]
    assert commands
    for line in commands:
        name, *words = shlex.split(line, comments=True)
        options = {option for parameter in main.commands[name].params for option in parameter.opts}
        assert {word for word in words if word.startswith("-")} <= options, line


def test_every_link_leads_somewhere():
    for page in PAGES:
        for path, anchor in re.findall(r"\]\(([^)#:]*)(?:#([^)]*))?\)", page.read_text()):
            target = page.parent / path if path else page
            assert target.exists(), f"{page.name}: {path}"
            assert not anchor or anchor in anchors(target), f"{page.name}: {path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in (ROOT / "docs").glob("*.md") if f"(docs/{page.name})" not in readme] == []
