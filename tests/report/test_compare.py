import pytest

from misocp_bench import compare
from tests.report.runs import made_up, stored
from tests.support import outside_solver


@pytest.mark.parametrize(
    ("old", "new", "kinds"),
    [
        ([10], [14], []),
        ([0.1], [0.9], []),
        ([10], [16], ["slower"]),
        ([16], [10], ["better"]),
        ([5, 10, 30], [20, 25, 28], []),
        ([5, 10, 12], [20, 25, 28], ["slower"]),
        ([10], ["limit"], ["unsolved"]),
        ([80], ["limit"], ["borderline"]),
        ([10, "limit", "limit"], [10, 10, "limit"], ["better"]),
        ([10, 10, "limit"], [10, "limit", "limit"], ["borderline"]),
        ([10], ["inexact"], ["unsolved"]),
        (["limit"], ["wrong"], ["wrong"]),
        (["limit"], ["error"], ["error"]),
        (["wrong"], ["wrong"], []),
        (["wrong"], ["limit"], ["better"]),
        ([10], ["unavailable"], ["missing"]),
        ([10, 10], [10], ["missing"]),
        ([10], [], ["missing"]),
        ([], [10], ["new"]),
    ],
)
def test_changes_and_noise(old, new, kinds, tmp_path):
    def folder(name, outcomes):
        runs = [
            made_up("a", "x", *((90, outcome) if isinstance(outcome, str) else (outcome,)), seed=seed)
            for seed, outcome in enumerate(outcomes)
        ]
        return stored(tmp_path / name, [*runs, made_up("steady", "x", 1)])

    assert [change.kind for change in compare(folder("old", old), folder("new", new))] == kinds


def test_real_runs(library, cli, tmp_path):
    slowed = outside_solver(tmp_path, "slowed", "time.sleep(4); say()")
    broken = outside_solver(tmp_path, "broken", "say(status='infeasible')")
    for folder, solver in (("first", "scip"), ("second", "scip"), ("slowed", slowed), ("broken", broken)):
        cli("run", library, "-o", folder, "--solver", solver, "--only", "*P", "--time-limit", 30)
    assert "No regression" in cli("compare", "first", "second")
    assert "slower" in cli("compare", "first", "slowed", code=1)
    assert "says infeasible" in cli("compare", "first", "broken", code=1)
