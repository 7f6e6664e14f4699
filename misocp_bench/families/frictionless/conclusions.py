"""What follows from a market's proof: bounds, programs, points and certificates."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

from misocp_bench.certificates.certificate import Certificate
from misocp_bench.conic.optimum import Evidence, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION, Case, Conclusion, InvalidProof, Points, Proof
from misocp_bench.families.frictionless.assembly import PROBLEMS, Problem
from misocp_bench.families.frictionless.case import FrictionlessCase, arbitrage_message
from misocp_bench.families.frictionless.certificate import exact_certificate
from misocp_bench.families.frictionless.points import optimal_point, point_on_ray
from misocp_bench.families.frictionless.proof import MarketProof, proof_bytes
from misocp_bench.families.frictionless.verifier import Verified, verify_proof
from misocp_bench.families.market.stored import manifest_columns

PAPER = "M. C. Pinar, Optimization Letters (2011), doi:10.1007/s11590-011-0394-z"
_LEVEL_TOLERANCE = 2e-4  # a case takes a multiple of a critical level that is known to 1e-4


@dataclass(frozen=True)
class CheckedProof(Proof):
    """A market's proof, which is verified once, when a conclusion is first drawn from it."""

    contents: MarketProof

    @cached_property
    def verified(self) -> Verified:
        """The bounds that the verifier derives. Raises InvalidProof if the proof does not hold."""
        return verify_proof(self.contents)

    def to_bytes(self) -> bytes:
        return proof_bytes(self.contents)

    def is_of(self, case: Case, problem: str) -> bool:
        market = self.contents.market
        kind = PROBLEMS[problem]
        return (
            isinstance(case, FrictionlessCase)
            and case.describes(market)
            and market.quotes == (case.quotes if kind.hedged else ())
            and (self._has_level_of(case) if kind.limited else market.sharpe is None)
        )

    def _has_level_of(self, case: FrictionlessCase) -> bool:
        market = self.contents.market
        if case.sharpe_over_critical is None or market.sharpe is None:
            return case.sharpe is not None and market.sharpe == case.sharpe
        if market.quotes != case.quotes:
            # The case's critical level depends on its quotes. This proof has none, so it cannot check that level.
            return True
        lower, upper = self.verified.critical or (0.0, math.inf)
        proved_ends = (lower, upper) if self.verified.exact else (lower,)
        level = market.sharpe / case.sharpe_over_critical
        return all(math.isclose(end, level, rel_tol=_LEVEL_TOLERANCE) for end in proved_ends)

    def conclusion(self, problem: str, formulation: str) -> Conclusion:
        market = self.contents.market
        kind = PROBLEMS[problem]
        verified = self.verified
        if (market.quotes and not kind.hedged) or bool(market.sharpe) != kind.limited:
            raise InvalidProof(f"it is not for the problem {problem}")
        optimum = getattr(verified, kind.exercise)
        return Conclusion(
            optimum=optimum,
            relaxation=verified.relaxed if kind.exercise == "integer" else optimum,
            evidence=Evidence.PROVED if verified.exact else Evidence.NUMERICAL,
            note=self._note(have_met(*optimum)),
            needs_budget=not have_met(*verified.integer),
            columns=manifest_columns(market, verified.critical),
        )

    def _note(self, closed: bool) -> str:
        proof = self.contents
        critical = self.verified.critical
        if proof.ray and (critical is None or math.isinf(critical[0])):
            return arbitrage_message(proof.market, proof.ray)
        if proof.ray:
            return "sharpe is below the critical level"
        if not self.verified.exact:
            return (
                "the quotes leave no room for rounding (as when bid = ask), so the upper bound is not proved"
            )
        if closed:
            return ""
        if not proof.measures:
            return "no measure was found: the market is on the edge of being unbounded"
        return "the bounds have not met; with early exercise, a larger --proof-budget may close them"

    def program(self, problem: str, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        return PROBLEMS[problem].assemble(self.contents.market, formulation, version)

    def header(self) -> list[str]:
        market = self.contents.market
        claim = market.claim
        limit = "no-arbitrage hedging" if market.sharpe is None else f"Sharpe limit {market.sharpe:.10g}"
        return [
            f"Model: {PAPER}",
            f"American {claim.type}, strike {claim.strike:g}, day {claim.maturity}",
            f"{len(market.quotes)} hedges, {limit}",
            f"Days {list(market.tree.days)}, branching {list(market.tree.branching)}",
        ]

    def points(self, problem: str, formulation: str, program: ConicProgram) -> Points:
        kind = _as_posed(problem, program)
        scaled = formulation == "scaled"
        if self.contents.ray and not kind.dual:
            ray = point_on_ray(self.contents, scaled, program)
            return Points(ray, ray)
        return Points(optimal_point(self.contents, kind, scaled, program))

    def certificate(self, problem: str, formulation: str, program: ConicProgram) -> Certificate:
        kind = _as_posed(problem, program)
        verified = self.verified
        branch = kind.exercise == "integer" and verified.integer[1] < verified.relaxed[1]
        return exact_certificate(self.contents, kind, formulation == "scaled", program, branch)


def _as_posed(problem: str, program: ConicProgram) -> Problem:
    """The problem, or its relaxation where the program has lost its integers."""
    kind = PROBLEMS[problem]
    if kind.exercise == "integer" and not program.integer.any():
        return replace(kind, exercise="relaxed")
    return kind
