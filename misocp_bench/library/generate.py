"""Brings a folder up to date with a suite."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from misocp_bench.families.family import DEFAULT_BUDGET, Case
from misocp_bench.formats.registry import FORMATS
from misocp_bench.library.build import Order, write_case
from misocp_bench.library.instance import Instance
from misocp_bench.library.manifest import (
    MANIFEST_VERSION,
    Entry,
    updating_manifest,
    with_labels,
)
from misocp_bench.library.parallel import as_finished, by_case, useful_jobs
from misocp_bench.library.suite import load_suite
from misocp_bench.library.verify import entry_failures
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.support.progress import Progress, no_progress


def generate(
    suite: PathLike,
    folder: PathLike,
    *,
    only: str | Sequence[str] = (),
    problems: Sequence[str] = (),
    formulations: Sequence[str] = (),
    formats: Sequence[str] = ("cbf", "mps"),
    gzip: bool = False,
    proof_budget: float = DEFAULT_BUDGET,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[Entry]:
    """Write a suite's instances, proofs, optimal points and manifest. What is already right is kept."""
    instances = load_suite(suite).select(only, problems, formulations)
    if not instances:
        raise InputError(
            f"{suite}: no instance matches {only!r}; `misocp-bench list {suite}` shows the names"
        )
    return generate_instances(instances, Path(folder), formats, gzip, proof_budget, jobs, progress)


def generate_instances(
    instances: Sequence[Instance],
    folder: Path,
    formats: Sequence[str] = ("cbf", "mps"),
    gzip: bool = False,
    budget: float = DEFAULT_BUDGET,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[Entry]:
    if not formats or set(formats) - FORMATS.keys():
        raise InputError(f"the formats are cbf and mps, not {','.join(formats)!r}")
    if math.isnan(budget) or budget < 0 or jobs < 1:
        raise InputError("the proof budget cannot be negative, and jobs must be at least 1")
    with updating_manifest(folder) as manifest:
        entries, wanted = manifest.entries, _Wanted(folder, formats, gzip, budget)
        by_fingerprint: dict[str, list[Entry]] = {}
        for entry in entries.values():
            by_fingerprint.setdefault(entry.case_fingerprint, []).append(entry)
        stale: list[Instance] = []
        for seen, instance in enumerate(instances):
            if instance.name not in entries or not wanted.is_met(entries[instance.name], instance):
                stale.append(instance)
            elif (labelled := with_labels(entries[instance.name], instance)) != entries[instance.name]:
                manifest.add([labelled])
            progress(seen + 1 - len(stale), len(instances), "")
        groups, done = by_case(stale), len(instances) - len(stale)
        orders = [wanted.order(g, entries, by_fingerprint.get(g[0].case.fingerprint, [])) for g in groups]
        for written in as_finished(write_case, orders, useful_jobs(jobs, groups)):
            manifest.add(written)
            progress(done := done + len(written), len(instances), written[0].case)
    return [entries[instance.name] for instance in instances]


@dataclass(frozen=True)
class _Wanted:
    folder: Path
    formats: Sequence[str]
    gzip: bool
    budget: float

    def is_sound(self, entry: Entry, case: Case) -> bool:
        had_budget = entry.proof_budget is None or entry.proof_budget >= self.budget
        return had_budget and not entry_failures(entry, self.folder, case)

    def is_met(self, entry: Entry, instance: Instance) -> bool:
        named = (getattr(entry, kind) == f"{entry.name}.{kind}" + ".gz" * self.gzip for kind in self.formats)
        same = (entry.fingerprint, entry.format_version) == (instance.fingerprint, MANIFEST_VERSION)
        return same and all(named) and self.is_sound(entry, instance.case)

    def order(self, group: list[Instance], entries: dict[str, Entry], same_case: list[Entry]) -> Order:
        def kinds(name: str) -> list[str]:
            had = entries[name].files() if name in entries else {}
            return [kind for kind in FORMATS if kind in self.formats or kind in had]

        formats = {instance.name: kinds(instance.name) for instance in group}
        stored = [entry for entry in same_case if self.is_sound(entry, group[0].case)]
        return Order(group, self.folder, formats, self.gzip, self.budget, stored)
