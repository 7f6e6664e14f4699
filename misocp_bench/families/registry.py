"""Finds the families, by name and by problem. A family's code is loaded only when it is asked for."""

from importlib import import_module
from typing import TYPE_CHECKING

from misocp_bench.families.outline import Outline
from misocp_bench.support.errors import InputError

if TYPE_CHECKING:
    from misocp_bench.families.family import Family

# Each module has an OUTLINE. The first family is the default of a suite file.
MODULES = [
    "misocp_bench.families.frictionless.outline",
    "misocp_bench.families.frictions.outline",
    "misocp_bench.families.generic.outline",
]


def outlines() -> list[Outline]:
    """Return the outline of every family. This is quick, since it loads no family's code."""
    return [import_module(module).OUTLINE for module in MODULES]


def families() -> dict[str, "Family"]:
    """Load every family, and return them by name."""
    return {outline.name: import_module(outline.module).FAMILY for outline in outlines()}


def by_problem() -> dict[str, "Family"]:
    """Load every family, and return for each problem the family that poses it."""
    return {problem: family for family in families().values() for problem in family.problems}


def problem_names() -> list[str]:
    """Return the problems of all families."""
    return [problem for outline in outlines() for problem in outline.problems]


def formulation_names() -> list[str]:
    """Return the formulations of all families, each once."""
    return list(dict.fromkeys(name for outline in outlines() for name in outline.formulations))


def dial_meanings() -> dict[str, str]:
    """Return what each dial of any family means, by the dial's name."""
    return {dial: meaning for outline in outlines() for dial, meaning in outline.dials.items()}


def problem_named(name: str) -> str:
    """Return the problem that a user means by `name`, in any letter case. Raises InputError if there is none."""
    known = problem_names()
    for problem in known:
        if problem.lower() == name.strip().lower():
            return problem
    raise InputError(f"unknown problem {name!r}; the problems are {', '.join(known)}")
