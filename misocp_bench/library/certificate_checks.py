"""Checks a folder's certificates against its manifest, with the package's checker and never the folder's."""

import hashlib
import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from misocp_bench.certificates.certificate import SCRIPT, Certified, NotCertified, check_files, stored_version
from misocp_bench.conic.optimum import OPTIMAL_GAP
from misocp_bench.library.manifest import Entry
from misocp_bench.support.files import MAX_TEXT_BYTES

# The scripts that earlier releases shipped, by `_script_hash`, with the last version of certificate that each reads.
_RELEASED_SCRIPTS = {"5abc790629602893b18d8b98f4735cea89c822806d779f52cdc7b64a4715952a": 1}


def checked_certificate(entry: Entry, folder: Path) -> Certified:
    """What the entry's certificate shows. Raises NotCertified unless it holds and agrees with the manifest."""
    if not entry.cbf:
        raise NotCertified("a certificate is of a CBF file; `misocp-bench generate --format cbf` adds one")
    shown = check_files(folder / entry.cbf, folder / entry.certificate)
    if not _agrees(shown, entry):
        raise NotCertified(
            f"the certificate shows `{shown.line}`, but the manifest has {entry.status}, {entry.lower} to {entry.upper}"
        )
    return shown


def _agrees(shown: Certified, entry: Entry) -> bool:
    """Each end that the certificate shows must lie where the manifest has the optimum."""
    if {shown.status, entry.status} & {"unbounded", "infeasible"}:
        return shown.status == entry.status
    ends = filter(math.isfinite, (shown.lower, shown.upper))
    return all(max(entry.lower - end, end - entry.upper) <= OPTIMAL_GAP * max(1.0, abs(end)) for end in ends)


def certificate_failures(entry: Entry, folder: Path) -> list[str]:
    """What is wrong with the entry's certificate, if it has one."""
    try:
        if entry.certificate:
            checked_certificate(entry, folder)
    except NotCertified as error:
        return [str(error)]
    return []


def script_failures(entries: Sequence[Entry], folder: Path) -> list[str]:
    """The folder's script must be ours or that of an earlier release, and must read all its certificates."""
    path = folder / SCRIPT.name
    certificates = [entry.certificate for entry in entries if entry.certificate]
    if not path.exists() and not certificates:
        return []
    advice = "`misocp-bench certify` writes it again"
    found = _script_hash(path)
    if found == _script_hash(SCRIPT):
        return []
    if found not in _RELEASED_SCRIPTS:
        return [f"{SCRIPT.name}: is missing, or is not this package's; {advice}"]
    for name in certificates:
        with suppress(NotCertified):  # `certificate_failures` reports a damaged certificate
            if stored_version(folder / name) > _RELEASED_SCRIPTS[found]:
                return [f"{SCRIPT.name}: is from an earlier release, and cannot read {name}; {advice}"]
    return []


def _script_hash(path: Path) -> str:
    """The SHA-256 of the file with LF as its line ends. Empty for what cannot be a script."""
    if not path.is_file() or path.stat().st_size > MAX_TEXT_BYTES:
        return ""
    return hashlib.sha256(b"".join(line + b"\n" for line in path.read_bytes().splitlines())).hexdigest()
