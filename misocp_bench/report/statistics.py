"""The figures that rank solvers. `docs/reports.md` defines each."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import TypeVar

from misocp_bench.verdicts.run_record import Run, Verdict

SHIFT = 10.0  # seconds, of the shifted geometric mean
LEAST_SECONDS = 0.01  # shorter times count as this, so that they tie
Key = TypeVar("Key", bound=Hashable)


def grouped(runs: Iterable[Run], key: Callable[[Run], Key]) -> dict[Key, list[Run]]:
    """The runs by the value of `key`, in the order in which they come."""
    groups: dict[Key, list[Run]] = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


def by_solver(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """The runs by their label, so that a solver's relaxed runs are a group of their own."""
    return grouped(runs, lambda run: run.label)


def attempted(runs: Iterable[Run]) -> list[Run]:
    """The runs that were not `unavailable`."""
    return [run for run in runs if run.verdict != Verdict.UNAVAILABLE]


def charged_seconds(run: Run) -> float:
    """The time that a run counts for: its own if it is solved, and otherwise its time limit."""
    if run.verdict != Verdict.SOLVED:
        return run.time_limit
    return min(run.solve_seconds or 0.0, run.time_limit)


def shifted_geometric_mean(times: Sequence[float]) -> float:
    """The geometric mean of (time + SHIFT), less SHIFT."""
    return SHIFT * math.expm1(fmean(math.log1p(time / SHIFT) for time in times))


def common_runs(runs: Iterable[Run]) -> dict[str, list[Run]]:
    """Each solver's runs on the instances and seeds that all could attempt, in one order.

    A solver that could attempt nothing is not compared.
    """
    by_task = {
        label: {(run.instance, run.fingerprint, run.seed): run for run in group}
        for label, group in by_solver(attempted(runs)).items()
    }
    if not by_task:
        return {}
    shared_tasks = sorted(set.intersection(*map(set, by_task.values())))
    return {label: [own_runs[task] for task in shared_tasks] for label, own_runs in by_task.items()}


def divisions(runs: Sequence[Run]) -> dict[bool, list[Run]]:
    """The runs by whether they are relaxed, the integer ones first. The two are never ranked together."""
    return dict(sorted(grouped(runs, lambda run: run.relaxed).items()))


def instance_count(runs: Iterable[Run]) -> int:
    """How many different instances the runs are on."""
    return len({(run.instance, run.fingerprint) for run in runs})


def verdict_counts(runs: Sequence[Run]) -> dict[str, Counter[str]]:
    """The verdicts of each solver that attempted anything: the most solved first, and then the fewest wrong."""
    counts = {
        label: Counter(run.verdict for run in group) for label, group in by_solver(attempted(runs)).items()
    }

    def rank(label: str) -> tuple[int, int, int, str]:
        own = counts[label]
        return -own[Verdict.SOLVED], own[Verdict.WRONG], own[Verdict.ERROR], label

    return {label: counts[label] for label in sorted(counts, key=rank)}


def charged_mean(runs: Sequence[Run]) -> float:
    """The shifted geometric mean of the runs' times, where one that is not solved counts as its time limit."""
    return shifted_geometric_mean([charged_seconds(run) for run in runs])


@dataclass(frozen=True)
class TimeComparison:
    """One solver's times against another's."""

    both_solved: list[Run]  # the first solver's runs on the instances and seeds that both solved
    solved_ratio: float | None  # of the means over those runs; None if there are none
    charged_ratio: float  # of the charged means over all the runs


