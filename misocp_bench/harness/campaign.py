"""Runs every solver on every instance, and goes on where an earlier call stopped."""

from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import ExitStack, closing
from functools import partial
from pathlib import Path

from misocp_bench.adapters.profile import Profile, load_profile
from misocp_bench.harness import cluster
from misocp_bench.harness.execution import execute
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.solver_checks import check_parameters
from misocp_bench.harness.store import Store
from misocp_bench.harness.targets import Reach, Selection, TargetPlan
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, path_list, sole_writer
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.verdicts.run_record import Run

MAX_SEEDS = 10_000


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
    scheduler: str | None = None,
    gap: float = 1e-4,
    tolerance: str = "cblib",
    relax: bool = False,
    max_variables: int | None = None,
    grade: str | Sequence[str] = (),
    progress: Progress = no_progress,
) -> list[Run]:
    """Run solvers on suites, generated folders or CBF and MPS files, and return the judged runs."""
    settings = Settings(
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        gap=gap,
        tolerance=tolerance,
        relax=relax,
    )
    if jobs < 1 or not 1 <= seeds <= MAX_SEEDS or not 0 <= first_seed <= 10**9:
        raise InputError(
            f"jobs must be at least 1, seeds from 1 to {MAX_SEEDS:,}, and the first seed from 0 to 1e9"
        )
    profiles = _profiles(path_list(solvers))
    reach = Reach(max_variables, [word.lower() for word in ([grade] if isinstance(grade, str) else grade)])
    plan = TargetPlan(path_list(targets), Selection(only, problems, formulations), reach)
    folder = Path(results)
    with ExitStack() as stack:
        solve = partial(_here, count=jobs)
        if scheduler:
            client = stack.enter_context(cluster.connect(scheduler))
            solve, profiles = partial(cluster.outcomes, client=client), cluster.as_installed(profiles, client)
        stack.enter_context(sole_writer(folder))
        store = Store(folder)
        planned = [
            Job(target, profile, settings, seed, jobs)
            for target in plan.prepare(folder / "instances", jobs, progress)
            for profile in profiles
            for seed in range(first_seed, first_seed + seeds)
        ]
        missing = store.still_to_do(planned)
        done = len(planned) - len(missing)
        progress(done, len(planned), "")
        for outcome in stack.enter_context(closing(solve(missing))):
            stored = store.add(outcome)
            progress(done := done + 1, len(planned), f"{stored.instance}, {stored.solver}: {stored.verdict}")
        store.write()
    return [store.runs[job.slot] for job in planned]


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


def _here(jobs: Sequence[Job], count: int) -> Generator[Outcome, None, None]:
    wardens, pool = Wardens(), ThreadPoolExecutor(count)
    try:
        for future in as_completed(pool.submit(execute, job, wardens) for job in jobs):
            yield future.result()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        wardens.dismiss()
        pool.shutdown()
