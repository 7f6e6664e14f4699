"""`solvers PROFILE.toml`, on CBC's profile and on the ways in which a first draft of it goes wrong."""

import re
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.support.files import shipped

CBC = (shipped("solvers") / "cbc.toml").read_text()


def results(output):
    return dict(re.findall(r"^([a-z ]+?) +(works|missing|fails|not tried) ", output, re.MULTILINE))


def test_the_worked_example_passes(each_cbc):
    checks = {check.name: check for check in misocp_bench.try_profile("cbc")}
    assert {"optimal", "maximum", "infeasible", "unbounded", "time limit", "bound", "nodes"} <= set(checks)
    assert checks.pop("cone").result == "not tried"
    # On a busy machine the extra's CBC is stopped in its root, and then prints its incumbent as its bound.
    if re.search(r"^Lower bound: +[1-9]", checks["time limit"].output, re.MULTILINE):
        assert checks.pop("time limit").result == "fails"
    assert {check.result for check in checks.values()} == {"works"}


def test_a_false_bound_at_the_limit_is_not_blamed_on_the_status(cli):
    Path("draft.toml").write_text(CBC.replace("^Lower bound:", "^Objective value:"))
    assert "See that its bound is read rightly" in " ".join(cli("solvers", "draft.toml", code=1).split())


@pytest.mark.parametrize(
    ("old", "new", "failing", "advice"),
    [
        ('["cbc"', '["no-such-cbc"', "optimal", "Install it"),
        (', "-solu", "{answer}"', "", "optimal", "Put {answer} into command"),
        ('format = "mps"', 'format = "cbf"', "optimal", 'reads format = "cbf"'),
        ("cones = false", "integers = false", "cone", "set cones = false"),
    ],
)
def test_a_fault_comes_with_its_cure(old, new, failing, advice, cli):
    Path("draft.toml").write_text(CBC.replace(old, new))
    output = cli("solvers", "draft.toml", code=1)
    assert [name for name, result in results(output).items() if result == "fails"] == [
        failing
    ] and advice in output


def test_what_is_only_missing_does_not_fail(cli):
    bare = re.sub(r"^(bound|nodes|version) = .*\n", "", CBC, flags=re.MULTILINE)
    Path("bare.toml").write_text(bare.replace('"-ratio", "{gap}", ', ""))
    output = cli("solvers", "bare.toml")
    assert [name for name, result in results(output).items() if result == "missing"] == [
        "bound",
        "nodes",
        "version",
        "gap",
    ]
    assert "Under [patterns], add bound" in output


def test_a_profile_that_cannot_be_read_is_bad_input(cli):
    assert "none.toml: no such profile" in cli("solvers", "none.toml", code=2)
