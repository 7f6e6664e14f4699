"""Turns a suite file into its list of instances. All of it is checked before anything is computed."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from misocp_bench.families.family import Case
from misocp_bench.families.keys import Grade, SuiteFolder
from misocp_bench.families.registry import families, problem_named
from misocp_bench.library.case_tables import MAX_CASES, misfit, read_recipes
from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, shipped
from misocp_bench.support.settings_file import Strict, read_toml, validated

SUITE_VERSION = 1


class NothingFits(InputError):
    """No case has the problem or the formulation that was asked for."""


class SuiteTable(Strict):
    description: str = ""
    problems: Annotated[list[Annotated[str, AfterValidator(problem_named)]], Field(min_length=1)] | None = (
        None
    )
    defaults: dict[str, Any] = Field(default_factory=dict)
    case: list[dict[str, Any]] = Field(default_factory=list)
    include: list[dict[str, Any]] = Field(default_factory=list)


class IncludeTable(Strict):
    suite: str
    only: list[str] = Field(default_factory=lambda: ["*"])
    grade: Grade = ""


@dataclass(frozen=True)
class Suite:
    """A named list of instances."""

    name: str
    description: str
    instances: tuple[Instance, ...]

    def select(
        self, only: str | Sequence[str] = (), problems: Sequence[str] = (), formulations: Sequence[str] = ()
    ) -> list[Instance]:
        """The instances whose names match a pattern, with the suite's problems or formulations replaced.

        Cases that have no such problem or formulation are left out. If that leaves none, it raises NothingFits.
        """
        known = [name for family in families().values() for name in family.formulations]
        if unknown := [name for name in formulations if name not in known]:
            raise InputError(f"formulation must be {' or '.join(known)}, not {unknown[0]!r}")
        wanted, chosen, causes = list(map(problem_named, problems)), {}, dict[tuple[bool, bool], str]()
        for instance in self.instances:
            for problem, formulation in itertools.product(
                wanted or [instance.problem], formulations or [instance.formulation]
            ):
                variant = replace(instance, problem=problem, formulation=formulation)
                cause = misfit(instance.family, variant)
                if not cause and matches(variant.name, only):
                    chosen[variant.name] = variant
                elif cause and (matches(variant.name, only) or matches(instance.name, only)):
                    family = instance.family
                    closeness = (problem in family.problems, formulation in family.formulations)
                    causes.setdefault(closeness, f"in {instance.case.name!r}, {cause}")
        if causes and not chosen:
            raise NothingFits(f"{self.name}: no case fits what was asked; {causes[max(causes)]}")
        return list(chosen.values())


def matches(name: str, patterns: str | Sequence[str]) -> bool:
    patterns = [patterns] if isinstance(patterns, str) else patterns
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)


def built_in_suites() -> list[str]:
    return sorted(path.stem for path in shipped("instances").glob("*.toml"))


def load_suite(suite: PathLike) -> Suite:
    """Load a built-in suite by name, or a suite file by path."""
    return _load(_locate(str(suite), Path()), ())


def _locate(suite: str, folder: Path) -> Path:
    if suite in built_in_suites():
        return shipped("instances") / f"{suite}.toml"
    if not (folder / suite).exists():
        raise InputError(
            f"{folder / suite}: no such file; the built-in suites are {', '.join(built_in_suites())}"
        )
    return folder / suite


def _load(path: Path, including: tuple[Path, ...]) -> Suite:
    if path.resolve() in including:
        raise InputError(f"{path}: include leads back to this file")
    table = validated(SuiteTable, read_toml(path, SUITE_VERSION), str(path))
    folder, included = SuiteFolder(path.parent), list[Instance]()
    for number, entry in enumerate(table.include, 1):
        include = validated(IncludeTable, entry, where := f"{path}, include {number}")
        other = _load(_locate(include.suite, path.parent), (*including, path.resolve()))
        for pattern in include.only:
            if not (found := other.select(pattern)):
                raise InputError(f"{where}: only = {pattern!r} matches no instance of {include.suite}")
            included += [replace(instance, grade=include.grade or instance.grade) for instance in found]
            _check_count(path, len(included))
    recipes, count = [], len(included)
    for recipe in read_recipes(path, table.case, table.defaults, table.problems or []):
        recipes.append(recipe)
        _check_count(path, count := count + recipe.count(folder))
    instances = [
        instance for recipe in recipes for instance in recipe.instances(path.stem, folder)
    ] + included
    if not instances:
        raise InputError(f"{path}: the suite has no [[case]]")
    _check_names(path, instances)
    return Suite(path.stem, table.description, tuple(instances))


def _check_count(path: Path, count: int) -> None:
    if count > MAX_CASES:
        raise InputError(f"{path}: more than {MAX_CASES:,} instances")


def _check_names(path: Path, instances: list[Instance]) -> None:
    """Names become file names, and some file systems ignore letter case."""
    names: set[str] = set()
    cases: dict[str, Case] = {}
    for instance in instances:
        case = instance.case
        if instance.name.lower() in names or cases.setdefault(case.name.lower(), case) != case:
            raise InputError(f"{path}: the name {case.name!r} is used twice")
        names.add(instance.name.lower())
