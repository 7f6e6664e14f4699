"""Makes the row of a run from its parts."""

import json
import math
from datetime import UTC, datetime

import numpy as np

from misocp_bench.adapters.answer import Answer
from misocp_bench.conic.checker import check_point, objective_doubt
from misocp_bench.conic.program import ConicProgram
from misocp_bench.harness.job import Job
from misocp_bench.harness.process.pool import Ending
from misocp_bench.harness.settings import machine
from misocp_bench.verdicts.judge import MOST_BELIEVED, judged
from misocp_bench.verdicts.run_record import Claim, Limits, Run, filled, trace_text
from misocp_bench.version import __version__


def record(job: Job, program: ConicProgram, ending: Ending, answer: Answer) -> Run:
    given, table = job.settings, job.profile.table
    check = doubt = dropped = None
    stated = {"own_residual": answer.own_residual, "own_integrality": answer.own_integrality}
    believed = {key: value for key, value in stated.items() if table.adapter or value <= MOST_BELIEVED}
    if answer.x is not None:
        point = np.asarray(answer.x, dtype=float)
        check, doubt = check_point(program, point, **believed), objective_doubt(program, point)
    if answer.drop_threshold is not None:
        dropped = int(np.count_nonzero(np.abs(program.matrix.data) <= answer.drop_threshold))
    # An outside program is timed from outside, since its word could be anything.
    seconds = ending.seconds if table.command or answer.seconds is None else answer.seconds
    objective = check.objective if check and answer.objective is None else answer.objective
    if answer.trace and math.isfinite(objective or 0.0):
        answer.trace.append((max(seconds, answer.trace[-1][0]), objective, answer.bound))
    run = Run(
        instance=job.target.name,
        solver=job.profile.name,
        seed=job.seed,
        relaxed=job.relaxed,
        status=answer.status,
        dropped_entries=dropped,
        point_doubt=doubt,
        not_believed=", ".join(f"{key} = {value:g}" for key, value in stated.items() if key not in believed),
        cones=program.cone_count,
        wall_seconds=round(ending.seconds, 4),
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
    claim = Claim(
        status=answer.status,
        native_status=answer.native_status,
        message=answer.message,
        killed=bool(ending.stopped),
        objective=objective,
        bound=answer.bound,
        root_bound=answer.bound if answer.nodes == 1 and answer.root_bound is None else answer.root_bound,
        trace=trace_text(answer.trace),
        solve_seconds=None if answer.status == "unavailable" else round(seconds, 4),
    )
    limits = Limits(given.time_limit, given.memory_limit, given.threads, given.gap, given.tolerance)
    return judged(filled(run, claim, check, job.target.reference(job.relaxed), limits, job.target.labels))
