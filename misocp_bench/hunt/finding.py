"""A finding as users get it, and `finding.json`, which sums its folder up."""

import itertools
import json
import re
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from misocp_bench.formats.registry import PRIMARY_FORMAT, read_instance
from misocp_bench.hunt.fairness import has_plain_numbers
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import fingerprint, write_atomically
from misocp_bench.support.records import check_version

FINDING_VERSION = 2
SUMMARY = "finding.json"
INSTANCE = f"instance.{PRIMARY_FORMAT.name}"
CERTIFICATE = "instance.cert"  # with this name beside the instance, `run` takes its reference from it
WITNESS = "witness.sol"
SIGHTINGS = "seen.txt"  # a fingerprint of each drawn program that showed the failure, one to a line


@dataclass(frozen=True)
class Finding:
    """One distinct failure of a solver, and the folder that holds its smallest instance.

    `failure` names its kind. `verdict` (`wrong` or `error`), `reason` and `variables` are those of the
    smallest instance. `count` is the number of different drawn instances that showed it. `plain` says that
    it needs no huge or tiny number, and `certified` that the folder holds a certificate. `unfinished` says
    that shrinking was stopped early. If shrinking could cut nothing, `note` says why.
    """

    folder: Path
    failure: str
    verdict: str
    reason: str
    variables: int
    comes_and_goes: bool
    count: int = 1
    plain: bool = True
    certified: bool = False
    unfinished: bool = False
    note: str = ""


def is_better(new: Finding, old: Finding) -> bool:
    """Whether one finding makes a better report of a failure than another."""

    def drawbacks(finding: Finding) -> tuple[bool, bool, bool, int, bool]:
        lacks_evidence = finding.verdict == "wrong" and not finding.certified
        return (
            finding.comes_and_goes,
            not finding.plain,
            lacks_evidence,
            finding.variables,
            finding.unfinished,
        )

    return drawbacks(new) < drawbacks(old)


def folder_name(solver: str, failure: str) -> str:
    """A readable name that is safe in any file system, and differs for each solver and failure."""
    words = re.sub(r"[^a-z0-9]+", "-", f"{solver[:30]} {failure}".lower())[:50].strip("-")
    return f"{words}-{fingerprint([solver, failure])[:6]}".lstrip("-")


def read_summary(folder: Path) -> dict[str, Any]:
    """The content of `finding.json`; empty if it is missing or damaged. Raises InputError if it is too new."""
    try:
        summary = json.loads((folder / SUMMARY).read_bytes())
    except (OSError, ValueError):
        return {}
    if not isinstance(summary, dict):
        return {}
    check_version(summary.get("format_version", 1), FINDING_VERSION, folder / SUMMARY)
    return summary


def write_summary(folder: Path, summary: dict[str, Any]) -> None:
    """Write `finding.json`."""
    write_atomically(folder / SUMMARY, json.dumps(summary, indent=1) + "\n")


def read_finding(folder: Path) -> Finding | None:
    """The finding that a folder of any version holds, or None if it holds none."""
    summary = read_summary(folder)
    try:
        if summary and summary.get("format_version", 1) == 1:
            summary["plain"] = has_plain_numbers(read_instance(folder / INSTANCE))
            summary["certified"] = (folder / CERTIFICATE).is_file()
        stored = {field.name: summary[field.name] for field in fields(Finding)[1:] if field.name in summary}
        return Finding(folder, **stored)
    except (InputError, TypeError):  # the instance or a field is missing
        return None


def count_sighting(folder: Path, identity: str) -> None:
    """Count a drawn program that showed the folder's failure, unless this or an earlier hunt has done so."""
    path = folder / SIGHTINGS
    seen = path.read_text() if path.is_file() else ""
    if identity not in seen:
        write_atomically(path, f"{seen}{identity}\n")
        summary = read_summary(folder)
        write_summary(folder, summary | {"count": summary.get("count", 0) + 1})


def set_aside(folder: Path) -> None:
    """Rename a finding that no longer shows, so that a new failure of its kind can have the name."""
    names = (folder.with_name(f"{folder.name}-earlier{number}") for number in itertools.count(1))
    folder.rename(next(name for name in names if not name.exists()))
