"""The hunt: draw, prove, run, and keep what fails."""

import contextlib
import math
import time
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from misocp_bench.adapters.profile import load_profile
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.registry import problem_named
from misocp_bench.harness.process.pool import require_unix
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.solver_checks import check_parameters, probe
from misocp_bench.hunt.dossier import Dossier, reopened
from misocp_bench.hunt.draws import Draw, Draws
from misocp_bench.hunt.editing import identity_of, numbers_of
from misocp_bench.hunt.fairness import excuse, has_plain_numbers, is_plain
from misocp_bench.hunt.finding import (
    SUMMARY,
    Finding,
    count_sighting,
    folder_name,
    read_finding,
    read_summary,
    set_aside,
)
from misocp_bench.hunt.investigation import Investigation
from misocp_bench.hunt.trials import OutOfTime, Runner, Trial, runner_until
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, sole_writer
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.verdicts.run_record import Verdict

_SHRINKING_HEAD_START = 0.1  # of the budget. Beyond that, shrinking gets no more time than the search has had
_SMALL_ENOUGH = 10  # variables
# Of one failure, while its finding is large, extreme, unsteady or without a certificate.
_MOST_INVESTIGATIONS = 5
_MOST_UNFIT_DRAWS = 300  # before the first that the solver can take


@dataclass
class HuntResult:
    """What a hunt saw: its distinct failures, and in `verdicts` how many cases got each verdict."""

    findings: list[Finding] = field(default_factory=list)
    verdicts: Counter[str] = field(default_factory=Counter)


def find_bugs(
    solver: PathLike,
    folder: PathLike,
    *,
    budget: float,
    seed: int = 0,
    time_limit: float = 1.0,
    memory_limit: float | None = None,
    problems: Sequence[str] = (),
    tolerance: str = "cblib",
    extreme: bool = False,
    relax: bool = False,
    progress: Progress = no_progress,
) -> HuntResult:
    """Run a solver on random proved cases for `budget` seconds, and shrink each distinct failure.

    `solver` is a built-in name or a profile file. Each failure gets a folder inside `folder` when it is first
    seen, and unfinished ones that an earlier hunt left there are shrunk further. `seed` chooses the cases, and
    `problems` keeps to some problems. `extreme` adds huge and tiny numbers, and `relax` drops integrality.
    `time_limit` (seconds), `memory_limit` (GB) and `tolerance` hold for each run. `progress` is called with
    the seconds spent, the budget and a line of text.

    Raises InputError for a bad argument, or if the solver cannot run here.
    """
    require_unix()
    check_budget(budget)
    if seed < 0:
        raise InputError(f"the seed cannot be negative, as {seed} is")
    deadline = time.monotonic() + budget
    profile = load_profile(solver)
    settings = Settings(time_limit=time_limit, memory_limit=memory_limit, tolerance=tolerance, relax=relax)
    draws = Draws(
        seed,
        tuple(map(problem_named, problems)),
        extreme,
        cones=profile.table.cones,
        integers=not settings.relaxes(profile),
    )
    check_parameters(profile)
    with sole_writer(Path(folder)), runner_until(deadline, profile, settings) as runner:
        hunt = _Hunt(runner, draws, Path(folder))
        try:
            with contextlib.suppress(OutOfTime):
                hunt.run(budget, progress)
        finally:
            hunt.close()
        findings = [read_finding(place) for place in hunt.times_investigated]
        return HuntResult([finding for finding in findings if finding], hunt.verdicts)


def check_budget(budget: float) -> None:
    """Raise InputError unless the budget is a positive number of seconds."""
    if not 0 < budget < math.inf:
        raise InputError(f"the budget must be a positive number of seconds, not {budget}")


class _Refusals:
    """The sizes that the solver has refused. Licences count variables and rows, and treat cones apart."""

    def __init__(self) -> None:
        self._sizes: list[tuple[bool, int, int]] = []

    @staticmethod
    def _size(program: ConicProgram) -> tuple[bool, int, int]:
        return program.cone_count > 0, program.variable_count, program.with_bounds_as_rows().row_count

    def add(self, program: ConicProgram) -> None:
        self._sizes.append(self._size(program))

    def cover(self, program: ConicProgram) -> bool:
        """Whether the program is at least as large, in every respect, as one that was refused."""
        for refused in self._sizes:
            if all(own >= other for own, other in zip(self._size(program), refused, strict=True)):
                return True
        return False


