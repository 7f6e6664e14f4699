"""From one failing run to its folder: repeat it, store it, shrink it."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.finding import Dossier, Finding, folder_name, write_finding
from misocp_bench.hunt.shrinking import shrink_case, shrink_file
from misocp_bench.hunt.trials import OutOfTime, Trial, Trials

REPEATS = 2


def investigate(
    trials: Trials, failing: Trial, draw: Draw | None, origin: dict[str, Any], folder: Path, seconds: float
) -> Finding:
    """The folder is written after the repeats and at each step, so an interruption loses nothing."""
    again = sum(trials.run(failing.specimen).failure == failing.failure for _ in range(REPEATS))
    dossier = Dossier(origin, failing, draw, failing, failing, (again + 1, REPEATS + 1))
    place = folder / folder_name(trials.profile.name, failing.failure)
    finding = write_finding(place, dossier, trials)
    if dossier.comes_and_goes:
        return finding
    for dossier in _steps(trials.within(seconds), dossier):  # noqa: B020 - each step replaces the last
        finding = write_finding(place, dossier, trials)
    return finding


def _steps(trials: Trials, dossier: Dossier) -> Iterator[Dossier]:
    """A step counts once its failure has shown a second time."""

    def repeats(trial: Trial) -> bool:
        return trials.run(trial.specimen).failure == trial.failure

    with contextlib.suppress(OutOfTime):
        for draw, trial in shrink_case(trials, dossier.draw, dossier.first) if dossier.draw else ():
            if repeats(trial):
                yield (dossier := replace(dossier, draw=draw, case=trial, smallest=trial, repeats=(2, 2)))
        for trial in shrink_file(trials, dossier.case):
            if repeats(trial):
                yield (dossier := replace(dossier, smallest=trial, repeats=(2, 2)))
