"""Exact evidence on a specimen, and the doubts under which a wrong answer is not held against a solver."""

import math
from dataclasses import replace

import numpy as np

from misocp_bench.certificates.certificate import Certificate, Leaf, NotCertified, check_in_memory
from misocp_bench.certificates.general import bounding_leaf, feasible_point, improving_ray
from misocp_bench.conic.optimum import Evidence
from misocp_bench.hunt.specimen import LEAST_STEEPNESS, Specimen
from misocp_bench.hunt.trials import Trial
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, Fault, Verdict

REFUTED_BY_A_BOUND = (Fault.FALSE_UNBOUNDED, Fault.FALSE_INFEASIBLE_OR_UNBOUNDED)
_HUGE = 1e6  # a coordinate that a dual tolerance of 1e-6 turns into a whole unit of the objective
_SCALED_RESIDUAL = 1e-6  # of the terms of the largest row: solvers test feasibility after they scale
_LARGEST_INTEGER = 2e9  # solvers do not promise integrality beyond it
_CLEAR_VIOLATION = 1e-3  # ten times the tolerance
_MOST_MULTIPLIER = 1e4  # times a feasibility tolerance of 1e-6, it still rules out a ray that gains 1e-2
_CLEAR_GAPS = 5


def certificate_for(specimen: Specimen, fault: str) -> Certificate:
    """The specimen's, with a bound added where the fault needs one. Raises NotCertified."""
    certificate = specimen.certify()
    if fault in REFUTED_BY_A_BOUND and not certificate.tree:
        return replace(certificate, tree=(bounding_leaf(specimen.program),))
    return certificate


def certified(specimen: Specimen, fault: str) -> Specimen | None:
    """A cut specimen with the bounds that the checker confirms, if they can be had."""
    program, witness, ray = specimen.program, specimen.witness, specimen.ray
    assert witness is not None
    try:
        tree: tuple[Leaf, ...] = (bounding_leaf(program),) if fault in REFUTED_BY_A_BOUND else ()
        if any(abs(y) > _MOST_MULTIPLIER for leaf in tree for y in leaf.of_file(program)):
            return None
        point = feasible_point(program, witness)
        certificate = Certificate(point, None if ray is None else improving_ray(program, ray), tree)
        shown = check_in_memory(certificate, program)
    except NotCertified:
        return None
    specimen = replace(specimen, witness=point.astype(float), certify=lambda: certificate)
    if ray is not None:
        return specimen
    evidence = Evidence.PROVED if tree else Evidence.WITNESS
    return replace(specimen, bounds=(shown.lower, shown.upper), evidence=evidence)


def doubt(trial: Trial) -> str:
    """The documented behaviour that may explain a wrong answer; empty if none does."""
    run, point = trial.run, trial.outcome.point
    if run.verdict != Verdict.WRONG:
        return ""
    if run.dropped_entries:
        return "dropped entries"
    if point is None or not np.isfinite(point).all():
        return ""
    program, size = trial.specimen.program, np.abs(point).max()
    whole = (run.lenient_integer or 0.0) <= _SCALED_RESIDUAL or size > _LARGEST_INTEGER
    if run.fault == Fault.INFEASIBLE_POINT and whole:
        terms = (abs(program.matrix) @ np.abs(point)).max(initial=size)
        if max(run.lenient_linear or 0.0, run.lenient_cone or 0.0) <= _SCALED_RESIDUAL * terms:
            return "a tolerance on scaled rows"
    flat = run.fault in REFUTED_BY_A_POINT and trial.specimen.ray is None and trial.slope < LEAST_STEEPNESS
    return "a dual tolerance at a huge point" if flat and size >= _HUGE else ""


def slid_into_tolerance(trial: Trial, failing: Trial) -> bool:
    """Shrinking must not turn a fault into one that dropped entries, a dual tolerance or the gap explain."""
    if doubt(trial) and not doubt(failing):
        return True
    if trial.run.fault == Fault.INFEASIBLE_POINT:
        return _violation(trial) < min(_CLEAR_VIOLATION, _violation(failing))
    if trial.run.fault not in REFUTED_BY_A_POINT:
        return False
    return trial.slope < min(LEAST_STEEPNESS, failing.slope) or _gaps(trial) < min(
        _CLEAR_GAPS, _gaps(failing)
    )


def _violation(trial: Trial) -> float:
    run = trial.run
    return max(amount or 0.0 for amount in (run.lenient_linear, run.lenient_cone, run.lenient_integer))


def _gaps(trial: Trial) -> float:
    """How many gaps the witness beats the claim by, for a solver that measures with or without the constant."""
    run, program, witness = trial.run, trial.specimen.program, trial.specimen.witness
    claimed = run.bound if run.fault == Fault.FALSE_BOUND else run.objective
    if witness is None or claimed is None or run.fault not in (Fault.FALSE_OPTIMAL, Fault.FALSE_BOUND):
        return math.inf
    value = program.value(witness)
    return abs(value - claimed) / (
        max(run.gap_limit, 1e-6) * max(1.0, abs(value), abs(value - program.constant))
    )
