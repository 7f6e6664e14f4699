"""Proves the optimum of instance files from anywhere, and leaves each with its certificate in one folder."""

import math
import shutil
import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import psutil

from misocp_bench.certificates.certificate import (
    NotCertified,
    check_files,
    why_checker_refuses,
    write_script,
)
from misocp_bench.certificates.prover import prove_file
from misocp_bench.formats.registry import (
    PRIMARY_FORMAT,
    format_of,
    has_rare_compression,
    instance_files,
    instance_stem,
    one_per_instance,
    read_instance,
    write_instance,
)
from misocp_bench.library.parallel import as_finished
from misocp_bench.library.suite import matches
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash, path_list, sole_writer
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.records import append_records, read_records, write_records
from misocp_bench.support.scratch import scratch_folder

TABLE = "certified.csv"
TABLE_VERSION = 1
_SETTLED = ("optimal", "infeasible", "unbounded")
_BYTES_PER_PROVER = 2**31


@dataclass(frozen=True, kw_only=True)
class CertifiedFile:
    """What `certify_files` found for one file. It is also a row of `certified.csv`.

    `status` is `optimal`, `infeasible`, `unbounded`, `bounds`, `unknown` where nothing was certified, or
    `refused` where the file could not be taken. `shortfall` says why the last three fall short.
    """

    name: str
    status: str
    lower: float | None = None  # of the optimum, where the certificate shows a finite end
    upper: float | None = None
    shortfall: str = ""
    note: str = ""  # how `instance` differs from the file that was given
    instance: str = ""  # the file in the output folder that the certificate is about
    certificate: str = ""
    budget: float = 0.0
    seconds: float = 0.0
    instance_sha256: str = ""
    certificate_sha256: str = ""
    format_version: int = TABLE_VERSION

    @property
    def settled(self) -> bool:
        """Whether the certificate shows the optimum, or that there is none."""
        return self.status in _SETTLED


@dataclass(frozen=True)
class _Task:
    name: str
    source: Path
    earlier: CertifiedFile | None


