"""Runs one solver on specimens until a deadline, and tells failures apart."""

import math
import re
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from misocp_bench.adapters.profile import Profile
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.hunt.specimen import Specimen
from misocp_bench.support.errors import CheckFailed
from misocp_bench.verdicts.run_record import REFUTED_BY_A_POINT, Run, Verdict

_LAST_LINE_BYTES = 300


class OutOfTime(Exception):
    """The budget is spent."""


@dataclass(frozen=True)
class Trial:
    specimen: Specimen
    outcome: Outcome

    @property
    def run(self) -> Run:
        return self.outcome.run

    @property
    def slope(self) -> float:
        """How much the witness gains on the returned point, per unit of distance."""
        program, witness, point = self.specimen.program, self.specimen.witness, self.outcome.point
        if witness is None or point is None or not (distance := abs(witness - point).sum()) > 0:
            return math.inf
        return abs(program.value(witness) - program.value(point)) / float(distance)

    @property
    def failure(self) -> str:
        """Alike for alike failures, and empty for none."""
        run = self.run
        if run.verdict == Verdict.WRONG:
            # A missed ray and a missed optimum are seldom one bug.
            missed_ray = self.specimen.ray is not None and run.fault in REFUTED_BY_A_POINT
            return run.fault.replace("_", " ") + " when unbounded" * missed_ray
        if run.verdict != Verdict.ERROR:
            return ""
        words = run.message
        if run.status == "crash" and run.native_status.startswith(("SIG", "exit")):
            # An assertion or an exception names itself in the last line of the log.
            last = self.outcome.log[-_LAST_LINE_BYTES:].decode(errors="replace").strip().rpartition("\n")[2]
            words = last if re.search(r"(?i)assert|error|exception|panic|abort", last) else ""
        words = re.sub(r"\S*/\S*|0x\w+|[\d.]+(e[+-]?\d+)?", "#", words)
        return " ".join(f"{run.status} {run.native_status} {words}".split())


@dataclass(frozen=True)
class Trials:
    profile: Profile
    settings: Settings
    deadline: float  # on the monotonic clock
    seed: int
    wardens: Wardens

    @property
    def relaxed(self) -> bool:
        return self.settings.relaxes(self.profile)

    def require_time(self) -> None:
        if time.monotonic() >= self.deadline:
            raise OutOfTime

    def run(self, specimen: Specimen) -> Trial:
        self.require_time()
        bounds, evidence = specimen.bounds, specimen.evidence
        target = Target(name="instance", bounds=bounds, relaxed_bounds=bounds, evidence=evidence)
        try:
            outcome = execute(
                Job(target, self.profile, self.settings, self.seed), self.wardens, specimen.program
            )
        except CheckFailed:
            self.require_time()
            raise
        claims = (abs(value) for value in (outcome.run.objective, outcome.run.bound) if value is not None)
        return Trial(specimen.beating(max(claims, default=None)), outcome)


@contextmanager
def trials_until(deadline: float, profile: Profile, settings: Settings, seed: int = 0) -> Iterator[Trials]:
    """One warden serves them all, and is dismissed at the deadline even in the middle of a run."""
    wardens = Wardens()
    alarm = threading.Timer(min(deadline - time.monotonic(), threading.TIMEOUT_MAX), wardens.dismiss)
    alarm.start()
    try:
        yield Trials(profile, settings, deadline, seed, wardens)
    finally:
        alarm.cancel()
        wardens.dismiss()
