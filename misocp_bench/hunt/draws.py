"""Small random cases. A seed and a number give the same draw for every solver."""

import math
from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np
from numpy.random import Generator

from misocp_bench.errors import InputError
from misocp_bench.hunt.disguises import DISGUISES, joined
from misocp_bench.hunt.specimen import Specimen, specimen_of
from misocp_bench.library.build import prove_case
from misocp_bench.library.case import Case, Instance
from misocp_bench.market.model import Option, Quote
from misocp_bench.market.tree import count_nodes
from misocp_bench.reference.search.prover import critical_level

Choice = TypeVar("Choice")
LEAST_STEEPNESS = 1e-5  # ten times the dual tolerance of solvers, which may miss a fainter ray
_PROOF_SECONDS = 1.0
_HEDGING = ("P", "P", "P", "P", "SP", "SP", "P-relaxed", "CNALHP", "NALHP")
_NODE_CAPS = (13, 21, 21, 31, 31, 31, 60, 120)


@dataclass(frozen=True)
class Draw:
    """Instances to be joined, and the disguises to put on the result."""

    parts: tuple[Instance, ...]
    disguises: tuple[str, ...] = ()
    seed: int = 0  # of the disguises

    def specimen(self, relaxed: bool) -> Specimen | None:
        """None where a part has no proved bounds, or is only faintly unbounded."""
        try:
            proved = [next(prove_case([part], _PROOF_SECONDS)) for part in self.parts]
        except InputError:  # there is no critical level to take a multiple of
            return None
        specimen = joined([specimen_of(one.entry, one.proof, relaxed) for one in proved])
        for name in self.disguises:
            specimen = DISGUISES[name](specimen, np.random.default_rng(self.seed))
        lower, upper = specimen.bounds
        known = specimen.evidence == "proved" and (lower == upper or upper - lower < math.inf)
        return specimen if known and specimen.steepness >= LEAST_STEEPNESS else None


def _pick(random: Generator, *choices: Choice) -> Choice:
    return choices[random.integers(len(choices))]


def draw(seed: int, number: int) -> Draw:
    random = np.random.default_rng([seed, number])
    problems = ("DL", "DU") if random.random() < 0.2 else _HEDGING
    count = _pick(random, 1, 1, 1, 1, 1, 1, 2, 3)
    cap = _pick(random, *_NODE_CAPS) if count == 1 else 13
    parts = tuple(
        Instance(
            _case(random, f"draw{number}", cap), _pick(random, *problems), _pick(random, "paper", "scaled")
        )
        for _ in range(count)
    )
    share = _pick(random, 0.0, 0.3, 0.6)
    return Draw(
        parts, tuple(name for name in DISGUISES if random.random() < share), int(random.integers(2**31))
    )


def _case(random: Generator, name: str, node_cap: int) -> Case:
    while True:
        stages = _pick(random, 1, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4)
        branching = tuple(random.integers(2, min(node_cap ** (1 / stages) + 3, 13), stages).tolist())
        if node_cap / 3 <= count_nodes(branching) <= node_cap:
            break
    days = (0, *np.cumsum(random.integers(10, 181, len(branching))).tolist())
    spot = _pick(random, 100.0, 100.0, 100.0, 10.0, 900.0)

    def option() -> Option:
        strike = round(spot * random.uniform(0.85, 1.2), 1)
        kind: Any = _pick(random, "put", "put", "call")
        return Option(kind, strike, _pick(random, days[-1], days[-1], *days[1:]))

    case = Case(
        name,
        spot,
        drift=round(random.uniform(-1e-4, 5e-4), 5),
        volatility=round(random.uniform(0.008, 0.02), 4),
        days=days,
        branching=branching,
        claim=option(),
        sharpe=round(random.uniform(0.5, 3), 2),
        probability_floor=_pick(random, 0.0, 0.0, 1e-2, 1e-4),
        rate=_pick(random, 0.0, 0.0, 0.02, 0.05, 0.1, -0.03),
    )
    case = replace(
        case, quotes=_quotes(random, case, [option() for _ in range(_pick(random, 0, 0, 1, 2, 5))])
    )
    if random.random() < 0.4:
        level = _pick(random, 0.5, 0.9, 0.99, 1.001, 1.01, 1.01, 1.1, 1.1, 1.5, 2.0)
        return replace(case, sharpe=None, sharpe_over_critical=level)
    return case


def _quotes(random: Generator, case: Case, options: list[Option]) -> tuple[Quote, ...]:
    """Spreads around the prices under one martingale measure, so that they rarely admit an arbitrage."""
    market = case.market()
    if not options or (leaf_mass := critical_level(market).mass) is None:
        return ()
    mass, quotes = market.tree.sum_up(leaf_mass), []
    for option in options:
        date = case.days.index(option.maturity)
        price = float(mass[market.tree.dates[date]] @ market.payoff(option, date)) * random.uniform(
            0.98, 1.02
        )
        spread = price * random.uniform(0.02, 0.1) + 1e-3 * case.spot
        quotes.append(
            Quote(**vars(option), bid=round(max(price - spread, 0), 2), ask=round(price + spread, 2))
        )
    return tuple(quotes)
