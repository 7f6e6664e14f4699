"""From one failing run to its folder: repeat it, store it, shrink it."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.finding import Dossier, Finding, write_finding
from misocp_bench.hunt.shrinking import shrink_case, shrink_file
from misocp_bench.hunt.trials import OutOfTime, Trial, Trials

REPEATS = 2
_SECONDS_BETWEEN_STORES = 10


def investigate(
    trials: Trials, failing: Trial, draw: Draw | None, origin: dict[str, Any], place: Path, seconds: float
) -> Finding:
    """The folder `place` is written once the failure is repeated, and again as it shrinks."""
    start = time.monotonic()
    dossier = _repeated(trials, Dossier(origin, failing, draw, failing, failing))
    finding = write_finding(place, dossier, trials)
    if dossier.comes_and_goes:
        return finding
    reserve = 2 * (time.monotonic() - start)  # for repeating the last step
    shrinking = replace(trials, deadline=min(trials.deadline - reserve, start + seconds))
    with contextlib.suppress(OutOfTime):
        for step in _now_and_then(_steps(shrinking, dossier)):
            if not (step := _repeated(trials, step)).comes_and_goes:
                finding = write_finding(place, step, trials)
    return finding


def _repeated(trials: Trials, dossier: Dossier) -> Dossier:
    trial = dossier.smallest
    again = sum(trials.run(trial.specimen).failure == trial.failure for _ in range(REPEATS))
    return replace(dossier, repeats=(again + 1, REPEATS + 1))


def _steps(trials: Trials, dossier: Dossier) -> Iterator[Dossier]:
    with contextlib.suppress(OutOfTime):
        for draw, trial in shrink_case(trials, dossier.draw, dossier.first) if dossier.draw else ():
            yield (dossier := replace(dossier, draw=draw, case=trial, smallest=trial))
        for trial in shrink_file(trials, dossier.case):
            yield replace(dossier, smallest=trial)


def _now_and_then(steps: Iterator[Dossier]) -> Iterator[Dossier]:
    """One step every few seconds, and the last."""
    waiting, since = None, time.monotonic()
    for waiting in steps:
        if time.monotonic() - since > _SECONDS_BETWEEN_STORES:
            yield waiting
            waiting, since = None, time.monotonic()
    if waiting:
        yield waiting
