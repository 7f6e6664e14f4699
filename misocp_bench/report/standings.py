"""The tables that rank solvers, as text. The page and the exports show the same tables, with the same notes."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

from misocp_bench.report.caveats import (
    FEW_INSTANCES,
    QUICK_SECONDS,
    SMALL_VARIABLES,
    all_are_quick,
    counted,
    missing_optimum,
    weaknesses,
)
from misocp_bench.report.statistics import (
    attempted,
    charged_mean,
    common_runs,
    compare_times,
    divisions,
    grouped,
    instance_count,
    verdict_counts,
)
from misocp_bench.verdicts.run_record import Run, Verdict

_NOT_SOLVED = (Verdict.WRONG, Verdict.ERROR, Verdict.LIMIT, Verdict.INEXACT, Verdict.UNVERIFIED)
_TIME_HEADER = (
    "solver",
    "solved",
    "time ratio, both solved",
    "runs both solved",
    "charged mean, s",
    "charged ratio",
)
MARKS_NOTE = (
    f"A ratio is marked 'few' if it rests on fewer than {FEW_INSTANCES} instances, "
    f"and 'small' if each of them has fewer than {SMALL_VARIABLES:,} variables."
)


@dataclass(frozen=True)
class Table:
    """A table with all that a reader needs beside it."""

    title: str
    header: Sequence[str] = ()
    rows: list[list[str]] = field(default_factory=list)
    caution: str = ""  # why its figures say little
    notes: list[str] = field(default_factory=list)


def answer_tables(runs: Sequence[Run]) -> list[Table]:
    """What became of each solver's runs: a table for the integer runs, and one for the relaxed."""
    return [
        _answer_table(group, "Answers on the relaxations" if relaxed else "Answers")
        for relaxed, group in divisions(runs).items()
    ]


def time_tables(runs: Sequence[Run]) -> list[Table]:
    """The solvers' times: a table for the integer runs, and one for the relaxed."""
    return [
        _time_table(group, "Times on the relaxations" if relaxed else "Times")
        for relaxed, group in divisions(attempted(runs)).items()
    ]


def _answer_table(runs: Sequence[Run], title: str) -> Table:
    counts = verdict_counts(runs)
    rows = [
        [label, f"{own[Verdict.SOLVED]:,} of {own.total():,}", *(f"{own[kind]:,}" for kind in _NOT_SOLVED)]
        for label, own in counts.items()
    ]
    caution = ""
    tasks_in_common = min(map(len, common_runs(runs).values()), default=0)
    if any(own.total() != tasks_in_common for own in counts.values()):
        caution = "The solvers did not attempt the same runs, so their counts cannot be compared directly."
    return Table(title, ("solver", "solved", *_NOT_SOLVED), rows, caution, _answer_notes(runs))


def _answer_notes(runs: Sequence[Run]) -> list[str]:
    notes = []
    if attempted(runs):
        notes.append(
            "A row counts the runs that its solver attempted. "
            "'error' is a crash or a breakdown, and 'limit' usually a time-out."
        )
    unavailable = Counter(run.label for run in runs if run.verdict == Verdict.UNAVAILABLE)
    if unavailable:
        listed = ", ".join(
            f"{counted(count, 'run')} of {label}" for label, count in sorted(unavailable.items())
        )
        notes.append(f"Unavailable, and so not counted: {listed}.")
    without_optimum = grouped(filter(missing_optimum, runs), missing_optimum)
    if without_optimum:
        kinds = (f"{instance_count(group):,} {kind}" for kind, group in sorted(without_optimum.items()))
        notes.append(f"The instances include {' and '.join(kinds)}; there, saying so counts as solved.")
    return notes


def _time_table(runs: Sequence[Run], title: str) -> Table:
    """Every row is over the runs that all the solvers attempted. The baseline is the one that solved most."""
    common = common_runs(runs)
    common_to_all = [run for group in common.values() for run in group]
    if not common_to_all:
        return Table(title, caution="No run was attempted by every solver, so there is no table of times.")
    counts = verdict_counts(common_to_all)
    baseline = next(iter(counts))
    compared = common[baseline]
    rows = []
    for label, own in counts.items():
        times = compare_times(common[label], compared)
        marks = ", ".join(weaknesses(times.both_solved))
        both_solved = f"{len(times.both_solved):,} ({marks})" if marks else f"{len(times.both_solved):,}"
        rows.append(
            [
                label,
                f"{own[Verdict.SOLVED]:,} of {len(compared):,}",
                _figure(times.solved_ratio),
                both_solved,
                _figure(charged_mean(common[label])),
                _figure(times.charged_ratio),
            ]
        )
    notes = [
        "The charged mean counts every run that is not solved as its time limit, so it mixes failures with speed. "
        "Means are geometric, and shifted by 10 s."
    ]
    if len(rows) == 1:  # there is nothing to take a ratio to
        label, solved, _, _, mean, _ = rows[0]
        return Table(title, ("solver", "solved", "charged mean, s"), [[label, solved, mean]], notes=notes)
    scope = (
        f"The table is over the {counted(len(compared), 'run')} that every solver attempted. "
        f"Ratios are to {baseline}, since none solved more of them."
    )
    speed = (
        f"The time ratio is over the runs that both the solver and {baseline} solved. "
        "It compares speed alone, and flatters a solver that solves only the easy runs."
    )
    caution = _time_caution(common_to_all, instance_count(runs))
    return Table(title, _TIME_HEADER, rows, caution, [scope, speed, *notes, MARKS_NOTE])


def _time_caution(compared: Sequence[Run], all_instances: int) -> str:
    sentences = list(weaknesses(compared).values())
    left_out = all_instances - instance_count(compared)
    if left_out:
        sentences.append(
            f"It leaves out {left_out:,} of the {all_instances:,} instances, which some solver did not attempt."
        )
    if all_are_quick(compared):
        sentences.append(f"Every solved run took under {QUICK_SECONDS:g} s, so the times are largely noise.")
    return " ".join(["Read this comparison with care.", *sentences]) if sentences else ""


def _figure(value: float | None) -> str:
    if value is None or math.isnan(value):
        return "-"
    return f"{value:.2g}" if 0 < value < 0.01 else f"{value:.2f}"
