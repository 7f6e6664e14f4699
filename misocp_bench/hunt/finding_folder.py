"""Writes a finding's folder: all that a solver's authors need, and nothing that needs this package."""

import re
import shlex
from dataclasses import asdict, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from misocp_bench.adapters.profile import Profile, built_in_profiles
from misocp_bench.certificates.certificate import Certified, check_files, write_certificate, write_script
from misocp_bench.conic.program import QUADRATIC_CONES, ConicProgram
from misocp_bench.formats.registry import STORED_FORMATS, write_instance
from misocp_bench.formats.solutions import write_solution
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.staging import stage_solver_files
from misocp_bench.hunt.dossier import CASE_FOLDER, Dossier
from misocp_bench.hunt.finding import (
    CERTIFICATE,
    INSTANCE,
    SIGHTINGS,
    WITNESS,
    Finding,
    read_summary,
    write_summary,
)
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import write_atomically
from misocp_bench.support.scratch import scratch_folder
from misocp_bench.verdicts.run_record import Verdict

_INPUT_FOLDER = "input"
_RUN_FOLDER = re.compile(
    rb"(?<![\w./+-])/[\w./+-]*/misocp-bench-\w+/scratch/run/"
)  # temporary, so gone by now
_ERROR_SECONDS = 60.0  # a crash that came just inside the time limit must still show on a slower machine


def write_finding(folder: Path, dossier: Dossier) -> Finding:
    """Fill a new folder, and put it in the place of any earlier state of the finding. Its count is kept."""
    finding = dossier.finding(folder, read_summary(folder).get("count", 1))
    with scratch_folder(folder.parent) as scratch:
        new = scratch / "new"
        _write_files(new, dossier, finding)
        if (folder / SIGHTINGS).is_file():
            write_atomically(new / SIGHTINGS, (folder / SIGHTINGS).read_bytes())
        elif dossier.sighting:
            write_atomically(new / SIGHTINGS, f"{dossier.sighting}\n")
        try:
            if folder.exists():
                folder.rename(scratch / "old")
        finally:  # an interrupt between the two renames would lose both states
            if not folder.exists():
                new.rename(folder)
    return finding


def specimen_files(specimen: Specimen) -> dict[str, bytes]:
    """The contents of the files that hold a specimen, by name."""
    with scratch_folder() as scratch:
        _write_specimen(scratch, specimen)
        return {path.name: path.read_bytes() for path in scratch.iterdir()}


def _write_files(folder: Path, dossier: Dossier, finding: Finding) -> None:
    trial = dossier.trial
    _write_specimen(folder, trial.specimen)
    for name, content in dossier.case_files.items():
        write_atomically(folder / CASE_FOLDER / name, content)
    write_atomically(folder / "log.txt", _RUN_FOLDER.sub(f"{_INPUT_FOLDER}/".encode(), trial.outcome.log))
    if trial.outcome.point is not None:
        write_solution(folder / "returned.sol", trial.outcome.point, trial.run.point_objective or 0.0)
    _write_reproducer(folder, dossier)
    _write_report(folder, dossier, finding)
    write_summary(folder, dossier.summary(finding))


def _write_specimen(folder: Path, specimen: Specimen) -> None:
    program = specimen.program
    for name in STORED_FORMATS:
        write_instance(program, folder / f"instance.{name}")
    if specimen.witness is not None:
        write_solution(folder / WITNESS, specimen.witness, program.value(specimen.witness))
    if specimen.certificate:
        write_certificate(specimen.certificate, program, folder / CERTIFICATE)
    for number, proof in enumerate(specimen.proofs, 1):
        write_atomically(folder / ("proof.zip" if number == 1 else f"proof{number}.zip"), proof.to_bytes())


def _script_settings(dossier: Dossier) -> Settings:
    settings = dossier.runner.settings
    if dossier.trial.run.verdict == Verdict.ERROR:
        return replace(settings, time_limit=max(settings.time_limit, _ERROR_SECONDS))
    return settings


