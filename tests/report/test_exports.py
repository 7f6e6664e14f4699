import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench.report.paver import paver_files
from tests.harness.answers import answered
from tests.report.runs import made_up


def test_the_paver_trace():
    runs = [
        made_up("a", "x", 1.5, objective=10.0, bound=10.0, nodes=3),
        made_up("a", "y", 1.5, objective=9.9995, bound=10.0001),
        made_up("a", "z", 1.5, objective=10.0005, bound=10.0005, relaxed=True, integers=2),
        made_up("b", "x", 90.0, "limit", objective=11.0, sense="min"),
        made_up("c", "x", 1.0, "wrong", objective=9.0),
        made_up("=d,e", "x", None, "unavailable"),
    ]
    files = paver_files(runs)
    assert files["paver-relaxed.trc"].splitlines()[2:] == [
        "*",
        "a.relaxed,z-relaxed,1,8,1,10.0,10.0005,1.5,NA",
    ]
    assert files["paver.trc"].splitlines()[2:] == [
        "*",
        "a,x,1,1,1,10.0,10.0,1.5,3",
        "a,y,1,8,1,9.9995,10.0001,1.5,NA",
        "b,x,0,8,3,11.0,NA,90.0,NA",
        "c,x,1,14,10,NA,NA,1.0,NA",
        "_d_e,x,1,14,7,NA,NA,NA,NA",
    ]


def rows(runs, name="paver.trc"):
    return [line.split(",") for line in paver_files(runs)[name].splitlines()[3:]]


def test_a_solver_of_relaxations_alone_is_in_no_trace_with_the_others():
    runs = [made_up("continuous", "x", 1.0), made_up("continuous", "y", 1.0, relaxed=True)]
    assert [row[1] for row in rows(runs)] == ["x"]
    assert [row[1] for row in rows(runs, "paver-relaxed.trc")] == ["y-relaxed"]
    assert set(paver_files(runs[:1])) == {"paver.trc", "paver.solu"}


def test_names_stay_distinct():
    runs = [made_up(name, "x", 1.0) for name in ("a b", "a_b", "a,b", "a_b_2", "c-seed1")]
    runs += [made_up("c", "x", 1.0, seed=1), made_up("a_b", "x", 1.0, fingerprint="another")]
    names = [row[0] for row in rows(runs)]
    assert names == ["a_b_4", "a_b", "a_b_5", "a_b_2", "c-seed1", "c-seed1_2", "a_b_3"]
    assert [line.split()[1] for line in paver_files(runs)["paver.solu"].splitlines()] == names
    assert [row[1] for row in rows([made_up("a", name, 1.0) for name in ("é", "è")])] == ["_", "__2"]


@pytest.mark.parametrize("sense", ["min", "max"])
@pytest.mark.parametrize(
    ("optimum", "status", "point", "model_status", "tag"),
    [
        (-math.inf, "infeasible_or_unbounded", None, "10", "=inf="),
        (math.inf, "infeasible_or_unbounded", None, "18", "=unbnd="),
        (math.inf, "unbounded", 5.0, "18", "=unbnd="),
    ],
)
def test_a_solved_run_with_no_optimum_has_no_gap(sense, optimum, status, point, model_status, tag):
    run = answered(sense, (optimum, optimum), status, point)
    assert run.verdict == "solved" and rows([run])[0][3:5] == [model_status, "1"]
    assert paver_files([run])["paver.solu"] == f"{tag} i\n"


def test_an_open_optimum_is_listed_by_its_ends():
    assert paver_files([answered("min", (3.0, 4.0), "time_limit", None)])["paver.solu"] == (
        "=best= i -3.0\n=bestdual= i -4.0\n"
    )
    assert paver_files([answered("max", (-math.inf, math.inf), "optimal", 1.0)])["paver.solu"] == ""


def as_paver_reads(line):
    """The primal and the dual bound, larger being better. None for a run that it fails by its status."""
    _, _, direction, model, solver, objective, bound, *_ = line.split(",")
    sign = 1 if direction == "1" else -1
    primal = -math.inf if objective == "NA" or model == "14" else sign * float(objective)
    dual = primal if model == "1" else math.inf if bound == "NA" else sign * float(bound)
    return None if solver in ("6", "7", "10") else (primal, dual)


def contradicts(primal, dual):
    return primal - dual > max(1e-4, 1e-6 * max(abs(primal), abs(dual)))


NEAR = st.floats(-3e-4, 3e-4)


@settings(max_examples=150)
@given(
    st.sampled_from(["min", "max"]),
    st.sampled_from([-50.0, 0.5, 1e4]),
    st.booleans(),
    st.lists(
        st.tuples(st.sampled_from(["optimal", "time_limit"]), NEAR, st.none() | NEAR), min_size=1, max_size=4
    ),
)
def test_paver_passes_every_run_that_we_do_not_fail(sense, optimum, is_known, answers):
    known = (optimum, optimum) if is_known else (-math.inf, math.inf)
    runs = [
        answered(
            sense, known, status, optimum * (1 + off), bound=None if cut is None else optimum * (1 + cut)
        )
        for status, off, cut in answers
    ]
    files = paver_files(runs)
    read = list(map(as_paver_reads, files["paver.trc"].splitlines()[3:]))
    if is_known:
        tag, _, value = files["paver.solu"].split()
        assert tag == "=opt=" and float(value) == (optimum if sense == "max" else -optimum)
    assert [pair is None for pair in read] == [run.failed for run in runs]
    primals, duals = zip(known, *filter(None, read), strict=True)
    assert not contradicts(max(primals), min(duals))