def compare_times(ours: Sequence[Run], theirs: Sequence[Run]) -> TimeComparison:
    """Compare two solvers' runs, which are on the same instances and seeds in the same order."""

    def ratio(first: Sequence[Run], second: Sequence[Run]) -> float:
        return max(charged_mean(first), LEAST_SECONDS) / max(charged_mean(second), LEAST_SECONDS)

    our_solved = []
    their_solved = []
    for our_run, their_run in zip(ours, theirs, strict=True):
        if our_run.verdict == their_run.verdict == Verdict.SOLVED:
            our_solved.append(our_run)
            their_solved.append(their_run)
    solved_ratio = ratio(our_solved, their_solved) if our_solved else None
    return TimeComparison(our_solved, solved_ratio, ratio(ours, theirs))


def performance_ratios(runs: Sequence[Run]) -> dict[str, list[float]]:
    """For Dolan and Moré's profile: by solver, each time over the best on that instance and seed, sorted.

    The ratio of a run that is not solved is infinite.
    """

    def seconds(run: Run) -> float:
        return max(charged_seconds(run), LEAST_SECONDS) if run.verdict == Verdict.SOLVED else math.inf

    def ratio(time: float, best: float) -> float:
        return time / best if time < math.inf else math.inf

    times = {label: [seconds(run) for run in group] for label, group in common_runs(runs).items()}
    best_times = [min(column) for column in zip(*times.values(), strict=True)]
    return {label: sorted(map(ratio, own_times, best_times)) for label, own_times in times.items()}


def incumbents(run: Run) -> list[tuple[float, float]]:
    """(seconds, objective) for each incumbent. Without a trace, the final point is the only one."""
    traced = [(seconds, value) for seconds, value, _ in run.events() if value is not None]
    if traced or run.objective is None:
        return traced
    return [(run.solve_seconds or 0.0, run.objective)]


def primal_gap(value: float, optimum: float) -> float:
    """|value − optimum| / max(1, |value|, |optimum|), and at most 1."""
    return min(abs(value - optimum) / max(1.0, abs(value), abs(optimum)), 1.0)


def primal_integral(run: Run, optimum: float) -> float:
    """The primal gap integrated up to the time limit. It is 1 before any incumbent, and in a failed run."""
    if run.failed:
        return run.time_limit
    total = 0.0
    gap = 1.0
    gap_since = 0.0
    for seconds, value in incumbents(run):
        seconds = min(seconds, run.time_limit)
        total += gap * (seconds - gap_since)
        gap = primal_gap(value, optimum)
        gap_since = seconds
    return total + gap * (run.time_limit - gap_since)


@dataclass(frozen=True)
class PrimalProgress:
    """How soon one solver finds good points."""

    label: str
    compared: int  # how many runs the figures are over
    with_incumbent: int
    median_first_seconds: float | None
    mean_integral: float


def primal_progress(runs: Sequence[Run]) -> list[PrimalProgress]:
    """A row for each solver that records a trace, over the integer instances with a known optimum."""
    tracing = {run.label for run in runs if run.trace}
    usable = (run for run in runs if run.label in tracing and run.integers and run.reference is not None)
    rows = []
    for label, group in common_runs(usable).items():
        if not group:
            continue
        first_times = [found[0][0] for found in map(incumbents, group) if found]
        median_first = median(first_times) if first_times else None
        mean_integral = fmean(primal_integral(run, run.reference or 0.0) for run in group)
        rows.append(PrimalProgress(label, len(group), len(first_times), median_first, mean_integral))
    return rows


@dataclass(frozen=True)
class Spread:
    """How one solver's times on one instance vary over the seeds."""

    instance: str
    label: str
    runs: int
    solved: int
    seconds: tuple[float, float, float]  # least, median and most


def seed_spreads(runs: Iterable[Run]) -> list[Spread]:
    """A spread for each instance and solver, over the runs that were attempted."""
    spreads = []
    for (instance, label), group in grouped(attempted(runs), lambda run: (run.instance, run.label)).items():
        times = [run.solve_seconds or 0.0 for run in group]
        solved = sum(run.verdict == Verdict.SOLVED for run in group)
        spreads.append(Spread(instance, label, len(group), solved, (min(times), median(times), max(times))))
    return spreads
