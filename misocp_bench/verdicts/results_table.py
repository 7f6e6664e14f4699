"""Reads `results.csv`, of any format version."""

from dataclasses import replace
from pathlib import Path

from misocp_bench.adapters.answer import Status
from misocp_bench.conic.checker import TOLERANCES
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.support.records import read_records
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.run_record import ADDED_COLUMNS, RESULTS_VERSION, Fault, Run, Verdict

RESULTS = "results.csv"
_ONLY_FAMILY_OF_VERSION_1 = "frictionless"
_WORDS: dict[str, set[str]] = {
    "status": set(Status),
    "verdict": set(Verdict),
    "fault": set(Fault),
    "sense": {"min", "max"},
    "tolerance": set(TOLERANCES),
}
_AMOUNTS = [f"{how}_{kind}" for how in ("violation", "lenient") for kind in ("linear", "cone", "integer")]


def table_in(folder: Path) -> Path | None:
    """The folder's results table, plain or gzipped, if it has one."""
    for path in (folder / RESULTS, folder / f"{RESULTS}.gz"):
        if path.is_file():
            return path
    return None


def results_file(results: PathLike) -> Path:
    """The table that a results folder, or the path of a table, stands for."""
    path = table_in(Path(results)) if Path(results).is_dir() else Path(results)
    if path is None or not path.is_file():
        raise InputError(f"{results}: no {RESULTS} here; `misocp-bench run` writes one")
    return path


def read_results(results: PathLike) -> list[Run]:
    """Read a results folder, or its `results.csv` alone, which may be gzipped.

    Returns a Run for each row, with the verdict that was stored. Rows of an earlier format version come
    back in today's. Raises InputError if the table is damaged.
    """
    path = results_file(results)
    runs = read_records(path, Run, RESULTS_VERSION, appended=True, added=ADDED_COLUMNS)
    for row, run in enumerate(runs, 2):
        _check_row(run, f"{path}, row {row}")
    return [_in_todays_version(run) for run in runs]


def _check_row(run: Run, place: str) -> None:
    for column, allowed in _WORDS.items():
        if getattr(run, column) not in allowed:
            raise InputError(f"{place}: {column} cannot be {getattr(run, column)[:40]!r}")
    if run.point_objective is not None and any(getattr(run, name) is None for name in _AMOUNTS):
        raise InputError(f"{place}: there is a point_objective, but a violation is empty")
    try:
        run.events()
    except ValueError:
        raise InputError(f"{place}: the trace is damaged") from None


def _in_todays_version(run: Run) -> Run:
    """Fills the new columns that follow from the old. The stored verdict stands."""
    if run.format_version == RESULTS_VERSION:
        return run
    if run.format_version == 1:
        again = judged(run)
        fault = again.fault if again.verdict == run.verdict else Fault.NONE
        family = _ONLY_FAMILY_OF_VERSION_1 if run.problem else ""  # other people's files have no problem
        run = replace(run, fault=fault, family=family)
    return replace(run, format_version=RESULTS_VERSION)
