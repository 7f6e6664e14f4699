"""A case (one market) and an instance (one problem on it, in one formulation)."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import Any

from misocp_bench.errors import InputError
from misocp_bench.files import fingerprint
from misocp_bench.library.manifest import instance_fingerprint, instance_name
from misocp_bench.market.model import Market, Option, Quote
from misocp_bench.market.tree import Tree, count_nodes, gauss_hermite_tree
from misocp_bench.problems.kinds import PROBLEMS, Formulation, Problem


@dataclass(frozen=True)
class Case:
    name: str
    spot: float
    drift: float
    volatility: float
    days: tuple[int, ...]
    branching: tuple[int, ...]
    claim: Option
    quotes: tuple[Quote, ...] = ()
    sharpe: float | None = None
    sharpe_over_critical: float | None = None
    probability_floor: float = 0.0
    rate: float = 0.0

    @property
    def nodes(self) -> int:
        return count_nodes(self.branching)

    @cached_property
    def fingerprint(self) -> str:
        """Identifies the parameters, whatever the name and the machine."""
        return fingerprint(asdict(replace(self, name="")))

    def tree(self) -> Tree:
        return gauss_hermite_tree(
            spot=self.spot,
            drift=self.drift,
            volatility=self.volatility,
            days=self.days,
            branching=self.branching,
            rate=self.rate,
            probability_floor=self.probability_floor,
        )

    def market(self) -> Market:
        market = Market(self.tree(), self.claim, self.quotes, self.sharpe)
        if self.sharpe_over_critical is None:
            return market
        from misocp_bench.reference.search.prover import critical_level

        critical = critical_level(market)
        where = f"case {self.name!r}: sharpe_over_critical"
        if math.isinf(critical.lower):
            raise InputError(f"{where}: {arbitrage_message(market)}, so there is no critical Sharpe level")
        if not critical.upper - critical.lower <= 1e-4 * critical.lower:
            known = f"{critical.lower:.6g} and {critical.upper:.6g}"
            raise InputError(f"{where}: the critical level is only known to lie between {known}; set sharpe")
        # Eight digits, so that machines whose last bits differ still agree on the level.
        return replace(market, sharpe=self.sharpe_over_critical * float(f"{critical.lower:.8g}"))


def arbitrage_message(market: Market) -> str:
    if any(growth.min() > 1 or growth.max() < 1 for growth in market.tree.growth):
        return "the index moves only one way in some stage, which is an arbitrage on this tree"
    return "the quotes admit an arbitrage on this tree"


@dataclass(frozen=True)
class Instance:
    """One problem on one case, as a suite lists it."""

    case: Case
    problem: str
    formulation: Formulation = "paper"
    suite: str = ""
    series: str = ""  # the cases of one sweep share it
    dial: str = ""
    dial_value: float | None = None
    grade: str = ""

    @property
    def name(self) -> str:
        return instance_name(self.case.name, self.problem, self.formulation)

    @property
    def kind(self) -> Problem:
        return PROBLEMS[self.problem]

    @property
    def fingerprint(self) -> str:
        return instance_fingerprint(self.case.fingerprint, self.problem, self.formulation)

    def labels(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in ("suite", "series", "dial", "dial_value", "grade")}
