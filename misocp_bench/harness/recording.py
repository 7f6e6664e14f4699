"""Makes the row of a run from its parts."""

import json
import math
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np

from misocp_bench.adapters.answer import Answer, Status
from misocp_bench.adapters.profile import Profile
from misocp_bench.certificates.exact_value import exact_objective, has_no_ray
from misocp_bench.conic.checker import Allowance, PointCheck, check_point
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.own_variables import as_stated
from misocp_bench.harness.job import Job
from misocp_bench.harness.process.pool import Ending
from misocp_bench.harness.settings import machine
from misocp_bench.support.arrays import Floats
from misocp_bench.verdicts.judge import MOST_BELIEVED, judged, knowledge
from misocp_bench.verdicts.run_record import Claim, Limits, Run, filled, trace_text
from misocp_bench.version import __version__

_DISPUTES_NAMED = 3
_USUAL_ROW_TOLERANCE = 1e-6  # taken for a solver that states none


def record(job: Job, program: ConicProgram, ending: Ending, answer: Answer) -> Run:
    """The judged row of a job, in which the solver got `program`, and ended with this answer."""
    table, settings = job.profile.table, job.settings
    allowance, not_believed = _allowance(job.profile, program, answer)
    point = None if answer.x is None else np.asarray(answer.x, dtype=float)
    check = None if point is None else check_point(as_stated(program, point), point, allowance)
    run = Run(
        instance=job.target.name,
        solver=job.profile.name,
        seed=job.seed,
        relaxed=job.relaxed,
        status=answer.status,
        dropped_entries=_dropped_entries(program, answer),
        not_believed=not_believed,
        objective_rounding=_objective_rounding(program, point, allowance),
        bound_rounding=answer.bound_rounding + _objective_step(program),
        as_written=bool(job.profile.users_format),
        dispute=_dispute(program),
        adapter=table.adapter or "",
        cones=program.cone_count,
        cone_form=job.profile.cone_form if program.cone_count else "",
        wall_seconds=round(ending.seconds, 4),
        cpu_seconds=round(ending.cpu_seconds, 4),
        memory_mb=round(ending.peak_bytes / 2**20, 1),
        nodes=answer.nodes,
        sense=program.sense,
        variables=program.variable_count,
        integers=job.target.integers,
        profile=job.profile.source,
        solver_version=answer.version or table.solver_version,
        parameters=json.dumps(table.command or table.parameters),
        target=job.target.source,
        machine=machine(),
        bench_version=__version__,
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        key=job.key,
    )
    claim = _claim(job, ending, answer, check)
    limits = Limits(
        settings.time_limit, settings.memory_limit, settings.threads, settings.gap, settings.tolerance
    )
    run = filled(run, claim, check, job.target.reference(job.relaxed), limits, job.target.labels)
    # A witness is a point of our own program, which lies inside the file's. So it holds against either.
    return judged(with_exact_evidence(run, program.unnamed(), point))


def _allowance(profile: Profile, program: ConicProgram, answer: Answer) -> tuple[Allowance, str]:
    """What may explain a violation, and words for the stated tolerances that are too large to be believed."""
    tolerances = {"own_residual": answer.own_residual, "own_integrality": answer.own_integrality}
    too_large = {}
    if profile.adapter:
        tolerances |= {"own_relative": answer.own_relative, "scaled_residual": answer.scaled_residual}
    else:
        too_large = {key: value for key, value in tolerances.items() if value > MOST_BELIEVED}
        tolerances |= dict.fromkeys(too_large, 0.0)
    cone_slack = profile.cone_slack(program, max(tolerances["own_residual"], _USUAL_ROW_TOLERANCE))
    allowance = Allowance(
        printed_digits=answer.printed_digits,
        cone_slack=cone_slack,
        cones_are_rows=program.origin is not None,
        **tolerances,
    )
    return allowance, ", ".join(f"{key} = {value:g}" for key, value in too_large.items())


def _dispute(program: ConicProgram) -> str:
    """The places on which readers differ. Only a program that the solver got as written has an origin."""
    disputes = program.origin.disputes if program.origin else ()
    named = "; ".join(disputes[:_DISPUTES_NAMED])
    others = len(disputes) - _DISPUTES_NAMED
    return f"{named}; and {others} more" if others > 0 else named


def _objective_rounding(program: ConicProgram, point: Floats | None, allowance: Allowance) -> float:
    if point is None or not np.isfinite(point).all():
        return 0.0
    with np.errstate(over="ignore"):
        return float(np.abs(program.objective) @ allowance.lost_in_print(point))


def _objective_step(program: ConicProgram) -> float:
    """Whole costs on integers alone move the objective in steps, and a solver may round its bound to one."""
    has_cost = program.objective != 0
    costs = np.abs(program.objective[has_cost])
    if not program.integer[has_cost].all() or (costs % 1 != 0).any() or (costs > 2**53).any():
        return 0.0
    return float(np.gcd.reduce(costs.astype(np.int64)))


def _dropped_entries(program: ConicProgram, answer: Answer) -> int | None:
    if answer.drop_threshold is None:
        return None
    return int(np.count_nonzero(np.abs(program.matrix.data) <= answer.drop_threshold))


def _claim(job: Job, ending: Ending, answer: Answer, check: PointCheck | None) -> Claim:
    # An outside program is timed from outside, since we cannot trust the time that it states.
    seconds = ending.seconds if job.profile.table.command or answer.seconds is None else answer.seconds
    objective = check.objective if check and answer.objective is None else answer.objective
    events = list(answer.trace)
    if events and (objective is None or math.isfinite(objective)):
        last_seconds = events[-1][0]
        events.append((max(seconds, last_seconds), objective, answer.bound))
    ended_at_the_root = answer.nodes == 1 and answer.root_bound is None
    return Claim(
        status=answer.status,
        native_status=answer.native_status,
        message=answer.message,
        killed=bool(ending.stopped),
        objective=objective,
        bound=answer.bound,
        root_bound=answer.bound if ended_at_the_root else answer.root_bound,
        trace=trace_text(events),
        solve_seconds=None if answer.status == Status.UNAVAILABLE else round(seconds, 4),
    )


def lacks_exact_evidence(run: Run) -> bool:
    """Whether `with_exact_evidence` has work to do. Where a proof settles the instance, it seldom has."""
    return _point_could_accuse(run) or _needs_a_ray_ruled_out(run)


def with_exact_evidence(run: Run, program: ConicProgram, point: Floats | None) -> Run:
    """The run with `exact_objective` and `may_have_ray`, where a verdict could rest on them."""
    if point is not None and _point_could_accuse(run):
        run = replace(run, exact_objective=exact_objective(program, point))
    if _needs_a_ray_ruled_out(run):
        run = replace(run, may_have_ray=not has_no_ray(program))
    return run


def _point_could_accuse(run: Run) -> bool:
    check = run.point_check()
    if run.exact_objective is not None or check is None or not math.isfinite(check.objective):
        return False
    if check.failures(lenient=True):
        return False
    if run.evidence not in (Evidence.PROVED, Evidence.NUMERICAL):
        return True
    known = knowledge(run)
    value = known.sign * check.objective
    is_better_than_the_proofs_point = value > known.attained + known.agreement(known.attained)
    return is_better_than_the_proofs_point and not known.is_beaten_by(value)


def _needs_a_ray_ruled_out(run: Run) -> bool:
    return run.status == Status.UNBOUNDED and knowledge(run).infeasible
