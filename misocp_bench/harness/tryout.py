"""Tries a profile on tiny problems with known answers, and says what to mend."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from misocp_bench.adapters.answer import NOT_STATED, Status
from misocp_bench.adapters.profile import Profile, load_profile
from misocp_bench.conic.builder import ProgramBuilder
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import ConicProgram, Sense
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.probe import check_parameters
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.support.files import PathLike
from misocp_bench.verdicts.run_record import Run, Verdict

_EASY_SECONDS, _SHORT_SECONDS = 10.0, 1.0
_LOG_LINES = 8


class Result(StrEnum):
    WORKS = "works"
    MISSING = "missing"  # runs are judged rightly, but say less
    FAILS = "fails"
    NOT_TRIED = "not tried"


@dataclass(frozen=True)
class ProfileCheck:
    """One thing that a profile was tried on."""

    name: str
    result: Result
    seen: str
    advice: str = ""
    output: str = ""  # the end of what the solver printed, where something fails


def try_profile(solver: PathLike) -> list[ProfileCheck]:
    """Try a profile, by name or path, on tiny problems: optimal, infeasible, unbounded and stopped by a limit."""
    profile, wardens = load_profile(solver), Wardens()
    check_parameters(profile)
    try:
        return list(_Tryout(profile, wardens).checks())
    finally:
        wardens.dismiss()


@dataclass(frozen=True)
class _Tryout:
    profile: Profile
    wardens: Wardens

    def checks(self) -> Iterator[ProfileCheck]:
        table = self.profile.table
        first = self._run(_knapsack("min").relaxed(), -24.5)
        yield self._solves("optimal", first, self._first_advice(first.run))
        if first.run.verdict in (Verdict.UNAVAILABLE, Verdict.ERROR):
            return  # the rest would fail for the same cause
        runs = [first.run]
        if self.profile.integers:
            whole = self._run(_knapsack("min"), -23.0)
            runs.append(whole.run)
            yield self._solves("integers", whole, "If it has no integers, set integers = false.")
        advice = "If it only minimises, set maximises = false." if table.maximises else ""
        yield self._solves("maximum", self._run(_knapsack("max").relaxed(), 24.5), advice)
        if table.cones:
            advice = "If it has no cones, set cones = false." + _MPS_CONES * (self.profile.format == "mps")
            yield self._solves("cone", self._run(_cone(), 5.0), advice)
        else:
            yield ProfileCheck("cone", Result.NOT_TRIED, "the profile says cones = false")
        for status, program, optimum in (
            (Status.INFEASIBLE, _between(2, 1), math.inf),
            (Status.UNBOUNDED, _between(2, None), -math.inf),
        ):
            yield self._solves(status, self._run(program, optimum), self._to_state(status))
        if self.profile.integers:
            stopped = self._run(market_split(), 0.0, _SHORT_SECONDS)
            runs.append(stopped.run)
            yield from self._at_a_limit(stopped)
        else:
            yield ProfileCheck(
                "time limit", Result.NOT_TRIED, "no tiny problem without integers takes a second"
            )
        yield from self._details(runs)

    def _run(self, program: ConicProgram, optimum: float, seconds: float = _EASY_SECONDS) -> Outcome:
        known = optimum, optimum
        target = Target(name="tiny", bounds=known, relaxed_bounds=known, evidence=Evidence.PROVED)
        return execute(Job(target, self.profile, Settings(time_limit=seconds)), self.wardens, program)

    def _solves(self, name: str, outcome: Outcome, advice: str) -> ProfileCheck:
        run = outcome.run
        if run.verdict in (Verdict.SOLVED, Verdict.INEXACT) and run.native_status == NOT_STATED:
            seen = "the point is optimal, but it states no status"
            return ProfileCheck(
                name, Result.MISSING, seen, self._to_state(Status.OPTIMAL) * (name == "optimal")
            )
        if run.verdict in (Verdict.SOLVED, Verdict.INEXACT):
            return ProfileCheck(name, Result.WORKS, _said(run))
        return _failure(name, outcome, advice)

    def _first_advice(self, run: Run) -> str:
        command = " ".join(self.profile.table.command or [])
        if run.verdict == Verdict.UNAVAILABLE:
            return "Install it, or give its path, absolute or from the profile's folder." * bool(command)
        if not command:
            return ""
        if unused := [name for name in ("{instance}", "{answer}") if name not in command]:
            return f"Put {' and '.join(unused)} into command."
        return (
            f'See that it reads format = "{self.profile.format}", and writes its solution file to {{answer}}. '
            "If it chooses the kind of that file by its ending, set answer_suffix."
        )

    def _to_state(self, key: str) -> str:
        if not self.profile.table.command:
            return "" if self.profile.adapter else f"Return {'the status ' * (key in set(Status))}{key}."
        example = "'words that it prints then'" if key in set(Status) else r"'words before it: +(\S+)'"
        if key in self.profile.table.patterns:
            return f"See that the pattern for {key} matches what it prints."
        return f"Under [patterns], add {key} = {example}, or write it into the answer."

    def _at_a_limit(self, outcome: Outcome) -> Iterator[ProfileCheck]:
        run, command = outcome.run, " ".join(self.profile.table.command or [])
        if run.verdict == Verdict.SOLVED:
            yield ProfileCheck("time limit", Result.NOT_TRIED, "it solved the hard problem within the limit")
            return
        if run.killed:
            unused = command and "{time_limit}" not in command
            advice = (
                "Put {time_limit} into command."
                if unused
                else "Make it stop at its limit, which is in seconds."
            )
            yield _failure("time limit", outcome, advice)
            return
        if run.verdict != Verdict.LIMIT:
            yield _failure("time limit", outcome, self._to_state(Status.TIME_LIMIT))
            return
        if run.status == Status.TIME_LIMIT:
            yield ProfileCheck("time limit", Result.WORKS, _said(run))
        else:
            yield ProfileCheck(
                "time limit",
                Result.MISSING,
                "it stops, but does not say why",
                self._to_state(Status.TIME_LIMIT),
            )
        if outcome.point is None:
            advice = "If it had found a point, make it give that point when it stops."
            yield ProfileCheck("incumbent", Result.MISSING, "no point at the limit", advice)
        else:
            yield ProfileCheck("incumbent", Result.WORKS, "a feasible point at the limit")

    def _details(self, runs: list[Run]) -> Iterator[ProfileCheck]:
        columns = {"bound": "bound", "nodes": "nodes"} if self.profile.integers else {}
        for key, column in (columns | {"version": "solver_version"}).items():
            if values := [value for run in runs if (value := getattr(run, column)) not in (None, "")]:
                yield ProfileCheck(
                    key, Result.WORKS, f"{values[-1]:.7g}" if key == "bound" else str(values[-1])
                )
            else:
                yield ProfileCheck(key, Result.MISSING, "not given in any run", self._to_state(key))
        if command := " ".join(self.profile.table.command or []):
            for name in ("gap", "threads", "seed"):
                if f"{{{name}}}" not in command:
                    advice = f"If it has such an option, put {{{name}}} into command." + _GAP * (
                        name == "gap"
                    )
                    yield ProfileCheck(name, Result.MISSING, "not passed to it", advice)


_MPS_CONES = " In MPS, a cone is a QCMATRIX section."
_GAP = ' With a wider gap of its own, its "optimal" can be judged wrong.'


def _said(run: Run) -> str:
    return f"says {run.status}" + ("" if run.objective is None else f" at {run.objective:.7g}")


def _failure(name: str, outcome: Outcome, advice: str) -> ProfileCheck:
    output = "\n".join(outcome.log.decode(errors="replace").strip().splitlines()[-_LOG_LINES:])
    return ProfileCheck(name, Result.FAILS, f"{outcome.run.verdict}: {outcome.run.reason}", advice, output)


def _knapsack(sense: Sense) -> ConicProgram:
    """max 2 + 12 a + 14 b + 9 c with 3 a + 4 b + 3 c ≤ 6 in binaries, or min of minus that.

    The optimum is 23, at (1, 0, 1). The relaxation's is 24.5, at (1, ¾, 0).
    """
    builder, sign = ProgramBuilder(), 1 if sense == "max" else -1
    taken = builder.unit_variables("taken", 3, binary=True)
    builder.at_most("weight", {taken: [[3, 4, 3]]}, 6)
    return replace(builder.finish(sense, {taken: sign * np.array([12, 14, 9])}), constant=sign * 2.0)


def _cone() -> ConicProgram:
    """min s with s ≥ ‖(3, 4)‖."""
    builder = ProgramBuilder()
    head, tail = builder.cone("s", "y", 2)
    builder.equal("fixed", {tail: np.eye(2)}, [3, 4])
    return builder.finish("min", {head: 1})


def _between(least: float, most: float | None) -> ConicProgram:
    """min −a with least ≤ a ≤ most."""
    builder = ProgramBuilder()
    amount = builder.variables("amount", 1, nonnegative=True)
    builder.at_least("least", {amount: 1}, least)
    if most is not None:
        builder.at_most("most", {amount: 1}, most)
    return builder.finish("min", {amount: -1})


def market_split() -> ConicProgram:
    """Cornuéjols and Dawande's problem, which takes branch and bound hours: min ‖A x − b‖₁ in binaries.

    Any x is feasible, and b is made from one, so the optimum is 0.
    """
    builder, random = ProgramBuilder(), np.random.default_rng(0)
    weights, planted = random.integers(0, 100, (7, 60)), random.integers(0, 2, 60)
    chosen = builder.unit_variables("chosen", 60, binary=True)
    over, under = (builder.variables(name, 7, nonnegative=True) for name in ("over", "under"))
    builder.equal("split", {chosen: weights, over: -1, under: 1}, weights @ planted)
    return builder.finish("min", {over: 1, under: 1})
