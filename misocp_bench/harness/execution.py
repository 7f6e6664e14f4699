"""Stages an instance, solves it under a warden, and hands the answer on to be recorded."""

import json
import os
import sys
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.adapters.profile import adapter_names
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import read_instance
from misocp_bench.harness.answer_reading import answer_after
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Ending, Launch, Wardens, pinned_environment
from misocp_bench.harness.recording import record
from misocp_bench.harness.staging import stage_solver_files
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import file_hash
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.verdicts.run_record import Verdict

_CHILD = "misocp_bench.adapters.child"
_RUN_FOLDER = "run"
_FULL = (b"No space left on device", b"Disk quota exceeded")
_ROOM_BYTES = 2**16


@lru_cache(maxsize=2)
def _program(path: Path, sha256: str) -> ConicProgram:
    if not path.is_file() or file_hash(path) != sha256:
        raise InputError(f"{path}: the file changed while the campaign ran")
    return read_instance(path)


def execute(job: Job, wardens: Wardens | None = None, program: ConicProgram | None = None) -> Outcome:
    """Run a job, and return its judged run with the solver's log and point.

    A `program` in memory takes the place of the target's files.
    """
    stored = None
    if program is not None:
        program = program.unnamed()
    elif job.as_written:
        job = replace(job, profile=replace(job.profile, users_format=job.target.users_format))
        program = _program(job.target.file, job.target.sha256)
        stored = job.target.file
    else:
        program = _program(job.target.file, job.target.sha256).unnamed()
        stored = job.target.files.get(job.profile.format)
    profile = job.profile
    if job.relaxed and program.integer.any():
        program = program.relaxed()
        stored = None
    if cause := profile.misfit(program):
        return Outcome(record(job, program, Ending(), Answer(status=Status.UNAVAILABLE, message=cause)))

    with scratch_folder() as scratch:
        launch = _prepare(job, program, stored, scratch)
        ending = (wardens or Wardens()).run(launch)
        folder = scratch / _RUN_FOLDER
        lower, upper = job.target.relaxed_bounds if job.relaxed else job.target.bounds
        best_known = upper if program.sense == "min" else lower
        answer = answer_after(ending, folder / profile.answer_name, program, profile, best_known)
        answer.message = answer.message.replace(f"{folder}/", "").replace(f"{Path.home()}/", "~/")
        run = record(job, program, ending, answer)
        if run.verdict != Verdict.SOLVED:
            _require_room(scratch, ending)
    point = None if answer.x is None else np.asarray(answer.x)
    return Outcome(run, ending.log, point, ending.waiting_seconds)


def _prepare(job: Job, program: ConicProgram, stored: Path | None, scratch: Path) -> Launch:
    """The solver gets plain files in a folder of its own, away from the stored optimum."""
    folder = scratch / _RUN_FOLDER
    try:
        instance = stage_solver_files(
            folder, program, job.profile, job.settings, job.seed, neighbours=job.neighbours, stored=stored
        )
        return _launch(job, program, scratch, instance)
    except OSError as error:
        raise no_room(scratch, error.strerror) from None
    except InputError as error:
        # Our writers report a failed write as bad input. A missing stored file is bad input indeed.
        if isinstance(error.__context__, OSError) and str(error).startswith(str(folder)):
            raise no_room(scratch, error.__context__.strerror) from None
        raise


def _launch(job: Job, program: ConicProgram, scratch: Path, instance: Path) -> Launch:
    settings, profile = job.settings, job.profile
    file_bytes = instance.stat().st_size
    answer = instance.with_name(profile.answer_name)
    request = settings.request(profile, str(instance), profile.file_variable_count(program), job.seed)
    temporary = scratch / "tmp"  # the solver may empty it, or remove it
    temporary.mkdir()
    launch = Launch(
        command=[],
        folder=str(instance.parent if profile.runs_beside_instance else profile.folder),
        environment=pinned_environment(settings.threads, temporary) | _licences() | profile.table.environment,
        deadline=settings.deadline(file_bytes),
        memory_bytes=settings.memory_bytes(job.neighbours),
        file_bytes=2**30 + 10 * file_bytes,
        scratch=str(scratch),
    )
    if profile.table.command:
        values = settings.placeholders(request, str(answer), job.neighbours)
        return replace(launch, command=profile.command(values))

    if profile.users_format:
        request = _by_own_names(request, program)
    request_file = instance.with_name("request.json")
    request_file.write_text(json.dumps(asdict(request)))
    if adapter := profile.adapter:
        solver = ["adapter", str(profile.table.adapter)]
        preload = [type(adapter).__module__, adapter.package]
    else:  # a user's module is imported afresh for each run, since it may keep state or start threads
        solver = ["function", str(profile.table.function)]
        preload = [read_instance.__module__]
    call = [_CHILD, *solver, str(request_file), str(answer), os.getcwd()]
    return replace(launch, command=[sys.executable, "-P", "-m", *call], call=call, preload=[_CHILD, *preload])


def _by_own_names(request: Request, program: ConicProgram) -> Request:
    """The request for the variables of the user's own file."""
    names = list(program.variable_names[: program.own_variable_count])
    carriers = program.origin.constant_carriers if program.origin else ()
    return replace(
        request,
        as_written=True,
        variables=program.own_variable_count,
        names=names,
        constant_names=[names[carrier] for carrier in carriers],
    )


def _licences() -> dict[str, str]:
    """The licence variables with full paths, since a solver does not run in the user's working folder."""
    variables = {}
    for name in adapter_names():
        variable = adapter_named(name).licence_variable
        path = os.environ.get(variable, "")
        if os.path.exists(path):
            variables[variable] = os.path.abspath(path)
    return variables


def _require_room(scratch: Path, ending: Ending) -> None:
    """On a full disk a solver fails, or its answer is cut short. Neither is its fault."""
    for words in _FULL:
        if words in ending.log:
            raise no_room(scratch, words.decode())
    try:
        scratch.mkdir(exist_ok=True)
        (scratch / "room").write_bytes(bytes(_ROOM_BYTES))
    except OSError as error:
        raise no_room(scratch, error.strerror) from None


def no_room(scratch: Path, cause: str | None) -> InputError:
    """The error for a scratch folder that cannot be written to."""
    advice = "free some space, or set TMPDIR; the run is not recorded"
    return InputError(f"{scratch.parent.parent}: cannot write to the temporary folder ({cause}); {advice}")
