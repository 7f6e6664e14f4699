"""Checks a folder's certificates against its manifest, with the package's checker and never the folder's."""

import math
from collections.abc import Sequence
from pathlib import Path

from misocp_bench.certificates.certificate import SCRIPT, Certified, NotCertified, check_files
from misocp_bench.conic.optimum import OPTIMAL_GAP
from misocp_bench.library.manifest import Entry


def checked_certificate(entry: Entry, folder: Path) -> Certified:
    """Raises NotCertified unless it holds, and each end that it shows is where the manifest has the optimum."""
    if not entry.cbf:
        raise NotCertified("a certificate is of a CBF file; `misocp-bench generate --format cbf` adds one")
    shown = check_files(folder / entry.cbf, folder / entry.certificate)
    if {shown.status, entry.status} & {"unbounded", "infeasible"}:
        agrees = shown.status == entry.status
    else:
        ends = filter(math.isfinite, (shown.lower, shown.upper))
        agrees = all(
            max(entry.lower - end, end - entry.upper) <= OPTIMAL_GAP * max(1.0, abs(end)) for end in ends
        )
    if not agrees:
        raise NotCertified(
            f"the certificate shows `{shown.line}`, but the manifest has {entry.status}, {entry.lower} to {entry.upper}"
        )
    return shown


def certificate_failures(entry: Entry, folder: Path) -> list[str]:
    try:
        if entry.certificate:
            checked_certificate(entry, folder)
    except NotCertified as error:
        return [str(error)]
    return []


def script_failures(entries: Sequence[Entry], folder: Path) -> list[str]:
    path = folder / SCRIPT.name
    if not path.exists() and not any(entry.certificate for entry in entries):
        return []
    if path.is_file() and path.read_bytes().splitlines() == SCRIPT.read_bytes().splitlines():
        return []
    return [f"{SCRIPT.name}: is missing, or is not this package's; `misocp-bench certify` writes it again"]
