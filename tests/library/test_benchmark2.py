import math
from pathlib import Path

import misocp_bench

CAMPAIGN = Path(__file__).parents[2] / "campaign"


def grade_from(runs):
    """By the fastest solved run of the instance itself, not of its relaxation."""
    solved = [run for run in runs if run.verdict == "solved" and not (run.relaxed and run.integers)]
    fastest = min((run.solve_seconds for run in solved), default=math.inf)
    if fastest < 1:
        return "easy"
    return "hard" if solved else "unsolved"


def test_the_grades_follow_from_the_published_campaign():
    runs = misocp_bench.read_results(CAMPAIGN)
    for instance in misocp_bench.load_suite("benchmark2").instances:
        own_runs = [run for run in runs if run.instance == instance.name]
        assert instance.grade == grade_from(own_runs), instance.name
        assert {run.grade for run in own_runs} == {instance.grade}


def test_it_has_48_distinct_instances_of_every_grade():
    instances = misocp_bench.load_suite("benchmark2").instances
    assert len({instance.fingerprint for instance in instances}) == len(instances) == 48
    assert {instance.grade for instance in instances} == {"easy", "hard", "unsolved"}
