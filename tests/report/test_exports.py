import math

from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench.report.paver import paver_trace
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
    assert paver_trace(runs).splitlines()[2:] == [
        "*",
        "a,x,1,1,1,10.0,10.0,1.5,3",
        "a,y,1,8,1,9.9995,10.0001,1.5,NA",
        "a.relaxed,z-relaxed,1,8,1,10.0,10.0005,1.5,NA",
        "b,x,0,8,3,11.0,NA,90.0,NA",
        "c,x,1,14,10,NA,NA,1.0,NA",
        "_d_e,x,1,14,7,NA,NA,NA,NA",
    ]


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
    read = list(map(as_paver_reads, paver_trace(runs).splitlines()[3:]))
    assert [pair is None for pair in read] == [run.failed for run in runs]
    primals, duals = zip(known, *filter(None, read), strict=True)
    assert not contradicts(max(primals), min(duals))
