"""Narrows an arbitrage down to a few quotes, so that a user can see which to look at."""

from dataclasses import replace

import numpy as np

from misocp_bench.families.frictionless.proof import Hedge
from misocp_bench.families.frictionless.search.critical import linear_arbitrage
from misocp_bench.families.frictionless.verifier import Verifier
from misocp_bench.families.market.model import Market

_MAX_NODES_SOLVED = 1_000_000  # solves × tree size; unlike a time limit, it gives the same result everywhere
_SETTLED = 1e-9  # see `linear_arbitrage`; missing a fainter arbitrage only keeps a quote that could have gone


def with_few_quotes(market: Market, arbitrage: Hedge) -> Hedge:
    """Return an arbitrage that trades few of the quotes that `arbitrage` trades.

    Quotes are dropped in ever smaller groups, the least traded first, as long as an arbitrage remains.
    """
    least_traded_first = np.argsort(np.abs(arbitrage.options), kind="stable")
    used = [int(k) for k in least_traded_first if arbitrage.options[k]]
    solves_left = _MAX_NODES_SOLVED // market.tree.size
    group_size = len(used)
    while group_size > 1:
        group_size = (group_size + 1) // 2
        groups = [used[start : start + group_size] for start in range(0, len(used), group_size)]
        for group in groups:
            rest = [k for k in used if k not in group]
            if not rest or not solves_left:
                continue
            solves_left -= 1
            found = _arbitrage_among(market, rest)
            if found:
                used = rest
                arbitrage = found
    return arbitrage


def _arbitrage_among(market: Market, chosen: list[int]) -> Hedge | None:
    """An arbitrage of `market` that trades only the `chosen` quotes, or None if none is found."""
    fewer = replace(market, quotes=tuple(market.quotes[k] for k in chosen), sharpe=None)
    hedge = linear_arbitrage(Verifier(fewer), _SETTLED)
    if hedge is None:
        return None
    options = np.zeros(len(market.quotes))
    options[chosen] = hedge.options
    return replace(hedge, options=options)
