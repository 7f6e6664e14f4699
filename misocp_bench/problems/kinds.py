"""The problems, by name."""

from dataclasses import dataclass, replace
from typing import Literal

from misocp_bench.conic.program import ConicProgram
from misocp_bench.errors import InputError
from misocp_bench.market.model import Market
from misocp_bench.problems.hedging import hedging_program
from misocp_bench.problems.pricing import pricing_program

Formulation = Literal["paper", "scaled"]
FORMULATIONS: tuple[Formulation, ...] = ("paper", "scaled")


@dataclass(frozen=True)
class Problem:
    name: str
    family: str  # problems of one family share a market, and so a proof
    exercise: Literal["integer", "relaxed", "at_maturity"]
    dual: bool = False

    def market(self, case: Market) -> Market:
        """The part of a case's market that this problem sees."""
        hedged, limited = self.family in ("P", "CNALHP"), self.family in ("P", "SP")
        return replace(case, quotes=case.quotes if hedged else (), sharpe=case.sharpe if limited else None)

    def assemble(self, market: Market, formulation: str) -> ConicProgram:
        market, scaled = self.market(market), formulation == "scaled"
        if self.dual:
            return pricing_program(market, scaled, early_exercise=self.exercise == "relaxed")
        return hedging_program(market, scaled, binary=self.exercise == "integer")


PROBLEMS = {
    problem.name: problem
    for problem in (
        Problem("P", "P", "integer"),
        Problem("P-relaxed", "P", "relaxed"),
        Problem("SP", "SP", "integer"),
        Problem("DL", "P", "at_maturity", dual=True),
        Problem("DU", "P", "relaxed", dual=True),
        Problem("NALHP", "NALHP", "integer"),
        Problem("CNALHP", "CNALHP", "integer"),
    )
}


def problem_named(name: str) -> Problem:
    for problem in PROBLEMS.values():
        if problem.name.lower() == name.strip().lower():
            return problem
    raise InputError(f"unknown problem {name!r}; the problems are {', '.join(PROBLEMS)}")
