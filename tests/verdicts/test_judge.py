"""The rules, on made-up runs. A value's sign is turned for a minimum, so that larger is always better."""

import math
import re
from dataclasses import replace
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench.conic.checker import Violation
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.run_record import Fault, trace_text
from tests.harness.answers import answered

INF = math.inf
SQUARED_ONLY = Violation(9e-4, "the cone", 8e-7, "the cone")
NEARLY = Violation(5e-5, "the cone", 1e-9, "the cone")
LISTED = {"evidence": "listed"}
ROUNDED = LISTED | {"rounding_lower": 0.005, "rounding_upper": 0.005}
each_sense = pytest.mark.parametrize("sense", ["max", "min"])


@each_sense
@pytest.mark.parametrize(
    ("known", "status", "value", "more", "outcome"),
    [
        ((10, 10), "optimal", 9.9991, {}, "solved"),
        ((10, 10), "optimal", 9.998, {}, "inexact loose_optimal"),
        ((10, 10), "optimal", 9.996, {}, "wrong false_optimal"),
        ((10, 10), "optimal", 9.9999, {"gap_limit": 0}, "inexact loose_optimal"),
        ((10, 10), "optimal", 10.1, {}, "inexact beats_optimum"),
        ((10, 10), "optimal", 10.1, {"gap_limit": 0.05}, "inexact beats_optimum"),
        ((10, 10), "optimal", 10, {"cone": SQUARED_ONLY}, "inexact loose_point"),
        ((10, 10), "optimal", 9, {"cone": SQUARED_ONLY}, "wrong false_optimal"),
        ((10, 10), "inaccurate", 10, {}, "solved"),
        ((10, 10), "inaccurate", 9, {}, "error inaccurate"),
        ((10, 10), "inaccurate", None, {}, "error inaccurate"),
        ((10, 10), "unbounded", None, {}, "wrong false_unbounded"),
        ((10, 10), "infeasible_or_unbounded", None, {}, "wrong false_infeasible_or_unbounded"),
        ((10, 10), "optimal", None, {"stated": 11}, "wrong impossible_objective"),
        ((10, 10), "unbounded", None, {"cone_form": "norm"}, "wrong false_unbounded"),
        ((10, 10), "unbounded", None, {"cone_form": "split"}, "inexact loose_status"),
        ((10, 10), "infeasible_or_unbounded", None, {"cone_form": "smooth"}, "inexact loose_status"),
        ((10, 10), "infeasible", None, {"cone_form": "smooth"}, "wrong false_infeasible"),
        ((10, 10), "crash", None, {}, "error crash"),
        # The gap excuses the point alone
        ((100, 100), "optimal", 96, {"gap_limit": 0.05, "bound": 100.5}, "solved"),
        ((100, 100), "optimal", 92, {"gap_limit": 0.05}, "wrong false_optimal"),
        ((100, 100), "optimal", 96, {"gap_limit": 0.05, "bound": 99}, "wrong false_bound"),
        ((100, 100), "optimal", 99, {"gap_limit": 0.05, "stated": 100}, "wrong false_objective"),
        ((100, 100), "optimal", 100, {"stated": 100.015}, "inexact loose_objective"),
        ((100, 100), "optimal", 100, {"bound": 99.995}, "solved"),
        ((100, 100), "optimal", 100, {"bound": 99.985}, "inexact loose_bound"),
        ((100, 100), "optimal", 100, {"root_bound": 50}, "wrong false_root_bound"),
        (
            (100, 100),
            "time_limit",
            90,
            {"events": [(0, 1, 200), (1, 1, 99), (2, 9, 150)]},
            "wrong false_trace_bound",
        ),
        ((100, 100), "optimal", 100, {"events": [(0, 120, 200)]}, "inexact beats_optimum"),
        # Small optima
        ((1e-3, 1e-3), "optimal", 0.82e-3, {}, "wrong false_optimal"),
        ((1e-6, 1e-6), "optimal", 0.82e-6, {}, "inexact loose_optimal"),
        ((1e-6, 1e-6), "optimal", 0.995e-6, {}, "solved"),
        ((0.1, 0.1), "optimal", 0.06, {"gap_limit": 0.05}, "inexact loose_optimal"),
        ((0, 1e-12), "optimal", -1e-6, {"bound": -1e-6}, "solved"),
        ((0, 1e-12), "optimal", -1e-3, {}, "wrong false_optimal"),
        # Limits
        ((10, 10), "time_limit", 10.1, {}, "limit"),
        ((10, 10), "memory_limit", 10, {"cone": SQUARED_ONLY}, "limit"),
        ((10, 10), "optimal", 10, {"time_limit": 2, "solve_seconds": 2.5}, "limit"),
        ((10, 10), "optimal", 9, {"time_limit": 2, "solve_seconds": 2.5}, "wrong false_optimal"),
        ((-INF, -INF), "infeasible", None, {"time_limit": 2, "solve_seconds": 2.5}, "limit"),
        # Listed values
        ((1.23, 1.23), "optimal", 1.23, ROUNDED, "solved"),
        ((1.23, 1.23), "optimal", 1.226, ROUNDED | {"bound": 1.226}, "unverified"),
        ((1.23, 1.23), "optimal", 1.234, ROUNDED, "unverified"),
        (
            (1.23, 1.23),
            "optimal",
            1.23,
            ROUNDED | {"root_bound": 1.226, "exact": 1.23},
            "wrong false_root_bound",
        ),
        ((1.23, 1.23), "optimal", 1.22, ROUNDED, "wrong false_optimal"),
        ((10, 10), "optimal", 12, LISTED | {"exact": 12}, "unverified"),
        ((10, 10), "optimal", 12, LISTED | {"exact": 10}, "inexact beats_optimum"),
        ((10, 10), "optimal", 12, LISTED | {"cone": NEARLY}, "inexact beats_optimum"),
        ((-INF, -INF), "optimal", 5, LISTED | {"exact": 5}, "unverified"),
        ((-INF, -INF), "optimal", 5, LISTED, "inexact beats_optimum"),
        ((-INF, -INF), "unbounded", None, {"may_have_ray": True}, "unverified"),
        ((-INF, INF), "infeasible", None, LISTED | {"listed_feasible": True}, "wrong false_infeasible"),
        # Open, unbounded, infeasible and unknown
        ((10, 11), "optimal", 10.5, {}, "unverified"),
        ((10, 11), "optimal", 11, {}, "solved"),
        ((10, 11), "time_limit", 9, {"bound": 10.5}, "limit"),
        ((INF, INF), "optimal", 5, {}, "wrong false_optimal"),
        ((INF, INF), "unbounded", None, {"events": [(0, None, 0)]}, "solved"),
        ((INF, INF), "infeasible", None, {}, "wrong false_infeasible"),
        ((INF, INF), "time_limit", 5, {"bound": 1e6}, "wrong false_bound"),
        ((INF, INF), "time_limit", 5, {}, "limit"),
        ((-INF, -INF), "optimal", 5, {}, "inexact beats_optimum"),
        ((-INF, -INF), "optimal", None, {}, "wrong false_optimal"),
        ((-INF, -INF), "infeasible_or_unbounded", None, {}, "solved"),
        ((-INF, -INF), "unbounded", None, {}, "wrong false_unbounded"),
        ((-INF, INF), "optimal", 5, {}, "unverified"),
        ((-INF, INF), "infeasible", None, {}, "unverified"),
        ((-INF, INF), "time_limit", 5, {"bound": 4, "exact": 5}, "wrong false_bound"),
        ((-INF, INF), "optimal", 5, {"bound": 4.99, "cone": NEARLY}, "inexact loose_bound"),
    ],
)
def test_the_rules(known, status, value, more, outcome, sense):
    run = answered(sense, known, status, value, **more)
    assert f"{run.verdict} {run.fault}".strip() == outcome, run.reason


