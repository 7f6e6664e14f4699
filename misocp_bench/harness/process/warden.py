"""The small process that stands between a campaign and its solver, and outlives neither.

For each order on its standard input it starts the solver, caps its log, and kills its whole process tree
at a limit. That input is a pipe from the campaign, which closes however the campaign dies, `kill -9` included.
Its arguments are modules to import once, so that a solver in Python starts as a fork that has them.
"""

import atexit
import contextlib
import ctypes
import gc
import json
import os
import resource
import select
import shutil
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from importlib import import_module
from typing import Any, NoReturn

import psutil

KILL_AFTER = 2.0  # seconds from SIGTERM to SIGKILL
LOG_HALF = 2**19  # bytes kept from each end of the output
_POLL = 0.02
_IMPORT_SECONDS = 60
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


class _Solver:
    """A started process, which leads a group of its own."""

    def __init__(self, order: dict[str, Any]) -> None:
        self.code: int | None = None
        self.largest_bytes = 0
        self.output, write_end = os.pipe()
        try:
            self.pid = (_fork if order["call"] else _execute)(order, write_end)
        except OSError:
            os.close(self.output)
            raise
        finally:
            os.close(write_end)

    def reap(self) -> bool:
        """Collects the processes that have ended. Returns whether any is left."""
        try:
            while (ended := os.wait4(-1, os.WNOHANG))[0]:
                pid, status, usage = ended
                largest = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
                self.largest_bytes = max(self.largest_bytes, largest)
                if pid == self.pid:
                    self.code = os.waitstatus_to_exitcode(status)
        except ChildProcessError:
            return False
        return True

    def signal_all(self, number: int) -> None:
        descendants = psutil.Process().children(recursive=True) if self.reap() else []
        with contextlib.suppress(OSError):
            os.killpg(self.pid, number)
        for process in descendants:
            with contextlib.suppress(psutil.Error):
                process.send_signal(number)

    def kill_all(self) -> None:
        self.signal_all(signal.SIGKILL)
        while self.reap():
            time.sleep(0.002)
            self.signal_all(signal.SIGKILL)


def _confine(order: dict[str, Any]) -> None:
    os.setpgid(0, 0)
    _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # a lower limit is in force already
        resource.setrlimit(resource.RLIMIT_FSIZE, (order["file_bytes"],) * 2)


def _execute(order: dict[str, Any], output: int) -> int:
    process = subprocess.Popen(
        order["command"],
        cwd=order["folder"],
        env=order["environment"],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        preexec_fn=lambda: _confine(order),
    )
    process.returncode = 0  # so that Popen leaves the waiting to `reap`
    return process.pid


def _fork(order: dict[str, Any], output: int) -> int:
    return os.fork() or _call(order, output)


def _call(order: dict[str, Any], output: int) -> NoReturn:
    """Runs a module's `main` in the fork, which then ends as a Python process of its own would."""
    code = 1
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        for source, target in ((os.open(os.devnull, os.O_RDONLY), 0), (output, 1), (output, 2)):
            os.dup2(source, target)
        _REPORTS.close()
        _confine(order)
        os.environ.update(order["environment"])
        tempfile.tempdir = None
        module, *arguments = order["call"]
        import_module(module).main(*arguments)
        code = 0
    except SystemExit as stop:
        code = stop.code if isinstance(stop.code, int) else int(stop.code is not None)
        print(stop.code if isinstance(stop.code, str) else "", end="")
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            atexit._run_exitfuncs()
            gc.collect()  # which hands licences back
            ctypes.CDLL(None).fflush(None)
        finally:
            os._exit(code)


def _watch(solver: _Solver, order: dict[str, Any], log: _Log) -> tuple[str, int]:
    """Waits for the solver. Returns why it was stopped, if it was, and its peak memory."""
    start, stopped, peak, next_look = time.monotonic(), "", 0, _POLL
    watched = [0, solver.output]
    while solver.reap() and solver.code is None:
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
            solver.signal_all(signal.SIGTERM)
    return stopped, peak


def supervise(order: dict[str, Any], log: _Log) -> dict[str, Any]:
    start = time.monotonic()
    try:
        solver = _Solver(order)
    except OSError as error:
        return {"not_started": f"cannot start {order['command'][0]}: {error.strerror}"}
    try:
        stopped, peak = _watch(solver, order, log)
        seconds = time.monotonic() - start
    finally:
        solver.kill_all()
    if stopped == "abandoned":
        shutil.rmtree(order["scratch"], ignore_errors=True)
        sys.exit(1)
    os.set_blocking(solver.output, False)
    with open(solver.output, "rb") as rest:
        log.add(rest.read(2 * LOG_HALF) or b"")
    peak = max(peak, solver.largest_bytes)
    return {"code": solver.code, "stopped": stopped, "seconds": seconds, "peak_bytes": peak}


def _preload(modules: list[str]) -> None:
    """Whatever goes wrong here ends this warden, and the solver meets it again in a process of its own."""
    signal.alarm(_IMPORT_SECONDS)
    for module in modules:
        import_module(module)
    signal.alarm(0)
    gc.freeze()
    if modules and psutil.Process().num_threads() > 1:
        sys.exit(1)  # a fork would inherit the threads' locks, and not the threads


def _next_order() -> bytes:
    """Empty once the campaign has closed the pipe, or dismissed this warden with a further line."""
    data = b""
    while b"\n" not in data and (more := os.read(0, 2**16)):
        data += more
    return data.strip() if data.count(b"\n") == 1 else b""


def _report(message: bytes) -> None:
    _REPORTS.write(message)
    _REPORTS.flush()


if __name__ == "__main__":
    _REPORTS = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # for what an import prints
    _preload(sys.argv[1:])
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(1))
    _prctl(_SET_CHILD_SUBREAPER, 1)  # orphans become our children, so none can slip away
    _report(b"ready\n")
    while line := _next_order():
        ending = supervise(json.loads(line), log := _Log())
        _report(json.dumps([ending, len(content := log.content())]).encode() + b"\n" + content)
