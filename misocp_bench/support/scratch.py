"""Temporary folders that do not pile up when their process is killed."""

import contextlib
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from filelock import FileLock

from misocp_bench.support.errors import InputError

_PREFIX = "misocp-bench-"


@contextlib.contextmanager
def scratch_folder(parent: Path | None = None) -> Iterator[Path]:
    """Yield an empty folder, and delete it when the block ends.

    It lies inside `parent`, by default the system's temporary folder. Scratch folders that killed processes
    left there are deleted first. Raises InputError if the folder cannot be made.
    """
    with contextlib.ExitStack() as stack:
        try:
            parent = parent or Path(tempfile.gettempdir())
            _clear_abandoned(parent)
            outer = Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent))
            stack.callback(shutil.rmtree, outer, ignore_errors=True)
            stack.enter_context(FileLock(outer / "lock", timeout=0))
            inner = outer / "scratch"
            inner.mkdir()
        except OSError as error:
            cause = f"cannot make a temporary folder ({error.strerror or error})"
            raise InputError(f"{parent or 'TMPDIR'}: {cause}; free some space, or set TMPDIR") from None
        yield inner


def _clear_abandoned(parent: Path) -> None:
    """Delete the scratch folders in `parent` whose process has died.

    An owner takes its lock before it makes the inner folder, and holds it for as long as it lives. So a
    folder that has both, and whose lock is free, is abandoned.
    """
    for outer in parent.glob(f"{_PREFIX}*"):
        with contextlib.suppress(OSError):  # in use, or another user's
            if not outer.is_symlink() and (outer / "scratch").is_dir() and (outer / "lock").is_file():
                with FileLock(outer / "lock", timeout=0):
                    shutil.rmtree(outer, ignore_errors=True)
