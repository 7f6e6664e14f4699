"""Lets the runs on one instance check one another: a good point of one can refute what another says."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import chain, repeat

from misocp_bench.verdicts.judge import judged, witness_of
from misocp_bench.verdicts.reference import Witness
from misocp_bench.verdicts.run_record import Run

_Problem = tuple[str, str, bool]  # fingerprint, sense, and whether integers were dropped


def cross_checked(runs: Sequence[Run], places: Iterable[str] = ()) -> list[Run]:
    """The runs in their order. Only a run that another's point decides, or once decided, is judged again.

    `places` follow the runs' names in a reason.
    """
    points: defaultdict[_Problem, list[Witness]] = defaultdict(list)
    for run, place in zip(runs, chain(places, repeat("")), strict=False):
        name = run.label + (f" (seed {run.seed})" if run.seed else "") + place
        if run.fingerprint and (witness := witness_of(run, name)):
            # A whole point is also a point of the relaxation.
            for relaxed in {_problem(run)[2], True}:
                points[run.fingerprint, run.sense, relaxed].append(witness)
    strongest = {problem: _strongest(witnesses) for problem, witnesses in points.items()}
    return [_checked(run, strongest.get(_problem(run), [])) for run in runs]


def _problem(run: Run) -> _Problem:
    return run.fingerprint, run.sense, run.relaxed and run.integers > 0


def _strongest(witnesses: list[Witness]) -> list[Witness]:
    """The best value refutes the most claims, but only a firm point refutes "infeasible"."""
    return [max(witnesses, key=lambda one: one.sure), max(witnesses, key=lambda one: one.firm)]


def _checked(run: Run, witnesses: list[Witness]) -> Run:
    if not (witnesses or run.witness):
        return run
    checked = judged(run, witnesses=witnesses)
    return checked if checked.witness or run.witness else run
