"""Small random cases, for hunts."""

import numpy as np
from numpy.random import Generator

from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.model import FORMULATIONS, Frictions
from misocp_bench.families.market.model import Option, OptionType
from misocp_bench.families.market.tree import DAYS_PER_YEAR, count_nodes
from misocp_bench.support.chance import pick

_TREE_SIZES = (7, 13, 15, 21, 21, 31, 31, 40)  # up to 21 nodes, a case has under 200 variables
_TYPES: tuple[OptionType, ...] = ("put", "put", "call")


def random_parts(random: Generator, name: str) -> list[tuple[FrictionsCase, str, str]]:
    """Draw one or two instances, each as (case, problem, formulation)."""
    count = pick(random, 1, 1, 1, 1, 1, 1, 1, 2)
    cases = [
        random_case(random, name, pick(random, *_TREE_SIZES) if count == 1 else 10) for _ in range(count)
    ]
    parts = []
    for case in cases:
        possible = [formulation for formulation in FORMULATIONS if not case.lacks(formulation)]
        parts.append((case, "PF", pick(random, *possible)))
    return parts


def random_case(random: Generator, name: str, largest: int) -> FrictionsCase:
    """Draw a case whose tree has between a third of `largest` nodes and all of them."""
    while True:
        branching = tuple(pick(random, 1, 2, 2, 2, 2, 3, 3, 3, 4, 5, 7) for _ in range(random.integers(1, 6)))
        if largest / 3 <= count_nodes(branching) <= largest:
            break
    days = (0, *np.cumsum(random.integers(10, 181, len(branching))).tolist())
    spot = pick(random, 100.0, 100.0, 100.0, 10.0, 900.0)
    rate = pick(random, 0.0, 0.02, 0.05, 0.1, -0.03)
    strike = pick(random, spot, round(spot * random.uniform(0.85, 1.15), 1))

    def zero_or_between(low: float, high: float) -> float:
        return pick(random, 0.0, float(f"{random.uniform(low, high):.2g}"))

    return FrictionsCase(
        name,
        spot,
        # With the rate as its drift, a middle branch does not move, which makes ties.
        drift=pick(random, rate / DAYS_PER_YEAR, *np.round(random.uniform(-1e-4, 5e-4, 3), 5).tolist()),
        volatility=round(random.uniform(0.008, 0.02), 4),
        days=days,
        branching=branching,
        claim=Option(pick(random, *_TYPES), strike, pick(random, days[-1], days[-1], *days[1:])),
        sharpe=pick(random, 1.0, round(random.uniform(0.3, 3), 2), round(random.uniform(0.3, 1), 2)),
        frictions=Frictions(
            lot=pick(random, 0.1, 0.2, 0.25, 0.3, 0.5, 1.0),
            max_lots=int(random.integers(1, 7)),
            fixed_cost=zero_or_between(2e-4 * spot, 4e-3 * spot),
            proportional_cost=zero_or_between(5e-4, 6e-3),
            impact=zero_or_between(2e-3, 3e-2),
            max_trades=pick(random, None, None, None, None, 0, 1, 1, 2, 2, 3),
            rights=pick(random, 1, 1, 1, 2, 3),
        ),
        probability_floor=pick(random, 0.0, 0.0, 0.0, 1e-2),
        rate=rate,
    )
