from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench.certificates.certificate import check_in_memory
from misocp_bench.harness.job import Outcome
from misocp_bench.hunt.bound_disguises import boxed
from misocp_bench.hunt.evidence import certified, doubt, slid_into_tolerance
from misocp_bench.hunt.reductions import CUTS, SIMPLIFICATIONS
from misocp_bench.hunt.specimen import is_witness, specimen_of
from misocp_bench.hunt.trials import Trial
from tests.report.runs import made_up
from tests.support import clarabel_value, near, proved, put


def test_a_fault_may_not_shrink_into_one_that_tolerances_explain():
    one = proved(put())
    specimen = specimen_of(one.entry, one.proof, relaxed=False)
    run = made_up("put", "x", 1, "wrong", objective=0.0, fault="false_optimal")
    clear = Trial(specimen, Outcome(run, point=np.zeros(68)))
    far_off = Trial(specimen, Outcome(run, point=np.append(0, np.full(67, 1e7))))
    dropped = Trial(specimen, replace(clear.outcome, run=replace(run, dropped_entries=1)))
    assert [slid_into_tolerance(trial, clear) for trial in (clear, far_off, dropped)] == [False, True, True]


@pytest.fixture(scope="module")
def specimen():
    one = proved(put(rate=0.05))
    return specimen_of(one.entry, one.proof, relaxed=False)


def test_a_huge_point_that_is_feasible_relative_to_its_size_accuses_nobody(specimen):
    run = made_up("put", "x", 1, "wrong", fault="infeasible_point", lenient_linear=0.01)
    doubts = [doubt(Trial(specimen, Outcome(run, point=np.full(68, size)))) for size in (1.0, 1e9)]
    assert doubts == ["", "a tolerance on scaled rows"]


@settings(max_examples=60)
@given(change=st.sampled_from(CUTS + SIMPLIFICATIONS), seed=st.integers(0, 999))
def test_a_change_keeps_the_witness_and_makes_progress(change, seed, specimen):
    cut, choices = change
    chosen = np.sort(np.random.default_rng(seed).permutation(choices(specimen.program))[:3])
    if len(chosen) and (smaller := cut(specimen, chosen)):
        assert len(choices(smaller.program)) <= len(choices(specimen.program)) - len(chosen)
        assert is_witness(smaller.program, smaller.witness)
        assert smaller.bounds == (smaller.program.value(smaller.witness), np.inf)


@pytest.mark.parametrize("seed", range(4))
def test_a_cut_program_is_certified_bounded(seed, specimen):
    columns = np.random.default_rng(seed).choice(np.arange(14, 40), 5, replace=False)
    shown = certified(CUTS[0][0](specimen, columns), "false_unbounded")
    checked = check_in_memory(shown.certify(), shown.program)
    assert shown.bounds == (checked.lower, checked.upper) and near(checked.lower, specimen.bounds[0], 1e-7)
    assert clarabel_value(shown.program) - 1e-6 <= checked.upper < np.inf


def test_a_cut_that_makes_the_program_unbounded_has_no_such_evidence(specimen):
    assert certified(CUTS[1][0](specimen, np.array([0])), "false_unbounded") is None


def test_nor_has_one_that_only_huge_bounds_keep_bounded(specimen):
    huge = boxed(specimen, np.random.default_rng(0))
    assert certified(CUTS[1][0](huge, np.array([0])), "false_unbounded") is None
    assert certified(CUTS[2][0](huge, np.array([1])), "false_unbounded").bounds[1] < 1e5


def test_an_infeasible_point_may_not_shrink_to_the_edge_of_the_tolerance(specimen):
    runs = (
        made_up("put", "x", 1, "wrong", fault="infeasible_point", lenient_cone=v) for v in (0.5, 0.01, 2e-4)
    )
    trials = [Trial(specimen, Outcome(run)) for run in runs]
    assert [slid_into_tolerance(trial, trials[0]) for trial in trials] == [False, False, True]
