"""Stages an instance, solves it under a warden, and hands the answer on to be recorded."""

import json
import os
import sys
from dataclasses import asdict, replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from misocp_bench.adapters.adapter import adapter_named
from misocp_bench.adapters.answer import Answer, Status
from misocp_bench.adapters.profile import Profile, adapter_names
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.format import max_file_bytes
from misocp_bench.formats.registry import read_instance, write_instance
from misocp_bench.harness.answer_reading import answer_after
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Ending, Launch, Wardens, pinned_environment
from misocp_bench.harness.recording import record
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import file_hash, read_bytes
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.verdicts.run_record import Verdict

_CHILD = "misocp_bench.adapters.child"
_FULL = (b"No space left on device", b"Disk quota exceeded")
_ROOM_BYTES = 2**16


@lru_cache(maxsize=2)
def _program(path: Path, sha256: str) -> ConicProgram:
    if not path.is_file() or file_hash(path) != sha256:
        raise InputError(f"{path}: the file changed while the campaign ran")
    return read_instance(path).unnamed()


def execute(job: Job, wardens: Wardens | None = None, program: ConicProgram | None = None) -> Outcome:
    """Runs a job. A `program` in memory takes the place of the target's files."""
    profile = job.profile
    ready = job.target.files.get(profile.format) if program is None else None
    program = program.unnamed() if program else _program(job.target.file, job.target.sha256)
    if job.relaxed and program.integer.any():
        program, ready = program.relaxed(), None
    if cause := profile.misfit(program):
        return Outcome(record(job, program, Ending(), Answer(status=Status.UNAVAILABLE, message=cause)))
    given = profile.as_given(program)
    with scratch_folder() as scratch:
        instance = scratch / "run" / f"instance.{profile.format}"
        answer_file = instance.with_name(f"answer{profile.table.answer_suffix}")
        try:
            _stage(ready if given is program else None, given, instance, profile)
            order = _order(job, program.variable_count, scratch, instance, answer_file)
        except OSError as error:
            raise no_room(scratch, error.strerror) from None
        ending = (wardens or Wardens()).run(order)
        lower, upper = job.target.relaxed_bounds if job.relaxed else job.target.bounds
        answer = answer_after(
            ending, answer_file, program, profile, upper if program.sense == "min" else lower
        )
        answer.message = answer.message.replace(f"{instance.parent}/", "").replace(f"{Path.home()}/", "~/")
        run = record(job, program, ending, answer)
        if run.verdict != Verdict.SOLVED:
            _require_room(scratch, ending)
    return Outcome(run, ending.log, None if answer.x is None else np.asarray(answer.x))


def _stage(ready: Path | None, program: ConicProgram, instance: Path, profile: Profile) -> None:
    """The solver gets a plain file of our own writing, away from the stored optimum."""
    instance.parent.mkdir()
    if ready:
        instance.write_bytes(read_bytes(ready, 4 * max_file_bytes()))
    else:
        try:
            write_instance(program, instance)
        except InputError as error:
            raise error.__context__ if isinstance(error.__context__, OSError) else error from None
    if profile.format == "mps" and not profile.table.maximises:  # such a solver may not know the section
        instance.write_bytes(instance.read_bytes().replace(b"\nOBJSENSE\n    MIN\n", b"\n", 1))


def _order(job: Job, variables: int, scratch: Path, instance: Path, answer: Path) -> Launch:
    settings, profile, file_bytes = job.settings, job.profile, instance.stat().st_size
    request = settings.request(profile, str(instance), variables, job.seed)
    (temporary := scratch / "tmp").mkdir()  # the solver's to empty, or to remove
    order = Launch(
        command=[],
        folder=str(profile.folder),
        environment=pinned_environment(settings.threads, temporary) | _licences() | profile.table.environment,
        deadline=settings.deadline(file_bytes),
        memory_bytes=settings.memory_bytes(job.neighbours),
        file_bytes=2**30 + 10 * file_bytes,
        scratch=str(scratch),
    )
    if profile.table.command:
        return replace(
            order, command=profile.command(settings.placeholders(request, str(answer), job.neighbours))
        )
    (request_file := instance.with_name("request.json")).write_text(json.dumps(asdict(request)))
    if adapter := profile.adapter:
        solver, preload = ["adapter", str(profile.table.adapter)], [type(adapter).__module__, adapter.package]
    else:  # a user's module is imported afresh for each run, since it may keep state or start threads
        solver, preload = ["function", str(profile.table.function)], [read_instance.__module__]
    call = [_CHILD, *solver, str(request_file), str(answer), os.getcwd()]
    return replace(order, command=[sys.executable, "-P", "-m", *call], call=call, preload=[_CHILD, *preload])


def _licences() -> dict[str, str]:
    """Solvers run in their profile's folder, where a relative path to a licence would lead nowhere."""
    names = (adapter_named(name).licence_variable for name in adapter_names())
    return {name: os.path.abspath(path) for name in names if os.path.exists(path := os.environ.get(name, ""))}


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
    advice = "free some space, or set TMPDIR; the run is not recorded"
    return InputError(f"{scratch.parent.parent}: cannot write to the temporary folder ({cause}); {advice}")
