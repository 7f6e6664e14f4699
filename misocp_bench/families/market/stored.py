"""How a market is stored: in a proof's file, and in the columns of a manifest."""

import math
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from misocp_bench.conic.optimum import Bounds
from misocp_bench.families.market.model import Market, Option, Quote
from misocp_bench.families.market.tree import MAX_NODES, Tree, count_nodes
from misocp_bench.families.market.tree_case import to_digits

_CRITICAL_WIDTH = 1e-5  # relative; the manifest gives no critical level whose bounds are further apart


def manifest_columns(market: Market, critical_sharpe: Bounds | None = None) -> dict[str, float | None]:
    """Return the `columns` of a Conclusion, given the market and any bounds on its critical Sharpe level."""
    return {"nodes": market.tree.size, "sharpe": market.sharpe, "critical_sharpe": _critical(critical_sharpe)}


def _critical(bounds: Bounds | None) -> float | None:
    if bounds is None:
        return None
    lower, upper = bounds
    if upper - lower > _CRITICAL_WIDTH * max(1.0, lower):
        return None
    return to_digits(lower, 8)


def market_record(market: Market) -> dict[str, Any]:
    """Return the market as JSON values, for a proof's file."""
    tree = market.tree
    return {
        "tree": {
            "spot": tree.spot,
            "days": tree.days,
            "discount": tree.discount,
            "growth": [stage.tolist() for stage in tree.growth],
            "branch_probability": [stage.tolist() for stage in tree.branch_probability],
        },
        "claim": asdict(market.claim),
        "quotes": [asdict(quote) for quote in market.quotes],
        "sharpe": market.sharpe,
    }


def market_of(contents: Mapping[str, Any]) -> Market:
    """Return the market that `market_record` stored. Raises ValueError if it is not well formed."""
    stored = contents["tree"]
    tree = Tree(
        float(stored["spot"]),
        tuple(stored["days"]),
        tuple(map(float, stored["discount"])),
        tuple(np.array(list(map(float, stage))) for stage in stored["growth"]),
        tuple(np.array(list(map(float, stage))) for stage in stored["branch_probability"]),
    )
    quotes = tuple(Quote(**quote) for quote in contents["quotes"])
    market = Market(tree, Option(**contents["claim"]), quotes, contents["sharpe"])
    if not (_is_sound_tree(tree) and _has_sound_options(market)):
        raise ValueError("its market is not well formed")
    return market


def _is_sound_tree(tree: Tree) -> bool:
    return (
        len(tree.days) == len(tree.discount) == tree.stages + 1
        and list(tree.days) == sorted(set(tree.days))
        and (tree.days[0], tree.discount[0]) == (0, 1)
        and tree.branching == tuple(map(len, tree.branch_probability))
        and min(tree.branching) > 0
        and count_nodes(tree.branching) <= MAX_NODES
        and all(0 < number < math.inf for number in (tree.spot, *tree.discount))
    )


def _has_sound_options(market: Market) -> bool:
    options = (market.claim, *market.quotes)
    return (
        all(option.type in ("call", "put") for option in options)
        and all(option.maturity in market.tree.days[1:] for option in options)
        and all(0 < option.strike < math.inf for option in options)
        and all(0 <= quote.bid <= quote.ask < math.inf for quote in market.quotes)
        and (market.sharpe is None or 0 < market.sharpe < math.inf)
    )
