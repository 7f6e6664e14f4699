"""What the harness adds to a run, beside the bare program, and how long a large report takes."""

import subprocess
import timeit

import pytest

import misocp_bench
from misocp_bench.adapters.profile import built_in_profiles, load_profile
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.solver_checks import probe
from tests.report.runs import many_runs, stored

PROGRAM = ["cp", "answer.json"]


@pytest.mark.parametrize("count", [100, 1000])
def test_overhead(count, measure, figures, goal, tmp_path):
    misocp_bench.generate("smoke", tmp_path / "library", only="put3x3_P")
    (tmp_path / "answer.json").write_bytes((tmp_path / "library" / "put3x3_P.sol").read_bytes())
    (tmp_path / "copy.toml").write_text(f"command = {[*PROGRAM, '{answer}']}")
    work = f"{count} runs"
    runs = measure(
        work,
        "campaign",
        lambda: misocp_bench.run(
            tmp_path / "library", tmp_path / "r", solvers=tmp_path / "copy.toml", time_limit=9, seeds=count
        ),
        rounds=1,
    )
    bare = min(timeit.repeat(lambda: subprocess.run([*PROGRAM, "copy"], cwd=tmp_path), number=1))
    figures[work] = figures[work, "campaign"] / count - bare
    goal(f"seconds that the harness adds to each of {work}", work, None, most=0.5)
    goal("that overhead: 1000 runs over 100", "1000 runs", "100 runs", most=1.25)
    assert [run.verdict for run in runs] == ["solved"] * count


@pytest.mark.parametrize("solver", ["scip", "clarabel", "command", "function"])
def test_overhead_of_a_hunt(solver, measure, figures, goal, tmp_path):
    """Many tiny runs under one set of wardens, with nothing stored."""
    (tmp_path / "mine.py").write_text("def solve(request): return {'status': 'other_limit'}")
    (tmp_path / "function.toml").write_text('function = "mine.py:solve"')
    (tmp_path / "command.toml").write_text('command = ["true"]')
    profile = load_profile(solver if solver in built_in_profiles() else tmp_path / f"{solver}.toml")
    wardens, count, work = Wardens(), 50, f"a tiny run of {solver}"
    probe(profile, wardens=wardens)
    runs = measure(work, "50 runs", lambda: [probe(profile, wardens=wardens) for _ in range(count)], rounds=2)
    figures[work] = (figures[work, "50 runs"] - sum(run.solve_seconds for run in runs)) / count
    goal(f"seconds around {work}", work, None, most=0.04)
    assert {run.status for run in runs} == {
        {"command": "crash", "function": "other_limit"}.get(solver, "optimal")
    }


def test_report(measure, goal, tmp_path):
    goal("report of 10,000 runs, seconds", ("report", "ours"), None, most=10)
    results = stored(tmp_path, many_runs(10_000))
    measure("report", "ours", lambda: misocp_bench.write_report(results, tmp_path / "report.html"), rounds=2)
    assert "10,000 runs" in (tmp_path / "report.html").read_text()
