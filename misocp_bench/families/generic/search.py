"""Finds the proof of a generic case with the general prover."""

import time

from misocp_bench.certificates.certificate import Certificate
from misocp_bench.certificates.clearness import is_clear
from misocp_bench.certificates.prover import prove
from misocp_bench.conic.optimum import Bounds
from misocp_bench.families.generic.assembly import assemble
from misocp_bench.families.generic.case import GenericCase
from misocp_bench.families.generic.proof import PROGRAM, RELAXATION, GenericProof, bounds_of

_LEAST_BUDGET = 1.0  # seconds; with less, even a program that needs no branching might get no proof


def find_proof(case: GenericCase, budget: float, without: str = "") -> GenericProof:
    """Return a proof of the case's program and of its relaxation, searching `budget` seconds for each.

    Of an answer that is not clear, the proof keeps only the feasible point. So no solver is held to a bound
    that tolerances could beat. `without` names a part to leave unproved, where there are two.
    """
    budget = max(budget, _LEAST_BUDGET)
    program = assemble(case.shape, case.seed, case.size)
    programs = {PROGRAM: program}
    if program.integer.any():
        programs[RELAXATION] = program.relaxed()
        programs.pop(without, None)
    certificates: dict[str, Certificate] = {}
    checked: dict[str, Bounds] = {}
    ran_out_of_time = False
    for part, posed in programs.items():
        start = time.monotonic()
        result = prove(posed, budget=budget)
        if result.certificate is not None and is_clear(result, budget):
            certificates[part] = result.certificate
            checked[part] = bounds_of(result.status, result.lower, result.upper, program.sense)
            continue
        # The prover stops early, to leave time for making its certificate exact.
        ran_out_of_time |= time.monotonic() - start > budget / 4
        if result.certificate is not None and result.certificate.point is not None:
            certificates[part] = Certificate(result.certificate.point)
    return GenericProof(case, program, certificates, ran_out_of_time, checked)
