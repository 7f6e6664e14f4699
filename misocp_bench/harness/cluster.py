"""Runs jobs on Dask distributed. Each job carries its files, so workers need no shared disk."""

import queue
import secrets
import threading
import time
import warnings
from collections import Counter, deque
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from misocp_bench.adapters.child import BAD_PARAMETER
from misocp_bench.adapters.profile import Profile
from misocp_bench.harness.execution import execute, no_room
from misocp_bench.harness.job import Job, Outcome
from misocp_bench.harness.process.pool import Wardens
from misocp_bench.support.errors import CheckFailed, InputError
from misocp_bench.support.scratch import scratch_folder

_CONNECT_SECONDS = 10
_A_DAY = 86_400  # seconds to wait for a worker, if the last one leaves as a parcel is sent
_TRIES = 3  # of a run whose worker is lost
ProfileFiles = dict[str, tuple[bytes, int]]  # content and mode, by the path from the profile's folder


@dataclass(frozen=True)
class Parcel:
    """A job with the files that a worker needs for it."""

    job: Job
    instance_files: dict[Path, bytes]  # by their paths on the campaign's machine
    profile_files: ProfileFiles


def connect(address: str) -> Any:
    """A Dask client for the scheduler at this address."""
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask; install it with: pip install "dask[distributed]"') from None
    try:
        return distributed.Client(address, timeout=_CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise InputError(f"{address}: cannot reach a Dask scheduler there ({error})") from None


def as_installed(profiles: Sequence[Profile], client: Any) -> list[Profile]:
    """The profiles with the identity that they have on the workers, whose solvers are the ones that run."""
    known = []
    with _talking_to(client):
        for profile in profiles:
            digests: Counter[str] = Counter()
            while not digests:
                _wait_for_a_worker(client)
                digests.update(client.run(_digest_there, profile, _profile_files(profile)).values())
            if len(digests) > 1:
                differ = f"the workers have {len(digests)} different installations of {profile.name}"
                warnings.warn(f"{differ}; a run on any but the commonest will be done again", stacklevel=1)
            commonest = max(sorted(digests), key=digests.__getitem__)
            known.append(replace(profile, digest_on_workers=commonest))
    return known


def outcomes(jobs: Sequence[Job], client: Any) -> Generator[Outcome, None, None]:
    """Yields each job's outcome as it comes. Few parcels are under way at once, since each holds an instance."""
    import distributed

    waiting = deque((job, 1) for job in jobs)  # each with the number of its try
    lost = 0
    running: dict[Any, tuple[Job, int]] = {}
    finished: queue.SimpleQueue[Any] = queue.SimpleQueue()
    with _talking_to(client):
        while waiting or running:
            threads = _wait_for_a_worker(client)
            while waiting and len(running) < 2 * threads:
                # Scattered, a parcel goes to a worker as data, and stays out of the scheduler's task graph.
                (parcel,) = client.scatter([_parcel(waiting[0][0])], hash=False, timeout=_A_DAY)
                future = client.submit(_open_and_run, parcel, key=f"misocp-{secrets.token_hex(8)}")
                running[future] = waiting.popleft()
                future.add_done_callback(finished.put)
            try:
                future = finished.get(timeout=5)
                job, tries = running.pop(future)
                outcome = future.result()
            except queue.Empty:
                continue  # workers may have joined
            except (distributed.KilledWorker, distributed.CancelledError):  # the parcel went with its worker
                if tries < _TRIES:
                    waiting.append((job, tries + 1))
                else:
                    lost += 1
                continue
            if outcome.run.native_status == BAD_PARAMETER:
                raise InputError(f"{job.profile.source}: {outcome.run.message}")
            yield outcome
    if lost:
        raise CheckFailed(f"{lost} run(s) lost their worker at every try; the same command tries them again")


@contextmanager
def _talking_to(client: Any) -> Iterator[None]:
    try:
        yield
    except (InputError, CheckFailed):
        raise
    except Exception as error:
        if isinstance(error, OSError) or client.status != "running":
            raise CheckFailed(
                f"lost the Dask scheduler ({error}); the same command goes on from here"
            ) from None
        if isinstance(error, ImportError | RuntimeError | AttributeError):
            advice = "the scheduler and each worker need the same release of misocp-bench"
            raise CheckFailed(f"the cluster cannot run a job ({error}); {advice}") from None
        raise


def _wait_for_a_worker(client: Any) -> int:
    """Returns how many threads the workers have."""
    while not (threads := sum(client.nthreads().values())):
        warnings.warn("the scheduler has no worker yet; waiting for one", stacklevel=1)
        time.sleep(0.5)
    return int(threads)


def _profile_files(profile: Profile) -> ProfileFiles:
    carried = {name: profile.folder / name for name in profile.files if not Path(name).is_absolute()}
    return {name: (path.read_bytes(), path.stat().st_mode) for name, path in carried.items()}


def _parcel(job: Job) -> Parcel:
    wanted = filter(None, {job.target.file, job.target.files.get(job.profile.format)})
    return Parcel(job, {path: path.read_bytes() for path in wanted}, _profile_files(job.profile))


def _unpacked(profile: Profile, files: ProfileFiles, scratch: Path) -> Profile:
    # A profile may name files above its folder. Nest it so deep that they stay inside `scratch`.
    depth = max((Path(path).parts.count("..") for path in files), default=0)
    folder = scratch.joinpath(*["profile"] * (depth + 1))
    folder.mkdir(parents=True)
    for path, (content, mode) in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(content)
        (folder / path).chmod(mode | 0o200)
    return replace(profile, folder=folder, digest_on_workers="")


@contextmanager
def _scratch() -> Iterator[Path]:
    with scratch_folder() as scratch:
        try:
            yield scratch
        except OSError as error:
            raise no_room(scratch, error.strerror) from None


def _digest_there(profile: Profile, files: ProfileFiles) -> str:
    with _scratch() as scratch:
        return _unpacked(profile, files, scratch).digest


def _open_and_run(parcel: Parcel) -> Outcome:
    job = parcel.job
    target = job.target
    with _scratch() as scratch:
        moved = {path: scratch / f"instance-{path.name}" for path in parcel.instance_files}
        for path, content in parcel.instance_files.items():
            moved[path].write_bytes(content)
        files = {kind: moved[path] for kind, path in target.files.items() if path in moved}
        target = replace(target, file=moved[target.file], files=files)
        profile = _unpacked(job.profile, parcel.profile_files, scratch)
        return _run_while_wanted(replace(job, target=target, profile=profile, neighbours=_neighbours()))


def _neighbours() -> int:
    """The threads of all workers on this worker's machine."""
    import distributed
    from distributed.comm import get_address_host

    host = get_address_host(distributed.get_worker().address)
    threads = distributed.get_client().nthreads()
    return max(1, sum(count for address, count in threads.items() if get_address_host(address) == host))


def _run_while_wanted(job: Job) -> Outcome:
    """Dask cannot stop a task that has begun, so the task stops its solver once its campaign is gone."""
    import distributed

    worker = distributed.get_worker()
    wardens = Wardens()
    finished = threading.Event()
    key = worker.get_current_task()

    def watch() -> None:
        while not finished.wait(0.5):
            if getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled":
                wardens.dismiss()

    threading.Thread(target=watch, daemon=True).start()
    try:
        return execute(job, wardens)
    finally:
        finished.set()
        wardens.dismiss()
