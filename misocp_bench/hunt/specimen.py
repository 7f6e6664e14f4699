"""A program together with what is known of its optimum."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, partial

from misocp_bench.certificates.certificate import Certificate, NotCertified
from misocp_bench.conic.checker import check_point
from misocp_bench.conic.optimum import Bounds, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import Proof
from misocp_bench.hunt.certificate_transforms import Move
from misocp_bench.library.manifest import Entry
from misocp_bench.support.arrays import Floats, Mask

LEAST_STEEPNESS = 1e-5  # ten times the dual tolerance of solvers, which may miss a fainter ray
_FARTHEST_WITNESS = 1e15  # beyond it, a solver that is asked to confirm the point may take it for infinite
_WITNESS_VIOLATION = 1e-8  # far inside any solver's tolerance


def _no_certificate() -> Certificate:
    raise NotCertified("nothing is known of its optimum")


@dataclass(frozen=True)
class Specimen:
    program: ConicProgram
    bounds: Bounds
    witness: Floats | None = None  # a feasible point, as good as is known
    proofs: tuple[Proof, ...] = ()
    evidence: Evidence = Evidence.PROVED
    ray: Floats | None = None  # added to the witness any number of times, it stays feasible and gains
    certify: Callable[[], Certificate] = _no_certificate  # slow, so only a failure calls it
    needless_bounds: Mask | None = None

    @property
    def steepness(self) -> float:
        """gain / ‖ray‖₁. No dual point of an unbounded program has a smaller largest residual."""
        if self.ray is None:
            return math.inf
        return float(abs(self.program.objective @ self.ray) / abs(self.ray).sum())

    def moved(self, move: Move, program: ConicProgram) -> "Specimen":
        witness, ray = (None if x is None else move.point(x) for x in (self.witness, self.ray))
        return replace(
            self,
            program=replace(program, variable_blocks={}, row_blocks={}),
            witness=witness,
            ray=ray,
            certify=lambda: move.carry(self.certify()),
            needless_bounds=None,
        )

    def beating(self, value: float | None) -> "Specimen":
        """With the witness far enough along the ray to be clearly better than a claimed value."""
        if self.ray is None or self.witness is None or value is None or not abs(value) < _FARTHEST_WITNESS:
            return self
        gain = abs(self.program.objective @ self.ray)
        point = self.witness + math.ceil(2 * abs(value) / gain) * self.ray
        return replace(self, witness=point) if is_witness(self.program, point) else self


def is_witness(program: ConicProgram, point: Floats) -> bool:
    check = check_point(program, point)
    return max(check.linear.amount, check.cone.amount, check.integer.amount) <= _WITNESS_VIOLATION


def specimen_of(entry: Entry, proof: Proof, relaxed: bool) -> Specimen:
    program = entry.program(proof)
    program = program.relaxed() if relaxed else program
    points = proof.points(entry.problem, entry.formulation, program)
    bounds = (entry.relaxed_lower, entry.relaxed_upper) if relaxed else (entry.lower, entry.upper)
    witness = points.best if points.best is not None and is_witness(program, points.best) else None
    certify = cache(partial(proof.certificate, entry.problem, entry.formulation, program))
    return Specimen(
        program, bounds, witness, (proof,), entry.evidence, points.ray, certify, points.needless_bounds
    )
