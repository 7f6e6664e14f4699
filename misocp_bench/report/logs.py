"""The start and the end of a run's log."""

from pathlib import Path

_EXCERPT_BYTES = 3000
_TAIL_LINES = 20


def log_head(folder: Path, name: str) -> str:
    """The start of the log `name` in a results folder, or "" if it was not kept."""
    path = _log_file(folder, name)
    if path is None:
        return ""
    with path.open("rb") as file:
        return file.read(_EXCERPT_BYTES).decode(errors="replace")


def log_tail(folder: Path, name: str) -> str:
    """The last lines of the log `name` in a results folder, or "" if it was not kept."""
    path = _log_file(folder, name)
    if path is None:
        return ""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - _EXCERPT_BYTES, 0))
        lines = file.read().decode(errors="replace").rstrip().splitlines()
    return "\n".join(lines[-_TAIL_LINES:])


def _log_file(folder: Path, name: str) -> Path | None:
    """A results table may come from someone else, so a file outside its folder is never shown."""
    path = (folder / name).resolve()
    return path if path.is_relative_to(folder.resolve()) and path.is_file() else None
