"""Finds the instances behind a command's targets: suites, generated folders, and files from anywhere."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path

from misocp_bench.conic.optimum import UNKNOWN, Bounds, Evidence
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.registry import by_problem
from misocp_bench.formats.registry import (
    PRIMARY_FORMAT,
    STORED_FORMATS,
    format_of,
    instance_files,
    instance_stem,
    one_per_instance,
    read_instance,
    write_instance,
)
from misocp_bench.formats.solu import Line, read_test_list
from misocp_bench.harness.file_references import SoluLists, reference_of_file
from misocp_bench.harness.selection import Difficulty, Selection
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


@dataclass(frozen=True, kw_only=True)
class Target:
    """An instance that is ready to run. The bounds enclose its optimum and its relaxation's."""

    name: str
    source: str = ""  # what to give `run` to get it again
    file: Path = Path()  # the one that the checker reads
    sha256: str = ""  # of that file
    files: Mapping[str, Path] = field(default_factory=dict)  # by format: those that we generated
    users_format: str = ""  # the format of `file`, if we did not write it
    sense: str = ""  # of such a file
    integers: int = 0
    bounds: Bounds = UNKNOWN
    relaxed_bounds: Bounds = UNKNOWN
    evidence: Evidence = Evidence.NONE
    rounding: Bounds = (0.0, 0.0)  # of listed bounds
    listed_feasible: bool = False
    labels: Labels = field(default_factory=Labels)

    def reference(self, relaxed: bool) -> Reference:
        """What a run on the instance, or on its relaxation, is judged against."""
        bounds = self.relaxed_bounds if relaxed else self.bounds
        return Reference(*bounds, self.evidence, *self.rounding, self.listed_feasible)


def is_suite(target: PathLike) -> bool:
    """A generated folder wins over the built-in suite of the same name."""
    if (Path(target) / MANIFEST).is_file():
        return False
    return str(target) in built_in_suites() or str(target).lower().endswith(".toml")


class TargetPlan:
    """Reads and checks every target at once, and writes nothing until `prepare`."""

    def __init__(
        self, targets: Sequence[PathLike], selection: Selection, difficulty: Difficulty | None = None
    ) -> None:
        self._generated: dict[str, tuple[Instance, str]] = {}
        self._stored: list[tuple[Entry, Path]] = []
        self._foreign: list[Target] = []
        self._unfit: list[NothingFits] = []
        self._targets = targets
        self._selection = selection
        self._difficulty = difficulty or Difficulty()
        self._entries_in = cache(_entries_in)
        self._solu_lists = SoluLists()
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
        self._solu_lists.warn_of_unused()
        self._check_names()

    def _add_suite(self, suite: str) -> None:
        source = suite if suite in built_in_suites() else str(Path(suite).resolve())
        catalogue = read_catalogue() if self._difficulty.max_variables else {}
        try:
            instances = load_suite(suite).select(**vars(self._selection))
        except NothingFits as error:  # another target may have what was asked for
            self._unfit.append(error)
            return
        for instance in instances:
            listing = catalogue.get(instance.fingerprint)  # without one, `prepare` finds the size
            if not self._difficulty.keeps(listing.variables if listing else 0, instance.grade):
                continue
            first, _ = self._generated.setdefault(instance.name, (instance, source))
            if first.fingerprint != instance.fingerprint:
                raise InputError(f"{suite}: another target has a different instance named {instance.name}")

    def _add_entries(self, entries: list[Entry], folder: Path) -> None:
        for entry in entries:
            if not self._difficulty.keeps(entry.variables, entry.grade):
                continue
            # No verdict may rest on a reference that its proof does not bear out.
            if failures := entry_failures(entry, folder):
                raise InputError(f"{folder}: {entry.name}: {failures[0]}; run `misocp-bench generate` again")
            self._stored.append((entry, folder.resolve()))

    def _add_file(self, path: Path, listed_in: Sequence[Path], skip_faulty: bool = False) -> None:
        """`listed_in` are the folders whose `.solu` files may know it."""
        name = instance_stem(path.name)
        entry = self._entries_in(path.parent).get(path.name)
        lines = self._solu_lists.lines_on(name, listed_in) if entry is None else []
        if not matches(name, self._selection.only):
            return
        if entry:
            self._add_entries([entry], path.parent)
            return
        if self._difficulty.grades:  # only our own instances have a grade
            return
        try:
            program = read_instance(path)
        except InputError as error:
            if not skip_faulty:
                raise
            warnings.warn(f"left out {error}", stacklevel=1)
            return
        if self._difficulty.keeps(program.variable_count, ""):
            self._foreign.append(_foreign(path, program, lines))

    def _nothing_to_run(self) -> InputError:
        only, difficulty = self._selection.only, self._difficulty
        wanted = "instance"
        if difficulty.max_variables:
            wanted += f" with at most {difficulty.max_variables:,} variables"
        if difficulty.grades:
            wanted += f" of the grade {' or '.join(difficulty.grades)}"
        if only:
            wanted += f" that matches {only if isinstance(only, str) else ' or '.join(only)}"
        return InputError(f"{', '.join(map(str, self._targets))}: no {wanted} to run")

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
        """Generates what the suites need into `folder`, and returns all targets."""
        targets = []
        if self._generated:
            instances, sources = zip(*self._generated.values(), strict=True)
            entries = generate_instances(instances, folder, jobs=jobs, progress=progress)
            for entry, source in zip(entries, sources, strict=True):
                if self._difficulty.keeps(entry.variables, entry.grade):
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
    """The target of an entry in the folder `home`. A file that it lacks is written into `spare`."""
    files = {kind: (home / name).resolve() for kind, name in entry.files().items() if kind in STORED_FORMATS}
    checked_file = files.get(PRIMARY_FORMAT.name)
    if checked_file is None:
        checked_file = (spare / f"{entry.name}.{PRIMARY_FORMAT.name}").resolve()
        write_instance(entry.program(entry.read_proof(home)), checked_file)
        files[PRIMARY_FORMAT.name] = checked_file
    sha256 = entry.cbf_sha256 or file_hash(checked_file)
    return replace(target_of(entry), source=source, file=checked_file, files=files, sha256=sha256)


def _foreign(path: Path, program: ConicProgram, lines: Sequence[Line]) -> Target:
    reference = reference_of_file(path, program, lines)
    lower, upper = reference.reference_lower, reference.reference_upper
    # An integer point is a point of the relaxation too, but a bound on integer points says nothing of it.
    if not program.integer.any():
        relaxed_bounds = (lower, upper)
    elif program.sense == "max":
        relaxed_bounds = (lower, math.inf)
    else:
        relaxed_bounds = (-math.inf, upper)
    return Target(
        name=instance_stem(path.name),
        source=str(path.resolve()),
        file=path.resolve(),
        sha256=file_hash(path),
        users_format=(format_of(path) or PRIMARY_FORMAT).name,
        sense=program.sense,
        integers=int(program.integer.sum()),
        bounds=(lower, upper),
        relaxed_bounds=relaxed_bounds,
        evidence=Evidence(reference.evidence),
        rounding=(reference.rounding_lower, reference.rounding_upper),
        listed_feasible=reference.listed_feasible,
        labels=Labels(program.digest()[:16]),
    )
