"""The callback through which a long job reports its progress."""

from collections.abc import Callable

Progress = Callable[[int, int, str], None]  # done, total, and what has just finished


def no_progress(done: int, total: int, label: str) -> None:
    """Ignore a report of progress. This is the default for callers that show nothing."""
