"""Temporary folders that do not pile up when their process is killed."""

import contextlib
import shutil
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from misocp_bench.support.errors import InputError

_PREFIX = "misocp-bench-"
_OWN_NAMES = {"lock", "owned", "scratch"}  # all that an outer folder holds
_SECONDS_TO_LOCK = 600  # far longer than a live process takes between making a folder and locking it


@contextlib.contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """Yield an empty folder, and delete it when the block ends.

    It lies inside `parent`, by default the system's temporary folder. Scratch folders that killed processes
    left there are deleted first. That lists `parent`, so do not call this once for each of its files.
    Raises InputError if the folder cannot be made.
    """
    with contextlib.ExitStack() as stack:
        try:
            parent = parent or Path(tempfile.gettempdir())
            clear_abandoned(parent)
            outer = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
            stack.callback(shutil.rmtree, outer, ignore_errors=True)
            stack.enter_context(FileLock(outer / "lock", timeout=0))
            (outer / "owned").touch()
            inner = outer / "scratch"
            inner.mkdir()
            # The slow part is deleted first, so that a kill during it leaves a folder that is still recognised.
            stack.callback(shutil.rmtree, inner, ignore_errors=True)
        except OSError as error:
            cause = f"cannot make a temporary folder ({error.strerror or error})"
            raise InputError(f"{parent or 'TMPDIR'}: {cause}; free some space, or set TMPDIR") from None
        yield inner


def clear_abandoned(parent: Path | None = None) -> None:
    """Delete the scratch folders whose process has died, in `parent` or in the system's temporary folder."""
    with contextlib.suppress(OSError):  # there is no such folder
        for outer in (parent or Path(tempfile.gettempdir())).glob(f"{_PREFIX}*"):
            if _is_abandoned(outer):
                shutil.rmtree(outer, ignore_errors=True)


def _is_abandoned(outer: Path) -> bool:
    """An owner takes the lock, then makes the file `owned`, and holds the lock for as long as it lives."""
    try:
        names = {path.name for path in outer.iterdir()}
        if outer.is_symlink() or "lock" not in names or not names <= _OWN_NAMES:
            return False
        is_new = time.time() - outer.stat().st_mtime < _SECONDS_TO_LOCK
        if is_new and names == {"lock"}:  # its owner may be about to take the lock
            return False
        with FileLock(outer / "lock", timeout=0):
            return True
    except OSError:  # in use, or another user's
        return False
