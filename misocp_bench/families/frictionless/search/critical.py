"""The critical Sharpe level: the measure of least Σ q²/p, and the hedge that shows there is no lesser."""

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


@dataclass(frozen=True)
class Critical:
    lower: float = 0.0  # both bounds are infinite where the quotes admit an arbitrage
    upper: float = math.inf
    hedge: Hedge | None = None
    weights: Floats | None = None
    mass: Floats | None = None


def find_critical(verifier: Verifier) -> Critical:
    market = verifier.market
    if hedge := _stock_arbitrage(market):
        return Critical(math.inf, math.inf, hedge)
    plain = Verifier(replace(market, sharpe=None))
    nowhere = np.zeros(market.early_count, dtype=bool)
    found = Critical()
    for margin, caution in ((1e-11, 1.0), (1e-10, 10.0), (0.0, 10.0)):
        best = None
        for iterate in iterates(Task(replace(market, sharpe=1.0), nowhere, nowhere, margin, True, caution)):
            # Under arbitrage the strategy grows without limit, and soon is one.
            if iterate.level > 1e3 and lower_bound(plain, hedge := hedge_from(market, iterate), False) > 0:
                return Critical(math.inf, math.inf, hedge)
            if best is None or iterate.error / iterate.value < best.error / best.value:
                best = iterate
            if (
                best.error < 1e-11 * best.value
                or iterate.error / iterate.value > 1e6 * best.error / best.value
            ):
                break
        if best:
            found = _improved(verifier, found, best)
        if is_closed(found.lower, found.upper, 1e-6):
            break
    if found.mass is None and (hedge := linear_arbitrage(plain)):
        return Critical(math.inf, math.inf, hedge)
    return found


def _improved(verifier: Verifier, found: Critical, iterate: Iterate) -> Critical:
    hedge, weights = hedge_from(verifier.market, iterate), weights_from(verifier.market, iterate.mass)
    try:
        if (lower := critical_bounds(verifier, hedge, None)[0]) >= found.lower:
            found = replace(found, lower=lower, hedge=hedge)
        if (upper := critical_bounds(verifier, None, weights)[1]) < found.upper:
            found = replace(found, upper=upper, weights=weights, mass=iterate.mass)
    except (InvalidProof, FloatingPointError):
        pass
    return found


def linear_arbitrage(plain: Verifier, settled: float = 0.0) -> Hedge | None:
    """The same search without the probabilities, which can hide an arbitrage behind unlikely nodes.

    It ends once the claim's price is `settled` to that share of the spot: under arbitrage there is no price.
    """
    nowhere = np.zeros(plain.market.early_count, dtype=bool)
    for iterate in iterates(Task(plain.market, nowhere, nowhere, 0.0)):
        if lower_bound(plain, hedge := hedge_from(plain.market, iterate), with_claim=False) > 0:
            return hedge
        if iterate.error < settled * plain.market.tree.spot:
            break
    return None


def _stock_arbitrage(market: Market) -> Hedge | None:
    """Holds the stock over a stage in which it can only rise, or sells it where it can only fall."""
    tree = market.tree
    for nodes, growth in zip(tree.dates, tree.growth, strict=False):
        if growth.min() > 1 or growth.max() < 1:
            stock = np.zeros(tree.inner_count)
            stock[nodes] = 1 / (tree.price[nodes] * (growth[np.abs(growth - 1).argmin()] - 1))
            return Hedge(stock, np.zeros(len(market.quotes)), 1.0, np.zeros(market.early_count))
    return None
