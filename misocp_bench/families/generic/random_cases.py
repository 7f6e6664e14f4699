"""The generic cases of a hunt. The shapes come in rounds, so that a short hunt meets each of them."""

from functools import lru_cache

from numpy.random import Generator

from misocp_bench.families.generic.assembly import Style, assemble
from misocp_bench.families.generic.case import GenericCase
from misocp_bench.families.generic.dice import Dice
from misocp_bench.families.generic.shapes import SHAPES
from misocp_bench.support.chance import pick

_SIZES = (1, 2, 2, 2, 3, 3)  # one that is listed more often is drawn more often
_SIDE_BY_SIDE = 3  # shapes with an optimum. A slip on any of them changes the sum of their optima


def random_cases(random: Generator, name: str, turn: int, cones: bool) -> list[GenericCase]:
    """Return cases of one sense, for the shapes whose turn it is. Without `cones`, only the linear ones."""
    round_number, place = divmod(turn, len(_groups_of_round(0)))
    maximises = random.random() < 0.5
    cases = [_case(random, name, shape, maximises) for shape in _groups_of_round(round_number)[place]]
    return [case for case in cases if cones or not assemble(case.shape, case.seed, case.size).cone_count]


@lru_cache(maxsize=2)
def _groups_of_round(number: int) -> list[list[str]]:
    """Every shape once. One with no optimum stands alone, since it would hide the answers of the others."""
    dice = Dice(number)
    with_optimum = dice.shuffled([name for name, shape in SHAPES.items() if shape.answer == "optimal"])
    groups = [
        with_optimum[start : start + _SIDE_BY_SIDE] for start in range(0, len(with_optimum), _SIDE_BY_SIDE)
    ]
    groups += [[name] for name, shape in SHAPES.items() if shape.answer != "optimal"]
    return dice.shuffled(groups)


def _case(random: Generator, name: str, shape: str, maximises: bool) -> GenericCase:
    while True:
        seed = int(random.integers(10**9))
        if Style.of(seed).maximises == maximises:
            return GenericCase(name, shape, seed, pick(random, *_SIZES))
