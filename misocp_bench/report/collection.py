"""The runs of one or more results folders, side by side."""

import shlex
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from misocp_bench.report.statistics import attempted, grouped
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.verdicts.cross_check import cross_checked
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.results_table import RESULTS, read_results, results_file
from misocp_bench.verdicts.run_record import Run

_TAIL_BYTES, _TAIL_LINES = 3000, 20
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
    run: Run
    log_tail: str
    repeat_command: str
    shrink_command: str


@dataclass(frozen=True)
class Collection:
    runs: list[Run]
    failures: list[Failure]


def collect(results: Sequence[PathLike], tolerance: str | None = None) -> Collection:
    """A solver that has the same run in several folders is told apart by the folder's name."""
    files = list({results_file(one).resolve(): results_file(one) for one in results}.values())
    tables = {path: read_results(path) for path in files}
    slots = Counter(run.slot for table in tables.values() for run in table)
    clashing = {slot[1] for slot, count in slots.items() if count > 1}
    short_names = [path.resolve().parent.name for path in files]
    origins, shown = [], []
    for (path, table), name in zip(tables.items(), short_names, strict=True):
        name = name if short_names.count(name) == 1 else str(path)
        for stored in table:
            run = judged(stored, tolerance) if tolerance else stored
            origins.append((path, run.solver))
            shown.append(replace(run, solver=f"{run.solver} [{name}]") if run.solver in clashing else run)
    collection = Collection(cross_checked(shown), [])
    for run, (path, solver) in zip(collection.runs, origins, strict=True):
        if run.failed:
            # Shrinking runs one solver, so it cannot repeat a verdict that rests on another's point.
            shrink = "" if run.witness else _shrink_command(replace(run, solver=solver), path)
            collection.failures.append(
                Failure(run, _log_tail(path.parent, run.log), repeat_command(run), shrink)
            )
    if not collection.runs:
        raise InputError(f"{', '.join(map(str, results))}: holds no runs")
    collection.failures.sort(key=lambda failure: failure.run.verdict != "wrong")
    return collection


def mixed_settings(runs: Sequence[Run]) -> list[str]:
    """A sentence for each setting in which the runs differ."""
    runs, sentences = attempted(runs), []
    for column, words in SETTINGS.items():
        if len(values := {getattr(run, column) for run in runs}) > 1:
            listed = sorted(
                f"{value:g}" if isinstance(value, float) else str(value or "none") for value in values
            )
            sentences.append(f"These runs have different {words}: {'; '.join(listed)}.")
    for name, group in grouped(runs, lambda run: run.instance).items():
        if len({run.fingerprint for run in group}) > 1:
            sentences.append(f"Different instances share the name {name}.")
    return sentences


def _log_tail(folder: Path, name: str) -> str:
    path = (folder / name).resolve()
    if not (path.is_relative_to(folder.resolve()) and path.is_file()):
        return ""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _TAIL_BYTES, 0))
        return "\n".join(file.read().decode(errors="replace").rstrip().splitlines()[-_TAIL_LINES:])


def _option(flag: str, value: object) -> list[str]:
    text = f"{value:.12g}" if isinstance(value, float) else str(value)
    return [f"{flag}={text}"] if text.startswith("-") else [flag, text]


def repeat_command(run: Run) -> str:
    words = ["misocp-bench", "run", run.target, "-o", "repeat", *_option("--only", run.name_pattern)]
    words += [*_option("--solver", run.profile), *_option("--time-limit", run.time_limit)]
    for flag, value, default in (
        ("--problem", run.problem, ""),
        ("--formulation", run.formulation, ""),
        ("--memory-limit", run.memory_limit, None),
        ("--threads", run.threads, 1),
        ("--first-seed", run.seed, 0),
        ("--gap", run.gap_limit, 1e-4),
        ("--tolerance", run.tolerance, "cblib"),
    ):
        words += _option(flag, value) if value != default else []
    return shlex.join(words + ["--relax"] * run.relaxed)


def _shrink_command(run: Run, table: Path) -> str:
    names = _option("--instance", run.instance) + _option("--solver", run.solver)
    names += _option("--seed", run.seed) + _option("--tolerance", run.tolerance)
    results = table.parent if table.name == RESULTS else table
    return shlex.join(["misocp-bench", "shrink", str(results), "-o", "shrunk", *names])
