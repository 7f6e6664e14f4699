"""Gives the instances of a folder exact certificates."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import psutil

from misocp_bench.certificates.certificate import SCRIPT, NotCertified, write_certificate, write_script
from misocp_bench.library.certificate_checks import checked_certificate
from misocp_bench.library.manifest import MANIFEST, Entry, read_manifest, updating_manifest, with_files
from misocp_bench.library.parallel import as_finished
from misocp_bench.library.verify import CHECKSUMS, entry_failures
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash, read_text, write_atomically
from misocp_bench.support.progress import Progress, no_progress

_NONZEROS_WORTH_A_PROCESS = 200_000
_BYTES_PER_NONZERO = 600


@dataclass(frozen=True)
class Certification:
    """What `certify` did for one instance. Both texts are empty where it kept an earlier certificate."""

    name: str
    shown: str = ""  # the checker's last line
    failure: str = ""  # why the instance has no certificate


def certify(
    folder: PathLike, *, only: str | Sequence[str] = (), jobs: int = 1, progress: Progress = no_progress
) -> list[Certification]:
    """Write and check a certificate for each instance of a generated folder that has none yet."""
    folder, patterns = Path(folder), [only] if isinstance(only, str) else only
    if jobs < 1:
        raise InputError("jobs must be at least 1")
    read_manifest(folder)  # refuses a folder without one, before the lock would create it
    with updating_manifest(folder) as manifest:
        chosen = [
            entry
            for entry in manifest.entries.values()
            if not patterns or any(fnmatchcase(entry.name, pattern) for pattern in patterns)
        ]
        if not chosen:
            raise InputError(f"{folder}: no instance matches {', '.join(patterns) or '*'}")
        write_script(folder)
        results = {entry.name: Certification(entry.name) for entry in chosen}
        waiting = [entry for entry in chosen if not _is_certified(entry, folder)]
        progress(kept := len(chosen) - len(waiting), len(chosen), "")
        finished = as_finished(partial(_certify_one, folder), waiting, _useful_jobs(jobs, waiting))
        for done, (entry, result) in enumerate(finished, kept + 1):
            manifest.add([entry])
            results[entry.name] = result
            progress(done, len(chosen), entry.name)
    _update_checksums(folder, list(manifest.entries.values()))
    return list(results.values())


def _is_certified(entry: Entry, folder: Path) -> bool:
    return all(entry.is_intact(folder, kind) for kind in ("certificate", "cbf"))


def _useful_jobs(jobs: int, entries: Sequence[Entry]) -> int:
    if sum(entry.nonzeros + 1000 for entry in entries) < _NONZEROS_WORTH_A_PROCESS:
        return 1
    peak_bytes = 2**28 + _BYTES_PER_NONZERO * max(entry.nonzeros for entry in entries)
    return max(1, min(jobs, len(entries), psutil.virtual_memory().available // peak_bytes))


def _certify_one(folder: Path, stored: Entry) -> tuple[Entry, Certification]:
    entry, name = with_files(stored, folder, {"certificate": ""}), f"{stored.name}.cert.gz"
    if failures := entry_failures(entry, folder):
        return stored, Certification(entry.name, failure=f"{failures[0]}; `misocp-bench generate` mends that")
    try:
        program = entry.program(proof := entry.read_proof(folder))
        write_certificate(
            proof.certificate(entry.problem, entry.formulation, program), program, folder / name
        )
        shown = checked_certificate(replace(entry, certificate=name), folder)
    except NotCertified as error:
        (folder / name).unlink(missing_ok=True)
        return entry, Certification(entry.name, failure=str(error))
    return with_files(entry, folder, {"certificate": name}), Certification(entry.name, shown.line)


def _update_checksums(folder: Path, entries: Sequence[Entry]) -> None:
    """An unpacked pack lists the hash of every file."""
    if not (folder / CHECKSUMS).is_file():
        return
    listed = (line.partition("  ") for line in read_text(folder / CHECKSUMS).splitlines())
    hashes = {name: digest for digest, _, name in listed}
    hashes |= {entry.certificate: entry.certificate_sha256 for entry in entries if entry.certificate}
    hashes |= {name: file_hash(folder / name) for name in (MANIFEST, SCRIPT.name)}
    write_atomically(folder / CHECKSUMS, "".join(f"{digest}  {name}\n" for name, digest in hashes.items()))
