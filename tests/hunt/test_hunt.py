import itertools
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.families import registry
from misocp_bench.hunt import draws
from misocp_bench.hunt.finding import folder_name, read_finding
from tests.hunt.support import certificate_says, hunt_of, hunt_until, shell_solver, summary
from tests.support import outside_solver

LIES = "echo =infeas= > $1"
STORED = Path(__file__).parents[1] / "stored"


@pytest.fixture
def toy(monkeypatch):
    """Draws come from a family whose proofs take no time."""
    monkeypatch.setattr(registry, "MODULES", ["tests.families.toy"])
    draws._parts.cache_clear()
    yield
    draws._parts.cache_clear()


def test_a_sound_solver_gives_nothing(tmp_path):
    result = hunt_of(12, "scip", tmp_path, problems=["G", "NALHP", "PF"], tolerance="strict", time_limit=0.3)
    assert result.verdicts["solved"] >= 4 and result.findings == [] and not list(tmp_path.glob("*/"))


def test_a_hunt_prints_its_counts(cli, tmp_path):
    shell_solver(tmp_path, "echo =status= time_limit > $1")
    assert "0 distinct failure(s)" in cli("hunt", "--solver", "s.toml", "-o", "hunt", "--budget", 1)


def test_a_solver_that_cannot_run_is_not_a_clean_hunt(cli):
    assert "cannot run here" in cli("hunt", "--solver", "mosek", "-o", "hunt", "--budget", 30, code=2)


def test_a_solver_that_can_take_no_draw_is_not_a_clean_hunt(tmp_path):
    with pytest.raises(misocp_bench.InputError, match="draws of P is one that it can take"):
        misocp_bench.find_bugs(
            shell_solver(tmp_path, LIES, "cones = false"), tmp_path, budget=60, problems=["P"]
        )


def test_an_unknown_problem_is_refused(cli):
    assert "unknown problem 'X'" in cli(
        "hunt", "--solver", "scip", "-o", "h", "--budget", 9, "--problem", "X", code=2
    )


def test_a_hanging_solver_is_cut_off_at_the_budget(tmp_path):
    profile = shell_solver(tmp_path, "sleep 600")
    assert misocp_bench.find_bugs(profile, tmp_path / "hunt", budget=1, time_limit=500).verdicts == {}


def test_a_failure_that_the_budget_leaves_no_time_to_repeat_is_kept(toy, cli, tmp_path):
    shell_solver(tmp_path, f"[ -e ran ] && sleep 600; touch ran; {LIES}")
    output = cli("hunt", "--solver", "s.toml", "-o", "h", "--budget", 4, "--time-limit", 500, code=1)
    assert "1 wrong. 1 distinct failure(s)" in output and "unfinished" in output
    (folder,) = tmp_path.glob("h/*/")
    assert certificate_says(folder) == "optimal"


def test_a_failure_is_on_disk_before_the_solver_runs_again_and_survives_an_interrupt(tmp_path):
    profile = shell_solver(tmp_path, f"[ -e ran ] && touch again && sleep 600; touch ran; {LIES}")
    flags = [
        "--solver",
        profile,
        "-o",
        tmp_path / "h",
        "--budget",
        "200",
        "--time-limit",
        "200",
        "--problem",
        "P",
    ]
    process = subprocess.Popen([sys.executable, "-m", "misocp_bench", "hunt", *flags], stderr=subprocess.PIPE)
    while not (tmp_path / "again").exists() and process.poll() is None:
        time.sleep(0.05)
    stored = list(tmp_path.glob("h/*/finding.json"))
    process.send_signal(signal.SIGINT)
    assert b"Traceback" not in process.communicate()[1]
    assert len(stored) == 1 and read_finding(stored[0].parent).unfinished


def test_the_next_hunt_finishes_a_finding_and_counts_no_draw_twice(toy, tmp_path):
    liar, folder = shell_solver(tmp_path, LIES), tmp_path / "h"
    (stopped,) = hunt_until(lambda label: "shrinking one, now at 7 variables" in label, liar, folder).findings
    assert (
        stopped.unfinished
        and stopped.variables == 7
        and "unfinished" in (stopped.folder / "REPORT.md").read_text()
    )
    (resumed,) = hunt_of(0, liar, folder, seed=5).findings
    assert not resumed.unfinished and (resumed.variables, resumed.count) == (1, 1)
    assert summary(resumed.folder)["seed"] == 0 and summary(resumed.folder)["variables_at_first"] == 7
    assert [hunt_of(5, liar, folder).findings[0].count for _ in range(2)] == [5, 5]


