"""Lets the runs on one instance check one another. Only an exactly feasible point accuses."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import chain, repeat

from misocp_bench.verdicts.judge import judged, witness_of
from misocp_bench.verdicts.reference import Witness
from misocp_bench.verdicts.run_record import Run, Verdict

_Problem = tuple[str, str, bool]  # fingerprint, sense, and whether integers were dropped


def cross_checked(runs: Sequence[Run], places: Iterable[str] = ()) -> list[Run]:
    """The runs in their order. A run changes only if another's point bears on it, or once did.

    `places` has a text for each run, which follows its name in a reason.
    """
    names = [_name(run) + place for run, place in zip(runs, chain(places, repeat("")), strict=False)]
    exact = _best_points(runs, names, witness_of)
    inexact = _best_points(runs, names, _inexact_point)
    return [
        _checked(run, name, exact.get(_problem(run)), inexact.get(_problem(run)))
        for run, name in zip(runs, names, strict=True)
    ]


def _name(run: Run) -> str:
    return f"{run.label} (seed {run.seed})" if run.seed else run.label


def _problem(run: Run) -> _Problem:
    return run.fingerprint, run.sense, run.relaxed and run.integers > 0


def _inexact_point(run: Run, name: str) -> Witness | None:
    """The run's point at its face value, if it passes the checker."""
    check = run.point_check()
    if check is None or not math.isfinite(check.objective) or check.failures(run.tolerance):
        return None
    return Witness(name, check.objective if run.sense == "max" else -check.objective)


def _best_points(
    runs: Sequence[Run], names: Sequence[str], point_of: Callable[[Run, str], Witness | None]
) -> dict[_Problem, Witness]:
    """The best point on each problem, since that one refutes the most."""
    best: dict[_Problem, Witness] = {}
    for run, name in zip(runs, names, strict=True):
        point = point_of(run, name)
        if point is None or not run.fingerprint:
            continue
        relaxation = (run.fingerprint, run.sense, True)  # every point is a point of the relaxation too
        for problem in {_problem(run), relaxation}:
            if problem not in best or point.value > best[problem].value:
                best[problem] = point
    return best


def _checked(run: Run, name: str, exact: Witness | None, inexact: Witness | None) -> Run:
    checked = run
    if exact or run.witness:
        judged_again = judged(run, witnesses=[exact] if exact else [])
        if judged_again.witness or run.witness:
            checked = judged_again
    if inexact and inexact.run != name and _disagrees(checked, inexact):
        value = inexact.value if run.sense == "max" else -inexact.value
        note = f"{inexact.name} disagrees, at {value:.9g}, but it passes only by tolerance, and shows nothing"
        return replace(checked, reason=f"{checked.reason}; {note}", witness=checked.witness or inexact.run)
    return checked


def _disagrees(run: Run, point: Witness) -> bool:
    """Whether the point would make the run wrong, were it exactly feasible."""
    if run.failed or run.verdict == Verdict.UNAVAILABLE:
        return False
    supposed = judged(run, witnesses=[point])
    return supposed.verdict == Verdict.WRONG and supposed.witness == point.run
