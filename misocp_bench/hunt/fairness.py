"""When a wrong answer is not held against a solver, and when its authors might dismiss it.

`docs/hunting.md` states these rules for users.
"""

import math

import numpy as np

from misocp_bench.certificates.clearness import INFEASIBLE_ROOM, loosened
from misocp_bench.certificates.general import directions
from misocp_bench.conic.clarabel_form import clarabel_form
from misocp_bench.conic.program import ConicProgram
from misocp_bench.hunt.editing import numbers_of, with_bounds, with_tighter_cones, without_far_sides
from misocp_bench.hunt.evidence import is_small, needs_reference, proved
from misocp_bench.hunt.specimen import LEAST_STEEPNESS
from misocp_bench.hunt.trials import Trial
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, Fault, Verdict

SMALLEST_PLAIN, LARGEST_PLAIN = 1e-4, 1e6
_SCALED_RESIDUAL = 1e-6  # of the terms of the largest row: solvers test feasibility after they scale
_LARGEST_INTEGER = 2e9  # solvers do not promise integrality beyond it
_CLEAR_VIOLATION = 1e-3  # ten times the tolerance
_CLEAR_GAPS = 5
_LEAST_GAP = 1e-4  # errors are measured in this gap even if the solver was given a smaller one
_RAY_SLACK, _RAY_GAIN = (
    1e-7,
    1e-4,
)  # a direction that misses by the first and gains the second passes for a ray
_PROOF_SECONDS = 1.0


def has_plain_numbers(program: ConicProgram) -> bool:
    """Whether every number of the program is 0, or between 1e-4 and 1e6 in size."""
    sizes = np.abs(numbers_of(program))
    sizes = sizes[sizes > 0]
    return bool(((sizes >= SMALLEST_PLAIN) & (sizes <= LARGEST_PLAIN)).all())


def is_plain(trial: Trial) -> bool:
    """Whether a failure has plain numbers, and cannot rest on a value that the solver takes for infinite."""
    specimen = trial.specimen
    points = [trial.outcome.point]
    if specimen.ray is None:
        points.append(specimen.witness)
    sizes = [np.abs(point[np.isfinite(point)]).max(initial=0) for point in points if point is not None]
    return has_plain_numbers(specimen.program) and bool(max(sizes, default=0) < LARGEST_PLAIN)


def excuse(trial: Trial) -> str:
    """The documented behaviour of solvers that may explain a wrong answer; empty if none does."""
    run, point = trial.run, trial.outcome.point
    if run.verdict != Verdict.WRONG:
        return ""
    if run.dropped_entries:
        return "dropped entries"
    if _is_within_gap_without_constant(trial):
        return "a gap that leaves out the objective's constant"
    if point is None or not np.isfinite(point).all():
        return ""
    size = np.abs(point).max()
    if run.fault == Fault.INFEASIBLE_POINT:
        is_whole = (run.lenient_integer or 0.0) <= _SCALED_RESIDUAL or size > _LARGEST_INTEGER
        largest_terms = (abs(trial.specimen.program.matrix) @ np.abs(point)).max(initial=size)
        violation = max(run.lenient_linear or 0.0, run.lenient_cone or 0.0)
        if is_whole and violation <= _SCALED_RESIDUAL * largest_terms:
            return "a tolerance on scaled rows"
    is_flat = (
        run.fault in REFUTED_BY_A_POINT and trial.specimen.ray is None and _slope(trial) < LEAST_STEEPNESS
    )
    if is_flat and size >= LARGEST_PLAIN:
        return "a dual tolerance at a huge point"
    return ""


def is_less_clear(trial: Trial, before: Trial) -> bool:
    """Whether a step of shrinking has brought a failure nearer to what a solver's tolerances explain."""
    if excuse(trial) and not excuse(before):
        return True
    if is_plain(before) and not is_plain(trial):
        return True
    if trial.run.fault == Fault.INFEASIBLE_POINT:
        return _violation(trial) < min(_CLEAR_VIOLATION, _violation(before))
    if _error_in_gaps(trial) < min(_CLEAR_GAPS, _error_in_gaps(before)):
        return True
    if trial.run.fault in REFUTED_BY_A_POINT and _slope(trial) < min(LEAST_STEEPNESS, _slope(before)):
        return True
    return _is_borderline(trial) and not _is_borderline(before)


