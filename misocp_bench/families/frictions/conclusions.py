"""What follows from a proof of PF: bounds, programs and points."""

from dataclasses import asdict, dataclass
from functools import cached_property

from misocp_bench.certificates.certificate import Certificate
from misocp_bench.conic.optimum import Bounds, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION, Case, Conclusion, InvalidProof, Points, Proof
from misocp_bench.families.frictions.assembly import assemble
from misocp_bench.families.frictions.case import FrictionsCase
from misocp_bench.families.frictions.lemmas import upper_bound_certificate
from misocp_bench.families.frictions.proof import PlanProof, proof_bytes
from misocp_bench.families.frictions.verifier import (
    best_relaxed_outcome,
    checked_outcome,
    verify_optimum,
    verify_relaxation,
)
from misocp_bench.families.market.stored import manifest_columns

_WIDE = 1e-5  # relative; a tenth of the gap at which solvers stop
# These blocks have bounds only to help solvers. The induction uses none, so the optimum is the same without.
_BOUNDED_FOR_SOLVERS = ("worth", "level", "risk", "volume")


@dataclass(frozen=True)
class CheckedProof(Proof):
    """A proof of PF, which is verified when a conclusion is drawn from it."""

    contents: PlanProof

    @cached_property
    def optimum(self) -> Bounds:
        """The bounds that the verifier derives. Raises InvalidProof if the proof does not hold."""
        return verify_optimum(self.contents)

    def to_bytes(self) -> bytes:
        return proof_bytes(self.contents)

    def is_of(self, case: Case, problem: str) -> bool:
        model = self.contents.model
        return (
            isinstance(case, FrictionsCase)
            and (model.market.sharpe, model.frictions) == (case.sharpe, case.frictions)
            and case.describes(model.market)
        )

    def conclusion(self, problem: str, formulation: str) -> Conclusion:
        model = self.contents.model
        if cause := model.frictions.lacks(formulation):
            raise InvalidProof(cause)
        optimum = self.optimum
        relaxation = verify_relaxation(self.contents, formulation)
        return Conclusion(
            optimum=optimum,
            relaxation=relaxation,
            note=self._note(relaxation, formulation),
            columns=manifest_columns(model.market),
        )

    def _note(self, relaxation: Bounds, formulation: str) -> str:
        lower, upper = relaxation
        if not have_met(*self.optimum):
            return "the case's numbers differ so much in size that rounding keeps the bounds apart"
        if formulation not in self.contents.relaxations:
            return "the relaxation was not solved, so its bounds are wide and the root gap is not known"
        if upper - lower > _WIDE * max(1.0, lower):
            return f"the bounds on the {formulation} relaxation are wide: {lower:.7g} to {upper:.7g}"
        return ""

    def program(self, problem: str, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        return assemble(self.contents.model, formulation)

    def header(self) -> list[str]:
        market = self.contents.model.market
        frictions = asdict(self.contents.model.frictions)
        claim = market.claim
        return [
            "Model: hedging with frictions, from misocp-bench",
            f"American {claim.type}, strike {claim.strike:g}, day {claim.maturity}, Sharpe limit {market.sharpe:.10g}",
            ", ".join(f"{key} {value:g}" for key, value in frictions.items() if value is not None),
            f"Days {list(market.tree.days)}, branching {list(market.tree.branching)}",
        ]

    def points(self, problem: str, formulation: str, program: ConicProgram) -> Points:
        proof = self.contents
        if not program.integer.any():
            return Points(best_relaxed_outcome(proof, formulation).point(program))
        found = checked_outcome(proof.model, proof.plan, whole=True, perspective=formulation == "perspective")
        unused = {name: name in _BOUNDED_FOR_SOLVERS for name in program.variable_blocks}
        return Points(found.point(program), needless_bounds=program.point(unused).astype(bool))

    def costly_bound(self, problem: str, formulation: str, program: ConicProgram) -> Certificate | None:
        if not program.integer.any():  # the induction says nothing of the relaxation
            return None
        return upper_bound_certificate(self.contents.model, formulation, program)
