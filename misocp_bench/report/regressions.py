"""What changed between two results folders."""

import math
import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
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
    """One solver on one instance. `kind` is one of KINDS."""

    kind: str
    instance: str
    solver: str
    detail: str

    @property
    def is_regression(self) -> bool:
        return self.kind in REGRESSIONS


def compare(old: PathLike, new: PathLike, *, threshold: float = 1.5, floor: float = 1.0) -> list[Change]:
    """The changes, worst first. A time has changed if by a factor `threshold` and by `floor` seconds."""
    if not (1 <= threshold < math.inf and 0 <= floor < math.inf):
        raise InputError("the threshold must be at least 1, and the floor at least 0")
    before, after = attempted(read_results(old)), read_results(new)
    # A point of either side may refute a claim of the other.
    checked = cross_checked(before + after, [" in OLD"] * len(before) + [" in NEW"] * len(after))
    before, after = checked[: len(before)], checked[len(before) :]
    if not before:
        raise InputError(f"{old}: holds no run to compare with")
    if len({run.solver for run in before}) == len({run.solver for run in after}) == 1:
        before = [replace(run, solver=after[0].solver) for run in before]  # one solver, whatever its name
    for sentence in mixed_settings(before + after):
        warnings.warn(sentence, stacklevel=2)
    groups = [grouped(runs, lambda run: (run.instance, run.label)) for runs in (before, after)]
    changes = [
        Change(kind, *key, detail)
        for key in sorted(groups[0].keys() | groups[1].keys())
        for kind, detail in _Pair(groups[0].get(key, []), groups[1].get(key, []), threshold, floor).changes()
    ]
    return sorted(changes, key=lambda change: KINDS.index(change.kind))


def _finished(runs: list[Run]) -> list[float]:
    """The times of the solved runs. Without a reference, unverified is the best that a run can be."""
    return [
        run.solve_seconds or 0.0
        for run in runs
        if run.verdict == "solved" or (run.verdict == "unverified" and run.reference is None)
    ]


def _verdicts(runs: list[Run]) -> str:
    return "/".join(dict.fromkeys(run.verdict for run in runs))


@dataclass(frozen=True)
class _Pair:
    """The runs of one solver on one instance, over the seeds."""

    old: list[Run]
    new: list[Run]
    threshold: float
    floor: float

    def changes(self) -> Iterator[tuple[str, str]]:
        new = attempted(self.new)
        if self.old and new and self.old[0].fingerprint != new[0].fingerprint:
            yield "missing", "NEW has another instance under this name"
            return
        if absent := sorted({run.seed for run in self.old} - {run.seed for run in new}):
            cause = next(
                (f"unavailable: {run.reason}" for run in self.new if run.seed in absent), "not in NEW"
            )
            yield "missing", cause + (f" (seeds {', '.join(map(str, absent))})" if new else "")
        if new and (change := self._failure(new) or self._progress(new)):
            yield change

    def _failure(self, new: list[Run]) -> tuple[str, str] | None:
        for verdict in ("wrong", "error"):
            known = any(run.verdict in ("wrong", verdict) for run in self.old)
            if not known and (failed := [run for run in new if run.verdict == verdict]):
                return verdict, f"was {_verdicts(self.old) or 'not run'}; now {failed[0].reason}"
        return None

    def _apart(self, short: list[float], long: list[float]) -> bool:
        """Beyond noise: by the threshold, by the floor, and with no overlap between the seeds."""
        a, b = median(short), median(long)
        return b > self.threshold * a and b - a > self.floor and min(long) > max(short)

    def _progress(self, new: list[Run]) -> tuple[str, str] | None:
        if not self.old:
            return "new", _verdicts(new)
        before, after = _finished(self.old), _finished(new)
        change = f"was {_verdicts(self.old)}, now {_verdicts(new)}"
        lost = len(before) / len(self.old) - len(after) / len(new)
        if lost > 0:
            failed = [run for run in new if not _finished([run])]
            timed_out = all(run.status == "time_limit" and run.verdict == "limit" for run in failed)
            near_limit = timed_out and max(before) * self.threshold >= failed[0].time_limit
            varied_before = len(before) < len(self.old) and bool(after)
            kind = "borderline" if near_limit or varied_before else "unsolved"
            return kind, f"{change}: {failed[0].reason}"
        if before and after:
            times = f"{median(before):.2f} s to {median(after):.2f} s"
            if self._apart(before, after):
                return "slower", times
            if self._apart(after, before):
                return "better", times
        mended = "wrong" in _verdicts(self.old) and "wrong" not in _verdicts(new)
        return ("better", change) if lost < 0 or mended else None