def certify_files(
    files: PathLike | Sequence[PathLike],
    output: PathLike,
    *,
    budget: float = 60.0,
    only: str | Sequence[str] = (),
    relax: bool = False,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[CertifiedFile]:
    """Prove the optimum of instance files, or of those in folders, with `budget` seconds for each.

    The folder `output` gets each file as CBF, its certificate, the checker and the table `certified.csv`.
    A file is not tried again if it is settled there, or has had at least this budget. `only` keeps the
    names that match its globs, and `relax` proves each file's relaxation, as `NAME-relaxed`. `jobs` files
    are proved at a time. Returns a result for each file; one that cannot be read is `refused`.
    """
    if jobs < 1 or not 0 < budget < 1e9:
        raise InputError("jobs must be at least 1, and the budget a positive number of seconds")
    folder = Path(output)
    sources = _sources_by_name(path_list(files), folder, only, relax)
    # The drafts lie inside the folder, so that a finished file moves there at once.
    with sole_writer(folder), scratch_folder(folder) as drafts:
        rows = _read_table(folder)
        write_records(folder / TABLE, CertifiedFile, list(rows.values()))
        write_script(folder)
        tasks = [_Task(name, source, rows.get(name)) for name, source in sources.items()]
        jobs = max(1, min(jobs, len(tasks), psutil.virtual_memory().available // _BYTES_PER_PROVER))
        results: dict[str, CertifiedFile] = {}

        def show_search(nodes: int, _: int, bounds: str) -> None:
            progress(len(results), len(tasks), f"{tasks[len(results)].name}: {nodes:,} nodes, {bounds}")

        search_progress = show_search if jobs == 1 else no_progress
        certify_one = partial(_certify_one, folder, drafts, budget, relax, search_progress)
        progress(0, len(tasks), "")
        for result in as_finished(certify_one, tasks, jobs):
            results[result.name] = result
            if result.status != "refused":
                rows[result.name] = result
                append_records(folder / TABLE, [result])
            progress(len(results), len(tasks), f"{result.name}: {result.status}")
        write_records(folder / TABLE, CertifiedFile, [rows[name] for name in sorted(rows)])
    return [results[name] for name in sources]


def _sources_by_name(
    targets: Sequence[PathLike], output: Path, only: str | Sequence[str], relax: bool
) -> dict[str, Path]:
    found = []
    for target in map(Path, targets):
        if not target.exists():
            raise InputError(f"{target}: no such file or folder")
        files = instance_files(target)
        if target.is_dir() and target.resolve() != output.resolve():  # the output may lie inside it
            files = [file for file in files if file.parent.resolve() != output.resolve()]
        found += files
    sources: dict[str, Path] = {}
    for file in one_per_instance(found):
        stem = instance_stem(file.name)
        if not matches(stem, only):
            continue
        first = sources.setdefault(f"{stem}-relaxed" if relax else stem, file)
        if not first.samefile(file):
            raise InputError(f"{file}: {first} has the same name; certify them into separate folders")
    if not sources:
        raise InputError(f"{', '.join(map(str, targets))}: no instance file is left to certify")
    return sources


def _read_table(folder: Path) -> dict[str, CertifiedFile]:
    if not (folder / TABLE).exists():
        return {}
    return {
        row.name: row for row in read_records(folder / TABLE, CertifiedFile, TABLE_VERSION, appended=True)
    }


def _certify_one(
    folder: Path, drafts: Path, budget: float, relax: bool, progress: Progress, task: _Task
) -> CertifiedFile:
    start = time.monotonic()
    with scratch_folder(drafts) as scratch:
        try:
            instance, note = _place_instance(task, relax, scratch, folder)
        except InputError as error:
            return CertifiedFile(name=task.name, status="refused", shortfall=str(error))
        certificate = folder / f"{task.name}.cert.gz"
        row = CertifiedFile(
            name=task.name,
            status="unknown",
            note=note,
            instance=instance.name,
            instance_sha256=file_hash(instance),
        )
        earlier = task.earlier if _still_holds(task.earlier, row, certificate) else None
        if earlier and (earlier.settled or earlier.budget >= budget):
            return earlier
        best = earlier or _from_stored_certificate(row, instance, certificate)
        if not best.settled:
            new_certificate = scratch / certificate.name
            seconds_left = max(0.0, budget - (time.monotonic() - start))
            proved = prove_file(instance, new_certificate, budget=seconds_left, progress=progress)
            found = _with_bounds(row, proved.status, proved.lower, proved.upper)
            if proved.certificate is not None and _is_no_worse(found, best):
                new_certificate.replace(certificate)
                best = _with_certificate(found, certificate)
            best = replace(best, shortfall=proved.shortfall)
    return replace(best, budget=budget, seconds=round(time.monotonic() - start, 2))


def _place_instance(task: _Task, relax: bool, scratch: Path, folder: Path) -> tuple[Path, str]:
    """Puts the file that the certificate will be about into the folder. Returns it, and how it came to be."""
    ending = f".{PRIMARY_FORMAT.name}.gz" if _is_gzip(task.source) else f".{PRIMARY_FORMAT.name}"
    staged = scratch / (task.name + ending)
    note = _stage(task.source, staged, relax)
    placed = folder / staged.name
    if placed.exists() and file_hash(placed) == file_hash(staged):
        return placed, note
    stem = f"{task.name}.{PRIMARY_FORMAT.name}"
    outdated = [path for path in (folder / stem, folder / f"{stem}.gz") if path.exists()]
    for path in outdated:
        is_ours = task.earlier is not None and file_hash(path) == task.earlier.instance_sha256
        if not is_ours or path.samefile(task.source):
            raise InputError(f"{path}: would be overwritten with another file; choose another output folder")
    for path in (folder / f"{task.name}.cert.gz", *outdated):
        path.unlink(missing_ok=True)
    staged.replace(placed)
    return placed, note


def _is_gzip(path: Path) -> bool:
    return path.name.lower().endswith(".gz")


def _stage(source: Path, staged: Path, relax: bool) -> str:
    """Copies a CBF file that the checker takes, and writes any other anew. Returns a note on the latter."""
    program = read_instance(source)
    if relax:
        program = program.relaxed()
        note = f"the relaxation of {source.name}, in our CBF"
    elif format_of(source) not in (PRIMARY_FORMAT, None) or has_rare_compression(source):
        note = f"{source.name} in our CBF"
    else:
        shutil.copyfile(source, staged)
        refusal = why_checker_refuses(staged)
        if not refusal:
            return ""
        refusal = refusal.replace(str(staged), source.name)
        note = f"{source.name} written anew, since the checker does not take it as it is ({refusal})"
    if program.is_rounded:
        note += ", whose cones are that file's quadratic terms only up to rounding"
    write_instance(program, staged)
    return note


def _still_holds(earlier: CertifiedFile | None, row: CertifiedFile, certificate: Path) -> bool:
    """Whether the files are those that the earlier row describes."""
    if earlier is None or earlier.instance_sha256 != row.instance_sha256:
        return False
    return earlier.certificate_sha256 == (file_hash(certificate) if certificate.exists() else "")


def _from_stored_certificate(row: CertifiedFile, instance: Path, certificate: Path) -> CertifiedFile:
    """A certificate that the table does not know is kept if it holds, and removed if not."""
    if not certificate.exists():
        return row
    try:
        shown = check_files(instance, certificate)
    except NotCertified:
        certificate.unlink()
        return row
    return _with_certificate(_with_bounds(row, shown.status, shown.lower, shown.upper), certificate)


def _with_bounds(row: CertifiedFile, status: str, lower: float, upper: float) -> CertifiedFile:
    return replace(
        row,
        status=status,
        lower=lower if math.isfinite(lower) else None,
        upper=upper if math.isfinite(upper) else None,
    )


def _with_certificate(row: CertifiedFile, certificate: Path) -> CertifiedFile:
    return replace(row, certificate=certificate.name, certificate_sha256=file_hash(certificate))


def _is_no_worse(new: CertifiedFile, old: CertifiedFile) -> bool:
    return new.settled or _openness(new) <= _openness(old)


def _openness(row: CertifiedFile) -> tuple[int, float]:
    """How many ends are missing, and then how far apart the ends are."""
    if row.lower is None or row.upper is None:
        return [row.lower, row.upper].count(None), math.inf
    return 0, row.upper - row.lower
