"""`manifest.csv`: one row per instance, and how a row follows from a checked proof."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from enum import StrEnum
from pathlib import Path, PurePosixPath
from typing import Any

from misocp_bench.conic.optimum import Bounds, Evidence, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION, Conclusion, Proof
from misocp_bench.families.registry import by_problem
from misocp_bench.library.file_kinds import FILE_KINDS, FORMAT_COLUMNS
from misocp_bench.library.instance import Instance, instance_fingerprint, instance_name
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, clear_partial_files, file_hash, sole_writer
from misocp_bench.support.records import append_records, read_records, write_records

MANIFEST = "manifest.csv"
MANIFEST_VERSION = LAYOUT_VERSION
_ADDED_COLUMNS = {2: ("cones", "certificate", "certificate_sha256")}  # by version
_JOURNAL = ".manifest-rows.csv"  # the rows that were added after the manifest was last written
_ALMOST_ZERO = 1e-9
# The columns that only some families fill, with their values for the others.
_FAMILY_COLUMNS: dict[str, Any] = {"nodes": 0, "sharpe": None, "critical_sharpe": None}


class InstanceStatus(StrEnum):
    """What is known of an instance's optimum."""

    OPTIMAL = "optimal"
    UNBOUNDED = "unbounded"
    INFEASIBLE = "infeasible"
    OPEN = "open"  # the bounds have not met


@dataclass(frozen=True, kw_only=True)
class Entry:
    """One row of a manifest. `docs/instances.md` describes the columns."""

    name: str
    problem: str
    sense: str
    variables: int
    constraints: int
    integers: int
    nonzeros: int
    cones: int | None = None
    status: InstanceStatus
    lower: float
    upper: float
    evidence: Evidence
    relaxed_lower: float
    relaxed_upper: float
    integrality_gap: float | None
    sharpe: float | None
    critical_sharpe: float | None
    nodes: int
    case: str
    formulation: str
    fingerprint: str
    case_fingerprint: str
    suite: str = ""
    series: str = ""
    dial: str = ""
    dial_value: float | None = None
    grade: str = ""
    note: str = ""
    proof_budget: float | None = None  # the seconds allowed for a proof that stayed open
    cbf: str = ""
    cbf_sha256: str = ""
    mps: str = ""
    mps_sha256: str = ""
    solution: str = ""
    solution_sha256: str = ""
    proof: str = ""
    proof_sha256: str = ""
    certificate: str = ""
    certificate_sha256: str = ""
    format_version: int = MANIFEST_VERSION

    @property
    def value(self) -> float:
        """The bound on the optimum that the stored point attains: the lower one of a maximum, or the upper one."""
        return self.lower if self.sense == "max" else self.upper

    def files(self) -> dict[str, str]:
        """Return the paths of the row's files inside the folder, by kind."""
        return {kind: getattr(self, kind) for kind in FILE_KINDS if getattr(self, kind)}

    def instance_files(self) -> dict[str, str]:
        """Return the paths of the files that hold the program itself, by format."""
        return {kind: name for kind, name in self.files().items() if kind in FORMAT_COLUMNS}

    def read_proof(self, folder: Path) -> Proof:
        """Return the row's proof from the folder, without checking it."""
        return by_problem()[self.problem].read_proof(folder / self.proof)

    def program(self, proof: Proof) -> ConicProgram:
        """Return the row's program from its proof, laid out as the row's version of the manifest has it."""
        return proof.program(self.problem, self.formulation, self.format_version)

    def is_intact(self, folder: Path, kind: str) -> bool:
        """Return whether the row's file of this kind is in the folder, and has the hash that the row gives."""
        path = folder / getattr(self, kind)
        return path.is_file() and file_hash(path) == getattr(self, f"{kind}_sha256")


def read_manifest(folder: PathLike) -> list[Entry]:
    """Return the rows of a generated folder's manifest, one for each instance. Raises InputError if it has none."""
    path = Path(folder) / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder}: no {MANIFEST} here; `misocp-bench generate` writes one")
    entries = _rows(path)
    journal = path.with_name(_JOURNAL)
    if journal.is_file():
        latest = {entry.name: entry for entry in entries + _rows(journal)}
        entries = list(latest.values())
    return entries


def _rows(path: Path) -> list[Entry]:
    entries = read_records(
        path, Entry, MANIFEST_VERSION, appended=path.name == _JOURNAL, added=_ADDED_COLUMNS
    )
    for entry in entries:
        for name in (entry.name, *entry.files().values()):
            if _leaves_the_folder(name):
                raise InputError(f"{path}: {entry.name} names {name!r}, which is outside the folder")
    return entries


def _leaves_the_folder(name: str) -> bool:
    path = PurePosixPath(name)
    return path.is_absolute() or ".." in path.parts or any(mark in name for mark in "\\:\0\n")


def write_manifest(folder: Path, entries: list[Entry]) -> None:
    """Write the folder's manifest with exactly these rows, sorted by name."""
    write_records(folder / MANIFEST, Entry, sorted(entries, key=lambda entry: entry.name))
    (folder / _JOURNAL).unlink(missing_ok=True)


