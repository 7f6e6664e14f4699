"""The share of planted bugs that the suite `conformance` finds, and that a short hunt finds."""

import compileall
import re
import shutil
import statistics
import time
from contextlib import suppress
from pathlib import Path

import pytest

import misocp_bench
from benchmarks.planted.bugs import catalogue
from misocp_bench.adapters.profile import load_profile
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.selection import Difficulty, Selection
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import TargetPlan
from misocp_bench.support.progress import no_progress

BUGS = list(catalogue())
HUNT_SECONDS = 20
HUNT_SEED = 0


class FirstFailure(Exception):
    """Ends a hunt before it starts to shrink."""


@pytest.fixture
def profile_with(tmp_path):
    """Writes the profile of the solver with one bug, or with none, and returns its path."""
    # Each run imports the solver afresh, and compiling it would take longer than most solves.
    compileall.compile_dir(
        shutil.copytree(Path(__file__).with_name("planted"), tmp_path / "planted"), quiet=1
    )

    def write(bug=""):
        path = tmp_path / f"{bug or 'no-bug'}.toml"
        path.write_text(f'function = "planted.solver:solve"\n[parameters]\nbug = "{bug}"\n')
        return path

    return write


@pytest.fixture
def wardens():
    wardens = Wardens()
    yield wardens
    wardens.dismiss()


def test_suite(profile_with, wardens, figures, goal, show, tmp_path):
    plan = TargetPlan([Path("conformance")], Selection(), Difficulty())
    targets = plan.prepare(tmp_path / "instances", 1, no_progress)

    def outcomes(bug, targets):
        profile = load_profile(profile_with(bug))
        for target in targets:
            yield execute(Job(target, profile, Settings(time_limit=5)), wardens)

    without_bug = list(outcomes("", targets))
    runs = [outcome.run for outcome in without_bug]
    show("suite, no bug: instances", len(runs))
    show("suite, no bug: solved", sum(run.verdict == "solved" for run in runs))
    assert [(run.instance, run.reason) for run in runs if run.failed] == []

    reached = {outcome.run.instance: outcome.log.decode().split() for outcome in without_bug}
    missed = []
    for bug in BUGS:
        affected = [target for target in targets if bug in reached[target.name]]
        if not any(outcome.run.failed for outcome in outcomes(bug, affected)):
            missed.append(bug)
            show(f"suite misses {bug}, reached", len(affected))
    figures["found by the suite"] = len(BUGS) - len(missed)
    figures["bugs"] = len(BUGS)
    goal("share of planted bugs that the suite finds", "found by the suite", "bugs", least=0.95)


def seconds_to_a_failure(profile, folder):
    """How long a hunt takes to see its first failure, or None if it sees none."""

    def stop_at_a_failure(spent, budget, label):
        if not re.match(r"\d+ cases, 0 failures", label):
            raise FirstFailure

    start = time.monotonic()
    with suppress(FirstFailure):
        result = misocp_bench.find_bugs(
            profile, folder, budget=HUNT_SECONDS, seed=HUNT_SEED, progress=stop_at_a_failure
        )
        if not result.findings:
            return None
    return time.monotonic() - start


def test_hunt(profile_with, figures, goal, show, tmp_path):
    without_bug = misocp_bench.find_bugs(
        profile_with(), tmp_path / "none", budget=HUNT_SECONDS, seed=HUNT_SEED
    )
    show("hunt, no bug: cases", without_bug.verdicts.total())
    assert without_bug.findings == []

    seconds = {bug: seconds_to_a_failure(profile_with(bug), tmp_path / bug) for bug in BUGS}
    found = [value for value in seconds.values() if value is not None]
    for bug in BUGS:
        if seconds[bug] is None:
            show(f"hunt misses {bug}, seconds", HUNT_SECONDS)
    show("hunt: median seconds to a bug that it finds", statistics.median(found))
    figures["found by a hunt"] = len(found)
    figures["bugs"] = len(BUGS)
    goal(f"share of planted bugs that a hunt of {HUNT_SECONDS} s finds", "found by a hunt", "bugs", least=0.9)
