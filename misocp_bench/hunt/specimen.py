"""A program together with what is known of its optimum."""

from dataclasses import dataclass, replace

from misocp_bench.arrays import Floats
from misocp_bench.conic.checker import check_point
from misocp_bench.conic.program import ConicProgram
from misocp_bench.library.manifest import Entry
from misocp_bench.problems.kinds import PROBLEMS
from misocp_bench.reference.points import optimal_point, point_on_ray
from misocp_bench.reference.proof import Proof
from misocp_bench.reference.verifier import Bounds

_WITNESS_VIOLATION = 1e-8  # far inside any solver's tolerance
_RAY_LENGTH = 10  # times the spot, which is more than any claim is worth


@dataclass(frozen=True)
class Specimen:
    program: ConicProgram
    bounds: Bounds
    witness: Floats | None = None  # a feasible point, as good as is known
    proofs: tuple[Proof, ...] = ()
    evidence: str = "proved"


def is_witness(program: ConicProgram, point: Floats) -> bool:
    check = check_point(program, point)
    return max(check.linear.amount, check.cone.amount, check.integer.amount) <= _WITNESS_VIOLATION


def specimen_of(entry: Entry, proof: Proof, relaxed: bool) -> Specimen:
    problem, scaled = PROBLEMS[entry.problem], entry.formulation == "scaled"
    if relaxed and problem.exercise == "integer":
        problem = replace(problem, exercise="relaxed")
    program = problem.assemble(proof.market, entry.formulation)
    if proof.ray and not problem.dual:
        point: Floats | None = point_on_ray(proof, scaled, program, _RAY_LENGTH * proof.market.tree.spot)
    else:
        point = optimal_point(proof, problem, scaled, program)
    bounds = (entry.relaxed_lower, entry.relaxed_upper) if relaxed else (entry.lower, entry.upper)
    witness = point if point is not None and is_witness(program, point) else None
    return Specimen(program, bounds, witness, (proof,), entry.evidence)