class ManifestUpdate:
    """Changes to a manifest. `entries` has its current rows by name.

    New rows are appended to a journal, so that each costs the same however many there are, and a killed
    process loses none. `finish` writes them into the manifest.
    """

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        exists = (folder / MANIFEST).exists()
        self.entries = {entry.name: entry for entry in read_manifest(folder)} if exists else {}
        self._ever_named = _file_names(self.entries.values())
        if exists and (folder / _JOURNAL).exists():
            self._ever_named |= _file_names(_rows(folder / MANIFEST))
            self.finish()

    def add(self, rows: Sequence[Entry]) -> None:
        """Add rows, or replace those of the same names. The files that they name must be written already."""
        journal = self.folder / _JOURNAL
        if not journal.exists():
            write_manifest(self.folder, list(self.entries.values()))
            write_records(journal, Entry, [])
        append_records(journal, rows)
        self.entries.update((row.name, row) for row in rows)
        self._ever_named |= _file_names(rows)

    def finish(self) -> None:
        """Remove the files that only replaced rows named, and write the journal's rows into the manifest."""
        for name in self._ever_named - _file_names(self.entries.values()):
            (self.folder / name).unlink(missing_ok=True)
        if (self.folder / _JOURNAL).exists():
            write_manifest(self.folder, list(self.entries.values()))


@contextmanager
def updating_manifest(folder: Path) -> Iterator[ManifestUpdate]:
    """Lock the folder, which need not have a manifest yet, and yield an update that is finished on leaving."""
    with sole_writer(folder):
        update = ManifestUpdate(folder)
        try:
            yield update
        finally:
            clear_partial_files(folder)
            update.finish()


def _file_names(entries: Iterable[Entry]) -> set[str]:
    return {name for entry in entries for name in entry.files().values()}


def with_files(entry: Entry, folder: Path, names: Mapping[str, str]) -> Entry:
    """Return the row with these files, by kind, and their hashes. An empty name stands for no file."""
    hashes = {f"{kind}_sha256": file_hash(folder / name) if name else "" for kind, name in names.items()}
    return replace(entry, **names, **hashes)  # type: ignore[arg-type]


def with_labels(entry: Entry, instance: Instance) -> Entry:
    """Return the row with the instance's labels for reports."""
    return replace(
        entry,
        suite=instance.suite,
        series=instance.series,
        dial=instance.dial,
        dial_value=instance.dial_value,
        grade=instance.grade,
    )


def status_of(lower: float, upper: float, sense: str) -> InstanceStatus:
    """Return the status that follows from bounds on a minimum or a maximum."""
    if lower == math.inf or upper == -math.inf:
        improves = (lower == math.inf) == (sense == "max")
        return InstanceStatus.UNBOUNDED if improves else InstanceStatus.INFEASIBLE
    return InstanceStatus.OPTIMAL if have_met(lower, upper) else InstanceStatus.OPEN


def entry_of(
    case: str, case_fingerprint: str, problem: str, formulation: str, shown: Conclusion, program: ConicProgram
) -> Entry:
    """Return the row that follows from a proof's conclusion and program, with no labels and no files."""
    lower, upper = _outwards(shown.optimum)
    relaxed = _outwards(shown.relaxation)
    gap = _root_gap((lower, upper), relaxed, program.sense) if program.integer.any() else None
    family_columns: dict[str, Any] = {**_FAMILY_COLUMNS, **shown.columns}
    return Entry(
        name=instance_name(case, problem, formulation),
        problem=problem,
        sense=program.sense,
        variables=program.variable_count,
        constraints=program.row_count,
        integers=int(program.integer.sum()),
        nonzeros=program.matrix.nnz,
        cones=program.cone_count,
        status=status_of(lower, upper, program.sense),
        lower=lower,
        upper=upper,
        evidence=shown.evidence,
        relaxed_lower=relaxed[0],
        relaxed_upper=relaxed[1],
        integrality_gap=gap,
        case=case,
        formulation=formulation,
        fingerprint=instance_fingerprint(case_fingerprint, problem, formulation),
        case_fingerprint=case_fingerprint,
        note=shown.note,
        **family_columns,
    )


def _root_gap(optimum: Bounds, relaxation: Bounds, sense: str) -> float | None:
    """A lower bound on |relaxation − optimum| / |optimum|. It is undefined if the optimum is 0 or infinite."""
    lower, upper = optimum
    relaxed = relaxation[0]
    if sense == "min":  # negate the objective, which keeps the gap
        lower, upper = -upper, -lower
        relaxed = -relaxation[1]
    if math.isinf(upper) or -_ALMOST_ZERO < upper <= 0 or 0 < upper < _ALMOST_ZERO < relaxed:
        return None
    if relaxed <= upper:
        return 0.0
    gap = relaxed / upper - 1 if upper > 0 else min(1 - relaxed / lower, 1 - relaxed / upper)
    return _rounded(gap, 4, ROUND_FLOOR)


def _outwards(bounds: Bounds) -> Bounds:
    upper = max(bounds)  # numerical evidence can put the upper bound a little below the lower one
    return _rounded(bounds[0], 12, ROUND_FLOOR), _rounded(upper, 12, ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> float:
    # The float nearest to the rounded decimal cannot cross `value`, which is a float itself.
    return float(Context(digits, direction).create_decimal_from_float(value))


def identity_lines(instance: str, program: ConicProgram) -> list[str]:
    """Return the header lines that tie a file to its row and its proof, given the instance's fingerprint."""
    return [f"fingerprint {instance}", f"program sha256 {program.digest()}"]
