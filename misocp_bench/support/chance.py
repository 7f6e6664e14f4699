"""Seeded random choices."""

from typing import TypeVar

from numpy.random import Generator

Choice = TypeVar("Choice")


def pick(random: Generator, *choices: Choice) -> Choice:
    """Return one of `choices`, each equally likely, using one draw from `random`."""
    return choices[random.integers(len(choices))]
