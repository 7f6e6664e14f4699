"""The figures that rank solvers. `docs/reports.md` defines each."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import TypeVar

from misocp_bench.verdicts.run_record import Run

SHIFT = 10.0
LEAST_SECONDS = 0.01  # shorter times count as this, so that they tie
Key = TypeVar("Key", bound=Hashable)


def grouped(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    groups: dict[Key, list[Run]] = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


def by_solver(runs: Iterable[Run]) -> dict[str, list[Run]]:
    return grouped(runs, lambda run: run.label)


def attempted(runs: Iterable[Run]) -> list[Run]:
    return [run for run in runs if run.verdict != "unavailable"]


def charged_seconds(run: Run) -> float:
    """A run that is not solved counts as its time limit."""
    return min(run.solve_seconds or 0.0, run.time_limit) if run.verdict == "solved" else run.time_limit


def shifted_geometric_mean(times: Sequence[float]) -> float | None:
    return SHIFT * math.expm1(fmean(math.log1p(time / SHIFT) for time in times)) if times else None


def common_runs(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """Each solver's runs on the instances and seeds that all could attempt, in one order.

    A solver that could attempt nothing is not compared.
    """
    units = {
        label: {(run.instance, run.fingerprint, run.seed): run for run in group}
        for label, group in by_solver(attempted(runs)).items()
    }
    shared = sorted(set.intersection(*map(set, units.values()))) if units else []
    return {label: [group[unit] for unit in shared] for label, group in units.items()}


@dataclass(frozen=True)
class Standing:
    label: str
    counts: Counter[str]
    compared: int  # the runs behind the mean
    mean_seconds: float | None
    scaled_mean: float | None  # over the best solver's


def standings(runs: Sequence[Run]) -> list[Standing]:
    """Best first. Give it integer runs or relaxed ones, not both."""
    common = common_runs(runs)
    means = {
        label: shifted_geometric_mean(list(map(charged_seconds, group))) for label, group in common.items()
    }
    best = max(min((mean for mean in means.values() if mean is not None), default=0.0), LEAST_SECONDS)
    table = [
        Standing(
            label,
            Counter(run.verdict for run in group),
            len(common.get(label, ())),
            mean := means.get(label),
            None if mean is None else max(mean, LEAST_SECONDS) / best,
        )
        for label, group in by_solver(runs).items()
    ]
    return sorted(table, key=lambda row: (row.mean_seconds is None, row.mean_seconds, -row.counts["solved"]))


def performance_ratios(runs: Sequence[Run]) -> dict[str, list[float]]:
    """Dolan and Moré: each time over the best on its instance, sorted; infinite where not solved."""
    times = {
        label: [max(charged_seconds(r), LEAST_SECONDS) if r.verdict == "solved" else math.inf for r in group]
        for label, group in common_runs(runs).items()
    }
    best = [min(column) for column in zip(*times.values(), strict=True)]
    return {
        label: sorted(
            time / least if time < math.inf else time for time, least in zip(group, best, strict=True)
        )
        for label, group in times.items()
    }


def incumbents(run: Run) -> list[tuple[float, float]]:
    """(seconds, objective). Without a trace, the final point is the only one."""
    traced = [(seconds, value) for seconds, value, _ in run.events() if value is not None]
    return traced or ([] if run.objective is None else [(run.solve_seconds or 0.0, run.objective)])


def primal_gap(value: float, optimum: float) -> float:
    """|value − optimum| / max(1, |value|, |optimum|), and at most 1."""
    return min(abs(value - optimum) / max(1.0, abs(value), abs(optimum)), 1.0)


def primal_integral(run: Run, optimum: float) -> float:
    """The primal gap integrated up to the time limit. It is 1 before any incumbent, and in a failed run."""
    total, since, gap = 0.0, 0.0, 1.0
    for seconds, value in [] if run.failed else incumbents(run):
        seconds = min(seconds, run.time_limit)
        total, since, gap = total + gap * (seconds - since), seconds, primal_gap(value, optimum)
    return total + gap * (run.time_limit - since)


@dataclass(frozen=True)
class PrimalProgress:
    label: str
    compared: int
    with_incumbent: int
    median_first_seconds: float | None
    mean_integral: float


def primal_progress(runs: Sequence[Run]) -> list[PrimalProgress]:
    """For the solvers that record a trace, on the integer instances with a known optimum."""
    traced, rows = {run.label for run in runs if run.trace}, []
    usable = (run for run in runs if run.label in traced and run.integers and run.reference is not None)
    for label, group in common_runs(usable).items():
        if group:
            firsts = [found[0][0] for run in group if (found := incumbents(run))]
            integral = fmean(primal_integral(run, run.reference or 0.0) for run in group)
            rows.append(
                PrimalProgress(label, len(group), len(firsts), median(firsts) if firsts else None, integral)
            )
    return rows


@dataclass(frozen=True)
class Spread:
    instance: str
    label: str
    runs: int
    solved: int
    seconds: tuple[float, float, float]  # least, median and most


def seed_spreads(runs: Iterable[Run]) -> list[Spread]:
    spreads = []
    for (instance, label), group in grouped(attempted(runs), lambda run: (run.instance, run.label)).items():
        times, solved = (
            [run.solve_seconds or 0.0 for run in group],
            sum(run.verdict == "solved" for run in group),
        )
        spreads.append(Spread(instance, label, len(group), solved, (min(times), median(times), max(times))))
    return spreads
