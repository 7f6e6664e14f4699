"""The committed sizes and proved values of the built-in instances."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from misocp_bench.library.build import prove_case
from misocp_bench.library.instance import Instance
from misocp_bench.library.manifest import Entry
from misocp_bench.library.parallel import as_finished, by_case, useful_jobs
from misocp_bench.library.suite import built_in_instances
from misocp_bench.support.files import shipped
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.records import columns, read_records, write_records

CATALOGUE_VERSION = 1


@dataclass(frozen=True)
class CatalogueRow:
    """One row of the catalogue."""

    name: str
    fingerprint: str
    nodes: int
    variables: int
    constraints: int
    integers: int
    nonzeros: int
    status: str
    lower: float
    upper: float
    evidence: str
    integrality_gap: float | None
    critical_sharpe: float | None
    format_version: int = CATALOGUE_VERSION


def read_catalogue() -> dict[str, CatalogueRow]:
    """Return the rows of the catalogue that comes with the package, by fingerprint."""
    rows = read_records(shipped("instances") / "catalogue.csv", CatalogueRow, CATALOGUE_VERSION)
    return {row.fingerprint: row for row in rows}


def prove_instances(
    instances: Sequence[Instance], budget: float, jobs: int = 1, progress: Progress = no_progress
) -> dict[str, Entry]:
    """Prove instances without writing a file, and return their rows of a manifest by name."""
    groups = by_case(instances)
    entries: dict[str, Entry] = {}
    for proved in as_finished(partial(_entries, budget=budget), groups, useful_jobs(jobs, groups)):
        entries.update({entry.name: entry for entry in proved})
        progress(len(entries), len(instances), proved[0].case)
    return entries


def _entries(group: list[Instance], budget: float) -> list[Entry]:
    return [proved.entry for proved in prove_case(group, budget)]


def write_catalogue(path: Path, budget: float, jobs: int, progress: Progress = no_progress) -> None:
    """Prove every built-in instance, and write the catalogue to `path`."""
    instances = {instance.name: instance for instance in built_in_instances()}
    entries = prove_instances(list(instances.values()), budget, jobs, progress)
    shared = [name for name in columns(CatalogueRow) if name != "format_version"]
    rows = [CatalogueRow(**{name: getattr(entries[key], name) for name in shared}) for key in sorted(entries)]
    write_records(path, CatalogueRow, rows)