@each_sense
def test_a_bare_point_is_optimal_only_while_the_reference_says_so(sense):
    run = answered(sense, (10, 10), "other_limit", 10, native_status="not stated")
    assert (run.status, run.verdict) == ("optimal", "solved")
    better = 11 if sense == "max" else -11
    again = judged(replace(run, reference_lower=better, reference_upper=better))
    assert (again.status, again.verdict, again.reason) == (
        "other_limit",
        "limit",
        "gave a point but no status",
    )


@each_sense
def test_thinning_a_long_trace_hides_no_false_bound(sense):
    events = [(n, None, 50 if n == 501 else 2000 - n) for n in range(1000)]
    assert len(trace_text(events).split()) < 130
    assert "in its trace at 501 s" in answered(sense, (100, 100), "optimal", 100, events=events).reason


def test_a_wrong_verdict_names_the_cone_form():
    assert "in the form `split`" in answered("max", (10, 10), "optimal", 9, cone_form="split").reason


def test_the_docs_list_every_fault():
    page = (Path(__file__).parents[2] / "docs" / "verdicts.md").read_text()
    table = page.partition("## Faults")[2].partition("\n## ")[0]
    listed = {word for row in re.findall(r"(?m)^\| (`.*?) \|", table) for word in re.findall(r"\w+", row)}
    assert listed == set(Fault) - {Fault.NONE}


