"""Gathers the runs of one or more results folders, and lets them check one another."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from misocp_bench.report.commands import repeat_command, shrink_command
from misocp_bench.report.logs import log_tail
from misocp_bench.report.proprietary import proprietary_solvers
from misocp_bench.report.statistics import attempted, grouped
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.verdicts.cross_check import cross_checked
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.results_table import read_results, results_file
from misocp_bench.verdicts.run_record import Run, Verdict

# The columns in which runs should agree to be compared, and what a warning calls each
SETTINGS = {
    "time_limit": "time limits",
    "memory_limit": "memory limits",
    "threads": "thread counts",
    "gap_limit": "gaps",
    "tolerance": "tolerances",
    "machine": "machines",
}


@dataclass(frozen=True)
class Failure:
    """A wrong answer or an error, with what the page shows for it."""

    run: Run
    log_tail: str
    repeat_command: str
    shrink_command: str  # empty if it cannot be shrunk


@dataclass(frozen=True)
class Collection:
    """The runs that a report shows."""

    runs: list[Run]
    failures: list[Failure]
    proprietary: dict[str, str]  # the product behind each proprietary solver that has results here
    left_out: dict[str, str]  # the same for those whose runs were left out


def collect(
    results: Sequence[PathLike], tolerance: str | None = None, publishable: bool = False
) -> Collection:
    """Read these results folders or files, and cross-check their runs.

    `tolerance` judges the runs again. `publishable` drops the runs of proprietary solvers first, so a
    verdict that rested on the point of such a run is judged again without it.
    """
    tables: dict[Path, list[Run]] = {}
    proprietary: dict[str, str] = {}
    left_out: dict[str, str] = {}
    for path in _distinct_files(results):
        runs = read_results(path)
        products = proprietary_solvers(runs, path.parent)
        if publishable:
            left_out |= products
            runs = [run for run in runs if run.solver not in products]
        proprietary |= {run.solver: products[run.solver] for run in attempted(runs) if run.solver in products}
        if runs:
            tables[path] = [judged(run, tolerance) for run in runs] if tolerance else runs
    if not tables:
        cause = (
            "holds runs of proprietary solvers only, so none is publishable" if left_out else "holds no runs"
        )
        raise InputError(f"{', '.join(map(str, results))}: {cause}")

    runs = cross_checked(_with_distinct_names(tables))
    origins = [(path, stored.solver) for path, table in tables.items() for stored in table]
    failures = [_failure(run, *origin) for run, origin in zip(runs, origins, strict=True) if run.failed]
    failures.sort(key=lambda failure: failure.run.verdict != Verdict.WRONG)
    return Collection(runs, failures, proprietary, left_out)


def _distinct_files(results: Sequence[PathLike]) -> list[Path]:
    paths = [results_file(one) for one in results]
    return list({path.resolve(): path for path in paths}.values())


def _with_distinct_names(tables: dict[Path, list[Run]]) -> list[Run]:
    """All the runs. A solver that has the same run in several folders gets each folder's name after its own."""
    all_runs = [run for table in tables.values() for run in table]
    slot_counts = Counter(run.slot for run in all_runs)
    repeated_solvers = {run.solver for run in all_runs if slot_counts[run.slot] > 1}
    folder_counts = Counter(path.resolve().parent.name for path in tables)
    named = []
    for path, table in tables.items():
        folder = path.resolve().parent.name
        place = folder if folder_counts[folder] == 1 else str(path)
        for run in table:
            is_repeated = run.solver in repeated_solvers
            named.append(replace(run, solver=f"{run.solver} [{place}]") if is_repeated else run)
    return named


def _failure(run: Run, table: Path, stored_solver: str) -> Failure:
    # Shrinking runs one solver, so it cannot repeat a verdict that rests on another's point.
    shrink = "" if run.witness else shrink_command(replace(run, solver=stored_solver), table)
    return Failure(run, log_tail(table.parent, run.log), repeat_command(run), shrink)


def mixed_settings(runs: Sequence[Run]) -> list[str]:
    """A sentence for each setting in which the runs differ, and for each name that two instances share."""
    runs = attempted(runs)
    sentences = []
    for column, words in SETTINGS.items():
        values = {getattr(run, column) for run in runs}
        if len(values) > 1:
            listed = "; ".join(sorted(map(_setting_text, values)))
            sentences.append(f"These runs have different {words}: {listed}.")
    for name, group in grouped(runs, lambda run: run.instance).items():
        if len({run.fingerprint for run in group}) > 1:
            sentences.append(f"Different instances share the name {name}.")
    return sentences


def _setting_text(value: object) -> str:
    return f"{value:g}" if isinstance(value, float) else str(value or "none")
