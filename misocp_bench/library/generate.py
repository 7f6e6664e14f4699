"""Brings a folder up to date with a suite."""

import math
import shlex
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from misocp_bench.families.family import DEFAULT_BUDGET, Case
from misocp_bench.library.build import CaseTask, write_case
from misocp_bench.library.file_kinds import FORMAT_COLUMNS, stored_name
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
from misocp_bench.support.text import path_argument


def generate(
    suite: PathLike,
    folder: PathLike,
    *,
    only: str | Sequence[str] = (),
    problems: Sequence[str] = (),
    formulations: Sequence[str] = (),
    formats: Sequence[str] = FORMAT_COLUMNS,
    gzip: bool = False,
    proof_budget: float = DEFAULT_BUDGET,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[Entry]:
    """Write a suite's instances, proofs, optimal points and manifest into `folder`, and return their rows.

    `suite` is a built-in suite's name or a suite file. `only` keeps the names that match its glob patterns,
    and `problems` and `formulations` replace the suite's. Each proof may branch for `proof_budget` seconds,
    and `jobs` cases are proved at a time. Files that are already right are kept.
    """
    instances = load_suite(suite).select(only, problems, formulations)
    if not instances:
        command = shlex.join(["misocp-bench", "list", path_argument(suite)])
        raise InputError(f"{suite}: no instance matches {only!r}; `{command}` shows the names")
    return generate_instances(instances, Path(folder), formats, gzip, proof_budget, jobs, progress)


def generate_instances(
    instances: Sequence[Instance],
    folder: Path,
    formats: Sequence[str] = FORMAT_COLUMNS,
    gzip: bool = False,
    budget: float = DEFAULT_BUDGET,
    jobs: int = 1,
    progress: Progress = no_progress,
) -> list[Entry]:
    """As `generate`, for instances that are already chosen."""
    if not formats or not set(formats) <= set(FORMAT_COLUMNS):
        raise InputError(f"the formats are {' and '.join(FORMAT_COLUMNS)}, not {','.join(formats)!r}")
    if math.isnan(budget) or budget < 0 or jobs < 1:
        raise InputError("the proof budget cannot be negative, and jobs must be at least 1")
    wanted = _WantedFiles(folder, formats, gzip, budget)
    with updating_manifest(folder) as manifest:
        entries = manifest.entries
        stale: list[Instance] = []
        done = 0
        for instance in instances:
            entry = entries.get(instance.name)
            if entry is None or not wanted.is_up_to_date(entry, instance):
                stale.append(instance)
            else:
                labelled = with_labels(entry, instance)
                if labelled != entry:
                    manifest.add([labelled])
                done += 1
            progress(done, len(instances), "")
        groups = by_case(stale)
        for written in as_finished(write_case, wanted.tasks(groups, entries), useful_jobs(jobs, groups)):
            manifest.add(written)
            done += len(written)
            progress(done, len(instances), written[0].case)
    return [entries[instance.name] for instance in instances]


@dataclass(frozen=True)
class _WantedFiles:
    """What a call of `generate` asks of each instance's files."""

    folder: Path
    formats: Sequence[str]
    gzip: bool
    budget: float

    def is_sound(self, entry: Entry, case: Case) -> bool:
        """Whether the row verifies, and its search had at least the budget that is now asked for."""
        had_budget = entry.proof_budget is None or entry.proof_budget >= self.budget
        return had_budget and not entry_failures(entry, self.folder, case)

    def is_up_to_date(self, entry: Entry, instance: Instance) -> bool:
        is_current = entry.fingerprint == instance.fingerprint and entry.format_version == MANIFEST_VERSION
        has_files = all(
            getattr(entry, kind) == stored_name(entry.name, kind, self.gzip) for kind in self.formats
        )
        return is_current and has_files and self.is_sound(entry, instance.case)

    def tasks(self, groups: list[list[Instance]], entries: dict[str, Entry]) -> list[CaseTask]:
        """One task for each group of a case's instances, given the rows that the manifest has so far."""
        by_fingerprint: dict[str, list[Entry]] = {}
        for entry in entries.values():
            by_fingerprint.setdefault(entry.case_fingerprint, []).append(entry)
        tasks = []
        for group in groups:
            case = group[0].case
            formats = {instance.name: self._formats_for(entries.get(instance.name)) for instance in group}
            stored = [
                entry for entry in by_fingerprint.get(case.fingerprint, []) if self.is_sound(entry, case)
            ]
            tasks.append(CaseTask(group, self.folder, formats, self.gzip, self.budget, stored))
        return tasks

    def _formats_for(self, earlier: Entry | None) -> list[str]:
        """Those asked for, and those that the instance had before."""
        had = earlier.files() if earlier else {}
        return [kind for kind in FORMAT_COLUMNS if kind in self.formats or kind in had]
