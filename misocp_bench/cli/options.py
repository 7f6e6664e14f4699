"""Options that several commands share."""

import os
from collections.abc import Sequence
from typing import Any

import click

from misocp_bench.families.registry import outlines, problem_names


def _split(context: click.Context, parameter: click.Parameter, values: tuple[str, ...]) -> list[str]:
    return [part.strip() for value in values for part in value.split(",")]


def _alternatives(names: Sequence[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} or {last}" if others else last


def _formulations_by_family() -> str:
    return "; ".join(
        f"{_alternatives(outline.formulations)} for the family {outline.name}" for outline in outlines()
    )


def comma_list(flag: str, name: str, metavar: str, text: str, **more: Any) -> Any:
    """Return an option that may be repeated, and whose values may be joined by commas. It gives a list."""
    return click.option(flag, name, multiple=True, callback=_split, metavar=metavar, help=text, **more)


def output(name: str, metavar: str, text: str, **more: Any) -> Any:
    """Return the option `-o`, which is required unless it gets a `default`."""
    required = "default" not in more
    return click.option("-o", "--output", name, metavar=metavar, help=text, required=required, **more)


def tolerance(
    default: str | None, text: str = "How far a point may violate rows, cones and integrality."
) -> Any:
    """Return the option `--tolerance`, with this default and help text."""
    return click.option("--tolerance", type=click.Choice(["cblib", "strict"]), default=default, help=text)


only = click.option("--only", multiple=True, metavar="GLOB", help="Keep the instances whose names match.")
problems = comma_list(
    "--problem",
    "problems",
    "NAME,...",
    f"{_alternatives(problem_names())}.",
)
formulations = comma_list(
    "--formulation",
    "formulations",
    "NAME,...",
    f"In place of the suite's: {_formulations_by_family()}.",
)
memory_limit = click.option(
    "--memory-limit", type=float, metavar="GB", help="For a solver's whole process tree."
)
proof_budget = click.option(
    "--proof-budget",
    type=float,
    default=60.0,
    metavar="SECONDS",
    help="How long the search for one case's proof may branch.",
)
cores = click.option(
    "--jobs",
    type=click.IntRange(1),
    default=os.cpu_count() or 1,
    show_default="all cores",
    help="Cases at a time.",
)
