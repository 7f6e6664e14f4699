"""Gives a solver tiny problems, to learn whether it is installed, what its licence allows, and what to mend."""

import bisect
import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from misocp_bench.adapters.answer import NOT_STATED, Status
from misocp_bench.adapters.child import BAD_PARAMETER
from misocp_bench.adapters.profile import Profile, built_in_profiles, load_profile
from misocp_bench.conic.builder import ProgramBuilder
from misocp_bench.conic.optimum import Evidence
from misocp_bench.conic.program import ConicProgram, Sense
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.verdicts.run_record import Run, Verdict

# Numbers of variables on both sides of the limits that licences have. One licence counts three rows too.
_SIZES = (4, 197, 198, 200, 201, 1000, 1001, 2000, 2001, 10_000, 10_001)
_EASY_SECONDS = 10.0
_SHORT_SECONDS = 1.0
_LOG_LINES = 8


@dataclass(frozen=True)
class SolverInfo:
    """What a built-in profile can do on this machine. `licence` gives its size limit, or why it is unavailable."""

    name: str
    description: str
    version: str
    integers: bool
    available: bool
    licence: str


class CheckResult(StrEnum):
    """How a profile did in one check."""

    WORKS = "works"
    MISSING = "missing"  # runs are judged rightly, but say less
    FAILS = "fails"
    NOT_TRIED = "not tried"


@dataclass(frozen=True)
class ProfileCheck:
    """One thing that a profile was tried on: the result, what was seen, and how to mend it."""

    name: str
    result: CheckResult
    seen: str
    advice: str = ""
    output: str = ""  # the end of what the solver printed, where something fails


