"""Finds out what a solver can do here by giving it small problems."""

import bisect
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import numpy as np

from misocp_bench.adapters.answer import Status
from misocp_bench.adapters.child import BAD_PARAMETER
from misocp_bench.adapters.profile import Profile, built_in_profiles, load_profile
from misocp_bench.conic.builder import ProgramBuilder
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.targets import Target
from misocp_bench.support.errors import InputError
from misocp_bench.verdicts.run_record import Run

# On both sides of the limits that licences have. One of them counts the probe's three rows too.
_SIZES = (4, 197, 198, 200, 201, 1000, 1001, 2000, 2001, 10_000, 10_001)


@dataclass(frozen=True)
class SolverInfo:
    """What a profile can do on this machine."""

    name: str
    description: str
    version: str
    integers: bool
    available: bool
    licence: str


def probe(profile: Profile, variables: int = _SIZES[0], wardens: Wardens | None = None) -> Run:
    """Runs the solver on min s, s ≥ ‖y‖, y = 1, with idle variables up to the count, and the cone if it has any."""
    builder = ProgramBuilder()
    if profile.table.cones:
        head, tail = builder.cone("s", "y", 2)
    else:
        head, tail = builder.variables("s", 1, nonnegative=True), builder.variables("y", 2)
    idle = builder.variables("idle", variables - 3, nonnegative=True)
    builder.equal("fixed", {tail: np.eye(2)}, 1)
    job = Job(Target(name="probe"), profile, Settings(time_limit=5))
    return execute(job, wardens, builder.finish("min", {head: 1, idle: 1})).run


def check_parameters(profile: Profile) -> None:
    """A parameter that the solver refuses is a fault of the profile, not a result."""
    tuned = profile.table.adapter and profile.table.parameters and profile.source not in built_in_profiles()
    if tuned and (run := probe(profile)).native_status == BAD_PARAMETER:
        raise InputError(f"{profile.source}: {run.message}")


def probe_solvers() -> list[SolverInfo]:
    """Try each built-in profile, to see whether it is installed and what size its licence allows."""
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(_describe, map(load_profile, built_in_profiles())))


def _describe(profile: Profile) -> SolverInfo:
    wardens = Wardens()
    run = probe(profile, _SIZES[-1], wardens)
    available, licence = True, f"no size limit met at {_SIZES[-1]:,} variables"
    if run.status == Status.UNAVAILABLE:
        available, licence = False, run.reason
        refused = bisect.bisect(
            _SIZES[:-1], False, key=lambda size: probe(profile, size, wardens).status == run.status
        )
        if refused:
            available, licence = (
                True,
                f"size-limited: took {_SIZES[refused - 1]:,} variables with a cone, and refused more",
            )
    return SolverInfo(
        profile.name, profile.table.description, run.solver_version, profile.integers, available, licence
    )
