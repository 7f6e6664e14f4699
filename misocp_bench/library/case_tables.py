"""Reads the `[[case]]` tables of a suite file: their families, what they inherit, and their sweeps."""

import itertools
import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from misocp_bench.families.family import Family
from misocp_bench.families.keys import CaseKeys, SuiteFolder, word
from misocp_bench.families.registry import by_problem, families, problem_named
from misocp_bench.library.instance import Instance
from misocp_bench.support.errors import InputError
from misocp_bench.support.settings_file import validated

MAX_CASES = 100_000
Table = dict[str, Any]


@dataclass(frozen=True)
class Recipe:
    """A table at one value of its sweep. Its keys are checked, and no case is built yet."""

    where: str
    family: Family
    keys: CaseKeys
    problems: Sequence[str]
    series: str
    dial: tuple[str, float | None]

    def count(self, folder: SuiteFolder) -> int:
        with _located(self.where):
            return self.keys.count(folder) * len(self.problems)

    def instances(self, suite: str, folder: SuiteFolder) -> Iterator[Instance]:
        keys = self.keys
        formulation = (
            keys.formulation if "formulation" in keys.model_fields_set else self.family.formulations[0]
        )
        with _located(self.where):
            for case, problem in itertools.product(keys.cases(folder), self.problems):
                instance = Instance(case, problem, formulation, suite, self.series, *self.dial, keys.grade)
                if cause := misfit(self.family, instance):
                    raise ValueError(cause)
                yield instance


def misfit(family: Family, instance: Instance) -> str:
    """Why a case of this family makes no such instance, if it does not."""
    if instance.problem not in family.problems:
        return f"the family {family.name} has no problem {instance.problem}; its problems are {', '.join(family.problems)}"
    if instance.formulation not in family.formulations:
        offered = " or ".join(family.formulations)
        return f"formulation = {instance.formulation!r} is not {offered}, which the family {family.name} has"
    return instance.case.lacks(instance.formulation)


def read_recipes(path: Path, tables: list[Table], defaults: Table, problems: list[str]) -> Iterator[Recipe]:
    """`defaults` and `problems` are the suite's. In a suite of several families, each takes what is its."""
    places = [
        f"{path}, case {number}" + (f" ({table['name']!r})" if "name" in table else "")
        for number, table in enumerate(tables, 1)
    ]
    chosen = [_family(defaults | table, where) for table, where in zip(tables, places, strict=True)]
    present = list(dict.fromkeys(chosen))
    for problem in problems:
        if present and (owner := by_problem()[problem]) not in present:
            raise InputError(f'{path}: problems has {problem}, but no case has family = "{owner.name}"')
    for table, family, where in zip(tables, chosen, places, strict=True):
        keys = _overridden(family, _inherited(defaults, family, present), table)
        yield from _swept(family, keys, [name for name in problems if name in family.problems], where)


def _family(table: Table, where: str) -> Family:
    name = table.get("family", next(iter(known := families())))
    if (family := known.get(str(word(name)))) is None:
        raise InputError(f"{where}: family = {name!r} is not one of {', '.join(known)}")
    return family


def _inherited(defaults: Table, family: Family, present: list[Family]) -> Table:
    """The defaults, less what is meant for the suite's other families."""

    def words(of: Family) -> set[str]:
        return {*of.keys.model_fields, *of.formulations, *map(str.lower, of.problems)}

    foreign = set().union(*map(words, present)) - words(family)
    inherited: Table = {}
    for key, value in defaults.items():
        if key == "sweep" and isinstance(value, dict):
            value = _inherited(value, family, present)
        elif key in ("formulation", "problems") and value:
            names = value if isinstance(value, list) else [value]
            if not (kept := [name for name in names if str(word(name)) not in foreign]):
                continue
            value = kept if isinstance(value, list) else value
        if key not in foreign:
            inherited[key] = value
    return inherited


def _overridden(family: Family, base: Table, changes: Table) -> Table:
    """A key also displaces the inherited keys that say the same thing another way."""
    pairs = (pair for a, b in family.keys.rivals for pair in ((a, b), (b, a)))
    displaced = {key for given, rival in pairs if given & changes.keys() for key in rival}
    return {key: value for key, value in base.items() if key not in displaced} | changes


def _swept(family: Family, keys: Table, problems: list[str], where: str) -> Iterator[Recipe]:
    sweep = keys.get("sweep", {})
    if not isinstance(sweep, dict) or not all(isinstance(v, list) and v for v in sweep.values()):
        raise InputError(
            f"{where}: sweep must give each key a list of values, as in sweep.rate = [0.0, 0.05]"
        )
    if fixed := sweep.keys() & {"name", "sweep", "problems", "family"}:
        raise InputError(f"{where}: sweep cannot vary {fixed.pop()}")
    if (size := math.prod(map(len, sweep.values()))) > MAX_CASES:
        raise InputError(f"{where}: sweep makes {size:,} cases, over the limit of {MAX_CASES:,}")
    for key in (key for key in keys | sweep if key not in family.keys.model_fields):
        if owners := [other.name for other in families().values() if key in other.keys.model_fields]:
            cause = (
                f"the key {key!r} belongs to the family {owners[0]}, but this case's family is {family.name}"
            )
            raise InputError(f'{where}: {cause}; remove the key, or set family = "{owners[0]}"')
    named = [key for key in sweep if key != "formulation"]
    for values in itertools.product(*sweep.values()):
        swept = _overridden(family, keys, dict(zip(sweep, values, strict=True)))
        table = validated(family.keys, swept, where)
        name = "-".join([table.name, *(_label(getattr(table, key)) for key in named)])
        dial = next(filter(None, map(table.dial, named)), ("", None))
        with _located(where):
            wanted = list(map(problem_named, table.problems or ())) or problems or family.problems[:1]
        renamed = validated(family.keys, swept | {"name": name}, where)
        yield Recipe(where, family, renamed, list(dict.fromkeys(wanted)), table.name, dial)


@contextmanager
def _located(where: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise InputError(f"{where}: {error}") from None


def _label(value: object) -> str:
    if isinstance(value, list):
        return "x".join(map(_label, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("-", "m", value < 0)
    return str(value)
