"""From one failing run to its folder: store it, repeat it, shrink it."""

import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from misocp_bench.hunt.dossier import Dossier, as_in_file, described
from misocp_bench.hunt.draws import Draw
from misocp_bench.hunt.evidence import needs_reference, with_certificate
from misocp_bench.hunt.finding import Finding, is_better, read_finding
from misocp_bench.hunt.finding_folder import specimen_files, write_finding
from misocp_bench.hunt.shrinking import Shrinker

_RUNS = 3  # of the first program and of the last
_SECONDS_BETWEEN_STORES = 10
_PROOF_SECONDS = 1.0


class Investigation:
    """The work on one failure, in short steps, so that a hunt can share its time out.

    It writes to `folder` only if that holds its own earlier state, or a worse finding, or none.
    `continues` is the stored finding that the dossier was read back from, which counts as its own.
    """

    def __init__(
        self, folder: Path, dossier: Dossier, draw: Draw | None = None, continues: Finding | None = None
    ) -> None:
        self.folder = folder
        self.dossier = replace(dossier, draw=described(draw)) if draw else dossier
        self.seconds = 0.0  # spent so far
        self._shrinker = Shrinker(dossier.runner, dossier.trial, draw)
        self._steps = self._work()
        self._written = continues
        self._stored_dossier: Dossier | None = None
        self._stored_at = time.monotonic()

    @property
    def size(self) -> str:
        """The present size, for a line of progress."""
        program = self.dossier.trial.specimen.program
        return f"{program.variable_count:,} variables, {program.row_count:,} rows"

    def advance(self) -> None:
        """Take one step. After the last, `dossier.unfinished` is false and the result is stored."""
        start = time.monotonic()
        try:
            next(self._steps, None)
            if not self.dossier.unfinished or start - self._stored_at > _SECONDS_BETWEEN_STORES:
                self.store()
        finally:
            self.seconds += time.monotonic() - start

    def store(self) -> None:
        """Store the present state, with a certificate if one can be had quickly."""
        if self.dossier is not self._stored_dossier:
            self._certify()
            self.store_at_once()
            self._stored_dossier = self.dossier
        self._stored_at = time.monotonic()

    def store_at_once(self) -> None:
        """Store the present state as it is."""
        stored = read_finding(self.folder)
        is_own = stored and self._written and replace(stored, count=self._written.count) == self._written
        if stored is None or is_own or is_better(self.dossier.finding(self.folder), stored):
            self._written = write_finding(self.folder, self.dossier)

    def _certify(self) -> None:
        self.dossier = replace(self.dossier, trial=with_certificate(self.dossier.trial, _PROOF_SECONDS))

    def _work(self) -> Iterator[None]:
        self._certify()
        yield from self._repeat()
        if self.dossier.comes_and_goes:
            self._finish("Nothing was cut, because the failure does not show in every run.")
            return
        self.store()
        first = self.dossier
        shrinker = self._shrinker
        shrinker.best = first.trial

        yield from self._follow(shrinker.shrink_draw(), cuts_the_case=False)
        self._certify()
        uncut = self.dossier
        yield from self._follow(shrinker.shrink_program(), cuts_the_case=True)
        is_cut = self.dossier.trial.specimen.program is not first.trial.specimen.program
        yield from self._follow(shrinker.drop_parameters(), cuts_the_case=False)

        self._certify()
        yield from self._repeat()
        if self.dossier.comes_and_goes:
            self.dossier = uncut
            self._finish("The file is not cut, because the failure came and went on the smaller files.")
            return
        self._try_the_instance_file()
        was_cut_before = first.case_files or first.variables_at_first > first.trial.run.variables
        self._finish("" if is_cut or was_cut_before else self._why_nothing_was_cut())

    def _follow(self, steps: Iterator[None], cuts_the_case: bool) -> Iterator[None]:
        """Runs a pass of the shrinker, and brings the dossier up to date after each success."""
        shrinker = self._shrinker
        latest = shrinker.best
        for _ in steps:
            if shrinker.best is not latest:
                latest = shrinker.best
                dossier = self.dossier
                if cuts_the_case and not dossier.case_files:
                    dossier = replace(dossier, case_files=specimen_files(dossier.trial.specimen))
                if shrinker.draw:
                    dossier = replace(dossier, draw=described(shrinker.draw))
                self.dossier = replace(dossier, trial=latest, runner=shrinker.runner, repeats=(2, 2))
            yield

    def _repeat(self) -> Iterator[None]:
        while self.dossier.repeats[1] < _RUNS:
            trial = self.dossier.trial
            failures, runs = self.dossier.repeats
            if self.dossier.runner.run(trial.specimen).failure == trial.failure:
                failures += 1
            self.dossier = replace(self.dossier, repeats=(failures, runs + 1))
            yield

    def _try_the_instance_file(self) -> None:
        """`run` gives the solver that file's bounds as rows, and all the profile's parameters."""
        dossier = self.dossier
        specimen = dossier.trial.specimen
        if specimen.certificate or not needs_reference(dossier.trial.run):
            runner = replace(dossier.runner, profile=dossier.profile)
            trial = runner.run(replace(specimen, program=as_in_file(specimen.program)))
            self.dossier = replace(dossier, shows_on_file=trial.failure == dossier.trial.failure)

    def _why_nothing_was_cut(self) -> str:
        shrinker = self._shrinker
        if shrinker.solver_gave_up:
            return (
                "Nothing was cut, because the solver gave up, which it may fairly do on a mutilated problem."
            )
        note = f"Nothing was cut, because none of {shrinker.programs_tried:,} smaller files showed the failure clearly."
        if shrinker.programs_unproved:
            note += f" For {shrinker.programs_unproved:,} of them, no certificate was found to judge the solver by."
        return note

    def _finish(self, note: str) -> None:
        self.dossier = replace(self.dossier, unfinished=False, note=note)
