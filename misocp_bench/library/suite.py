"""Turns a suite file into its list of instances. All of it is checked before anything is computed."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any, cast

from misocp_bench.errors import InputError
from misocp_bench.files import PathLike, shipped
from misocp_bench.library.case import Case, Instance
from misocp_bench.library.suite_schema import (
    MAX_CASES,
    SUITE_VERSION,
    CaseTable,
    IncludeTable,
    SuiteTable,
    sweep_size,
)
from misocp_bench.market.model import Option, Quote
from misocp_bench.market.quotes import read_quotes
from misocp_bench.problems.kinds import FORMULATIONS, Formulation, problem_named
from misocp_bench.settings_file import read_toml, validated

MAX_PAYOFFS = 300_000_000  # nodes times hedges
_RIVALS = ({"sharpe"}, {"sharpe_over_critical"}), ({"option"}, {"type", "strike", "maturity"})
QuoteReader = Callable[[str], dict[int, Quote]]


@dataclass(frozen=True)
class Suite:
    """A named list of instances."""

    name: str
    description: str
    instances: tuple[Instance, ...]

    def select(
        self, only: str | Sequence[str] = (), problems: Sequence[str] = (), formulations: Sequence[str] = ()
    ) -> list[Instance]:
        """The instances whose names match a pattern, with the suite's problems or formulations replaced."""
        if unknown := set(formulations) - set(FORMULATIONS):
            raise InputError(f"formulation must be paper or scaled, not {unknown.pop()!r}")
        names = [problem_named(name).name for name in problems]
        variants = (
            replace(instance, problem=problem, formulation=cast(Formulation, formulation))
            for instance in self.instances
            for problem in names or [instance.problem]
            for formulation in formulations or [instance.formulation]
        )
        return list(
            {instance.name: instance for instance in variants if matches(instance.name, only)}.values()
        )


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

    @cache
    def quotes(name: str) -> dict[int, Quote]:
        built_in = shipped("instances") / "sp500_quotes.csv"
        return read_quotes(built_in if name == "sp500" else path.parent / name.replace("\\", "/"))

    instances: list[Instance] = []
    for number, entry in enumerate(table.case, 1):
        where = f"{path}, case {number}" + (f" ({entry['name']!r})" if "name" in entry else "")
        instances += [replace(i, suite=path.stem) for i in _expand(table, entry, quotes, where)]
        if len(instances) > MAX_CASES:
            raise InputError(f"{path}: more than {MAX_CASES:,} instances")
    for number, entry in enumerate(table.include, 1):
        include = validated(IncludeTable, entry, where := f"{path}, include {number}")
        other = _load(_locate(include.suite, path.parent), (*including, path.resolve()))
        for pattern in include.only:
            if not (found := other.select(pattern)):
                raise InputError(f"{where}: only = {pattern!r} matches no instance of {include.suite}")
            instances += [replace(instance, grade=include.grade or instance.grade) for instance in found]
    if not instances:
        raise InputError(f"{path}: the suite has no [[case]]")
    _check_names(path, instances)
    return Suite(path.stem, table.description, tuple(instances))


def _check_names(path: Path, instances: list[Instance]) -> None:
    """Names become file names, and some file systems ignore letter case."""
    names: set[str] = set()
    cases: dict[str, Case] = {}
    for instance in instances:
        case = instance.case
        if instance.name.lower() in names or cases.setdefault(case.name.lower(), case) != case:
            raise InputError(f"{path}: the name {case.name!r} is used twice")
        names.add(instance.name.lower())


def _overridden(base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A key also displaces the inherited keys that say the same thing another way."""
    displaced = {key for a, b in _RIVALS for x, y in ((a, b), (b, a)) if x & changes.keys() for key in y}
    return {key: value for key, value in base.items() if key not in displaced} | changes


def _expand(suite: SuiteTable, entry: dict[str, Any], quotes: QuoteReader, where: str) -> Iterator[Instance]:
    keys = _overridden(suite.defaults, entry)
    sweep = keys.get("sweep", {})
    if not isinstance(sweep, dict) or not all(isinstance(v, list) and v for v in sweep.values()):
        raise InputError(
            f"{where}: sweep must give each key a list of values, as in sweep.rate = [0.0, 0.05]"
        )
    if fixed := sweep.keys() & {"name", "sweep", "problems"}:
        raise InputError(f"{where}: sweep cannot vary {fixed.pop()}")
    if sweep_size(sweep) > MAX_CASES:
        raise InputError(f"{where}: sweep makes {sweep_size(sweep):,} cases, over the limit of {MAX_CASES:,}")
    named = [key for key in sweep if key != "formulation"]
    for values in itertools.product(*sweep.values()):
        swept = dict(zip(sweep, values, strict=True))
        table = validated(CaseTable, _overridden(keys, swept), where)
        name = "-".join([table.name, *(_label(getattr(table, key)) for key in named)])
        for case in _cases(
            validated(CaseTable, _overridden(keys, swept) | {"name": name}, where), quotes, where
        ):
            dial, value = _dial(named, table, case)
            for problem in dict.fromkeys(table.problems or suite.problems):
                yield Instance(case, problem, table.formulation, "", table.name, dial, value, table.grade)


def _label(value: object) -> str:
    if isinstance(value, list):
        return "x".join(map(_label, value))
    if isinstance(value, float):
        return repr(value).removesuffix(".0").replace("-", "m", value < 0)
    return str(value)


def _dial(swept: list[str], table: CaseTable, case: Case) -> tuple[str, float | None]:
    """The first swept key that is a number. A sweep of the branching turns the number of nodes."""
    for key in swept:
        if key == "branching":
            return "nodes", float(case.nodes)
        if isinstance(value := getattr(table, key), int | float):
            return key, float(value)
    return "", None


def _cases(table: CaseTable, read: QuoteReader, where: str) -> Iterator[Case]:
    quotes = read(table.quotes) if table.quotes is not None else {}
    for key, numbers in (("option", [table.option]), ("hedges", table.hedges or [])):
        if absent := [n for n in numbers if isinstance(n, int) and n not in quotes]:
            raise InputError(f"{where}: {key} names quote {absent[0]}, which is not in {table.quotes}")
    hedges = list(quotes if table.hedges is None else dict.fromkeys(table.hedges))
    claims: list[int | None] = list(quotes) if table.option == "all" else [table.option]
    for number in (*hedges, *claims):
        if number is not None and quotes[number].maturity not in table.days[1:]:
            cause = f"has maturity {quotes[number].maturity}, which is not a trading day: days = {table.days}"
            raise InputError(f"{where}: option {number} of {table.quotes} {cause}")
    for number in claims:
        source: Any = table if number is None else quotes[number]
        case = Case(
            f"{table.name}-{number:0{max(2, len(str(max(quotes))))}}"
            if table.option == "all"
            else table.name,
            table.spot,
            table.drift,
            table.volatility,
            tuple(table.days),
            tuple(table.branching),
            Option(source.type, source.strike, source.maturity),
            tuple(quotes[k] for k in hedges if k != number),
            table.sharpe,
            table.sharpe_over_critical,
            table.probability_floor,
            table.rate,
        )
        if case.nodes * len(case.quotes) > MAX_PAYOFFS:
            size = f"{case.nodes:,} nodes times {len(case.quotes)} quotes"
            raise InputError(f"{where}: branching gives {size}, over the limit of {MAX_PAYOFFS:,}")
        if number == claims[0]:
            try:
                case.tree()  # holds only one stage's numbers until it is used
            except InputError as error:
                raise InputError(f"{where}: {error}") from None
        yield case
