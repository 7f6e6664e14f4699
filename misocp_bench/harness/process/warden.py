"""The small process that stands between a campaign and its solver, and outlives neither.

For each launch on its standard input it starts the solver, caps its log, and kills its whole process tree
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
_CAMPAIGN = 0  # our standard input
_BYTES_PER_MAXRSS = 1 if sys.platform == "darwin" else 1024
_SET_PARENT_DEATH_SIGNAL = 1  # options of prctl(2)
_SET_CHILD_SUBREAPER = 36


class _Log:
    """The start and the end of what a solver prints."""

    def __init__(self) -> None:
        self.head = b""
        self.tail = bytearray()
        self.total = 0

    def add(self, data: bytes) -> None:
        room = LOG_HALF - len(self.head)
        self.head += data[:room]
        self.tail += data[room:]
        del self.tail[:-LOG_HALF]
        self.total += len(data)

    def content(self) -> bytes:
        cut = self.total - len(self.head) - len(self.tail)
        notice = f"\n[{cut:,} bytes left out]\n".encode() if cut else b""
        return self.head + notice + self.tail


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(option, value, 0, 0, 0)


class _Samples:
    """What the solver's processes were seen to do, at short intervals."""

    def __init__(self) -> None:
        self.peak_bytes = 0
        self.runnable_seconds = 0.0  # for how long some process ran, or waited for a core
        self._last_seconds = 0.0

    def take_if_due(self, seconds: float) -> None:
        interval = _POLL if seconds < 2 else 3 * _POLL  # a long run needs fewer samples
        if seconds < self._last_seconds + interval:
            return
        resident_bytes = 0
        runnable = False
        for process in psutil.Process().children(recursive=True):
            with contextlib.suppress(psutil.Error):
                resident_bytes += process.memory_info().rss
                runnable = runnable or process.status() == psutil.STATUS_RUNNING
        self.peak_bytes = max(self.peak_bytes, resident_bytes)
        if runnable:
            self.runnable_seconds += seconds - self._last_seconds
        self._last_seconds = seconds


class _Solver:
    """A started process, which leads a group of its own."""

    def __init__(self, launch: dict[str, Any]) -> None:
        self.code: int | None = None
        self.largest_bytes = 0
        self.cpu_seconds = 0.0
        self.output, write_end = os.pipe()
        try:
            self.pid = _fork(launch, write_end) if launch["call"] else _execute(launch, write_end)
        except OSError:
            os.close(self.output)
            raise
        finally:
            os.close(write_end)

    def reap(self) -> bool:
        """Collects the processes that have ended. Returns whether any is left."""
        while True:
            try:
                pid, status, usage = os.wait4(-1, os.WNOHANG)
            except ChildProcessError:
                return False
            if pid == 0:
                return True
            # A process's usage includes that of the children that it waited for. We collect the others.
            self.cpu_seconds += usage.ru_utime + usage.ru_stime
            self.largest_bytes = max(self.largest_bytes, usage.ru_maxrss * _BYTES_PER_MAXRSS)
            if pid == self.pid:
                self.code = os.waitstatus_to_exitcode(status)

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


def _confine(launch: dict[str, Any]) -> None:
    os.setpgid(0, 0)
    _prctl(_SET_PARENT_DEATH_SIGNAL, signal.SIGKILL)
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    with contextlib.suppress(ValueError):  # a lower limit is in force already
        resource.setrlimit(resource.RLIMIT_FSIZE, (launch["file_bytes"],) * 2)


def _execute(launch: dict[str, Any], output: int) -> int:
    process = subprocess.Popen(
        launch["command"],
        cwd=launch["folder"],
        env=launch["environment"],
        stdin=subprocess.DEVNULL,
        stdout=output,
        stderr=output,
        preexec_fn=lambda: _confine(launch),
    )
    process.returncode = 0  # so that Popen leaves the waiting to `reap`
    return process.pid


def _fork(launch: dict[str, Any], output: int) -> int:
    pid = os.fork()
    if pid == 0:
        _call(launch, output)
    return pid


