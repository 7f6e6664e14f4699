import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from misocp_bench import InputError, load_suite
from misocp_bench.families.frictionless.case import arbitrage_message
from misocp_bench.families.frictionless.search.prover import find_proof
from misocp_bench.families.frictionless.verifier import verify_proof
from tests.support import near, proved

CHAINS = Path(__file__).parents[1] / "market" / "chains"
TREE = "spot = 1000.0\ndrift = 0.0002\nvolatility = 0.012\ndays = [0, 88, 179]\nbranching = [14, 8]\nsharpe = 1.0"
PUT = 'type = "put"\nstrike = 1020\nmaturity = 179'
COARSE = """spot = 5000.0\ndrift = 0.0002\nvolatility = 0.01\ndays = [0, 30]\nsharpe = 1.0
type = "put"\nstrike = 5050\nmaturity = 30\nquotes = "coarse.csv"
"""


@pytest.fixture
def cases(tmp_path):
    shutil.copytree(CHAINS, tmp_path, dirs_exist_ok=True)
    (tmp_path / "free.csv").write_text((CHAINS / "clean.csv").read_text() + "100,call,1100,88,0,0\n")

    def cases(*keys):
        (tmp_path / "s.toml").write_text("\n".join(['[[case]]\nname = "a"', *keys]))
        return [instance.case for instance in load_suite(tmp_path / "s.toml").instances]

    return cases


@pytest.mark.parametrize("quotes", ['"cboe.csv"', '["yfinance-calls.csv", "yfinance-puts.csv"]'])
def test_a_downloaded_chain_gives_the_clean_files_value(quotes, cases):
    (case,) = cases(TREE, PUT, f"quotes = {quotes}", "quote_date = 2026-12-21")
    instance = proved(case)
    assert instance.program.variable_count == 735
    assert near(instance.program.value(instance.point()), 68.742266, 1e-7)


@pytest.mark.filterwarnings("ignore:.*left out")
def test_a_row_without_an_ask_is_no_hedge_but_may_be_the_claim(cases):
    assert [case.name for case in cases(TREE, 'quotes = "free.csv"\noption = "all"')][-1] == "a-008"
    (case,) = cases(TREE, 'quotes = "free.csv"\noption = 100\nhedges = [1, 100]')
    assert (case.claim.strike, len(case.quotes)) == (1100, 1)
    with pytest.raises(InputError, match=r"hedges names quote 100, which is left out \(no ask\)"):
        cases(TREE, PUT, 'quotes = "free.csv"\nhedges = [1, 100]')


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("quotes = []", "must be a file's name, or a list of them"),
        ('quotes = ["clean.csv", "clean.csv"]', "option 1 is there twice"),
        ('quotes = "cboe.csv"\nquote_date = "2026-12-21"', "must be a date such as"),
        ('quotes = "cboe.csv"\nquote_date = 2026-12-21T10:00:00', "and no time"),
        ('quotes = "cboe.csv"\nquote_date = 2026-12-22', r"maturity 87, .* need \[0, 87, 178\]"),
    ],
)
def test_bad_keys(keys, message, cases):
    with pytest.raises(InputError, match=message):
        cases(TREE, PUT, keys)


def test_an_arbitrage_is_named_by_few_quotes_with_a_remedy(cases):
    (case,) = cases(COARSE, "branching = [5]")
    proof = find_proof(case.market())
    assert verify_proof(proof).critical == (np.inf, np.inf)
    assert np.flatnonzero(proof.ray.options).tolist() in ([0, 1], [1, 2])
    note = arbitrage_message(proof.market, proof.ray)
    assert "hedge 2 (call, strike 5000, day 30)" in note and "more branches, or fewer hedges" in note
    with pytest.raises(InputError, match=r"no critical Sharpe level, .* hedge 2 "):
        replace(case, sharpe=None, sharpe_over_critical=2.0).market()
    assert find_proof(replace(case, branching=(15,)).market()).ray is None


def test_no_quote_of_an_arbitrage_among_many_is_spare():
    (instance,) = load_suite("status").select("arbitrage_P")
    market = instance.case.market()
    used = [market.quotes[k] for k in np.flatnonzero(find_proof(market).ray.options)]
    assert 1 <= len(used) <= 4
    for spare in used:
        fewer = tuple(quote for quote in used if quote != spare)
        assert find_proof(replace(market, quotes=fewer, sharpe=None)).ray is None
