"""One run from start to verdict: stage the file, solve it under a warden, check the answer."""

import json
import math
import sys
import tempfile
from dataclasses import asdict, dataclass, field, replace
from datetime import UTC, datetime
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from misocp_bench.adapters.answer import Answer
from misocp_bench.adapters.profile import Profile
from misocp_bench.arrays import Floats
from misocp_bench.conic.cbf_reader import max_file_bytes, read_cbf
from misocp_bench.conic.checker import check_point
from misocp_bench.conic.operations import WRITERS
from misocp_bench.conic.program import ConicProgram
from misocp_bench.errors import InputError
from misocp_bench.files import file_hash, fingerprint, read_bytes
from misocp_bench.harness.claims import NOT_STATED, answer_after
from misocp_bench.harness.isolation import Ending, Wardens, pinned_environment
from misocp_bench.harness.judge import judged
from misocp_bench.harness.run_record import Run, Slot, check_columns, trace_text
from misocp_bench.harness.settings import Settings, machine
from misocp_bench.harness.targets import Target
from misocp_bench.version import __version__


@dataclass(frozen=True)
class Job:
    target: Target
    profile: Profile
    settings: Settings
    seed: int = 0
    neighbours: int = 1  # how many runs share the machine

    @property
    def relaxed(self) -> bool:
        return self.settings.relaxes(self.profile)

    @property
    def slot(self) -> Slot:
        return self.target.name, self.profile.name, self.seed, self.relaxed

    @property
    def key(self) -> str:
        """Changes with anything that can change the solver's answer."""
        s = self.settings
        limits = [float(s.time_limit), float(s.memory_limit or 0), s.threads, float(s.gap)]
        return fingerprint([self.slot, self.target.sha256, self.profile.digest, limits])

    def instance_columns(self) -> dict[str, Any]:
        target = self.target
        lower, upper = target.relaxed_bounds if self.relaxed else target.bounds
        return {"reference_lower": lower, "reference_upper": upper, "target": target.source, **target.labels}


@dataclass(frozen=True)
class Outcome:
    run: Run
    log: bytes = b""
    point: Floats | None = field(default=None, repr=False)


@lru_cache(maxsize=2)
def _program(path: Path, sha256: str) -> ConicProgram:
    if not path.is_file() or file_hash(path) != sha256:
        raise InputError(f"{path}: the file changed while the campaign ran")
    return read_cbf(path)


def execute(job: Job, wardens: Wardens | None = None, program: ConicProgram | None = None) -> Outcome:
    """Runs a job. A `program` in memory takes the place of the target's files."""
    files = job.target.files if program is None else {}
    program = program or _program(files["cbf"], job.target.sha256)
    if job.relaxed and program.integer.any():
        program, files = program.relaxed(), {}
    with tempfile.TemporaryDirectory(prefix="misocp-bench-", ignore_cleanup_errors=True) as name:
        scratch = Path(name)
        instance = scratch / f"instance.{job.profile.format}"
        _stage(files.get(job.profile.format), program, instance)
        answer_file, log = scratch / f"answer{job.profile.table.answer_suffix}", scratch / "log"
        order = {
            "command": _command(job, program, instance, answer_file),
            "folder": str(job.profile.folder),
            "environment": pinned_environment(job.settings.threads, scratch) | job.profile.table.environment,
            "deadline": job.settings.deadline(instance.stat().st_size),
            "memory_bytes": job.settings.memory_bytes(job.neighbours),
            "file_bytes": 2**30 + 10 * instance.stat().st_size,
            "scratch": name,
            "log": str(log),
        }
        ending = (wardens or Wardens()).run(order)
        answer = answer_after(ending, answer_file, program)
        answer.message = answer.message.replace(f"{name}/", "").replace(f"{Path.home()}/", "~/")
        point = None if answer.x is None else np.asarray(answer.x)
        return Outcome(
            _record(job, program, ending, answer), log.read_bytes() if log.exists() else b"", point
        )


def _stage(source: Path | None, program: ConicProgram, instance: Path) -> None:
    """The solver gets a plain copy, away from the stored optimum and from the user's own file."""
    content = read_bytes(source, 4 * max_file_bytes()) if source else b""
    if content and b"\nCHANGE" not in content:
        instance.write_bytes(content)
    else:
        WRITERS[instance.suffix[1:]](program, instance)


def _command(job: Job, program: ConicProgram, instance: Path, answer: Path) -> list[str]:
    settings, table = job.settings, job.profile.table
    request = settings.request(job.profile, str(instance), program.variable_count, job.seed)
    if table.command:
        return job.profile.command(settings.placeholders(request, str(answer), job.neighbours))
    (request_file := instance.with_name("request.json")).write_text(json.dumps(asdict(request)))
    solver = ["adapter", table.adapter] if table.adapter else ["function", str(table.function)]
    return [
        sys.executable,
        "-P",
        "-m",
        "misocp_bench.adapters.child",
        *solver,
        str(request_file),
        str(answer),
    ]


def _record(job: Job, program: ConicProgram, ending: Ending, answer: Answer) -> Run:
    settings, table = job.settings, job.profile.table
    columns = job.instance_columns()
    if answer.x is not None:
        # Only our own adapters are believed about a solver's tolerances.
        own = {"own_residual": answer.own_residual, "own_integrality": answer.own_integrality}
        columns |= check_columns(check_point(program, np.asarray(answer.x), **(own if table.adapter else {})))
    if answer.drop_threshold is not None:
        columns["dropped_entries"] = int(
            np.count_nonzero(np.abs(program.matrix.data) <= answer.drop_threshold)
        )
    # An outside program is timed from outside, since its own word could be anything.
    seconds = ending.seconds if table.command or answer.seconds is None else answer.seconds
    objective = columns.get("point_objective") if answer.objective is None else answer.objective
    if answer.trace and math.isfinite(objective or 0.0):
        answer.trace.append((max(seconds, answer.trace[-1][0]), objective, answer.bound))
    run = Run(
        instance=job.target.name,
        solver=job.profile.name,
        seed=job.seed,
        relaxed=job.relaxed,
        status=answer.status,
        native_status=answer.native_status,
        message=answer.message,
        killed=bool(ending.stopped),
        objective=objective,
        bound=answer.bound,
        solve_seconds=None if answer.status == "unavailable" else round(seconds, 4),
        wall_seconds=round(ending.seconds, 4),
        memory_mb=round(ending.peak_bytes / 2**20, 1),
        nodes=answer.nodes,
        root_bound=answer.bound if answer.nodes == 1 and answer.root_bound is None else answer.root_bound,
        trace=trace_text(answer.trace),
        sense=program.sense,
        variables=program.variable_count,
        integers=job.target.integers,
        profile=job.profile.source,
        solver_version=answer.version or table.solver_version,
        parameters=json.dumps(table.command or table.parameters),
        time_limit=settings.time_limit,
        memory_limit=settings.memory_limit,
        threads=settings.threads,
        gap_limit=settings.gap,
        tolerance=settings.tolerance,
        machine=machine(),
        bench_version=__version__,
        finished=datetime.now(UTC).isoformat(timespec="seconds"),
        key=job.key,
        **columns,
    )
    if answer.native_status == NOT_STATED:
        # A bare solution file claims nothing. It counts as optimal only if its point is.
        as_optimal = judged(replace(run, status="optimal"))
        if as_optimal.verdict == "solved":
            return as_optimal
        run = replace(run, message=run.message or "gave a point but no status")
    return judged(run)
