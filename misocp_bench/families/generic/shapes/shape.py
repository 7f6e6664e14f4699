"""What a shape is, and the two decorators that make one from a function."""

from collections.abc import Callable
from dataclasses import dataclass

from misocp_bench.families.generic.draft import Draft


@dataclass(frozen=True)
class Shape:
    """A way to draw programs on which one routine of a solver acts."""

    name: str
    sentence: str  # what it tests, for the header of its files
    write: Callable[[Draft, int], None]  # it takes an empty draft and the size
    answer: str = "optimal"  # the status that its draws are meant to have


def sized(sentence: str, answer: str = "optimal") -> Callable[[Callable[[Draft, int], None]], Shape]:
    """Make a shape from a function that writes a whole program of a given size. It takes the function's name."""

    def decorate(write: Callable[[Draft, int], None]) -> Shape:
        return Shape(write.__name__.replace("_", "-"), sentence, write, answer)

    return decorate


def repeated(sentence: str) -> Callable[[Callable[[Draft], None]], Shape]:
    """Make a shape from a function that writes a few variables and rows. The size says how often it is called.

    Each call draws other numbers, and a slip on any one of them changes the optimum of the whole.
    """

    def decorate(write_once: Callable[[Draft], None]) -> Shape:
        def write(draft: Draft, size: int) -> None:
            for _ in range(size):
                write_once(draft)

        return Shape(write_once.__name__.replace("_", "-"), sentence, write)

    return decorate