def _call(launch: dict[str, Any], output: int) -> NoReturn:
    """Runs a module's `main` in the fork, which then ends as a Python process of its own would."""
    code = 1
    try:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        for source, target in ((os.open(os.devnull, os.O_RDONLY), 0), (output, 1), (output, 2)):
            os.dup2(source, target)
        _REPORTS.close()
        _confine(launch)
        os.environ.update(launch["environment"])
        tempfile.tempdir = None
        module, *arguments = launch["call"]
        import_module(module).main(*arguments)
        code = 0
    except SystemExit as stop:
        if isinstance(stop.code, int | None):
            code = stop.code or 0
        else:
            print(stop.code, end="")
    except BaseException:
        traceback.print_exc()
    finally:
        try:
            atexit._run_exitfuncs()
            gc.collect()  # a solver's objects hand its licence back when they are freed
            ctypes.CDLL(None).fflush(None)
        finally:
            os._exit(code)


def _watch(solver: _Solver, launch: dict[str, Any], log: _Log, samples: _Samples) -> str:
    """Waits for the solver. Returns why it was stopped, or "" if it ended by itself."""
    start = time.monotonic()
    stopped = ""
    watched = [_CAMPAIGN, solver.output]
    while solver.reap() and solver.code is None:
        elapsed = time.monotonic() - start
        # A solver whose output has closed is about to exit, so look more often.
        timeout = _POLL if solver.output in watched else _POLL / 10
        readable, _, _ = select.select(watched, [], [], timeout)
        if _CAMPAIGN in readable:
            return "abandoned"
        if solver.output in readable:
            data = os.read(solver.output, 2**16)
            log.add(data)
            if not data:
                watched.remove(solver.output)
        samples.take_if_due(elapsed)
        if samples.peak_bytes > launch["memory_bytes"]:
            return "memory"
        if elapsed > launch["deadline"] + KILL_AFTER:
            break
        if elapsed > launch["deadline"] and not stopped:
            stopped = "time"
            solver.signal_all(signal.SIGTERM)
    return stopped


def _supervise(launch: dict[str, Any], log: _Log) -> dict[str, Any]:
    """Runs one launch to its end. Returns the fields of an Ending."""
    start = time.monotonic()
    try:
        solver = _Solver(launch)
    except OSError as error:
        return {"not_started": f"cannot start {launch['command'][0]}: {error.strerror}"}
    samples = _Samples()
    try:
        stopped = _watch(solver, launch, log, samples)
        seconds = time.monotonic() - start
    finally:
        solver.kill_all()
    if stopped == "abandoned":
        shutil.rmtree(launch["scratch"], ignore_errors=True)
        sys.exit(1)
    os.set_blocking(solver.output, False)
    with open(solver.output, "rb") as rest:
        log.add(rest.read(2 * LOG_HALF) or b"")
    return {
        "code": solver.code,
        "stopped": stopped,
        "seconds": seconds,
        "cpu_seconds": solver.cpu_seconds,
        "runnable_seconds": samples.runnable_seconds,
        "peak_bytes": max(samples.peak_bytes, solver.largest_bytes),
    }


def _preload(modules: list[str]) -> None:
    """Imports the modules. If that fails this warden ends, and the pool starts each run as a new process."""
    signal.alarm(_IMPORT_SECONDS)
    for module in modules:
        import_module(module)
    signal.alarm(0)
    gc.freeze()
    if modules and psutil.Process().num_threads() > 1:
        sys.exit(1)  # a fork would inherit the threads' locks, and not the threads


def _next_launch() -> bytes:
    """Empty once the campaign has closed the pipe, or dismissed this warden with a further line."""
    data = b""
    while b"\n" not in data:
        more = os.read(_CAMPAIGN, 2**16)
        if not more:
            break
        data += more
    return data.strip() if data.count(b"\n") == 1 else b""


def _report(message: bytes) -> None:
    _REPORTS.write(message)
    _REPORTS.flush()


def _serve() -> None:
    """Answers each launch with a line of JSON, which has the ending and the log's length, and then the log."""
    _report(b"ready\n")
    while line := _next_launch():
        log = _Log()
        ending = _supervise(json.loads(line), log)
        content = log.content()
        _report(json.dumps([ending, len(content)]).encode() + b"\n" + content)


if __name__ == "__main__":
    _REPORTS = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # so that what an import prints is not taken for a report
    _preload(sys.argv[1:])
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(1))
    _prctl(_SET_CHILD_SUBREAPER, 1)  # orphans become our children, so none can slip away
    _serve()
