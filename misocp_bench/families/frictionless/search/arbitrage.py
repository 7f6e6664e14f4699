"""Narrows an arbitrage down to a few quotes, so that a user can see which to look at."""

from dataclasses import replace

import numpy as np

from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.frictionless.search.critical import linear_arbitrage
from misocp_bench.families.frictionless.verifier import Verifier
from misocp_bench.families.market.model import Market

_EFFORT = 1_000_000  # solves times the tree's size: bounds the work without looking at a clock
_SETTLED = 1e-9  # a faint arbitrage that this misses only leaves a quote more


def with_few_quotes(market: Market, arbitrage: Hedge) -> Hedge:
    """Drops quotes in ever smaller groups, the least traded first, as long as an arbitrage is left."""
    used = [int(k) for k in np.argsort(np.abs(arbitrage.options), kind="stable") if arbitrage.options[k]]
    solves, size = _EFFORT // market.tree.size, len(used)
    while size > 1:
        size = (size + 1) // 2
        for group in [used[start : start + size] for start in range(0, len(used), size)]:
            if solves and (rest := [k for k in used if k not in group]):
                solves -= 1
                if found := _arbitrage_among(market, rest):
                    used, arbitrage = rest, found
    return arbitrage


def _arbitrage_among(market: Market, chosen: list[int]) -> Hedge | None:
    fewer = replace(market, quotes=tuple(market.quotes[k] for k in chosen), sharpe=None)
    if not (hedge := linear_arbitrage(Verifier(fewer), _SETTLED)):
        return None
    options = np.zeros(len(market.quotes))
    options[chosen] = hedge.options
    return replace(hedge, options=options)
