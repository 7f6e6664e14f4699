"""Finds the instances behind a command's targets: suites, generated folders, and files from anywhere."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import get_args

from misocp_bench.conic.optimum import UNKNOWN, Bounds, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.keys import Grade
from misocp_bench.families.registry import by_problem, problem_named
from misocp_bench.formats.registry import (
    instance_files,
    instance_stem,
    one_per_instance,
    read_instance,
    write_instance,
)
from misocp_bench.formats.solu import Line, known_from, read_test_list
from misocp_bench.harness.solu_lists import Listings
from misocp_bench.library.catalogue import read_catalogue
from misocp_bench.library.generate import generate_instances
from misocp_bench.library.instance import Instance
from misocp_bench.library.manifest import MANIFEST, Entry, read_manifest
from misocp_bench.library.suite import NothingFits, built_in_suites, load_suite, matches
from misocp_bench.library.verify import entry_failures
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash
from misocp_bench.support.progress import Progress, no_progress
from misocp_bench.verdicts.run_record import Labels, Reference, part_of

_GRADES = tuple(filter(None, get_args(Grade)))
_OLDER_GRADES = {"open": "unsolved"}


@dataclass(frozen=True, kw_only=True)
class Target:
    """An instance that is ready to run. The bounds enclose its optimum and its relaxation's."""

    name: str
    source: str = ""  # what to give `run` to get it again
    file: Path = Path()  # the one that the checker reads
    sha256: str = ""  # of that file
    files: Mapping[str, Path] = field(default_factory=dict)  # by format: those that we generated
    integers: int = 0
    bounds: Bounds = UNKNOWN
    relaxed_bounds: Bounds = UNKNOWN
    evidence: Evidence = Evidence.NONE
    rounding: Bounds = (0.0, 0.0)  # of listed bounds
    listed_feasible: bool = False
    labels: Labels = field(default_factory=Labels)

    def reference(self, relaxed: bool) -> Reference:
        bounds = self.relaxed_bounds if relaxed else self.bounds
        return Reference(*bounds, self.evidence, *self.rounding, self.listed_feasible)


@dataclass(frozen=True)
class Selection:
    only: str | Sequence[str] = ()
    problems: Sequence[str] = ()
    formulations: Sequence[str] = ()

    def keeps(self, entry: Entry) -> bool:
        problem = not self.problems or entry.problem in [problem_named(name) for name in self.problems]
        formulation = not self.formulations or entry.formulation in self.formulations
        return problem and formulation and matches(entry.name, self.only)


@dataclass(frozen=True)
class Reach:
    """How large and how hard an instance may be."""

    max_variables: int | None = None
    grades: Sequence[str] = ()

    def __post_init__(self) -> None:
        if self.max_variables is not None and self.max_variables < 1:
            raise InputError(f"the most variables must be at least 1, not {self.max_variables}")
        if unknown := [grade for grade in self.grades if grade not in _GRADES]:
            raise InputError(f"a grade is one of {', '.join(_GRADES)}, not {unknown[0]!r}")

    def keeps(self, variables: int, grade: str) -> bool:
        graded = not self.grades or _OLDER_GRADES.get(grade, grade) in (
            _OLDER_GRADES.get(g, g) for g in self.grades
        )
        return graded and variables <= (self.max_variables or math.inf)


def is_suite(target: PathLike) -> bool:
    """A generated folder wins over the built-in suite of the same name."""
    if (Path(target) / MANIFEST).is_file():
        return False
    return str(target) in built_in_suites() or str(target).lower().endswith(".toml")


