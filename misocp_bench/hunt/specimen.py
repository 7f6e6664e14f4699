"""A program together with what is known of its optimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from misocp_bench.certificates.certificate import Certificate
from misocp_bench.conic.checker import check_point
from misocp_bench.conic.optimum import UNKNOWN, Bounds, Evidence, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import Proof
from misocp_bench.hunt.editing import anonymous
from misocp_bench.library.manifest import Entry
from misocp_bench.support.arrays import Floats, Mask

LEAST_STEEPNESS = 1e-5  # ten times the dual tolerance of solvers, which may miss a fainter ray
_FARTHEST_CLAIM = 1e15  # a solver that is asked to confirm a point beyond it may take that for infinite
_WITNESS_VIOLATION = 1e-8  # far inside any solver's tolerance
_DOUBLINGS = 12


@dataclass(frozen=True)
class Specimen:
    """What a solver is tried on. `bounds` enclose the optimum, and `evidence` says what they rest on."""

    program: ConicProgram
    bounds: Bounds = UNKNOWN
    evidence: Evidence = Evidence.NONE
    witness: Floats | None = None  # a feasible point, as good as is known
    ray: Floats | None = None  # added to the witness any number of times, it stays feasible and gains
    certificate: Certificate | None = None  # one that the checker has accepted for this program
    proofs: tuple[Proof, ...] = ()  # of the families' instances that the program was made from
    needless_bounds: Mask | None = None  # the variables whose bounds can go with no change in the optimum

    @property
    def sign(self) -> int:
        """1 for a maximum and −1 for a minimum, so that sign × objective is better when larger."""
        return 1 if self.program.sense == "max" else -1

    @property
    def status(self) -> str:
        """`optimal`, `infeasible` or `unbounded`; empty if the bounds do not settle that."""
        lower, upper = self.bounds
        if not have_met(lower, upper):
            return ""
        if math.isfinite(lower):
            return "optimal"
        return "unbounded" if self.sign * lower > 0 else "infeasible"

    @property
    def steepness(self) -> float:
        """gain / ‖ray‖₁. No dual point of an unbounded program has a smaller largest residual."""
        if self.ray is None:
            return math.inf
        return float(abs(self.program.objective @ self.ray) / abs(self.ray).sum())

    def restated(self, program: ConicProgram, move: Callable[[Floats], Floats] = np.copy) -> "Specimen":
        """The specimen for another program with the same optimum. `move` is the affine map of its points."""
        origin = move(np.zeros(self.program.variable_count))
        return replace(
            self,
            program=program,
            witness=None if self.witness is None else move(self.witness),
            ray=None if self.ray is None else move(self.ray) - origin,
            certificate=None,
            needless_bounds=None,
        )

    def beating(self, claim: float) -> "Specimen":
        """The specimen with its witness moved along the ray, until it is clearly better than a claimed value."""
        if self.ray is None or self.witness is None or not abs(claim) < _FARTHEST_CLAIM:
            return self
        program = self.program
        shortfall = self.sign * (claim - program.value(self.witness)) + max(1.0, abs(claim))
        if shortfall <= 0:
            return self
        steps = shortfall / abs(float(program.objective @ self.ray))
        # The ray is whole in the integers. A part of it is shorter, but works only if it survives rounding.
        whole_steps = float(math.ceil(steps))
        multiples = [steps * 2.0**doubling for doubling in range(_DOUBLINGS)]
        for multiple in [*(multiple for multiple in multiples if multiple < 1), whole_steps]:
            point = self.witness + multiple * self.ray
            point = np.where(program.integer, np.round(point), point)
            is_better = self.sign * (program.value(point) - claim) >= max(1.0, abs(claim)) / 2
            if is_better and is_witness(program, point):
                return replace(self, witness=point)
        return self


def is_witness(program: ConicProgram, point: Floats) -> bool:
    """Whether a point is so nearly feasible that every solver must accept it."""
    check = check_point(program, point)
    return max(check.linear.amount, check.cone.amount, check.integer.amount) <= _WITNESS_VIOLATION


def specimen_of(entry: Entry, proof: Proof, relaxed: bool) -> Specimen:
    """A family's proved instance, or its relaxation."""
    program = entry.program(proof)
    bounds = entry.lower, entry.upper
    if relaxed:
        program = program.relaxed()
        bounds = entry.relaxed_lower, entry.relaxed_upper
    points = proof.points(entry.problem, entry.formulation, program)
    has_witness = points.best is not None and is_witness(program, points.best)
    return Specimen(
        anonymous(program),
        bounds,
        entry.evidence,
        witness=points.best if has_witness else None,
        ray=points.ray,
        proofs=(proof,),
        needless_bounds=points.needless_bounds,
    )
