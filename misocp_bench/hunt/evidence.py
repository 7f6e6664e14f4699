"""Exact evidence about a program: from the prover, or from a feasible point that is already known."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from misocp_bench.adapters.answer import Status
from misocp_bench.certificates.certificate import (
    Certificate,
    Certified,
    NotCertified,
    Rationals,
    check_in_memory,
)
from misocp_bench.certificates.general import feasible_point, improving_ray
from misocp_bench.certificates.prover import ProverResult, prove
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.hunt.editing import without_far_sides
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.hunt.trials import Trial
from misocp_bench.support.arrays import Floats
from misocp_bench.verdicts.run_record import SELF_EVIDENT, Run, Verdict

MOST_VARIABLES_TO_PROVE = 50  # beyond it, a proof of each step would cost far more than the solver's run
_FAR_SIDE = 1e7  # Clarabel, and so the prover, does better without such a side
_LONGEST_RAY = 2**50


def is_small(program: ConicProgram) -> bool:
    """Whether the prover is quick enough on the program to be called at each step of shrinking."""
    return program.variable_count <= MOST_VARIABLES_TO_PROVE


def needs_reference(run: Run) -> bool:
    """Whether the failure shows only beside the true optimum. An error or an infeasible point needs none."""
    return run.verdict == Verdict.WRONG and run.fault not in SELF_EVIDENT


def proved(program: ConicProgram, seconds: float, start: Floats | None = None) -> Specimen | None:
    """The program with all that the prover certifies in about this time, or None if that is nothing."""
    if (np.abs(program.with_bounds_as_rows().offset) >= _FAR_SIDE).any():
        result = prove(without_far_sides(program, _FAR_SIDE), budget=seconds / 2, start=start)
        if result.settled and result.certificate:
            specimen = _checked(program, result.certificate)
            if specimen:
                return specimen
    result = prove(program, budget=seconds, start=start)
    return _specimen(program, result.certificate, result) if result.certificate else None


def with_exact_witness(specimen: Specimen) -> Specimen | None:
    """The program with a certificate of a point near the witness, and of its ray. None if that fails."""
    if specimen.witness is None:
        return None
    program = specimen.program
    try:
        point = feasible_point(program, specimen.witness)
        ray = None if specimen.ray is None else improving_ray(program, specimen.ray)
    except NotCertified:
        return None
    return _checked(program, Certificate(point, ray))


def certified_trials(trial: Trial, seconds: float) -> Iterator[Trial]:
    """The trial, judged anew against each certificate that can be had for its program."""
    for certified in _certified_specimens(trial, seconds):
        if certified:
            yield trial.judged_against(replace(certified, proofs=trial.specimen.proofs))


def _certified_specimens(trial: Trial, seconds: float) -> Iterator[Specimen | None]:
    """The prover says the most, so it comes first where it is quick.

    A large program's tree is slow to find, and to check at each store. So a point alone comes first there.
    """
    specimen = trial.specimen
    program = specimen.program
    if is_small(program):
        yield proved(program, seconds, specimen.witness)
        yield with_exact_witness(specimen)
        return
    yield with_exact_witness(specimen)
    if trial.run.status == Status.INFEASIBLE:
        any_point = prove(replace(program, objective=np.zeros(program.variable_count)), budget=seconds / 2)
        yield _point_alone(program, any_point.certificate)
    whole = proved(program, seconds, specimen.witness)
    if whole:
        yield _point_alone(program, whole.certificate)
        yield whole


def _point_alone(program: ConicProgram, certificate: Certificate | None) -> Specimen | None:
    if certificate is None or certificate.point is None:
        return None
    return _checked(program, Certificate(certificate.point, certificate.ray))


def with_certificate(trial: Trial, seconds: float) -> Trial:
    """The failing trial with a certificate that bears its failure out. Unchanged if none is found."""
    if trial.specimen.certificate:
        return trial
    for certified in certified_trials(trial, seconds):
        if certified.failure != trial.failure:
            continue
        if trial.specimen.evidence == Evidence.PROVED and not certified.specimen.status:
            # The family's proof says more than this certificate, so the reason keeps quoting the proof.
            return replace(
                trial, specimen=replace(trial.specimen, certificate=certified.specimen.certificate)
            )
        return certified
    return trial


def _checked(program: ConicProgram, certificate: Certificate) -> Specimen | None:
    try:
        return _specimen(program, certificate, check_in_memory(certificate, program))
    except NotCertified:
        return None


def _specimen(program: ConicProgram, certificate: Certificate, shown: Certified | ProverResult) -> Specimen:
    best = math.inf if program.sense == "max" else -math.inf
    without_optimum = {"unbounded": (best, best), "infeasible": (-best, -best)}
    is_only_a_point = certificate.ray is None and not certificate.tree
    return Specimen(
        program,
        without_optimum.get(shown.status, (shown.lower, shown.upper)),
        Evidence.WITNESS if is_only_a_point else Evidence.PROVED,
        witness=None if certificate.point is None else certificate.point.astype(float),
        ray=None if certificate.ray is None else _whole_ray(certificate.ray, program),
        certificate=certificate,
    )


def _whole_ray(ray: Rationals, program: ConicProgram) -> Floats:
    """The least multiple of a ray that is whole in the integers, unless floats cannot hold that."""
    multiple = math.lcm(*(int(value.denominator) for value in ray[program.integer]))
    if multiple > _LONGEST_RAY:
        multiple = 1
    return np.array([float(value * multiple) for value in ray])