def test_shrinking_leaves_the_search_its_time(toy, tmp_path):
    labels = []
    slow_liar = shell_solver(tmp_path, f"sleep 0.3; {LIES}")
    hunt_until(
        lambda label: labels.append(label) or label.startswith("2 "), slow_liar, tmp_path / "h", budget=12
    )
    assert labels[-1].startswith("2 ") and read_finding(next(tmp_path.glob("h/*/"))).unfinished


def test_a_finding_that_the_solver_has_outgrown_hides_no_new_failure(toy, tmp_path):
    (old,) = hunt_of(1, shell_solver(tmp_path, LIES), tmp_path / "h").findings
    half_fixed = shell_solver(tmp_path, f"grep -q '^Q ' $0 && {LIES} || echo =status= other_limit > $1")
    (new,) = hunt_until(lambda label: label.startswith("1 "), half_fixed, tmp_path / "h").findings
    assert new.folder == old.folder and new.variables > old.variables
    assert read_finding(old.folder.with_name(f"{old.folder.name}-earlier1")).variables == old.variables


def test_a_hunt_adds_to_a_finding_of_the_first_version(toy, tmp_path):
    (stored,) = (STORED / "version2" / "findings").iterdir()
    old = read_finding(stored)
    folder = shutil.copytree(stored, tmp_path / "h" / folder_name("s", old.failure))
    liar = shell_solver(tmp_path, "echo =unbd= > $1")
    hunt_until(lambda label: label.startswith("1 "), liar, tmp_path / "h")
    assert read_finding(folder).count == old.count + 1 and len(list(tmp_path.glob("h/*/"))) == 1


def test_a_finding_of_a_later_version_is_refused_and_not_overwritten(toy, tmp_path):
    (tmp_path / "h" / "later").mkdir(parents=True)
    (tmp_path / "h" / "later" / "finding.json").write_text('{"format_version": 99}')
    with pytest.raises(misocp_bench.InputError, match="upgrade"):
        hunt_of(1, shell_solver(tmp_path, LIES), tmp_path / "h")


def test_a_relaxed_hunt_gives_the_solver_no_integers(toy, tmp_path):
    solver = shell_solver(tmp_path, "grep -q ^INT $0 && exit 3; echo =status= other_limit > $1")
    assert hunt_of(4, solver, tmp_path / "h", relax=True).verdicts == {"limit": 4}
    assert hunt_until(lambda label: label.startswith("1 "), solver, tmp_path / "h").verdicts == {"error": 1}


def test_a_flaky_crash_is_marked_and_left_as_it_is(toy, tmp_path):
    solver = shell_solver(
        tmp_path, "[ -e ran ] || { touch ran; kill -ABRT $$; }; echo =status= other_limit > $1"
    )
    (finding,) = hunt_of(2, solver, tmp_path / "hunt").findings
    assert finding.comes_and_goes and "comes and goes" in (finding.folder / "REPORT.md").read_text()
    assert finding.variables == 7 and "does not show in every run" in finding.note


def test_a_size_limit_is_learnt(tmp_path):
    body = """
        text = open(instance).read()
        size, rows = int(text.split("VAR\\n")[1].split()[0]), (text + "CON\\n0").split("CON\\n")[1].split()[0]
        if size > 70:
            print(size, rows, file=open("refused", "a"))
        say(status="unavailable" if size > 70 else "other_limit", x=None, objective=None, bound=None)
    """
    hunt_of(10, outside_solver(tmp_path, "s", body), tmp_path / "hunt", problems=["P"], extreme=True)
    refused = [tuple(map(int, line.split())) for line in (tmp_path / "refused").read_text().splitlines()]
    assert refused and not any(a[0] <= b[0] and a[1] <= b[1] for a, b in itertools.combinations(refused, 2))


def test_an_answer_that_is_set_aside_for_a_far_side_is_no_size_limit(toy, tmp_path):
    solver = shell_solver(
        tmp_path,
        "grep -qE 'e.?2[05]' $0 && echo =unbd= > $1 || echo =status= other_limit > $1",
        'format = "mps"',
    )
    result = hunt_of(40, solver, tmp_path / "h", extreme=True, budget=60)
    assert result.verdicts["unavailable"] > 0 and result.verdicts.total() == 40
