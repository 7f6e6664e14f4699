"""The proof of a generic case: exact certificates of its program and of the relaxation."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from pydantic import TypeAdapter

from misocp_bench.certificates.certificate import (
    Certificate,
    NotCertified,
    Rationals,
    certificate_of_text,
    certificate_text,
    check_in_memory,
)
from misocp_bench.conic.optimum import UNKNOWN, Bounds, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION, Case, Conclusion, InvalidProof, Points, Proof
from misocp_bench.families.generic.assembly import assemble
from misocp_bench.families.generic.case import GenericCase
from misocp_bench.families.generic.shapes import SHAPES
from misocp_bench.families.proof_file import archive_bytes, opened_proof
from misocp_bench.support.arrays import Floats

PROOF_VERSION = 1
PROGRAM = "program"
RELAXATION = "relaxation"  # a program without integers is its own, and has no second certificate
_CASE_READER = TypeAdapter(GenericCase)
_LONGEST_STEP = 10**6  # the most that a ray is stretched to make its integer entries whole


def bounds_of(status: str, lower: float, upper: float, sense: str) -> Bounds:
    """Return the bounds that the checker's words stand for. Both are infinite, with one sign, if there is no optimum."""
    if status not in ("unbounded", "infeasible"):
        return lower, upper
    is_plus = (status == "unbounded") == (sense == "max")
    return (math.inf, math.inf) if is_plus else (-math.inf, -math.inf)


@dataclass(frozen=True)
class GenericProof(Proof):
    """The case's shape, seed and size give the program, and the certificates give what is known of it."""

    case: GenericCase
    assembled: ConicProgram  # the case's program
    certificates: Mapping[str, Certificate]  # by PROGRAM and RELAXATION; either may be missing
    ran_out_of_time: bool = False
    checked: dict[str, Bounds] = field(default_factory=dict)  # what the checker has said of each so far

    def _program_of(self, part: str) -> ConicProgram:
        return self.assembled.relaxed() if part == RELAXATION else self.assembled

    def _part_for(self, program: ConicProgram) -> str:
        has_lost_integers = self.assembled.integer.any() and not program.integer.any()
        return RELAXATION if has_lost_integers else PROGRAM

    def _bounds(self, part: str) -> Bounds:
        if part not in self.certificates:
            return UNKNOWN
        if part not in self.checked:
            try:
                shown = check_in_memory(self.certificates[part], self._program_of(part))
            except NotCertified as error:
                raise InvalidProof(f"the certificate of its {part} fails: {error}") from None
            self.checked[part] = bounds_of(shown.status, shown.lower, shown.upper, self.assembled.sense)
        return self.checked[part]

    def to_bytes(self) -> bytes:
        texts = {
            part: certificate_text(certificate, self._program_of(part))
            for part, certificate in self.certificates.items()
        }
        contents = {
            "format_version": PROOF_VERSION,
            "case": self.case.parameters(),
            "certificates": texts,
            "ran_out_of_time": self.ran_out_of_time,
        }
        return archive_bytes(contents, {})

    def is_of(self, case: Case, problem: str) -> bool:
        return replace(case, name=self.case.name) == self.case

    def conclusion(self, problem: str, formulation: str) -> Conclusion:
        optimum = self._bounds(PROGRAM)
        relaxation = self._bounds(self._part_for(self.assembled.relaxed()))
        note = ""
        if not have_met(*optimum):
            note = "its answer is not clear of tolerances, or could not be proved; try another seed"
            if self.ran_out_of_time:
                note = "the bounds have not met; a larger --proof-budget may close them"
        return Conclusion(
            optimum=optimum, relaxation=relaxation, note=note, needs_budget=self.ran_out_of_time
        )

    def program(self, problem: str, formulation: str, version: int = LAYOUT_VERSION) -> ConicProgram:
        return self.assembled

    def header(self) -> list[str]:
        case = self.case
        return [SHAPES[case.shape].sentence, f"Shape {case.shape}, seed {case.seed}, size {case.size}"]

    def points(self, problem: str, formulation: str, program: ConicProgram) -> Points:
        certificate = self.certificates.get(self._part_for(program))
        if certificate is None or certificate.point is None:
            return Points()
        ray = None if certificate.ray is None else _whole_step(certificate.ray, program)
        return Points(certificate.point.astype(float), ray)

    def certificate(self, problem: str, formulation: str, program: ConicProgram) -> Certificate:
        part = self._part_for(program)
        if part not in self.certificates:
            raise NotCertified("its proof holds no certificate")
        return self.certificates[part]


def _whole_step(ray: Rationals, program: ConicProgram) -> Floats:
    """The ray, stretched so that adding it keeps integers whole, unless that would make it huge."""
    stretch = math.lcm(*(Fraction(entry).denominator for entry in ray[program.integer]))
    return (ray * stretch if stretch <= _LONGEST_STEP else ray).astype(float)


def read_proof(path: Path) -> GenericProof:
    """Return the proof in a file, without checking it. Raises InputError if the file is damaged."""
    with opened_proof(path, PROOF_VERSION) as (contents, _):
        case = _CASE_READER.validate_python(contents["case"])
        program = assemble(case.shape, case.seed, case.size)
        texts = contents["certificates"]
        certificates = {
            part: certificate_of_text(str(texts[part]), program)
            for part in (PROGRAM, RELAXATION)
            if part in texts
        }
        return GenericProof(case, program, certificates, bool(contents["ran_out_of_time"]))
