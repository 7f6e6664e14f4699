"""Runs commands under wardens, which are kept from run to run."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from misocp_bench.support.errors import CheckFailed

_THREAD_VARIABLES = [
    *(
        f"{name}_NUM_THREADS"
        for name in ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMEXPR", "NUMBA", "RAYON", "JULIA")
    ),
    "VECLIB_MAXIMUM_THREADS",
    "POLARS_MAX_THREADS",
]
_MOST_IDLE = 8  # wardens; one that has imported a solver holds about 50 MB


@dataclass(frozen=True, kw_only=True)
class Launch:
    """One command, and its limits."""

    command: list[str]
    folder: str
    environment: dict[str, str]  # all of it
    deadline: float
    memory_bytes: float
    file_bytes: int
    scratch: str  # removed by the warden, should the campaign die
    # Where the command is `python -m`: the module and its arguments, and the modules worth importing ahead.
    call: list[str] = field(default_factory=list)
    preload: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Ending:
    """How a command ended."""

    code: int = 0  # minus the signal, if one ended it
    stopped: str = ""  # "time" or "memory" where the warden stepped in
    seconds: float = 0.0
    peak_bytes: int = 0
    not_started: str = ""
    log: bytes = field(default=b"", repr=False)


class _Warden:
    def __init__(self, order: Launch) -> None:
        self.kind = _kind(order)
        # Its own session keeps Ctrl-C, and a kill of our group, from reaching the warden.
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("warden.py")), *order.preload],
            cwd=order.folder if order.preload else None,
            env=order.environment if order.preload else None,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if order.preload else None,
            start_new_session=True,
        )
        assert self.process.stdin is not None and self.process.stdout is not None
        self.orders, self.reports, self.ready = self.process.stdin, self.process.stdout, False

    def send(self, line: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # it is gone, as the missing report will show
            self.orders.write(line.encode() + b"\n")
            self.orders.flush()

    def run(self, order: Launch) -> Ending | None:
        self.ready = self.ready or bool(self.reports.readline())
        self.send(json.dumps(asdict(order)))
        if not (line := self.reports.readline()):
            return None
        ending, log_bytes = json.loads(line)
        return Ending(**ending, log=self.reports.read(log_bytes))

    def close(self) -> None:
        self.send("")
        with contextlib.suppress(OSError):
            self.orders.close()
        self.reports.close()
        self.process.wait()


def _kind(order: Launch) -> object:
    """A warden that forks serves only the orders that would have started the same Python."""
    return order.preload and (order.preload, order.folder, order.environment | {"TMPDIR": ""})


class Wardens:
    """The wardens of one campaign, so that they serve many runs and can all be dismissed at once."""

    def __init__(self) -> None:
        self._lock, self._dismissed = threading.Lock(), False
        self._busy: set[_Warden] = set()
        self._idle: list[_Warden] = []
        self._cannot_fork: list[object] = []

    def run(self, order: Launch) -> Ending:
        if _kind(order) in self._cannot_fork:
            order = replace(order, call=[], preload=[])
        warden, ending = self._hire(order), None
        try:
            ending = warden.run(order)
        finally:
            self._release(warden, keep=ending is not None)
        if ending is None and order.preload and not warden.ready:
            self._cannot_fork.append(warden.kind)
            return self.run(order)
        if ending is None:
            raise CheckFailed("the process that watches the solver was killed; the run is not recorded")
        return ending

    def _hire(self, order: Launch) -> _Warden:
        with self._lock:
            if self._dismissed:
                raise CheckFailed("the campaign was stopped")
            if warden := next((idle for idle in self._idle if idle.kind == _kind(order)), None):
                self._idle.remove(warden)
            self._busy.add(warden := warden or _Warden(order))
            return warden

    def _release(self, warden: _Warden, keep: bool) -> None:
        with self._lock:
            self._busy.remove(warden)
            if keep and not self._dismissed:
                self._idle.append(warden)
                if len(self._idle) <= _MOST_IDLE:
                    return
                warden = self._idle.pop(0)
        warden.close()

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed, idle, self._idle = True, self._idle, []
            for warden in self._busy:
                warden.send("")
        for warden in idle:
            warden.close()

    __del__ = dismiss


def pinned_environment(threads: int, temporary: Path) -> dict[str, str]:
    # Dask sets this for its workers. It makes malloc hand memory back eagerly, which slows a solver down.
    inherited = {name: value for name, value in os.environ.items() if name != "MALLOC_TRIM_THRESHOLD_"}
    pinned = dict.fromkeys(_THREAD_VARIABLES, str(threads))
    return inherited | pinned | {"TMPDIR": str(temporary), "PYTHONUNBUFFERED": "1"}
