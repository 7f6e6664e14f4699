"""The time that is left of a budget."""

import math
import time


class Clock:
    """It starts when it is made, and counts seconds of wall time."""

    def __init__(self, budget: float = math.inf) -> None:
        self.budget = budget
        self._start = time.monotonic()

    def elapsed(self) -> float:
        """The seconds since the start."""
        return time.monotonic() - self._start

    def left(self) -> float:
        """The seconds until the budget ends. Negative after that."""
        return self.budget - self.elapsed()
