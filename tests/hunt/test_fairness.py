from dataclasses import replace

import numpy as np
import pytest

from misocp_bench.harness.job import Outcome
from misocp_bench.hunt.evidence import proved
from misocp_bench.hunt.fairness import excuse, is_less_clear, is_plain
from misocp_bench.hunt.trials import Trial
from misocp_bench.verdicts.run_record import Run
from tests.hunt.support import PLAN
from tests.support.random_programs import program_of


def wrong(program, status, point=None, **columns):
    """A wrong answer on a program, judged against the prover's certificate."""
    specimen = proved(program, 30)
    run = Run(instance="i", solver="s", status=status, native_status=status, sense=program.sense, **columns)
    trial = Trial(specimen, Outcome(run)).judged_against(specimen)
    assert trial.run.verdict == "wrong"
    return replace(trial, outcome=replace(trial.outcome, point=None if point is None else np.array(point)))


def with_run(trial, **columns):
    return replace(trial, outcome=replace(trial.outcome, run=replace(trial.run, **columns)))


def test_a_false_optimum_may_not_shrink_into_one_that_tolerances_explain():
    clear = wrong(PLAN, "optimal", [0.0, 0, 0], objective=0.0)
    optimum = clear.specimen.bounds[0]
    steps = [
        wrong(PLAN, "optimal", [1.0, 0, 0], objective=1.0),
        wrong(PLAN, "optimal", [0.0, 6e5, 3e5], objective=0.0),
        wrong(PLAN, "optimal", objective=optimum * (1 - 4e-4)),
        with_run(clear, dropped_entries=1),
    ]
    assert [is_less_clear(step, clear) for step in steps] == [False, True, True, True]


def test_an_infeasible_point_may_not_shrink_to_the_edge_of_the_tolerance():
    trial = wrong(PLAN, "infeasible")
    steps = [with_run(trial, fault="infeasible_point", lenient_cone=miss) for miss in (0.5, 0.01, 2e-4)]
    assert [is_less_clear(step, steps[0]) for step in steps] == [False, False, True]


def test_a_huge_point_that_is_feasible_relative_to_its_size_accuses_nobody():
    trials = [wrong(PLAN, "infeasible", [size] * 3) for size in (1.0, 1e9)]
    excuses = [excuse(with_run(trial, fault="infeasible_point", lenient_linear=0.01)) for trial in trials]
    assert excuses == ["", "a tolerance on scaled rows"]


def test_a_solver_may_measure_its_gap_without_the_constant():
    program = program_of([1], [("L-", [1, -1000])], sense="max", constant=-1000.0)
    within, beyond = (wrong(program, "optimal", objective=-error) for error in (0.05, 0.5))
    assert "constant" in excuse(within) and not excuse(beyond)


def ball(radius):
    """x ≥ 1 in a ball around 0."""
    return program_of([1, 0], [("L+", [1, 0, -1]), ("Q", [0, 0, radius], [1, 0, 0], [0, 1, 0])])


@pytest.mark.parametrize(
    ("status", "columns", "clear", "borderline"),
    [
        ("optimal", {"objective": 1.0}, ball(0.5), ball(0.9995)),
        ("infeasible", {}, ball(2), ball(1.0001)),
        ("unbounded", {}, ball(2), program_of([-1], [("L-", [1, -1e6])])),
        ("unbounded", {}, ball(2), program_of([-1], [("L-", [1e-4, -1e-4])])),
    ],
    ids=["barely infeasible", "barely feasible", "bounded by a huge side", "bounded by a tiny row"],
)
def test_a_claim_may_not_shrink_into_one_that_is_nearly_true(status, columns, clear, borderline):
    clear, borderline = (wrong(program, status, **columns) for program in (clear, borderline))
    assert is_less_clear(borderline, clear)
    assert not is_less_clear(clear, clear) and not is_less_clear(borderline, borderline)


def test_a_failure_is_extreme_by_its_numbers_or_by_the_solvers_point():
    ray = program_of([-1], [("L+", [1, 0])])
    trials = [
        wrong(ray, "optimal", [3.0], objective=-3.0),
        wrong(ray, "optimal", [2e9], objective=-2e9),
        wrong(program_of([1], [("L+", [1, 0]), ("L-", [1, -1e9])]), "infeasible"),
        wrong(program_of([1e-5], [("L+", [1, 0])]), "infeasible"),
    ]
    assert list(map(is_plain, trials)) == [True, False, False, False]
    assert is_less_clear(trials[1], trials[0])


def test_a_missed_ray_does_not_hide_a_missed_optimum():
    missed_ray = wrong(program_of([-1], [("L+", [1, 0])]), "optimal", objective=0.0)
    missed_optimum = wrong(PLAN, "optimal", objective=0.0)
    assert (missed_ray.failure, missed_optimum.failure) == ("false optimal when unbounded", "false optimal")
