"""Runs cases on several cores."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from typing import TypeVar

import psutil

from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import CheckFailed

Item = TypeVar("Item")
Result = TypeVar("Result")
_TREE_SIZE_WORTH_A_PROCESS = 20_000


def by_case(instances: Iterable[Instance]) -> list[list[Instance]]:
    groups: dict[tuple[str, str], list[Instance]] = {}
    for instance in instances:
        groups.setdefault((instance.case.name, instance.case.fingerprint), []).append(instance)
    return list(groups.values())


def useful_jobs(jobs: int, groups: Sequence[Sequence[Instance]]) -> int:
    """At most `jobs`: none for little work, and no more than the free memory holds."""
    cases = [group[0].case for group in groups]
    if sum(case.tree_size + 300 for case in cases) < _TREE_SIZE_WORTH_A_PROCESS:
        return 1
    peak_bytes = max(2**28 + case.peak_bytes for case in cases)
    return max(1, min(jobs, len(cases), psutil.virtual_memory().available // peak_bytes))


def as_finished(function: Callable[[Item], Result], items: Sequence[Item], jobs: int) -> Iterator[Result]:
    if jobs == 1:
        yield from map(function, items)
        return
    earlier = set(multiprocessing.active_children())
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn"), initializer=_follow_parent) as pool:
        try:
            for future in as_completed([pool.submit(function, item) for item in items]):
                yield future.result()
        except BaseException as error:
            for worker in set(multiprocessing.active_children()) - earlier:
                worker.kill()
            if isinstance(error, BrokenProcessPool):
                raise CheckFailed("a worker process died, perhaps out of memory; try --jobs 1") from None
            raise


def _follow_parent() -> None:
    """A worker leaves Ctrl-C to its parent, and ends when the parent does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    parent = multiprocessing.parent_process()
    assert parent is not None

    def wait() -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=wait, daemon=True).start()
