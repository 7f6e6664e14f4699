"""The exit code and the summary of `run`."""

import re

import pytest

from tests.harness.answers import saying, tiny
from tests.support import SUITE


@pytest.mark.parametrize(
    ("answer", "code"),
    [({"status": "optimal", "x": [100]}, 0), ({"status": "time_limit"}, 0), ({"x": [0]}, 1), ("{", 1)],
)
def test_fail_on_wrong(answer, code, cli, tmp_path):
    tiny(tmp_path / "a.cbf")
    saying(tmp_path, "s", answer)
    command = ["run", "a.cbf", "-o", "r", "--solver", "s.toml", "--time-limit", 30]
    cli(*command)
    cli(*command, "--fail-on-wrong", code=code)


def test_failures_are_grouped_by_series(cli, tmp_path):
    (tmp_path / "suite.toml").write_text(SUITE + "sweep = { strike = [104, 105] }\n")
    saying(tmp_path, "s", {"status": "infeasible"})
    printed = cli("run", "suite.toml", "-o", "r", "--solver", "s.toml", "--problem", "P", "--time-limit", 30)
    assert re.search(r"^s +put\S* +2 of 2 +false_infeasible$", printed, re.MULTILINE)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["smoke", "--solver", "scip", "gurobbi"], "gurobbi: no such profile"),
        (["smoke", "--solver", "scip", "absent.toml"], "absent.toml: no such profile"),
        (["--solver", "scip", "smokke"], "smokke: no such file, folder or built-in suite"),
        (["--solver", "scip", "absent.cbf"], "absent.cbf: no such file"),
    ],
)
def test_a_misspelt_word_gets_the_list_that_it_resembles(words, cause, cli):
    assert cause in cli("run", *words, "-o", "r", "--time-limit", 1, code=2)
