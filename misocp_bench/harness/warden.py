"""The small process that stands between a campaign and one solver, and outlives neither.

It starts the solver, caps its log, and kills its whole process tree at a limit. Its standard input
is a pipe from the campaign, which closes however the campaign dies, `kill -9` included.
"""

import contextlib
import ctypes
import json
import os
import resource
import select
import shutil
import signal
import subprocess
import sys
import time
from typing import Any

import psutil

KILL_AFTER = 2.0  # seconds from SIGTERM to SIGKILL
LOG_HALF = 2**19  # bytes kept from each end of the output
_POLL = 0.02
_SET_PARENT_DEATH_SIGNAL, _SET_CHILD_SUBREAPER = 1, 36


class _Log:
    def __init__(self) -> None:
        self.head, self.tail, self.total = b"", bytearray(), 0

    def add(self, data: bytes) -> None:
        room = LOG_HALF - len(self.head)
        self.head += data[:room]
        self.tail += data[room:]
        del self.tail[:-LOG_HALF]
        self.total += len(data)

    def content(self) -> bytes:
        cut = self.total - len(self.head) - len(self.tail)
        return self.head + (f"\n[{cut:,} bytes left out]\n".encode() if cut else b"") + self.tail


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


def _resident_bytes() -> int:
    total = 0
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error):
            total += process.memory_info().rss
    return total


def _signal_all(group: int, number: int) -> bool:
    """Signals the solver's group and every descendant. Returns whether there was one."""
    descendants = psutil.Process().children(recursive=True)
    with contextlib.suppress(OSError):
        os.killpg(group, number)
    for process in descendants:
        with contextlib.suppress(psutil.Error):
            process.send_signal(number)
    return bool(descendants)


def _kill_all(solver: "subprocess.Popen[bytes]") -> None:
    while _signal_all(solver.pid, signal.SIGKILL):
        solver.wait()
        with contextlib.suppress(ChildProcessError):
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        time.sleep(0.002)


def _watch(solver: "subprocess.Popen[bytes]", order: dict[str, Any], log: _Log) -> tuple[str, int]:
    """Waits for the solver. Returns why it was stopped, if it was, and its peak memory."""
    assert solver.stdout is not None
    start, stopped, peak, next_look = time.monotonic(), "", 0, _POLL
    watched = [0, solver.stdout.fileno()]
    while solver.poll() is None:
        elapsed = time.monotonic() - start
        # Once the output has closed the exit is near, unless the solver closed it itself.
        for ready in select.select(watched, [], [], _POLL if len(watched) == 2 else _POLL / 10)[0]:
            if ready == 0:
                return "abandoned", peak
            if data := os.read(ready, 2**16):
                log.add(data)
            else:
                watched.remove(ready)
        if elapsed >= next_look:
            peak, next_look = max(peak, _resident_bytes()), elapsed + _POLL * (1 if elapsed < 2 else 3)
        if peak > order["memory_bytes"]:
            return "memory", peak
        if elapsed > order["deadline"] + KILL_AFTER:
            break
        if elapsed > order["deadline"] and not stopped:
            stopped = "time"
            _signal_all(solver.pid, signal.SIGTERM)
    return stopped, peak


def supervise(order: dict[str, Any]) -> dict[str, Any]:
    def confine() -> None:
        _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_FSIZE, (order["file_bytes"],) * 2)

    _prctl(_SET_CHILD_SUBREAPER, 1)  # orphans become our children, so none can slip away
    start, log = time.monotonic(), _Log()
    try:
        solver = subprocess.Popen(
            order["command"],
            cwd=order["folder"],
            env=os.environ | order["environment"],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            process_group=0,
            preexec_fn=confine,
        )
    except OSError as error:
        return {"not_started": f"cannot start {order['command'][0]}: {error.strerror}"}
    try:
        stopped, peak = _watch(solver, order, log)
        seconds = time.monotonic() - start
    finally:
        _kill_all(solver)
    if stopped == "abandoned":
        shutil.rmtree(order["scratch"], ignore_errors=True)
        sys.exit(1)
    assert solver.stdout is not None
    os.set_blocking(solver.stdout.fileno(), False)
    log.add(solver.stdout.read(2 * LOG_HALF) or b"")
    with open(order["log"], "wb") as file:
        file.write(log.content())
    largest = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss * (
        1 if sys.platform == "darwin" else 1024
    )
    return {
        "code": solver.returncode,
        "stopped": stopped,
        "seconds": seconds,
        "peak_bytes": max(peak, largest),
    }


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(1))
    if line := sys.stdin.readline():
        print(json.dumps(supervise(json.loads(line))))
