"""Random choices that are the same on every machine and in every version of Python and NumPy."""

import random
from collections.abc import Sequence
from typing import TypeVar

Choice = TypeVar("Choice")


class Dice:
    """All choices come from `random.Random(seed).random()`, the one method whose results Python keeps fixed."""

    def __init__(self, seed: int) -> None:
        self._uniform = random.Random(seed).random

    def chance(self, probability: float) -> bool:
        """Return True with this probability."""
        return self._uniform() < probability

    def whole(self, least: int, most: int) -> int:
        """Return a whole number from `least` to `most`, both included."""
        return least + int(self._uniform() * (most - least + 1))

    def sign(self) -> int:
        """Return −1 or 1."""
        return self.pick(-1, 1)

    def nonzero(self, largest: int) -> int:
        """Return a whole number of either sign, whose size is from 1 to `largest`."""
        return self.sign() * self.whole(1, largest)

    def fraction(self) -> float:
        """Return 1/4, 1/2 or 3/4."""
        return self.pick(0.25, 0.5, 0.75)

    def quarters(self, least: float, most: float) -> float:
        """Return a multiple of 1/4 from `least` to `most`, which are such multiples themselves."""
        return self.whole(int(4 * least), int(4 * most)) / 4

    def pick(self, *choices: Choice) -> Choice:
        """Return one of the arguments."""
        return choices[self.whole(0, len(choices) - 1)]

    def sample(self, items: Sequence[Choice], count: int) -> list[Choice]:
        """Return `count` different items in random order, or all of them if there are fewer."""
        left = list(items)
        return [left.pop(self.whole(0, len(left) - 1)) for _ in range(min(count, len(left)))]

    def shuffled(self, items: Sequence[Choice]) -> list[Choice]:
        """Return the items in random order."""
        return self.sample(items, len(items))
