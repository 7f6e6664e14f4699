import re

import pytest

from tests.harness.answers import tiny


@pytest.fixture
def logged(cli, monkeypatch):
    """Runs a command with no terminal and a quick clock, and returns what its lines of progress say."""
    monkeypatch.setattr("misocp_bench.cli.terminal.QUIET_SECONDS", 0.001)
    return lambda *words: re.findall(r"^\[\d+ s\] (.*)$", cli(*words), re.MULTILINE)


def test_one_long_case_shows_life(logged):
    assert logged("generate", "size", "--only", "size-put-20x20_P", "-o", "out").count("0/1") > 1


def test_certifying_with_several_jobs_shows_life_before_a_file_is_done(logged, tmp_path):
    files = [tiny(tmp_path / name) for name in ("a.cbf", "b.cbf")]
    assert logged("certify", *files, "-o", "out", "--jobs", 2).count("0/2") > 1


def test_converting_a_folder_counts_its_files(logged, tmp_path):
    for name in "abcdef":
        tiny(tmp_path / "in" / f"{name}.cbf")
    assert any(re.fullmatch(r"\d/6 converting .\.cbf", line) for line in logged("convert", "in", "out"))


def test_a_command_that_counts_nothing_shows_life(logged):
    assert set(logged("list", "numerics")) == {"working"}
