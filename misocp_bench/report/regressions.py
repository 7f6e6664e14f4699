"""What changed between two results folders."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from operator import attrgetter
from statistics import median

from misocp_bench.report.collection import mixed_settings
from misocp_bench.report.statistics import attempted, grouped
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.verdicts.cross_check import cross_checked
from misocp_bench.verdicts.results_table import read_results
from misocp_bench.verdicts.run_record import Run

REGRESSIONS = ("wrong", "error", "unsolved", "slower", "missing")
KINDS = (*REGRESSIONS, "borderline", "better", "new")


@dataclass(frozen=True)
class Change:
    """What changed for one solver on one instance.

    `kind` is wrong, error, unsolved, slower or missing, which are regressions, or borderline, better or new.
    """

    kind: str
    instance: str
    solver: str
    detail: str

    @property
    def is_regression(self) -> bool:
        """Whether this change makes `misocp-bench compare` exit 1."""
        return self.kind in REGRESSIONS


def compare(old: PathLike, new: PathLike, *, threshold: float = 1.5, floor: float = 1.0) -> list[Change]:
    """Compare two results folders or files, and return what changed, the worst first.

    A time counts as changed only if it differs by the factor `threshold` and by `floor` seconds.
    """
    if not (1 <= threshold < math.inf and 0 <= floor < math.inf):
        raise InputError("the threshold must be at least 1, and the floor at least 0")
    before = attempted(read_results(old))
    after = read_results(new)
    # A point of either side may refute a claim of the other.
    places = [" in OLD"] * len(before) + [" in NEW"] * len(after)
    checked = cross_checked(before + after, places)
    before, after = checked[: len(before)], checked[len(before) :]
    if not before:
        raise InputError(f"{old}: holds no run to compare with")
    if len({run.solver for run in before}) == len({run.solver for run in after}) == 1:
        # With one solver on each side, the two are compared even if their names differ.
        before = [replace(run, solver=after[0].solver) for run in before]
    for sentence in mixed_settings(before + after):
        warnings.warn(sentence, stacklevel=2)
    old_groups = grouped(before, attrgetter("instance", "label"))
    new_groups = grouped(after, attrgetter("instance", "label"))
    changes = []
    for key in sorted(old_groups.keys() | new_groups.keys()):
        instance, solver = key
        pair = _OldAndNew(old_groups.get(key, []), new_groups.get(key, []), threshold, floor)
        changes += [Change(kind, instance, solver, detail) for kind, detail in pair.changes()]
    return sorted(changes, key=lambda change: KINDS.index(change.kind))


def _is_finished(run: Run) -> bool:
    """Without a reference, unverified is the best that a run can be, so it counts like solved."""
    return run.verdict == "solved" or (run.verdict == "unverified" and run.reference is None)


def _finish_times(runs: list[Run]) -> list[float]:
    return [run.solve_seconds or 0.0 for run in runs if _is_finished(run)]


def _verdicts(runs: list[Run]) -> str:
    return "/".join(dict.fromkeys(run.verdict for run in runs))


@dataclass(frozen=True)
class _OldAndNew:
    """The runs of one solver on one instance, over the seeds."""

    old: list[Run]
    new: list[Run]
    threshold: float
    floor: float

    def changes(self) -> Iterator[tuple[str, str]]:
        """The kind and the detail of each change."""
        new = attempted(self.new)
        if self.old and new and self.old[0].fingerprint != new[0].fingerprint:
            yield "missing", "NEW has another instance under this name"
            return
        absent_seeds = sorted({run.seed for run in self.old} - {run.seed for run in new})
        if absent_seeds:
            refusals = [run.reason for run in self.new if run.seed in absent_seeds]
            detail = f"unavailable: {refusals[0]}" if refusals else "not in NEW"
            if new:
                detail += f" (seeds {', '.join(map(str, absent_seeds))})"
            yield "missing", detail
        if new:
            change = self._new_failure(new) or self._change_in_progress(new)
            if change:
                yield change

    def _new_failure(self, new: list[Run]) -> tuple[str, str] | None:
        for verdict in ("wrong", "error"):
            failed_before = any(run.verdict in ("wrong", verdict) for run in self.old)
            failed_now = [run for run in new if run.verdict == verdict]
            if failed_now and not failed_before:
                return verdict, f"was {_verdicts(self.old) or 'not run'}; now {failed_now[0].reason}"
        return None

    def _is_clearly_longer(self, times: list[float], others: list[float]) -> bool:
        """Longer by the threshold and by the floor, and with no overlap between the seeds."""
        longer, shorter = median(times), median(others)
        return (
            longer > self.threshold * shorter and longer - shorter > self.floor and min(times) > max(others)
        )

    def _change_in_progress(self, new: list[Run]) -> tuple[str, str] | None:
        """A change in how many seeds finish, or else in how long they take."""
        if not self.old:
            return "new", _verdicts(new)
        old_times, new_times = _finish_times(self.old), _finish_times(new)
        change = f"was {_verdicts(self.old)}, now {_verdicts(new)}"
        share_lost = len(old_times) / len(self.old) - len(new_times) / len(new)
        if share_lost > 0:
            unfinished = [run for run in new if not _is_finished(run)]
            timed_out = all(run.status == "time_limit" and run.verdict == "limit" for run in unfinished)
            near_limit = timed_out and max(old_times) * self.threshold >= unfinished[0].time_limit
            varied_before = len(old_times) < len(self.old) and bool(new_times)
            kind = "borderline" if near_limit or varied_before else "unsolved"
            return kind, f"{change}: {unfinished[0].reason}"
        if old_times and new_times:
            times = f"{median(old_times):.2f} s to {median(new_times):.2f} s"
            if self._is_clearly_longer(new_times, old_times):
                return "slower", times
            if self._is_clearly_longer(old_times, new_times):
                return "better", times
        no_longer_wrong = "wrong" in _verdicts(self.old) and "wrong" not in _verdicts(new)
        return ("better", change) if share_lost < 0 or no_longer_wrong else None
