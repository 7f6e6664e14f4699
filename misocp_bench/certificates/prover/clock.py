"""The time that is left of a budget."""

import math
import time


class Clock:
    def __init__(self, budget: float = math.inf) -> None:
        self.budget = budget
        self._start = time.monotonic()

    def elapsed(self) -> float:
        return time.monotonic() - self._start

    def left(self) -> float:
        return self.budget - self.elapsed()