def probe_solvers() -> list[SolverInfo]:
    """Try each built-in profile, and return whether it is installed and what size its licence allows."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(_describe, map(load_profile, built_in_profiles())))


def try_profile(solver: PathLike) -> list[ProfileCheck]:
    """Try a profile, by name or path, on tiny problems, and return one ProfileCheck for each thing tried.

    The problems are optimal, infeasible, unbounded, and too hard for the time limit.
    """
    profile = load_profile(solver)
    check_parameters(profile)
    wardens = Wardens()
    try:
        return list(_KnownAnswers(profile, wardens).checks())
    finally:
        wardens.dismiss()


def probe(profile: Profile, variables: int = _SIZES[0], wardens: Wardens | None = None) -> Run:
    """Run the solver on min s with s ≥ ‖y‖ and y = 1, padded to a number of variables, and return the run.

    A solver with no cones gets the problem without its cone.
    """
    builder = ProgramBuilder()
    if profile.table.cones:
        head, tail = builder.cone("s", "y", 2)
    else:
        head = builder.variables("s", 1, nonnegative=True)
        tail = builder.variables("y", 2)
    idle = builder.variables("idle", variables - 3, nonnegative=True)
    builder.equal("fixed", {tail: np.eye(2)}, 1)
    optimum = math.sqrt(2) if profile.table.cones else 0.0
    known = (optimum, optimum)
    target = Target(name="probe", bounds=known, relaxed_bounds=known, evidence=Evidence.PROVED)
    job = Job(target, profile, Settings(time_limit=5))
    return execute(job, wardens, builder.finish("min", {head: 1, idle: 1})).run


def check_parameters(profile: Profile) -> None:
    """Raise InputError if the solver refuses a parameter: that is a fault of the profile, not a result."""
    if not profile.table.adapter or not profile.table.parameters or profile.source in built_in_profiles():
        return
    run = probe(profile)
    if run.native_status == BAD_PARAMETER:
        raise InputError(f"{profile.source}: {run.message}")


def _describe(profile: Profile) -> SolverInfo:
    wardens = Wardens()
    largest = probe(profile, _SIZES[-1], wardens)

    def is_refused(size: int) -> bool:
        return probe(profile, size, wardens).status == Status.UNAVAILABLE

    available = True
    if largest.status != Status.UNAVAILABLE:
        licence = f"no size limit met at {_SIZES[-1]:,} variables"
    elif sizes_taken := bisect.bisect(_SIZES[:-1], False, key=is_refused):
        licence = f"size-limited: took {_SIZES[sizes_taken - 1]:,} variables with a cone, and refused more"
    else:
        available = False
        licence = largest.reason
    return SolverInfo(
        profile.name, profile.table.description, largest.solver_version, profile.integers, available, licence
    )


@dataclass(frozen=True)
class _KnownAnswers:
    """Puts problems with known answers to one profile."""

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
            advice = f"If it has no cones, set cones = false. {self.profile.file_format.cone_advice}"
            yield self._solves("cone", self._run(_cone(), 5.0), advice.strip())
        else:
            yield ProfileCheck("cone", CheckResult.NOT_TRIED, "the profile says cones = false")
        for status, program, optimum in (
            (Status.INFEASIBLE, _between(2, 1), math.inf),
            (Status.UNBOUNDED, _between(2, None), -math.inf),
        ):
            yield self._solves(status, self._run(program, optimum), self._how_to_state(status))
        if self.profile.integers:
            stopped = self._run(market_split(), 0.0, _SHORT_SECONDS)
            runs.append(stopped.run)
            yield from self._at_a_limit(stopped)
        else:
            seen = "no tiny problem without integers takes a second"
            yield ProfileCheck("time limit", CheckResult.NOT_TRIED, seen)
        yield from self._details(runs)
        yield from self._settings_not_passed()

    def _run(self, program: ConicProgram, optimum: float, seconds: float = _EASY_SECONDS) -> Outcome:
        known = optimum, optimum
        target = Target(name="tiny", bounds=known, relaxed_bounds=known, evidence=Evidence.PROVED)
        return execute(Job(target, self.profile, Settings(time_limit=seconds)), self.wardens, program)

    def _passes(self, placeholder: str) -> bool:
        """Whether the command or the option file has a placeholder."""
        texts = [*(self.profile.table.command or []), self.profile.option_text({})]
        return any(f"{{{placeholder}}}" in text for text in texts)

    @property
    def _place_of_options(self) -> str:
        return "option_file" if self.profile.table.option_file else "command"

    def _solves(self, name: str, outcome: Outcome, advice: str) -> ProfileCheck:
        run = outcome.run
        if run.verdict not in (Verdict.SOLVED, Verdict.INEXACT):
            return _failure(name, outcome, advice)
        if run.native_status != NOT_STATED:
            return ProfileCheck(name, CheckResult.WORKS, _said(run))
        advice = self._how_to_state(Status.OPTIMAL) if name == "optimal" else ""  # once is enough
        return ProfileCheck(
            name, CheckResult.MISSING, "the point is optimal, but it states no status", advice
        )

    def _first_advice(self, run: Run) -> str:
        profile = self.profile
        if not profile.table.command:
            return ""
        if run.verdict == Verdict.UNAVAILABLE:
            return "Install it, or give its path, absolute or from the profile's folder."
        needed = ["instance"] if profile.file_format.answer_suffix else ["instance", "answer"]
        if unused := [f"{{{name}}}" for name in needed if not self._passes(name)]:
            return f"Put {' and '.join(unused)} into command."
        if profile.file_format.answer_advice:
            return profile.file_format.answer_advice
        return (
            f'See that it reads format = "{profile.format}", and writes its solution file to {{answer}}. '
            "If it chooses the kind of that file by its ending, set answer_suffix."
        )

    def _how_to_state(self, key: str) -> str:
        """Advice on how the solver can tell us a status or a value."""
        is_status = key in set(Status)
        if self.profile.adapter:
            return ""
        if not self.profile.table.command:
            return f"Return the status {key}." if is_status else f"Return {key}."
        if key in self.profile.table.patterns:
            return f"See that the pattern for {key} matches what it prints."
        example = "'words that it prints then'" if is_status else r"'words before it: +(\S+)'"
        return f"Under [patterns], add {key} = {example}, or write it into the answer."

    def _at_a_limit(self, outcome: Outcome) -> Iterator[ProfileCheck]:
        run, name = outcome.run, "time limit"
        if run.verdict == Verdict.SOLVED:
            yield ProfileCheck(name, CheckResult.NOT_TRIED, "it solved the hard problem within the limit")
            return
        adapter = self.profile.adapter
        if run.killed and run.verdict == Verdict.LIMIT and adapter and not adapter.limits[0]:
            yield ProfileCheck(name, CheckResult.MISSING, "it has no time limit, so it is killed")
            return
        if run.killed:
            advice = "Make it stop at its limit, which is in seconds."
            if self.profile.table.command and not self._passes("time_limit"):
                advice = f"Put {{time_limit}} into {self._place_of_options}."
            yield _failure(name, outcome, advice)
            return
        if run.verdict == Verdict.WRONG and run.status == Status.TIME_LIMIT:
            advice = "See that its bound is read rightly. If it is, the fault is the solver's own."
            yield _failure(name, outcome, advice)
            return
        advice = self._how_to_state(Status.TIME_LIMIT)
        if run.verdict != Verdict.LIMIT:
            yield _failure(name, outcome, advice)
            return
        if run.status == Status.TIME_LIMIT:
            yield ProfileCheck(name, CheckResult.WORKS, _said(run))
        else:
            yield ProfileCheck(name, CheckResult.MISSING, "it stops, but does not say why", advice)
        if outcome.point is None:
            advice = "If it had found a point, make it give that point when it stops."
            yield ProfileCheck("incumbent", CheckResult.MISSING, "no point at the limit", advice)
        else:
            yield ProfileCheck("incumbent", CheckResult.WORKS, "a feasible point at the limit")

    def _details(self, runs: list[Run]) -> Iterator[ProfileCheck]:
        given: dict[str, list[str]] = {}
        if self.profile.integers:
            given["bound"] = [f"{run.bound:.7g}" for run in runs if run.bound is not None]
            given["nodes"] = [str(run.nodes) for run in runs if run.nodes is not None]
        given["version"] = [run.solver_version for run in runs if run.solver_version]
        for key, values in given.items():
            if values:
                yield ProfileCheck(key, CheckResult.WORKS, values[-1])
            else:
                yield ProfileCheck(key, CheckResult.MISSING, "not given in any run", self._how_to_state(key))

    def _settings_not_passed(self) -> Iterator[ProfileCheck]:
        if not self.profile.table.command:
            return
        for name in ("gap", "threads", "seed"):
            if self._passes(name):
                continue
            advice = f"If it has such an option, put {{{name}}} into {self._place_of_options}."
            if name == "gap":
                advice += ' With a wider gap of its own, its "optimal" can be judged wrong.'
            yield ProfileCheck(name, CheckResult.MISSING, "not passed to it", advice)


def _said(run: Run) -> str:
    if run.objective is None:
        return f"says {run.status}"
    return f"says {run.status} at {run.objective:.7g}"


def _failure(name: str, outcome: Outcome, advice: str) -> ProfileCheck:
    last_lines = outcome.log.decode(errors="replace").strip().splitlines()[-_LOG_LINES:]
    seen = f"{outcome.run.verdict}: {outcome.run.reason}"
    return ProfileCheck(name, CheckResult.FAILS, seen, advice, "\n".join(last_lines))


def _knapsack(sense: Sense) -> ConicProgram:
    """max 2 + 12 a + 14 b + 9 c with 3 a + 4 b + 3 c ≤ 6 in binaries, or min of minus that.

    The optimum is 23, at (1, 0, 1). The relaxation's is 24.5, at (1, ¾, 0).
    """
    builder = ProgramBuilder()
    sign = 1 if sense == "max" else -1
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
    builder = ProgramBuilder()
    random = np.random.default_rng(0)
    weights = random.integers(0, 100, (7, 60))
    planted = random.integers(0, 2, 60)
    chosen = builder.unit_variables("chosen", 60, binary=True)
    over, under = (builder.variables(name, 7, nonnegative=True) for name in ("over", "under"))
    builder.equal("split", {chosen: weights, over: -1, under: 1}, weights @ planted)
    return builder.finish("min", {over: 1, under: 1})
