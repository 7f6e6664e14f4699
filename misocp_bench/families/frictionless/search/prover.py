"""Finds a market's proof."""

import math
import time
from dataclasses import replace

import numpy as np
from threadpoolctl import ThreadpoolController

from misocp_bench.families.family import DEFAULT_BUDGET
from misocp_bench.families.frictionless.proof import Hedge, MarketProof
from misocp_bench.families.frictionless.search.arbitrage import with_few_quotes
from misocp_bench.families.frictionless.search.branching import Search
from misocp_bench.families.frictionless.search.critical import Critical, find_critical
from misocp_bench.families.frictionless.search.pricer import Pricer, Solution, is_closed, lower_bound
from misocp_bench.families.frictionless.verifier import QUOTE_SLACK, Verifier
from misocp_bench.families.market.model import Market

_THREADS = ThreadpoolController()


def critical_level(market: Market) -> Critical:
    with _THREADS.limit(limits=1), np.errstate(all="ignore"):
        return _critical(market)[1]


def find_proof(market: Market, budget: float = DEFAULT_BUDGET, with_critical: bool = True) -> MarketProof:
    """The best proof found. `budget` is the seconds that branching on early exercise may take."""
    # The dense blocks are small: more BLAS threads only wait for each other.
    with _THREADS.limit(limits=1), np.errstate(all="ignore"):
        nowhere = np.zeros(market.early_count, dtype=bool)
        pricer, proof, waiting = Pricer(Verifier(market)), MarketProof(market), Solution()
        if not (with_critical and market.sharpe):
            waiting = pricer.price(nowhere, nowhere, None, quick=True)
        if not is_closed(waiting.lower, waiting.upper):
            verifier, critical = _critical(market)
            if market.sharpe:
                proof = replace(proof, critical_hedge=critical.hedge, critical_measure=critical.weights)
            if critical.hedge and (ray := _ray(verifier, critical)):
                return replace(
                    proof, ray=ray, critical_measure=None if verifier.quote_slack else proof.critical_measure
                )
            pricer, proof = Pricer(verifier, critical.mass), replace(proof, quote_slack=verifier.quote_slack)
            waiting = pricer.price(nowhere, nowhere, None)
        return _with_exercise(proof, pricer, waiting, budget)


def _critical(market: Market) -> tuple[Verifier, Critical]:
    critical = find_critical(verifier := Verifier(market))
    if math.isinf(critical.lower) and critical.hedge:
        return verifier, replace(critical, hedge=with_few_quotes(market, critical.hedge))
    if market.quotes and critical.mass is None and math.isfinite(critical.lower):
        lenient = Verifier(market, QUOTE_SLACK * market.tree.spot)
        if (nearly := find_critical(lenient)).mass is not None:
            return lenient, nearly
    return verifier, critical


def _ray(verifier: Verifier, critical: Critical) -> Hedge | None:
    """The critical hedge, if it makes a profit at the market's Sharpe level."""
    hedge = critical.hedge
    assert hedge is not None
    if math.isinf(critical.lower):  # an arbitrage needs no shortfall
        hedge = replace(hedge, level=float(verifier.wealth(hedge, with_claim=False).low.min()))
    return hedge if lower_bound(verifier, hedge, with_claim=False) > 0 else None


def _with_exercise(proof: MarketProof, pricer: Pricer, waiting: Solution, budget: float) -> MarketProof:
    solutions, measures, branching = [waiting], [waiting.measure], [-1]
    search = Search(pricer, waiting)
    free, stopped = search.masks(())
    if pricer.market.early_exercise_can_pay and free.any() and waiting.measure:
        relaxation = pricer.price(free, stopped, ())
        if relaxation.measure:
            leaves, branching = search.run(relaxation, time.monotonic() + budget)
            solutions += [relaxation, search.incumbent]
            measures = [*leaves, relaxation.measure, waiting.measure]
    hedges = {id(s.hedge): s.hedge for s in solutions if s.hedge}
    weights = {id(m): m.weights for m in measures if m}
    return replace(
        proof,
        hedges=tuple(hedges.values()),
        measures=tuple(weights.values()),
        branching=tuple(branching) if weights else (),
    )
