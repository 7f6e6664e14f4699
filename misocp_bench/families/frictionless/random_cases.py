"""Small random cases, for hunts."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.random import Generator

from misocp_bench.families.frictionless.case import FrictionlessCase
from misocp_bench.families.frictionless.search.prover import critical_level
from misocp_bench.families.market.model import Option, Quote
from misocp_bench.families.market.tree import count_nodes
from misocp_bench.support.chance import pick

# A value that is listed more often is drawn more often.
_HEDGING = ("P", "P", "P", "P", "SP", "SP", "P-relaxed", "CNALHP", "NALHP")
_TREE_SIZES = (13, 21, 21, 31, 31, 31, 60, 120)


def random_parts(random: Generator, name: str) -> list[tuple[FrictionlessCase, str, str]]:
    """Draw one to three instances of one sense, each as (case, problem, formulation)."""
    problems = ("DL", "DU") if random.random() < 0.2 else _HEDGING
    count = pick(random, 1, 1, 1, 1, 1, 1, 2, 3)
    cap = pick(random, *_TREE_SIZES) if count == 1 else 13
    return [
        (_case(random, name, cap), pick(random, *problems), pick(random, "paper", "scaled"))
        for _ in range(count)
    ]


def _case(random: Generator, name: str, largest: int) -> FrictionlessCase:
    while True:
        stages = pick(random, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4)
        branching = tuple(random.integers(2, min(largest ** (1 / stages) + 3, 13), stages).tolist())
        if largest / 3 <= count_nodes(branching) <= largest:
            break
    days = (0, *np.cumsum(random.integers(10, 181, len(branching))).tolist())
    spot = pick(random, 100.0, 100.0, 100.0, 10.0, 900.0)

    def option() -> Option:
        strike = round(spot * random.uniform(0.85, 1.2), 1)
        kind: Any = pick(random, "put", "put", "call")
        return Option(kind, strike, pick(random, days[-1], days[-1], *days[1:]))

    case = FrictionlessCase(
        name,
        spot,
        drift=round(random.uniform(-1e-4, 5e-4), 5),
        volatility=round(random.uniform(0.008, 0.02), 4),
        days=days,
        branching=branching,
        claim=option(),
        sharpe=round(random.uniform(0.5, 3), 2),
        probability_floor=pick(random, 0.0, 0.0, 1e-2, 1e-4),
        rate=pick(random, 0.0, 0.0, 0.02, 0.05, 0.1, -0.03),
    )
    quoted = [option() for _ in range(pick(random, 0, 0, 1, 2, 5))]
    case = replace(case, quotes=_quotes(random, case, quoted))
    if random.random() < 0.4:
        level = pick(random, 0.5, 0.9, 0.99, 1.001, 1.01, 1.01, 1.1, 1.1, 1.5, 2.0)
        return replace(case, sharpe=None, sharpe_over_critical=level)
    return case


def _quotes(random: Generator, case: FrictionlessCase, options: list[Option]) -> tuple[Quote, ...]:
    """Spreads around the prices under one martingale measure, so that they rarely admit an arbitrage."""
    market = case.market()
    leaf_mass = critical_level(market).mass if options else None
    if leaf_mass is None:
        return ()
    mass = market.tree.sum_up(leaf_mass)
    quotes = []
    for option in options:
        date = case.days.index(option.maturity)
        fair_price = float(mass[market.tree.dates[date]] @ market.payoff(option, date))
        price = fair_price * random.uniform(0.98, 1.02)
        spread = price * random.uniform(0.02, 0.1) + 1e-3 * case.spot
        quotes.append(
            Quote(**vars(option), bid=round(max(price - spread, 0), 2), ask=round(price + spread, 2))
        )
    return tuple(quotes)
