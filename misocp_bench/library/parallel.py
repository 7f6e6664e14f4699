"""Runs cases on several cores."""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

import psutil

from misocp_bench.families import registry
from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import CheckFailed

Item = TypeVar("Item")
Result = TypeVar("Result")
_SECONDS_WORTH_A_PROCESS = 2.0  # less work is done before a new process has imported the package
_IDLE_PROCESS_BYTES = 2**28
_MOST_WORKERS_ON_WINDOWS = 61  # ProcessPoolExecutor refuses more


def by_case(instances: Iterable[Instance]) -> list[list[Instance]]:
    """Return the instances in groups, one for each case."""
    groups: dict[tuple[str, str], list[Instance]] = {}
    for instance in instances:
        groups.setdefault((instance.case.name, instance.case.fingerprint), []).append(instance)
    return list(groups.values())


def useful_jobs(jobs: int, groups: Sequence[Sequence[Instance]]) -> int:
    """Return how many processes to use: at most `jobs`, one for little work, and no more than fit in memory."""
    cases = [group[0].case for group in groups]
    if sum(case.estimated_seconds for case in cases) < _SECONDS_WORTH_A_PROCESS:
        return 1
    peak_bytes = _IDLE_PROCESS_BYTES + max(case.peak_bytes for case in cases)
    fitting = psutil.virtual_memory().available // peak_bytes
    return max(1, min(jobs, len(cases), fitting))


def as_finished(function: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Iterator[Result]:
    """Yield `function(item)` for every item, in the order in which `jobs` processes finish them."""
    if jobs == 1:
        yield from map(function, items)
        return
    earlier = set(multiprocessing.active_children())
    if sys.platform == "win32":
        jobs = min(jobs, _MOST_WORKERS_ON_WINDOWS)
    context = multiprocessing.get_context("spawn")
    with ProcessPoolExecutor(jobs, context, initializer=_start_worker, initargs=(registry.MODULES,)) as pool:
        try:
            for future in as_completed([pool.submit(function, item) for item in items]):
                yield future.result()
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - earlier:
                worker.kill()
            if isinstance(error, BrokenProcessPool):
                raise CheckFailed("a worker process died, perhaps out of memory; try --jobs 1") from None
            raise


def _start_worker(family_modules: list[str]) -> None:
    """A worker knows the same families as its parent, leaves Ctrl-C to it, and ends when it does."""
    registry.MODULES[:] = family_modules
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def end_with_parent() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=end_with_parent, daemon=True).start()
