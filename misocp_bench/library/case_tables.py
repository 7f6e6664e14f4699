"""Reads the `[[case]]` tables of a suite file: their families, what they inherit, and their sweeps."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from misocp_bench.families.family import Family
from misocp_bench.families.keys import CaseKeys, SuiteFolder, lower_case
from misocp_bench.families.registry import by_problem, families, problem_named
from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import InputError
from misocp_bench.support.settings_file import validated

MAX_CASES = 100_000
TomlTable = dict[str, Any]


@dataclass(frozen=True)
class CaseTable:
    """A `[[case]]` table at one value of its sweep. Its keys are checked, but no case is built yet."""

    where: str  # its place in the suite file, for messages
    family: Family
    keys: CaseKeys
    problems: Sequence[str]
    series: str
    dial: tuple[str, float | None]

    def count(self, folder: SuiteFolder) -> int:
        """Return how many instances the table stands for, without building them."""
        with _located(self.where):
            return self.keys.count(folder) * len(self.problems)

    def instances(self, suite: str, folder: SuiteFolder) -> Iterator[Instance]:
        """Yield the table's instances, labelled with the suite's name. Raises InputError if one is impossible."""
        formulation = self.family.formulations[0]
        if "formulation" in self.keys.model_fields_set:
            formulation = self.keys.formulation
        with _located(self.where):
            for case, problem in itertools.product(self.keys.cases(folder), self.problems):
                series = case.series or self.series
                instance = Instance(case, problem, formulation, suite, series, *self.dial, self.keys.grade)
                if cause := why_impossible(self.family, instance):
                    raise ValueError(cause)
                yield instance


def why_impossible(family: Family, instance: Instance) -> str:
    """Return why the family cannot pose this instance's problem in its formulation, or "" if it can."""
    if instance.problem not in family.problems:
        offered = ", ".join(family.problems)
        return f"the family {family.name} has no problem {instance.problem}; its problems are {offered}"
    if instance.formulation not in family.formulations:
        offered = " or ".join(family.formulations)
        return f"formulation = {instance.formulation!r} is not {offered}, which the family {family.name} has"
    return instance.case.lacks(instance.formulation)


def read_case_tables(
    path: Path, tables: list[TomlTable], defaults: TomlTable, problems: list[str]
) -> Iterator[CaseTable]:
    """Yield the tables of the suite file at `path`, one for each value of a sweep.

    `defaults` and `problems` are the suite's. If it has several families, each takes only what applies to it.
    """
    places = [_place(path, number, table) for number, table in enumerate(tables, 1)]
    table_families = [_family(defaults | table, where) for table, where in zip(tables, places, strict=True)]
    present = list(dict.fromkeys(table_families))
    for problem in problems:
        owner = by_problem()[problem]
        if present and owner not in present:
            raise InputError(f'{path}: problems has {problem}, but no case has family = "{owner.name}"')
    inherited = {family: _inherited(defaults, family, present) for family in present}
    for table, family, where in zip(tables, table_families, places, strict=True):
        keys = _overridden(family, inherited[family], table)
        own_problems = [name for name in problems if name in family.problems]
        yield from _swept(family, keys, own_problems, where)


def _place(path: Path, number: int, table: TomlTable) -> str:
    place = f"{path}, case {number}"
    return f"{place} ({table['name']!r})" if "name" in table else place


def _family(table: TomlTable, where: str) -> Family:
    known = families()
    default = next(iter(known))
    name = table.get("family", default)
    family = known.get(str(lower_case(name)))
    if family is None:
        raise InputError(f"{where}: family = {name!r} is not one of {', '.join(known)}")
    return family


def _vocabulary(family: Family) -> set[str]:
    """The family's keys, formulations and problems, in lower case."""
    return {*family.keys.model_fields, *family.formulations, *map(str.lower, family.problems)}


