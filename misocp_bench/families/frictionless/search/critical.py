"""Finds the critical Sharpe level: the measure of least Σ q²/p, and a hedge which shows that none has less."""

import math
from dataclasses import dataclass, replace

import numpy as np

from misocp_bench.families.family import InvalidProof
from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.frictionless.search.interior_point import Iterate, Task, iterates
from misocp_bench.families.frictionless.search.pricer import hedge_from, is_closed, lower_bound, weights_from
from misocp_bench.families.frictionless.verifier import Verifier, critical_bounds
from misocp_bench.families.market.model import Market
from misocp_bench.support.arrays import Floats

_ATTEMPTS = ((1e-11, 1.0), (1e-10, 10.0), (0.0, 10.0))  # the `margin` and `caution` of each run's Task
_GOOD_GAP = 1e-6  # no further run is made once the bounds are this close
_CONVERGED = 1e-11  # a run ends at this relative error
_DIVERGED = 1e6  # or once its relative error is this many times the least so far
_SUSPICIOUS_LEVEL = 1e3  # under arbitrage the level c grows without limit, so past this we test for one


@dataclass(frozen=True)
class Critical:
    """Bounds on the critical level. `hedge` proves the lower one, and the measure of `weights` the upper one.

    `mass` is that measure at the leaves. It lies inside Q at every higher Sharpe level.
    """

    lower: float = 0.0  # both bounds are infinite where the quotes admit an arbitrage
    upper: float = math.inf
    hedge: Hedge | None = None
    weights: Floats | None = None
    mass: Floats | None = None


def find_critical(verifier: Verifier) -> Critical:
    """Return the best bounds found on the critical level of the verifier's market."""
    market = verifier.market
    arbitrage = _stock_arbitrage(market)
    if arbitrage:
        return Critical(math.inf, math.inf, arbitrage)
    without_limit = Verifier(replace(market, sharpe=None))
    nowhere = np.zeros(market.early_count, dtype=bool)
    found = Critical()
    for margin, caution in _ATTEMPTS:
        task = Task(replace(market, sharpe=1.0), nowhere, nowhere, margin, critical=True, caution=caution)
        best = None
        for iterate in iterates(task):
            if iterate.level > _SUSPICIOUS_LEVEL:
                hedge = hedge_from(market, iterate)
                if lower_bound(without_limit, hedge, with_claim=False) > 0:
                    return Critical(math.inf, math.inf, hedge)
            if best is None or iterate.error / iterate.value < best.error / best.value:
                best = iterate
            if best.error < _CONVERGED * best.value:
                break
            if iterate.error / iterate.value > _DIVERGED * best.error / best.value:
                break
        if best:
            found = _improved(verifier, found, best)
        if is_closed(found.lower, found.upper, _GOOD_GAP):
            break
    if found.mass is None:
        arbitrage = linear_arbitrage(without_limit)
        if arbitrage:
            return Critical(math.inf, math.inf, arbitrage)
    return found


def _improved(verifier: Verifier, found: Critical, iterate: Iterate) -> Critical:
    """`found`, with each bound replaced if `iterate` proves a better one."""
    hedge = hedge_from(verifier.market, iterate)
    weights = weights_from(verifier.market, iterate.mass)
    try:
        lower, _ = critical_bounds(verifier, hedge, None)
        if lower >= found.lower:
            found = replace(found, lower=lower, hedge=hedge)
        _, upper = critical_bounds(verifier, None, weights)
        if upper < found.upper:
            found = replace(found, upper=upper, weights=weights, mass=iterate.mass)
    except (InvalidProof, FloatingPointError):
        pass
    return found


def linear_arbitrage(verifier: Verifier, settled: float = 0.0) -> Hedge | None:
    """Return an arbitrage in the verifier's market, which must have no Sharpe limit, or None if none is found.

    This search ignores the probabilities, so it finds an arbitrage that only unlikely nodes reveal.
    Under arbitrage the claim has no price. So it gives up once it knows the price to `settled` times the spot.
    """
    market = verifier.market
    nowhere = np.zeros(market.early_count, dtype=bool)
    for iterate in iterates(Task(market, nowhere, nowhere, margin=0.0)):
        hedge = hedge_from(market, iterate)
        if lower_bound(verifier, hedge, with_claim=False) > 0:
            return hedge
        if iterate.error < settled * market.tree.spot:
            break
    return None


def _stock_arbitrage(market: Market) -> Hedge | None:
    """Holds the stock over a stage in which it can only rise, or sells it where it can only fall."""
    tree = market.tree
    for nodes, growth in zip(tree.dates, tree.growth, strict=False):
        if growth.min() > 1 or growth.max() < 1:
            stock = np.zeros(tree.inner_count)
            smallest_return = growth[np.abs(growth - 1).argmin()] - 1
            stock[nodes] = 1 / (tree.price[nodes] * smallest_return)  # gains at least 1 on every branch
            return Hedge(stock, np.zeros(len(market.quotes)), 1.0, np.zeros(market.early_count))
    return None
