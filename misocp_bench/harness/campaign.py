"""Runs every solver on every instance, and goes on where an earlier call stopped."""

import warnings
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from misocp_bench.adapters.profile import Profile, load_profile
from misocp_bench.harness import cluster
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens, require_unix
from misocp_bench.harness.selection import Difficulty, Selection
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.solver_checks import check_parameters
from misocp_bench.harness.store import Store
from misocp_bench.harness.targets import TargetPlan
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, path_list, sole_writer
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.support.scratch import clear_abandoned
from misocp_bench.verdicts.run_record import Run

MAX_SEEDS = 10_000
_NOTABLE_WAIT_SECONDS = 0.5  # a shorter wait for a core is noise
_NOTABLE_WAIT_SHARE = 0.2  # of a run's wall time


def run(
    targets: PathLike | Sequence[PathLike],
    results: PathLike,
    *,
    solvers: PathLike | Sequence[PathLike],
    time_limit: float,
    only: str | Sequence[str] = (),
    problems: Sequence[str] = (),
    formulations: Sequence[str] = (),
    memory_limit: float | None = None,
    threads: int = 1,
    seeds: int = 1,
    first_seed: int = 0,
    jobs: int = 1,
    generation_jobs: int = 1,
    scheduler: str | None = None,
    gap: float = 1e-4,
    tolerance: str = "cblib",
    relax: bool = False,
    as_written: bool = False,
    max_variables: int | None = None,
    grade: str | Sequence[str] = (),
    progress: Progress = no_progress,
) -> list[Run]:
    """Run every solver on every instance, store the runs in the folder `results`, and return them, judged.

    A target is a suite, a generated folder, an instance file, a folder of such files or a `.test` list.
    A solver is the name of a built-in profile, or the path of a profile. Runs that the folder holds already
    are judged again, not repeated.

    `only` (globs on names), `problems`, `formulations`, `max_variables` and `grade` choose among the
    instances. Each run gets `time_limit` seconds, `memory_limit` GB, `threads` and the relative `gap`, and
    is repeated for `seeds` seeds from `first_seed` on. `relax` drops integrality, and `tolerance` names the
    checker's tolerances. `jobs` runs go at a time, unless `scheduler` is the address of a Dask cluster.
    With `as_written`, a solver that reads a file's format gets that very file, and not our writing of it.
    Suites are generated first, with `generation_jobs` cases at a time, or `jobs` if that is more.
    `progress` is called with the runs done, their total and a label.
    """
    require_unix()
    settings = Settings(
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        gap=gap,
        tolerance=tolerance,
        relax=relax,
        as_written=as_written,
    )
    if jobs < 1 or not 1 <= seeds <= MAX_SEEDS or not 0 <= first_seed <= 10**9:
        raise InputError(
            f"jobs must be at least 1, seeds from 1 to {MAX_SEEDS:,}, and the first seed from 0 to 1e9"
        )
    profiles = _profiles(path_list(solvers))
    grades = [grade] if isinstance(grade, str) else grade
    difficulty = Difficulty(max_variables, [word.lower() for word in grades])
    plan = TargetPlan(path_list(targets), Selection(only, problems, formulations), difficulty)
    folder = Path(results)
    with ExitStack() as stack:
        solve = partial(_solve_here, count=jobs)
        if scheduler:
            client = stack.enter_context(cluster.connect(scheduler))
            profiles = cluster.as_installed(profiles, client)
            solve = partial(cluster.outcomes, client=client)
        stack.enter_context(sole_writer(folder))
        clear_abandoned()
        store = Store(folder)
        planned = [
            Job(target, profile, settings, seed, jobs)
            for target in plan.prepare(folder / "instances", max(jobs, generation_jobs), progress)
            for profile in profiles
            for seed in range(first_seed, first_seed + seeds)
        ]
        missing = store.still_to_do(planned)
        done = len(planned) - len(missing)
        progress(done, len(planned), "")
        has_warned = False
        for outcome in stack.enter_context(closing(solve(missing))):
            stored = store.add(outcome)
            done += 1
            progress(done, len(planned), f"{stored.instance}, {stored.solver}: {stored.verdict}")
            if not has_warned and _waited_for_a_core(outcome):
                _warn_of_a_busy_machine(outcome)
                has_warned = True
        store.write()
    return [store.runs[job.slot] for job in planned]


def _waited_for_a_core(outcome: Outcome) -> bool:
    wall_seconds = outcome.run.wall_seconds or 0.0
    return outcome.waiting_seconds > max(_NOTABLE_WAIT_SECONDS, _NOTABLE_WAIT_SHARE * wall_seconds)


def _warn_of_a_busy_machine(outcome: Outcome) -> None:
    run = outcome.run
    warnings.warn(
        f"the machine is busy: {run.solver} on {run.instance} took {run.wall_seconds:.1f} s, and waited "
        f"{outcome.waiting_seconds:.1f} s of them for a core. Wall times and time limits are misleading; "
        "compare the column cpu_seconds, or run fewer things at once",
        stacklevel=1,
    )


def _profiles(solvers: Sequence[PathLike]) -> list[Profile]:
    profiles: dict[str, Profile] = {}
    for profile in map(load_profile, solvers):
        if profiles.setdefault(profile.name, profile).source != profile.source:
            raise InputError(
                f"{profile.source}: {profiles[profile.name].source} also has the name {profile.name!r}"
            )
        check_parameters(profile)
    if not profiles:
        raise InputError("name at least one solver")
    return list(profiles.values())


def _solve_here(jobs: Sequence[Job], count: int) -> Generator[Outcome, None, None]:
    wardens = Wardens()
    pool = ThreadPoolExecutor(count)
    try:
        for future in as_completed(pool.submit(execute, job, wardens) for job in jobs):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        wardens.dismiss()
        pool.shutdown()
