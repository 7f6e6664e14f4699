"""Runs one solver on specimens until a deadline, and tells failures apart."""

import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

from misocp_bench.adapters.answer import Status
from misocp_bench.adapters.profile import Profile
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.recording import with_exact_evidence
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.errors import CheckFailed
from misocp_bench.verdicts.judge import judged
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, Reference, Run, Verdict, filled

_LAST_LINE_BYTES = 300
_NAMES_A_CRASH = re.compile(r"assert|error|exception|panic|abort", re.IGNORECASE)
_VARIES_BETWEEN_RUNS = re.compile(r"\S*/\S*|0x\w+|[\d.]+(e[+-]?\d+)?")  # paths, addresses and numbers


class OutOfTime(Exception):
    """The budget is spent."""


@dataclass(frozen=True)
class Trial:
    """One run of the solver on a specimen."""

    specimen: Specimen
    outcome: Outcome

    @property
    def run(self) -> Run:
        """What the solver said, and its verdict."""
        return self.outcome.run

    @property
    def failure(self) -> str:
        """A few words that are the same for failures of one kind. Empty if the run did not fail."""
        run = self.run
        if run.verdict == Verdict.ERROR:
            words = _VARIES_BETWEEN_RUNS.sub("#", self._error_message())
            return " ".join(f"{run.status} {run.native_status} {words}".split())
        if run.verdict != Verdict.WRONG:
            return ""
        fault = run.fault.replace("_", " ")
        # A missed ray and a missed optimum are seldom one bug.
        if self.specimen.status == "unbounded" and run.fault in REFUTED_BY_A_POINT:
            return f"{fault} when unbounded"
        return fault

    def _error_message(self) -> str:
        """A failed assertion or an exception names itself in the last line of the log."""
        run = self.run
        if run.status != Status.CRASH or not run.native_status.startswith(("SIG", "exit")):
            return run.message
        end_of_log = self.outcome.log[-_LAST_LINE_BYTES:].decode(errors="replace")
        last_line = end_of_log.strip().rpartition("\n")[2]
        return last_line if _NAMES_A_CRASH.search(last_line) else ""

    def judged_against(self, specimen: Specimen) -> "Trial":
        """The same answer of the solver, judged by what another specimen knows of the optimum."""
        run = filled(self.run, Reference(*specimen.bounds, specimen.evidence))
        run = judged(with_exact_evidence(run, specimen.program, self.outcome.point))
        return _with_telling_witness(specimen, replace(self.outcome, run=run))


@dataclass(frozen=True)
class Runner:
    """Tries one solver, with fixed settings, until a deadline."""

    profile: Profile
    settings: Settings
    seed: int  # the solver's
    deadline: float  # on the monotonic clock
    wardens: Wardens

    @property
    def relaxed(self) -> bool:
        """Whether the solver gets programs without their integrality."""
        return self.settings.relaxes(self.profile)

    def seconds_left(self) -> float:
        """The time until the deadline. Raises OutOfTime if there is none."""
        seconds = self.deadline - time.monotonic()
        if seconds <= 0:
            raise OutOfTime
        return seconds

    def run(self, specimen: Specimen) -> Trial:
        """Run the solver, and judge its answer. Raises OutOfTime if the deadline comes first."""
        self.seconds_left()
        bounds = specimen.bounds
        target = Target(name="instance", bounds=bounds, relaxed_bounds=bounds, evidence=specimen.evidence)
        job = Job(target, self.profile, self.settings, self.seed)
        try:
            outcome = execute(job, self.wardens, specimen.program)
        except CheckFailed:
            self.seconds_left()  # the deadline is the usual cause, since it dismisses the wardens
            raise
        return _with_telling_witness(specimen, outcome)


@contextmanager
def runner_until(deadline: float, profile: Profile, settings: Settings, seed: int = 0) -> Iterator[Runner]:
    """A runner whose solver is stopped at the deadline, even in the middle of a run."""
    wardens = Wardens()
    alarm = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), wardens.dismiss)
    alarm.start()
    try:
        yield Runner(profile, settings, seed, deadline, wardens)
    finally:
        alarm.cancel()
        wardens.dismiss()


def _with_telling_witness(specimen: Specimen, outcome: Outcome) -> Trial:
    """On an unbounded program, a witness shows a fault only if it lies beyond all that the solver claimed."""
    run = outcome.run
    if run.failed and specimen.ray is not None:
        traced_bounds = [bound for _, _, bound in run.events()]
        claims = [run.objective, run.bound, run.root_bound, *traced_bounds]
        for claim in claims:
            if claim is not None:
                specimen = specimen.beating(claim)
    return Trial(specimen, outcome)
