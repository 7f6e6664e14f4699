"""The family's problems by name, and the program that each assembles to."""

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
    """One problem of `docs/model.md`: when the claim may be exercised, and what else the problem has."""

    name: str
    exercise: Literal["integer", "relaxed", "at_maturity"]
    dual: bool = False  # it minimises over measures, where the others maximise over hedges
    hedged: bool = True  # the quoted options may be traded
    limited: bool = True  # the Sharpe limit applies

    def market(self, case: Market) -> Market:
        """Return a case's market without the quotes or the Sharpe limit, if this problem has none."""
        quotes = case.quotes if self.hedged else ()
        sharpe = case.sharpe if self.limited else None
        return replace(case, quotes=quotes, sharpe=sharpe)

    def assemble(self, market: Market, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        """Return this problem's program on `market`, as that `version` of the manifest writes it."""
        market = self.market(market)
        scaled = formulation == "scaled"
        if self.dual:
            return pricing_program(
                market, scaled, early_exercise=self.exercise == "relaxed", loosened=version >= 2
            )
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