def _write_reproducer(folder: Path, dossier: Dossier) -> None:
    """`reproduce.py`, and in the input folder the very files that the solver got."""
    specimen, profile, seed = dossier.trial.specimen, dossier.runner.profile, dossier.runner.seed
    program, settings = specimen.program, _script_settings(dossier)
    inputs = folder / _INPUT_FOLDER
    instance = stage_solver_files(inputs, program, profile, settings, seed)
    given = profile.as_given(program)
    witness = specimen.witness if dossier.trial.run.verdict == Verdict.WRONG else None
    if witness is not None:
        write_solution(
            inputs / WITNESS, _in_solvers_file(witness, given, profile, instance), given.value(witness)
        )

    variables = profile.file_variable_count(program)
    request = settings.request(profile, f"{_INPUT_FOLDER}/{instance.name}", variables, seed)
    if profile.adapter:
        for name, text in profile.adapter.script_files(given).items():
            write_atomically(inputs / name, text)
        script = profile.adapter.bug_script(request, witness is not None)
    else:
        placeholders = settings.placeholders(request, profile.answer_name)
        script = _render(
            "script_outside.jinja",
            profile=profile,
            profile_folder=_needed_folder(profile),
            instance=instance.name,
            request=asdict(request),
            values={
                name: str(placeholders[name])
                for name in ("time_limit", "gap", "threads", "seed", "memory_limit")
            },
            has_witness=witness is not None,
            reason=dossier.trial.run.reason,
            is_negated=profile.negates(program),
        )
    write_atomically(folder / "reproduce.py", script)


def _needed_folder(profile: Profile) -> str:
    """The profile's folder, if the solver may need it. A built-in command that names no file there does not."""
    is_built_in = profile.source in built_in_profiles()
    return "" if is_built_in and not profile.files else str(profile.folder)


def _in_solvers_file(point: Floats, program: ConicProgram, profile: Profile, instance: Path) -> Floats:
    """A format that cannot put a cone on rows has a further variable for each such row."""
    read = profile.file_format.read
    conic_rows = program.row_cones.entries_in(*QUADRATIC_CONES)
    if read is None or not conic_rows.any() or read(instance).variable_count == program.variable_count:
        return point
    return np.append(point, (program.matrix @ point + program.offset)[conic_rows])


def _write_report(folder: Path, dossier: Dossier, finding: Finding) -> None:
    """`REPORT.md`, and the checker that it names. The report quotes what that says of the files as written."""
    checks: dict[str, Certified] = {}
    for prefix in ("", f"{CASE_FOLDER}/"):
        if (folder / prefix / CERTIFICATE).is_file():
            checks[prefix] = check_files(folder / prefix / INSTANCE, folder / prefix / CERTIFICATE)
    if checks:
        write_script(folder)
    profile, run = dossier.profile, dossier.trial.run
    is_built_in = profile.source in built_in_profiles()
    report = _render(
        "report.jinja",
        dossier=dossier,
        finding=finding,
        checks=checks,
        run=run,
        program=dossier.trial.specimen.program,
        profile=profile,
        profile_argument=shlex.quote(profile.source) if is_built_in else "PROFILE.toml",
        needs_folder=bool(profile.table.function or profile.files),
        settings=_script_settings(dossier),
        instance=INSTANCE,
        instance_files=[f"instance.{name}" for name in STORED_FORMATS],
        certificate=CERTIFICATE,
    )
    write_atomically(folder / "REPORT.md", report)


def _code_span(text: object) -> str:
    """A Markdown code span that the text cannot end."""
    line = " ".join(str(text).split())
    longest_run = max(map(len, re.findall("`+", line)), default=0)
    fence = "`" * (longest_run + 1)
    return f"{fence} {line} {fence}" if longest_run or not line else f"`{line}`"


@cache
def _templates() -> Environment:
    templates = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        keep_trailing_newline=True,
        trim_blocks=True,
        undefined=StrictUndefined,
    )
    templates.filters |= {"code": _code_span, "literal": repr}
    return templates


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)
