import math

import pytest

import misocp_bench
from misocp_bench.conic.checker import Violation
from misocp_bench.report.collection import collect
from misocp_bench.verdicts.cross_check import cross_checked
from tests.harness.answers import answered, saying, tiny

UNKNOWN = (-math.inf, math.inf)
each_sense = pytest.mark.parametrize("sense", ["max", "min"])


def off_by(amount):
    return {"cone": Violation(amount, "the cone", amount, "the cone")}


@each_sense
@pytest.mark.parametrize(
    ("status", "value", "more", "finder", "fault"),
    [
        ("infeasible", None, {}, {}, "false_infeasible"),
        ("optimal", 90, {}, {}, "false_optimal"),
        ("time_limit", None, {"bound": 95}, {}, "false_bound"),
        ("time_limit", None, {"root_bound": 95}, {"exact": 99}, "false_root_bound"),
        ("optimal", 90, {"relaxed": True}, {}, "false_optimal"),
        # Nothing is refuted
        ("optimal", 96, {"gap_limit": 0.05}, {}, ""),
        ("optimal", 99.98, {"bound": 99.99}, {}, ""),
        ("infeasible", None, {}, {"relaxed": True}, ""),
        ("infeasible", None, {}, {"fingerprint": "another"}, ""),
        ("infeasible", None, {}, {"exact": None} | off_by(1e-3), ""),
        ("infeasible_or_unbounded", None, {}, {}, ""),
        ("time_limit", 90, {}, {}, ""),
    ],
)
def test_what_a_point_refutes(sense, status, value, more, finder, fault):
    claim = answered(sense, UNKNOWN, status, value, evidence="", integers=1, **more)
    finder = {"exact": 100, "solver": "finder"} | finder
    found = answered(sense, UNKNOWN, "time_limit", 100, evidence="", integers=1, **finder)
    checked, unchanged = cross_checked([claim, found])
    assert (checked.fault, checked.witness, unchanged) == (fault, "finder" if fault else "", found)
    assert (checked.verdict == "wrong") == ("the point of finder" in checked.reason) == bool(fault)
    assert cross_checked([checked]) == [claim]


@each_sense
@pytest.mark.parametrize("exact", [None, -math.inf, 90])
@pytest.mark.parametrize(("known", "evidence"), [(UNKNOWN, ""), ((90, 90), "listed")])
def test_a_point_that_is_better_only_by_tolerance_is_a_disagreement(sense, exact, known, evidence):
    claim = answered(sense, known, "optimal", 90, evidence=evidence)
    found = answered(sense, known, "time_limit", 100, evidence=evidence, solver="finder", exact=exact)
    checked = cross_checked([claim, found])
    assert checked[0].verdict == claim.verdict and "the point of finder disagrees" in checked[0].reason
    assert cross_checked(checked) == checked
    assert cross_checked(checked[:1]) == [claim]


@each_sense
@pytest.mark.parametrize(
    ("evidence", "verdicts"), [("listed", ["wrong", "unverified"]), ("proved", ["solved", "inexact"])]
)
def test_a_point_overturns_a_list_but_never_a_proof(sense, evidence, verdicts):
    runs = [
        answered(sense, (90, 90), "optimal", x, evidence=evidence, solver=f"at{x}", exact=x)
        for x in (90, 100)
    ]
    assert [run.verdict for run in cross_checked(runs)] == verdicts


def test_runs_check_one_another_on_resuming_and_across_folders(tmp_path):
    path = tiny(tmp_path / "tiny.cbf")
    denier = saying(tmp_path, "denier", {"status": "infeasible"})

    def run(folder, *solvers):
        return misocp_bench.run(path, tmp_path / folder, solvers=solvers, time_limit=60)

    assert run("a", denier)[0].verdict == "unverified"
    run("b", finder := saying(tmp_path, "finder", {"status": "optimal", "x": [100]}))
    (failure,) = collect([tmp_path / "a", tmp_path / "b"]).failures
    assert (
        failure.run.reason == "says infeasible, but the point of finder, made exactly feasible, is worth 100"
    )
    (change,) = misocp_bench.compare(tmp_path / "b", tmp_path / "a")
    assert change.kind == "wrong" and "the point of finder in OLD" in change.detail
    run("a", finder)
    assert misocp_bench.read_results(tmp_path / "a")[0].verdict == run("a", denier)[0].verdict == "wrong"
    run("a", saying(tmp_path, "finder", {"status": "time_limit"}))
    assert misocp_bench.read_results(tmp_path / "a")[0].verdict == "unverified"
