"""Runs commands under wardens, which are kept from run to run."""

import contextlib
import json
import os
import subprocess
import sys
import threading
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path

from misocp_bench.support.errors import CheckFailed, InputError

_THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "NUMEXPR_NUM_THREADS",
    "NUMBA_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "JULIA_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "POLARS_MAX_THREADS",
)
_MOST_IDLE = 8  # wardens; one that has imported a solver holds about 50 MB


def require_unix() -> None:
    """Raises InputError on Windows, which lacks the process groups and signals that a warden needs."""
    if sys.platform == "win32":
        raise InputError(
            "solvers cannot be run on Windows, since limiting them needs Unix. "
            "Use Linux or WSL; generate, verify, certify and report need neither"
        )


@dataclass(frozen=True, kw_only=True)
class Launch:
    """One command, and its limits."""

    command: list[str]
    folder: str
    environment: dict[str, str]  # the whole environment, not additions to ours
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
    cpu_seconds: float = 0.0  # of all its processes and threads
    runnable_seconds: float = 0.0  # for how long some process ran, or waited for a core
    peak_bytes: int = 0
    not_started: str = ""  # why, if it could not be started
    log: bytes = field(default=b"", repr=False)

    @property
    def waiting_seconds(self) -> float:
        """For how long, at least, it was ready to run but had no core. Time asleep does not count."""
        return max(0.0, self.runnable_seconds - self.cpu_seconds)


class _Warden:
    def __init__(self, launch: Launch) -> None:
        self.kind = _kind(launch)
        # Its own session keeps Ctrl-C, and a kill of our group, from reaching the warden.
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("warden.py")), *launch.preload],
            cwd=launch.folder if launch.preload else None,
            env=launch.environment if launch.preload else None,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL if launch.preload else None,
            start_new_session=True,
        )
        assert self.process.stdin is not None and self.process.stdout is not None
        self.launches = self.process.stdin
        self.reports = self.process.stdout
        self.ready = False

    def send(self, line: str) -> None:
        with contextlib.suppress(OSError, ValueError):  # it is gone, as the missing report will show
            self.launches.write(line.encode() + b"\n")
            self.launches.flush()

    def run(self, launch: Launch) -> Ending | None:
        """None if the warden died."""
        if not self.ready:
            self.ready = bool(self.reports.readline())
        self.send(json.dumps(asdict(launch)))
        line = self.reports.readline()
        if not line:
            return None
        ending, log_bytes = json.loads(line)
        return Ending(**ending, log=self.reports.read(log_bytes))

    def close(self) -> None:
        self.send("")
        with contextlib.suppress(OSError):
            self.launches.close()
        self.reports.close()
        self.process.wait()


def _kind(launch: Launch) -> object:
    """A warden that forks serves only the launches that would have started the same Python."""
    if not launch.preload:
        return None
    return launch.preload, launch.folder, launch.environment | {"TMPDIR": ""}  # each run has its own TMPDIR


class Wardens:
    """The wardens of one campaign, so that they serve many runs and can all be dismissed at once."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._dismissed = False
        self._busy: set[_Warden] = set()
        self._idle: list[_Warden] = []
        self._cannot_fork: list[object] = []
        require_unix()  # last, since `__del__` needs the fields above

    def run(self, launch: Launch) -> Ending:
        """Runs the command under an idle warden or a new one, and returns how it ended."""
        if _kind(launch) in self._cannot_fork:
            launch = replace(launch, call=[], preload=[])
        warden = self._hire(launch)
        ending = None
        try:
            ending = warden.run(launch)
        finally:
            self._release(warden, keep=ending is not None)
        if ending is None and launch.preload and not warden.ready:
            self._cannot_fork.append(warden.kind)
            return self.run(launch)
        if ending is None:
            raise CheckFailed("the process that watches the solver was killed; the run is not recorded")
        return ending

    def _hire(self, launch: Launch) -> _Warden:
        with self._lock:
            if self._dismissed:
                raise CheckFailed("the campaign was stopped")
            warden = next((idle for idle in self._idle if idle.kind == _kind(launch)), None)
            if warden is None:
                warden = _Warden(launch)
            else:
                self._idle.remove(warden)
            self._busy.add(warden)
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
        """Ends every warden, and kills the commands that still run."""
        with self._lock:
            self._dismissed = True
            idle = self._idle
            self._idle = []
            for warden in self._busy:
                warden.send("")
        for warden in idle:
            warden.close()

    __del__ = dismiss


def pinned_environment(threads: int, temporary: Path) -> dict[str, str]:
    """Our environment, with numerical libraries held to `threads`, and `temporary` as TMPDIR."""
    # Dask sets this for its workers. It makes malloc hand memory back eagerly, which slows a solver down.
    inherited = {name: value for name, value in os.environ.items() if name != "MALLOC_TRIM_THRESHOLD_"}
    pinned = dict.fromkeys(_THREAD_VARIABLES, str(threads))
    return inherited | pinned | {"TMPDIR": str(temporary), "PYTHONUNBUFFERED": "1"}
