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
    """Return bounds on the market's critical Sharpe level, with the hedge and the measure that prove them."""
    with _THREADS.limit(limits=1), np.errstate(all="ignore"):
        _, critical = _verifier_and_critical(market)
    return critical


def find_proof(market: Market, budget: float = DEFAULT_BUDGET, with_critical: bool = True) -> MarketProof:
    """Return the best proof found for `market`. Branching on early exercise may take `budget` seconds.

    Without `with_critical`, the critical Sharpe level is sought only if a quick attempt at the price fails.
    """
    # The dense blocks are small: more BLAS threads only wait for each other.
    with _THREADS.limit(limits=1), np.errstate(all="ignore"):
        nowhere = np.zeros(market.early_count, dtype=bool)
        proof = MarketProof(market)
        if not (with_critical and market.sharpe):
            pricer = Pricer(Verifier(market))
            at_maturity = pricer.price(nowhere, nowhere, None, quick=True)
            if is_closed(at_maturity.lower, at_maturity.upper):
                return _with_early_exercise(proof, pricer, at_maturity, budget)

        # The search for the critical level shows that Q is empty, or gives the pricer a measure inside it.
        verifier, critical = _verifier_and_critical(market)
        if market.sharpe:
            proof = replace(proof, critical_hedge=critical.hedge, critical_measure=critical.weights)
        ray = _ray(verifier, critical)
        if ray:
            # A proof by a ray allows no slack on the quotes, so it cannot keep a measure that needs some.
            critical_measure = None if verifier.quote_slack else proof.critical_measure
            return replace(proof, ray=ray, critical_measure=critical_measure)
        proof = replace(proof, quote_slack=verifier.quote_slack)
        pricer = Pricer(verifier, critical.mass)
        at_maturity = pricer.price(nowhere, nowhere, None)
        return _with_early_exercise(proof, pricer, at_maturity, budget)


def _verifier_and_critical(market: Market) -> tuple[Verifier, Critical]:
    """The critical level, and the verifier that accepts it: one with slack if no measure meets the quotes."""
    verifier = Verifier(market)
    critical = find_critical(verifier)
    if math.isinf(critical.lower) and critical.hedge:
        return verifier, replace(critical, hedge=with_few_quotes(market, critical.hedge))
    if market.quotes and critical.mass is None and math.isfinite(critical.lower):
        lenient = Verifier(market, QUOTE_SLACK * market.tree.spot)
        with_slack = find_critical(lenient)
        if with_slack.mass is not None:
            return lenient, with_slack
    return verifier, critical


def _ray(verifier: Verifier, critical: Critical) -> Hedge | None:
    """The critical hedge, if it makes a profit at the market's Sharpe level."""
    hedge = critical.hedge
    if hedge is None:
        return None
    if math.isinf(critical.lower):  # an arbitrage needs no shortfall
        hedge = replace(hedge, level=float(verifier.wealth(hedge, with_claim=False).low.min()))
    return hedge if lower_bound(verifier, hedge, with_claim=False) > 0 else None


def _with_early_exercise(
    proof: MarketProof, pricer: Pricer, at_maturity: Solution, budget: float
) -> MarketProof:
    """Complete `proof` with the solution that exercises at maturity, and branch if earlier exercise can pay."""
    solutions = [at_maturity]
    measures = [at_maturity.measure]
    branching = [-1]  # one leaf, with measure 0
    search = Search(pricer, incumbent=at_maturity)
    free, stopped = search.masks(())
    if pricer.market.early_exercise_can_pay and free.any() and at_maturity.measure:
        relaxation = pricer.price(free, stopped, ())
        if relaxation.measure:
            leaf_measures, branching = search.run(relaxation, deadline=time.monotonic() + budget)
            solutions += [relaxation, search.incumbent]
            measures = [*leaf_measures, relaxation.measure, at_maturity.measure]
    # Each is stored once. The leaves' measures come first, so the numbers in `branching` stay right.
    hedges = {id(solution.hedge): solution.hedge for solution in solutions if solution.hedge}
    weights = {id(measure): measure.weights for measure in measures if measure}
    return replace(
        proof,
        hedges=tuple(hedges.values()),
        measures=tuple(weights.values()),
        branching=tuple(branching) if weights else (),
    )
