"""The problems, by name."""

from dataclasses import dataclass, replace
from typing import Literal

from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION
from misocp_bench.families.frictionless.hedging import hedging_program
from misocp_bench.families.frictionless.pricing import pricing_program
from misocp_bench.families.market.model import Market

FORMULATIONS = ("paper", "scaled")


@dataclass(frozen=True)
class Problem:
    name: str
    exercise: Literal["integer", "relaxed", "at_maturity"]
    dual: bool = False
    hedged: bool = True  # by the quoted options
    limited: bool = True  # in its Sharpe ratio

    def market(self, case: Market) -> Market:
        """The part of a case's market that this problem sees."""
        return replace(
            case, quotes=case.quotes if self.hedged else (), sharpe=case.sharpe if self.limited else None
        )

    def assemble(self, market: Market, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        market, scaled = self.market(market), formulation == "scaled"
        if self.dual:
            return pricing_program(market, scaled, self.exercise == "relaxed", loosened=version >= 2)
        return hedging_program(market, scaled, binary=self.exercise == "integer")


PROBLEMS = {
    problem.name: problem
    for problem in (
        Problem("P", "integer"),
        Problem("P-relaxed", "relaxed"),
        Problem("SP", "integer", hedged=False),
        Problem("DL", "at_maturity", dual=True),
        Problem("DU", "relaxed", dual=True),
        Problem("NALHP", "integer", hedged=False, limited=False),
        Problem("CNALHP", "integer", limited=False),
    )
}
