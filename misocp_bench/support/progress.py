"""How long work tells its caller how far it is."""

from collections.abc import Callable

Progress = Callable[[int, int, str], None]  # done, total, and what has just finished


def no_progress(done: int, total: int, label: str) -> None:
    """The default for callers that show nothing."""