def _inherited(defaults: TomlTable, family: Family, present: list[Family]) -> TomlTable:
    """The defaults, without what is meant only for the suite's other families."""
    foreign = set().union(*map(_vocabulary, present)) - _vocabulary(family)
    inherited: TomlTable = {}
    for key, value in defaults.items():
        if key in foreign:
            continue
        if key == "sweep" and isinstance(value, dict):
            inherited[key] = _inherited(value, family, present)
        elif key in ("formulation", "problems") and value:
            names = value if isinstance(value, list) else [value]
            kept = [name for name in names if str(lower_case(name)) not in foreign]
            if kept:
                inherited[key] = kept if isinstance(value, list) else value
        else:
            inherited[key] = value
    return inherited


def _overridden(family: Family, base: TomlTable, changes: TomlTable) -> TomlTable:
    """`base` with `changes`. A change also removes the keys that say the same thing in another way."""
    displaced: set[str] = set()
    for one_way, other_way in family.keys.alternatives:
        if one_way & changes.keys():
            displaced |= other_way
        if other_way & changes.keys():
            displaced |= one_way
    return {key: value for key, value in base.items() if key not in displaced} | changes


def _swept(family: Family, keys: TomlTable, problems: list[str], where: str) -> Iterator[CaseTable]:
    sweep = _checked_sweep(keys, where)
    _refuse_keys_of_other_families(family, keys | sweep, where)
    # An instance's name shows its formulation already, so the case's name need not.
    naming_keys = [key for key in sweep if key != "formulation"]
    for values in itertools.product(*sweep.values()):
        swept = _overridden(family, keys, dict(zip(sweep, values, strict=True)))
        table = validated(family.keys, swept, where)
        name = "-".join([table.name, *(_label(getattr(table, key)) for key in naming_keys)])
        dial = next(filter(None, map(table.dial, naming_keys)), ("", None))
        with _located(where):
            own_problems = [problem_named(problem) for problem in table.problems or ()]
        wanted = own_problems or problems or family.problems[:1]
        renamed = validated(family.keys, swept | {"name": name}, where)
        yield CaseTable(where, family, renamed, list(dict.fromkeys(wanted)), table.name, dial)


def _checked_sweep(keys: TomlTable, where: str) -> dict[str, list[Any]]:
    sweep = keys.get("sweep", {})
    if not isinstance(sweep, dict) or not all(isinstance(v, list) and v for v in sweep.values()):
        raise InputError(
            f"{where}: sweep must give each key a list of values, as in sweep.rate = [0.0, 0.05]"
        )
    if fixed := sweep.keys() & {"name", "sweep", "problems", "family"}:
        raise InputError(f"{where}: sweep cannot vary {fixed.pop()}")
    size = math.prod(map(len, sweep.values()))
    if size > MAX_CASES:
        raise InputError(f"{where}: sweep makes {size:,} cases, over the limit of {MAX_CASES:,}")
    return sweep


def _refuse_keys_of_other_families(family: Family, keys: TomlTable, where: str) -> None:
    for key in keys:
        if key in family.keys.model_fields:
            continue
        for other in families().values():
            if key in other.keys.model_fields:
                raise InputError(
                    f"{where}: the key {key!r} belongs to the family {other.name}, but this case's family is "
                    f'{family.name}; remove the key, or set family = "{other.name}"'
                )


@contextmanager
def _located(where: str) -> Iterator[None]:
    """Turns a ValueError into an InputError that says where in the suite file it arose."""
    try:
        yield
    except ValueError as error:
        raise InputError(f"{where}: {error}") from None


def _label(value: object) -> str:
    """A swept value as part of a name: [3, 3] is 3x3, 2.0 is 2, and −0.5 is m0.5."""
    if isinstance(value, list):
        return "x".join(map(_label, value))
    if not isinstance(value, float):
        return str(value)
    text = repr(value).removesuffix(".0")
    return "m" + text.removeprefix("-") if value < 0 else text