class _Hunt:
    def __init__(self, runner: Runner, draws: Draws, folder: Path) -> None:
        self.verdicts: Counter[str] = Counter()
        self.investigations: list[Investigation] = []  # the unfinished ones
        # For the folder of each failure that this hunt has seen.
        self.times_investigated: dict[Path, int] = {}
        self._runner = runner
        self._draws = draws
        self._folder = folder
        self._upcoming = draws.with_specimens(runner.relaxed)
        self._tried: set[str] = set()
        self._refusals = _Refusals()

    def run(self, budget: float, progress: Progress) -> None:
        """Searches and shrinks by turns, until the runner raises OutOfTime."""
        self._resume_unfinished()
        shrinking_credit = _SHRINKING_HEAD_START * budget
        while True:
            spent = budget - self._runner.seconds_left()
            label = f"{self.verdicts.total()} cases, {len(self.times_investigated)} failures"
            start = time.monotonic()
            if self.investigations and shrinking_credit > 0:
                investigation = min(self.investigations, key=lambda one: one.seconds)
                progress(int(spent), int(budget), f"{label}; shrinking one, now at {investigation.size}")
                investigation.advance()
                if not investigation.dossier.unfinished:
                    self.investigations.remove(investigation)
                shrinking_credit -= time.monotonic() - start
            else:
                progress(int(spent), int(budget), label)
                self._try_next_draw()
                shrinking_credit += time.monotonic() - start

    def close(self) -> None:
        """Stores what is unfinished, and stops drawing."""
        for investigation in self.investigations:
            investigation.store()
        self._upcoming.close()

    def _resume_unfinished(self) -> None:
        for path in sorted(self._folder.glob(f"*/{SUMMARY}")):
            place = path.parent
            summary = read_summary(place)
            if summary.get("unfinished") and summary["solver"] == self._runner.profile.name:
                dossier = reopened(place, self._runner)
                if dossier:
                    self.investigations.append(Investigation(place, dossier, continues=read_finding(place)))
                    self.times_investigated[place] = 1

    def _try_next_draw(self) -> None:
        number, draw, specimen = next(self._upcoming)
        if specimen is None or not self._is_worth_running(specimen.program):
            if number >= _MOST_UNFIT_DRAWS and not self.verdicts:
                self._refuse_for_lack_of_draws()
            return
        trial = self._runner.run(specimen)
        if trial.run.verdict == Verdict.UNAVAILABLE:
            self._note_refusal(specimen.program)
        explanation = excuse(trial)
        if explanation:
            self.verdicts[f"wrong, but explained by {explanation}"] += 1
            return
        self.verdicts[str(trial.run.verdict)] += 1
        if trial.failure:
            self._note_failure(trial, draw, number)

    def _is_worth_running(self, program: ConicProgram) -> bool:
        if not self._draws.extreme and not has_plain_numbers(program):
            return False
        if self._runner.profile.misfit(program) or self._refusals.cover(program):
            return False
        identity = identity_of(program)
        is_new = identity not in self._tried  # a disguise may find nothing to change
        self._tried.add(identity)
        return is_new

    def _refuse_for_lack_of_draws(self) -> None:
        problems = ", ".join(self._draws.problems) or "any problem"
        source = self._runner.profile.source
        raise InputError(f"{source}: none of {_MOST_UNFIT_DRAWS} draws of {problems} is one that it can take")

    def _note_refusal(self, program: ConicProgram) -> None:
        profile = self._runner.profile
        if np.abs(numbers_of(program)).max() >= profile.infinity:
            return  # the answer was set aside for that number, and says nothing of the size
        if not self.verdicts:
            smallest = probe(profile)
            if smallest.verdict == Verdict.UNAVAILABLE:
                raise InputError(f"{profile.source}: cannot run here: {smallest.reason}")
        self._refusals.add(program)

    def _note_failure(self, trial: Trial, draw: Draw, number: int) -> None:
        runner, draws = self._runner, self._draws
        place = self._folder / folder_name(runner.profile.name, trial.failure)
        is_first = place not in self.times_investigated
        self.times_investigated.setdefault(place, 0)
        if is_first:
            self._set_aside_if_outdated(place)
        stored = read_finding(place)
        identity = identity_of(trial.specimen.program)
        if stored is None or self._may_improve(stored, trial):
            origin = {
                "seed": draws.seed,
                "draw": number,
                "problems": list(draws.problems),
                "extreme": draws.extreme,
                "relax": runner.settings.relax,
            }
            dossier = Dossier(trial, runner, runner.profile, origin, trial.run.variables, identity)
            investigation = Investigation(place, dossier, draw)
            self.investigations.append(investigation)
            self.times_investigated[place] += 1
            if stored is None:
                investigation.store_at_once()
        count_sighting(place, identity)

    def _set_aside_if_outdated(self, place: Path) -> None:
        """A finding that the solver has outgrown must not hide a new failure of the same kind."""
        summary = read_summary(place)
        if not read_finding(place):
            return
        is_same_solver = summary.get("profile_digest") == self._runner.profile.digest
        # An unfinished finding that still shows has been resumed already.
        if is_same_solver and not summary["unfinished"]:
            return
        with contextlib.suppress(OutOfTime):  # then it is set aside untried, and both are kept
            if reopened(place, self._runner):
                return
        set_aside(place)

    def _may_improve(self, stored: Finding, trial: Trial) -> bool:
        """Whether another case of a known failure is worth shrinking too."""
        ongoing = [one.dossier.trial for one in self.investigations if one.folder == stored.folder]
        if is_plain(trial) and not stored.plain and not stored.comes_and_goes:
            return not any(map(is_plain, ongoing))
        lacks_certificate = stored.verdict == Verdict.WRONG and not stored.certified
        is_good = stored.plain and stored.variables <= _SMALL_ENOUGH and not stored.comes_and_goes
        if ongoing or (is_good and not lacks_certificate):
            return False
        return self.times_investigated[stored.folder] < _MOST_INVESTIGATIONS
