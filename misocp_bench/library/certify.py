"""Gives the instances of a folder exact certificates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import psutil

from misocp_bench.certificates.certificate import (
    SCRIPT,
    Certificate,
    Certified,
    NotCertified,
    holds_only_a_point,
    write_certificate,
    write_script,
)
from misocp_bench.conic.program import ConicProgram
from misocp_bench.library.certificate_checks import checked_certificate
from misocp_bench.library.manifest import MANIFEST, Entry, read_manifest, updating_manifest, with_files
from misocp_bench.library.parallel import as_finished
from misocp_bench.library.verify import CHECKSUMS, entry_failures
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash, read_text, write_atomically
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.scratch import scratch_folder

_NONZEROS_WORTH_A_PROCESS = 200_000  # less work is done before a new process has imported the package
_NONZEROS_PER_INSTANCE = 1000  # the work that any instance takes, however small
_WORK_WITH_INTEGERS = 20  # times that of a continuous instance, as the bound needs many leaves
_IDLE_PROCESS_BYTES = 2**28
_BYTES_PER_NONZERO = 600
_LEMMA_BYTES = 2**29  # the most that a family's costly bound takes


@dataclass(frozen=True)
class Certification:
    """What `certify` did for one instance. `shown` and `failure` are both empty if it kept a certificate."""

    name: str
    shown: str = ""  # the checker's last line
    failure: str = ""  # why the instance has no certificate
    note: str = ""  # why its certificate holds only a point, and so shows only one end of the optimum


def certify(
    folder: PathLike, *, only: str | Sequence[str] = (), jobs: int = 1, progress: Progress = no_progress
) -> list[Certification]:
    """Write and check a certificate for each instance of a generated folder, and return what became of each.

    `only` chooses instances by glob patterns, and `jobs` is the most processes to use. A certificate that is
    there already is kept, unless it holds only a point and the other end of the optimum can be added.
    """
    folder = Path(folder)
    if jobs < 1:
        raise InputError("jobs must be at least 1")
    read_manifest(folder)  # refuses a folder without one, before the lock would create it
    with updating_manifest(folder) as manifest, scratch_folder(folder) as drafts:
        chosen = _matching(list(manifest.entries.values()), [only] if isinstance(only, str) else only, folder)
        write_script(folder)
        results = {entry.name: Certification(entry.name) for entry in chosen}
        waiting = [entry for entry in chosen if not _is_complete(entry, folder)]
        kept = len(chosen) - len(waiting)
        progress(kept, len(chosen), "")
        finished = as_finished(partial(_certify_one, folder, drafts), waiting, _useful_jobs(jobs, waiting))
        for done, (entry, result) in enumerate(finished, kept + 1):
            manifest.add([entry])
            results[entry.name] = result
            progress(done, len(chosen), entry.name)
    _update_checksums(folder, list(manifest.entries.values()))
    return list(results.values())


def _matching(entries: list[Entry], patterns: Sequence[str], folder: Path) -> list[Entry]:
    patterns = patterns or ["*"]
    chosen = [entry for entry in entries if any(fnmatchcase(entry.name, pattern) for pattern in patterns)]
    if not chosen:
        raise InputError(f"{folder}: no instance matches {', '.join(patterns)}")
    return chosen


def _is_certified(entry: Entry, folder: Path) -> bool:
    return entry.is_intact(folder, "certificate") and entry.is_intact(folder, "cbf")


def _is_complete(entry: Entry, folder: Path) -> bool:
    """Whether the entry has a certificate to which nothing could be added."""
    try:
        return _is_certified(entry, folder) and not holds_only_a_point(folder / entry.certificate)
    except NotCertified:
        return False


def _useful_jobs(jobs: int, entries: Sequence[Entry]) -> int:
    """At most `jobs` processes, one for little work, and no more than fit in memory."""
    work = sum(entry.nonzeros * (_WORK_WITH_INTEGERS if entry.integers else 1) for entry in entries)
    if work + _NONZEROS_PER_INSTANCE * len(entries) < _NONZEROS_WORTH_A_PROCESS or not entries:
        return 1
    most_nonzeros = max(entry.nonzeros for entry in entries)
    peak_bytes = _IDLE_PROCESS_BYTES + max(_LEMMA_BYTES, _BYTES_PER_NONZERO * most_nonzeros)
    return max(1, min(jobs, len(entries), psutil.virtual_memory().available // peak_bytes))


def _certify_one(folder: Path, drafts: Path, stored: Entry) -> tuple[Entry, Certification]:
    """Returns the instance's new row of the manifest, and what was done."""
    entry = with_files(stored, folder, {"certificate": ""})
    failures = entry_failures(entry, folder)
    if failures:
        return stored, Certification(entry.name, failure=f"{failures[0]}; `misocp-bench generate` mends that")
    proof = entry.read_proof(folder)
    program = entry.program(proof)
    bound = None
    note = ""
    try:
        bound = proof.costly_bound(entry.problem, entry.formulation, program)
    except NotCertified as error:
        note = f"only its point is certified: {error}"
    if bound is None and _is_certified(stored, folder):
        return stored, Certification(entry.name, note=note)

    name = f"{entry.name}.cert.gz"
    try:
        certificate = proof.certificate(entry.problem, entry.formulation, program)
        if bound is not None:
            certificate = replace(bound, point=certificate.point)
        shown = _store(certificate, program, entry, folder, drafts / name)
    except NotCertified as error:
        if _is_certified(stored, folder):
            return stored, Certification(entry.name, note=f"only its point is certified: {error}")
        (folder / name).unlink(missing_ok=True)
        return entry, Certification(entry.name, failure=str(error))
    return with_files(entry, folder, {"certificate": name}), Certification(entry.name, shown.line, note=note)


def _store(
    certificate: Certificate, program: ConicProgram, entry: Entry, folder: Path, draft: Path
) -> Certified:
    """The draft replaces an earlier certificate only once it has passed its check. Raises NotCertified."""
    write_certificate(certificate, program, draft)
    shown = checked_certificate(replace(entry, certificate=str(draft.absolute())), folder)
    try:
        draft.replace(folder / draft.name)
    except OSError as error:
        raise InputError(f"{folder / draft.name}: cannot write it ({error.strerror})") from None
    return shown


def _update_checksums(folder: Path, entries: Sequence[Entry]) -> None:
    """An unpacked pack lists the hash of every file, so the list must follow the files that changed."""
    if not (folder / CHECKSUMS).is_file():
        return
    listed = (line.partition("  ") for line in read_text(folder / CHECKSUMS).splitlines())
    hashes = {name: digest for digest, _, name in listed}
    hashes |= {entry.certificate: entry.certificate_sha256 for entry in entries if entry.certificate}
    hashes |= {name: file_hash(folder / name) for name in (MANIFEST, SCRIPT.name)}
    write_atomically(folder / CHECKSUMS, "".join(f"{digest}  {name}\n" for name, digest in hashes.items()))