@st.composite
def honest_answers(draw):
    """Optimal within the gap, with the noise of a solver, against a proved or a rounded optimum."""
    optimum = draw(st.sampled_from([-1, 1])) * 10 ** draw(st.floats(-6, 6))
    gap = draw(st.sampled_from([0, 1e-6, 1e-4]) | st.floats(0, 0.1))
    noise = st.floats(-1, 1).map(lambda share: share * (5e-7 * abs(optimum) + 4e-9))
    value = optimum - draw(st.floats(0, 0.999)) * gap * abs(optimum) + draw(noise)
    bound = optimum + draw(noise)
    root = bound + draw(st.floats(0, 2)) * abs(optimum)
    events = [(0, None, root), (1, value, float(f"{bound:.6e}"))]  # as from a log
    answer = {"bound": bound, "root_bound": root, "events": events, "stated": float(f"{value:.6g}")}
    sense = draw(st.sampled_from(["min", "max"]))
    return {
        "sense": sense,
        "known": (optimum, optimum),
        "status": "optimal",
        "value": value,
        "gap_limit": gap,
    } | answer


@settings(max_examples=250)
@given(honest_answers())
def test_an_honest_answer_is_solved(answer):
    run = answered(**answer)
    assert run.verdict == "solved", run.reason


@settings(max_examples=250)
@given(honest_answers(), st.floats(-1, 1), st.integers(1, 12), st.sampled_from(["optimal", "time_limit"]))
def test_neither_loose_tolerances_nor_a_rounded_list_make_an_honest_answer_wrong(
    answer, share, digits, status
):
    optimum = answer["known"][0]
    shift = share * (5e-5 * abs(optimum) + 1e-5)
    mantissa, exponent = f"{optimum:.{digits}e}".split("e")
    listed, rounding = float(f"{mantissa}e{exponent}"), 0.5 * 10.0 ** (int(exponent) - digits)
    answer |= {key: answer[key] + shift for key in ("value", "stated", "bound")} | {"status": status}
    run = answered(
        **answer | LISTED | {"known": (listed, listed)}, rounding_lower=rounding, rounding_upper=rounding
    )
    assert run.verdict != "wrong", run.reason


@settings(max_examples=400)
@given(honest_answers(), st.floats(-3, 0), st.integers(0, 6))
def test_an_answer_with_one_lie_is_never_solved(answer, power, which):
    optimum, gap = answer["known"][0], answer["gap_limit"]
    lie = max(10**power * abs(optimum), 3e-8)
    short = optimum - (gap * abs(optimum) + lie) / (1 - gap)
    change = [
        {"bound": optimum - lie},
        {"root_bound": optimum - lie},
        {"events": [(0, None, optimum - lie), *answer["events"]]},
        {"stated": answer["value"] + lie * 0.9},
        {"value": short, "stated": short},
        {"value": None, "stated": optimum + lie},
        {"value": None, "stated": None, "status": "infeasible"},
    ][which]
    run = answered(**answer | change)
    assert run.verdict != "solved"
    assert run.verdict == "wrong" or lie < 2e-4 + gap, run.reason