def _violation(trial: Trial) -> float:
    run = trial.run
    return max(amount or 0.0 for amount in (run.lenient_linear, run.lenient_cone, run.lenient_integer))


def _slope(trial: Trial) -> float:
    """What the objective gains, per unit of 1-norm, along the ray or from the solver's point to the witness."""
    specimen, point = trial.specimen, trial.outcome.point
    if specimen.ray is not None or specimen.witness is None or point is None:
        return specimen.steepness
    distance = float(np.abs(specimen.witness - point).sum())
    gain = abs(specimen.program.value(specimen.witness) - specimen.program.value(point))
    return gain / distance if distance > 0 else math.inf


def _claim_and_truth(trial: Trial) -> tuple[float, float] | None:
    """The false value that the solver stated, and the value that refutes it, where a fault has those."""
    run, specimen = trial.run, trial.specimen
    if run.fault == Fault.FALSE_OBJECTIVE and run.objective is not None and run.point_objective is not None:
        return run.objective, run.point_objective
    claims = {
        Fault.FALSE_OPTIMAL: run.objective,
        Fault.FALSE_BOUND: run.bound,
        Fault.FALSE_ROOT_BOUND: run.root_bound,
    }
    claim = claims.get(Fault(run.fault))
    if claim is None or specimen.witness is None or specimen.ray is not None:
        return None
    return claim, specimen.program.value(specimen.witness)


def _error_in_gaps(trial: Trial) -> float:
    """The claim's error as a multiple of the gap, for a solver that measures with or without the constant."""
    values = _claim_and_truth(trial)
    if values is None:
        return math.inf
    claim, truth = values
    scale = max(1.0, abs(truth), abs(truth - trial.specimen.program.constant))
    return abs(truth - claim) / (max(trial.run.gap_limit, _LEAST_GAP) * scale)


def _is_within_gap_without_constant(trial: Trial) -> bool:
    values = _claim_and_truth(trial)
    constant = trial.specimen.program.constant
    if values is None or trial.run.fault != Fault.FALSE_OPTIMAL or not constant:
        return False
    claim, truth = values
    return abs(truth - claim) <= trial.run.gap_limit * max(abs(truth - constant), abs(claim - constant))


def _is_borderline(trial: Trial) -> bool:
    """Whether the claim would be true of a program that differs from this one by little."""
    run, program = trial.run, trial.specimen.program
    if not needs_reference(run):
        return False
    if run.fault in (Fault.FALSE_UNBOUNDED, Fault.FALSE_INFEASIBLE_OR_UNBOUNDED) and _nearly_has_ray(program):
        return True
    if not is_small(program):
        return False
    if run.fault == Fault.IMPOSSIBLE_OBJECTIVE or trial.specimen.status == "infeasible":
        nearby = loosened(program, INFEASIBLE_ROOM)
    elif run.fault == Fault.FALSE_INFEASIBLE and program.cone_count:
        nearby = with_tighter_cones(program, INFEASIBLE_ROOM)
    else:
        return False
    specimen = proved(nearby, _PROOF_SECONDS)
    if specimen is None or (trial.specimen.status == "infeasible" and specimen.status != "infeasible"):
        return True
    return trial.judged_against(specimen).run.fault != run.fault


def _nearly_has_ray(program: ConicProgram) -> bool:
    """Huge bounds count as none here, since a solver may take them for infinite."""
    import clarabel

    rays = loosened(directions(without_far_sides(program, LARGEST_PLAIN)), _RAY_SLACK)
    ones = np.ones(program.variable_count)
    rays = with_bounds(rays, np.arange(program.variable_count), -ones, ones)
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel_form(rays).solver(settings).solve()
    return not solution.obj_val > -_RAY_GAIN
