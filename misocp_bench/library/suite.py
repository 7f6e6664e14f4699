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
from misocp_bench.families.registry import formulation_names, problem_named
from misocp_bench.library.case_tables import MAX_CASES, read_case_tables, why_impossible
from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, shipped
from misocp_bench.support.settings_file import Strict, read_toml, validated

SUITE_VERSION = 1
_Problem = Annotated[str, AfterValidator(problem_named)]


class NothingFits(InputError):
    """No case has the problem or the formulation that was asked for."""


class _SuiteKeys(Strict):
    description: str = ""
    problems: Annotated[list[_Problem], Field(min_length=1)] | None = None
    defaults: dict[str, Any] = Field(default_factory=dict)
    case: list[dict[str, Any]] = Field(default_factory=list)
    include: list[dict[str, Any]] = Field(default_factory=list)


class _IncludeKeys(Strict):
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
        """Return the instances whose names match one of the glob patterns in `only`, or all if it is empty.

        `problems` and `formulations` replace the suite's own. A case that lacks one of them is left out,
        and if that leaves no instance, NothingFits is raised.
        """
        known = formulation_names()
        if unknown := [name for name in formulations if name not in known]:
            raise InputError(f"formulation must be {' or '.join(known)}, not {unknown[0]!r}")
        wanted = [problem_named(name) for name in problems]
        chosen: dict[str, Instance] = {}
        # Why a variant was left out, by how near it came: whether its family has the problem, and the formulation.
        causes: dict[tuple[bool, bool], str] = {}
        for instance in self.instances:
            family = instance.family
            for problem, formulation in itertools.product(
                wanted or [instance.problem], formulations or [instance.formulation]
            ):
                variant = replace(instance, problem=problem, formulation=formulation)
                cause = why_impossible(family, variant)
                if not cause and matches(variant.name, only):
                    chosen[variant.name] = variant
                elif cause and (matches(variant.name, only) or matches(instance.name, only)):
                    nearness = (problem in family.problems, formulation in family.formulations)
                    causes.setdefault(nearness, f"in {instance.case.name!r}, {cause}")
        if causes and not chosen:
            raise NothingFits(f"{self.name}: no case fits what was asked; {causes[max(causes)]}")
        return list(chosen.values())


def matches(name: str, patterns: str | Sequence[str]) -> bool:
    """Return whether the name matches one of the glob patterns. With no patterns, every name does."""
    patterns = [patterns] if isinstance(patterns, str) else patterns
    return not patterns or any(fnmatchcase(name, pattern) for pattern in patterns)


def built_in_suites() -> list[str]:
    """Return the names of the suites that come with the package."""
    return sorted(path.stem for path in shipped("instances").glob("*.toml"))


def built_in_instances() -> list[Instance]:
    """Return the instances of all built-in suites. One that several suites include is there several times."""
    return [instance for suite in built_in_suites() for instance in load_suite(suite).instances]


def load_suite(suite: PathLike) -> Suite:
    """Return the built-in suite of this name, or else the suite in the file at this path.

    Raises InputError, naming the table and the key, if anything in the file is wrong.
    """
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
    table = validated(_SuiteKeys, read_toml(path, SUITE_VERSION), str(path))
    included = _included(path, table.include, including)
    folder = SuiteFolder(path.parent)
    case_tables = []
    count = len(included)
    for case_table in read_case_tables(path, table.case, table.defaults, table.problems or []):
        case_tables.append(case_table)
        count += case_table.count(folder)
        _check_count(path, count)
    own = [instance for case_table in case_tables for instance in case_table.instances(path.stem, folder)]
    instances = own + included
    if not instances:
        raise InputError(f"{path}: the suite has no [[case]]")
    _check_names(path, instances)
    return Suite(path.stem, table.description, tuple(instances))


def _included(path: Path, tables: list[dict[str, Any]], including: tuple[Path, ...]) -> list[Instance]:
    """The instances that a suite file takes from others. `including` are the files that led to this one."""
    included: list[Instance] = []
    for number, table in enumerate(tables, 1):
        where = f"{path}, include {number}"
        include = validated(_IncludeKeys, table, where)
        other = _load(_locate(include.suite, path.parent), (*including, path.resolve()))
        by_name = {instance.name: instance for instance in other.instances}
        for pattern in include.only:
            # A name holds no wildcard. Looking it up keeps a long list of names from taking quadratic time.
            names = [pattern] if pattern in by_name else [name for name in by_name if matches(name, pattern)]
            if not names:
                raise InputError(f"{where}: only = {pattern!r} matches no instance of {include.suite}")
            for name in names:
                included.append(replace(by_name[name], grade=include.grade or by_name[name].grade))
            _check_count(path, len(included))
    return included


def _check_count(path: Path, count: int) -> None:
    if count > MAX_CASES:
        raise InputError(f"{path}: more than {MAX_CASES:,} instances")


def _check_names(path: Path, instances: list[Instance]) -> None:
    """Refuse names that differ only in letter case too, since some file systems would take them for one."""
    names: set[str] = set()
    cases: dict[str, Case] = {}
    for instance in instances:
        case = instance.case
        namesake = cases.setdefault(case.name.lower(), case)
        if instance.name.lower() in names or namesake != case:
            raise InputError(f"{path}: the name {case.name!r} is used twice")
        names.add(instance.name.lower())
