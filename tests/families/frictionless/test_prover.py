import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from misocp_bench import InputError
from misocp_bench.families.frictionless.search.fallback import clarabel_iterate
from misocp_bench.families.frictionless.search.interior_point import Task
from misocp_bench.families.frictionless.search.payoff_map import PayoffMap
from misocp_bench.families.market.model import Option, Quote
from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance
from tests.families.frictionless.known_values import SMALL, SP500
from tests.support import FIVE_DATES, best_over_rules, near, proved, put, sp500


def is_closed(entry):
    return (entry.status, entry.evidence) == ("optimal", "proved") and near(entry.lower, entry.upper, 1e-8)


OPTIONS = [
    option if option % 4 == 0 else pytest.param(option, marks=pytest.mark.slow) for option in range(1, 49)
]


@pytest.mark.parametrize("option", OPTIONS)
def test_the_papers_cases(option):
    problems = ("P", "SP", "CNALHP", "NALHP", "DL", "DU")
    expected = (*SP500[option - 1], *[SP500[option - 1][0]] * 2)
    for one, value in zip(
        prove_case([Instance(sp500(option), p, "paper") for p in problems]), expected, strict=True
    ):
        assert is_closed(one.entry) and near(one.entry.lower, value)
        assert near(one.program.value(one.point()), one.entry.value, 1e-8)


@pytest.mark.parametrize(("branching", "rate", "value", "relaxed"), SMALL)
def test_small_cases_with_their_gaps(branching, rate, value, relaxed):
    entry = proved(put(branching, rate=rate), "SP").entry
    assert is_closed(entry) and near(entry.lower, value) and near(entry.relaxed_upper, relaxed)
    assert entry.integrality_gap == pytest.approx(relaxed / value - 1, abs=2e-5)


@pytest.mark.parametrize(
    "case",
    [
        sp500(20, probability_floor=0.0, sharpe=7.4),
        sp500(20, sharpe=5.645),
        sp500(20, **FIVE_DATES),
        put((50, 10, 10), rate=0.05),
        put((50, 10, 10), rate=-0.05, claim=Option("call", 95.0, 360)),
    ],
    ids=["no floor", "near critical", "five dates", "early put", "early call"],
)
def test_hard_cases_close(case):
    assert is_closed(proved(case).entry)


def test_below_the_critical_level():
    primal, dual = (proved(sp500(20, sharpe=5.6), problem).entry for problem in ("P", "DL"))
    assert (primal.status, dual.status, primal.evidence) == ("unbounded", "infeasible", "proved")
    assert primal.critical_sharpe == pytest.approx(5.639, abs=1e-3)
    bounded = proved(sp500(32, sharpe=5.6)).entry
    assert is_closed(bounded) and bounded.critical_sharpe == pytest.approx(4.084, abs=1e-3)


@pytest.mark.parametrize(("multiple", "status"), [(0.9999, "unbounded"), (1.0001, "optimal")])
def test_sharpe_over_critical(multiple, status):
    assert proved(put((4, 4), sharpe=None, sharpe_over_critical=multiple)).entry.status == status


def test_an_arbitrage_is_called_one():
    case = sp500(20, branching=(10, 10, 10))
    entry = proved(case).entry
    assert entry.status == "unbounded" and "arbitrage" in entry.note and entry.critical_sharpe == math.inf
    with pytest.raises(InputError, match="arbitrage"):
        replace(case, sharpe=None, sharpe_over_critical=1.1).market()


def test_a_quote_without_a_spread_is_only_numerical():
    assert proved(put((5, 4), quotes=(Quote("call", 100, 180, 7.5, 7.5),))).entry.evidence == "numerical"


def test_a_spent_budget_leaves_true_bounds():
    entry = proved(put((10, 5, 5), rate=0.05), budget=0).entry
    assert (entry.status, entry.evidence) == ("open", "proved") and entry.lower <= 6.2016698 < entry.upper


def test_the_payoff_map_is_the_payoff_matrix():
    market, random = sp500(20, **FIVE_DATES).market(), np.random.default_rng(0)
    payoffs = PayoffMap(market, 4)
    masses, positions = map(random.random, payoffs.matrix.shape)
    assert payoffs.times(positions) == pytest.approx(payoffs.matrix @ positions, rel=1e-12)
    assert payoffs.weighted_by(masses) == pytest.approx(masses @ payoffs.matrix, rel=1e-12)


def test_the_fallback_finds_the_same_value():
    market = put((5, 5)).market()
    nowhere = np.zeros(market.early_count, dtype=bool)
    iterate = clarabel_iterate(Task(market, nowhere, nowhere, 1e-9))
    assert near(iterate.value, 8.638344) and near(iterate.mass @ market.payoff(market.claim, 2), 8.638344)


@settings(max_examples=25)
@given(
    branching=st.sampled_from([(3, 3), (4, 3), (5, 4), (2, 2, 3), (2, 3, 4)]),
    kind=st.sampled_from(["put", "call"]),
    strike=st.integers(90, 120),
    rate=st.sampled_from([-0.08, -0.03, 0.0, 0.03, 0.05, 0.1]),
    multiple=st.sampled_from([1.05, 1.5, 3.0, 10.0]),
)
def test_the_proved_value_is_the_best_over_all_stopping_rules(branching, kind, strike, rate, multiple):
    claim = Option(kind, float(strike), 360)
    one = proved(
        put(branching, claim=claim, rate=rate, sharpe=None, sharpe_over_critical=multiple), "P", "scaled"
    )
    assert is_closed(one.entry)
    assert near(one.entry.lower, best_over_rules(one.proof.contents.market, one.program), 1e-5)