class TargetPlan:
    """Reads and checks every target at once, and writes nothing until `prepare`."""

    def __init__(self, targets: Sequence[PathLike], selection: Selection, reach: Reach | None = None) -> None:
        self._generated: dict[str, tuple[Instance, str]] = {}
        self._stored: list[tuple[Entry, Path]] = []
        self._foreign: list[Target] = []
        self._unfit: list[NothingFits] = []
        self._targets, self._selection, self._reach = targets, selection, reach or Reach()
        self._entries_in, self._listings = cache(_entries_in), Listings()
        named_files = []  # a shell glob names one folder's files one by one
        for target, path in zip(targets, map(Path, targets), strict=True):
            if is_suite(target):
                self._add_suite(str(target))
            elif (path / MANIFEST).is_file():
                self._add_entries([e for e in read_manifest(path) if selection.keeps(e)], path)
            elif path.is_dir():
                for file in instance_files(path):
                    above = [path / folder for folder in file.relative_to(path).parents]
                    self._add_file(file, above, skip_faulty=True)
            elif not path.exists():
                suites = ", ".join(built_in_suites())
                raise InputError(f"{target}: no such file, folder or built-in suite ({suites})")
            elif path.suffix.lower() == ".test":
                for file in read_test_list(path):
                    self._add_file(file, [file.parent, path.parent])
            else:
                named_files.append(path)
        for file in one_per_instance(named_files):
            self._add_file(file, [file.parent])
        self._listings.warn_of_unused()
        self._check_names()

    def _add_suite(self, suite: str) -> None:
        source = suite if suite in built_in_suites() else str(Path(suite).resolve())
        catalogue = read_catalogue() if self._reach.max_variables else {}
        try:
            instances = load_suite(suite).select(**vars(self._selection))
        except NothingFits as error:  # another target may have what was asked for
            self._unfit.append(error)
            return
        for instance in instances:
            listing = catalogue.get(instance.fingerprint)  # without one, `prepare` finds the size
            if not self._reach.keeps(listing.variables if listing else 0, instance.grade):
                continue
            first, _ = self._generated.setdefault(instance.name, (instance, source))
            if first.fingerprint != instance.fingerprint:
                raise InputError(f"{suite}: another target has a different instance named {instance.name}")

    def _add_entries(self, entries: list[Entry], folder: Path) -> None:
        for entry in entries:
            if not self._reach.keeps(entry.variables, entry.grade):
                continue
            # No verdict may rest on a reference that its proof does not bear out.
            if failures := entry_failures(entry, folder):
                raise InputError(f"{folder}: {entry.name}: {failures[0]}; run `misocp-bench generate` again")
            self._stored.append((entry, folder.resolve()))

    def _add_file(self, path: Path, listed_in: Sequence[Path], skip_faulty: bool = False) -> None:
        """`listed_in` are the folders whose `.solu` files may know it."""
        name, entry = instance_stem(path.name), self._entries_in(path.parent).get(path.name)
        lines = self._listings.lines_on(name, listed_in) if entry is None else []
        if not matches(name, self._selection.only):
            return
        if entry:
            self._add_entries([entry], path.parent)
            return
        if self._reach.grades:  # only our instances have one
            return
        try:
            program = read_instance(path)
        except InputError as error:
            if not skip_faulty:
                raise
            warnings.warn(f"left out {error}", stacklevel=1)
            return
        if self._reach.keeps(program.variable_count, ""):
            self._foreign.append(_foreign(path, program, lines))

    def _nothing_to_run(self) -> InputError:
        only, reach = self._selection.only, self._reach
        wishes = [
            f" with at most {reach.max_variables:,} variables" if reach.max_variables else "",
            f" of the grade {' or '.join(reach.grades)}" if reach.grades else "",
            f" that matches {only if isinstance(only, str) else ' or '.join(only)}" if only else "",
        ]
        return InputError(f"{', '.join(map(str, self._targets))}: no instance{''.join(wishes)} to run")

    def _check_names(self) -> None:
        named = [(name, instance.fingerprint) for name, (instance, _) in self._generated.items()]
        named += [(entry.name, entry.fingerprint) for entry, _ in self._stored]
        named += [(target.name, target.labels.fingerprint) for target in self._foreign]
        if not named:
            raise self._unfit[0] if self._unfit else self._nothing_to_run()
        identities = dict(named)
        for name, identity in named:
            if identities[name] != identity:
                raise InputError(f"two different instances are named {name}; run them into separate folders")

    def prepare(self, folder: Path, jobs: int = 1, progress: Progress = no_progress) -> list[Target]:
        """Generates what the suites need into `folder`."""
        targets = []
        if self._generated:
            instances, sources = zip(*self._generated.values(), strict=True)
            entries = generate_instances(instances, folder, jobs=jobs, progress=progress)
            for entry, source in zip(entries, sources, strict=True):
                if self._reach.keeps(entry.variables, entry.grade):
                    targets.append(_stored(entry, folder, source, folder))
        spare = folder.with_name("converted")
        targets += [_stored(entry, home, str(home), spare) for entry, home in self._stored]
        if not targets + self._foreign:
            raise self._nothing_to_run()
        return list({target.name: target for target in targets + self._foreign}.values())


def _entries_in(folder: Path) -> dict[str, Entry]:
    """The manifest's entries, if there is one, by the name of each instance file."""
    entries = read_manifest(folder) if (folder / MANIFEST).is_file() else []
    return {name: entry for entry in entries for name in (entry.cbf, entry.mps) if name}


def target_of(entry: Entry) -> Target:
    """A target with the entry's references, and no files yet."""
    family = by_problem()[entry.problem].name
    return Target(
        name=entry.name,
        integers=entry.integers,
        bounds=(entry.lower, entry.upper),
        relaxed_bounds=(entry.relaxed_lower, entry.relaxed_upper),
        evidence=entry.evidence,
        labels=part_of(entry, Labels, family=family, root_gap=entry.integrality_gap),
    )


def _stored(entry: Entry, home: Path, source: str, spare: Path) -> Target:
    files = {kind: (home / name).resolve() for kind, name in entry.files().items() if kind in ("cbf", "mps")}
    if "cbf" not in files:  # the checker needs one
        program = entry.program(entry.read_proof(home))
        files["cbf"] = (spare / f"{entry.name}.cbf").resolve()
        write_instance(program, files["cbf"])
    sha256 = entry.cbf_sha256 or file_hash(files["cbf"])
    return replace(target_of(entry), source=source, file=files["cbf"], files=files, sha256=sha256)


def _foreign(path: Path, program: ConicProgram, lines: Sequence[Line]) -> Target:
    known, nothing = known_from(lines, program.sense), known_from((), program.sense)
    order = 1 if program.sense == "max" else -1
    lower, upper = (known.attained, known.unbeatable)[::order]
    # A whole point is a point of the relaxation too, but a bound on whole points says nothing of it.
    relaxed_end = nothing.unbeatable if program.integer.any() else known.unbeatable
    relaxed_lower, relaxed_upper = (known.attained, relaxed_end)[::order]
    return Target(
        name=instance_stem(path.name),
        source=str(path.resolve()),
        file=path.resolve(),
        sha256=file_hash(path),
        integers=int(program.integer.sum()),
        bounds=(lower.value, upper.value),
        relaxed_bounds=(relaxed_lower.value, relaxed_upper.value),
        evidence=Evidence.NONE if known == nothing else Evidence.LISTED,
        rounding=(lower.rounding, upper.rounding),
        listed_feasible=known.feasible,
        labels=Labels(program.digest()[:16]),
    )
