"""`manifest.csv`: one row per instance, and how a row follows from a checked proof."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from enum import StrEnum
from pathlib import Path, PurePosixPath

from misocp_bench.conic.optimum import Bounds, Evidence, have_met
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import LAYOUT_VERSION, Conclusion, Proof
from misocp_bench.families.registry import by_problem
from misocp_bench.library.instance import Instance, instance_fingerprint, instance_name
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, clear_partial_files, file_hash, sole_writer
from misocp_bench.support.records import append_records, read_records, write_records

MANIFEST = "manifest.csv"
MANIFEST_VERSION = LAYOUT_VERSION
_ADDED_COLUMNS = {2: ("cones", "certificate", "certificate_sha256")}  # by version
_JOURNAL = ".manifest-rows.csv"  # rows written since the manifest was
_NOTHING = 1e-9
FILE_KINDS = ("cbf", "mps", "solution", "proof", "certificate")


class InstanceStatus(StrEnum):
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
        """The bound that the stored point attains."""
        return self.lower if self.sense == "max" else self.upper

    def files(self) -> dict[str, str]:
        """The paths inside the folder, by kind."""
        return {kind: getattr(self, kind) for kind in FILE_KINDS if getattr(self, kind)}

    def read_proof(self, folder: Path) -> Proof:
        return by_problem()[self.problem].read_proof(folder / self.proof)

    def program(self, proof: Proof) -> ConicProgram:
        """As this row's version of the format lays it out."""
        return proof.program(self.problem, self.formulation, self.format_version)

    def is_intact(self, folder: Path, kind: str) -> bool:
        path = folder / getattr(self, kind)
        return path.is_file() and file_hash(path) == getattr(self, f"{kind}_sha256")


def read_manifest(folder: PathLike) -> list[Entry]:
    """The entries of a generated folder."""
    path = Path(folder) / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder}: no {MANIFEST} here; `misocp-bench generate` writes one")
    entries = _rows(path)
    if (journal := path.with_name(_JOURNAL)).is_file():
        later = _rows(journal)
        entries = list({entry.name: entry for entry in entries + later}.values())
    return entries


def _rows(path: Path) -> list[Entry]:
    entries = read_records(
        path, Entry, MANIFEST_VERSION, appended=path.name == _JOURNAL, added=_ADDED_COLUMNS
    )
    for entry in entries:
        for name in (entry.name, *entry.files().values()):
            if (
                PurePosixPath(name).is_absolute()
                or ".." in PurePosixPath(name).parts
                or set(name) & set("\\:\0\n")
            ):
                raise InputError(f"{path}: {entry.name} names {name!r}, which is outside the folder")
    return entries


def write_manifest(folder: Path, entries: list[Entry]) -> None:
    write_records(folder / MANIFEST, Entry, sorted(entries, key=lambda entry: entry.name))
    (folder / _JOURNAL).unlink(missing_ok=True)


class ManifestUpdate:
    """Rows go to the end of a journal, so that each costs the same and a killed process loses none."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        exists = (folder / MANIFEST).exists()
        self.entries = {entry.name: entry for entry in read_manifest(folder)} if exists else {}
        self._ever_named = _file_names(self.entries.values())
        if exists and (folder / _JOURNAL).exists():
            self._ever_named |= _file_names(_rows(folder / MANIFEST))
            self.finish()

    def add(self, rows: Sequence[Entry]) -> None:
        """Call it once the files that the rows name are written."""
        journal = self.folder / _JOURNAL
        if not journal.exists():
            write_manifest(self.folder, list(self.entries.values()))
            write_records(journal, Entry, [])
        append_records(journal, rows)
        self.entries.update((row.name, row) for row in rows)
        self._ever_named |= _file_names(rows)

    def finish(self) -> None:
        """Removes the files that only replaced rows named, and folds the journal into the manifest."""
        for name in self._ever_named - _file_names(self.entries.values()):
            (self.folder / name).unlink(missing_ok=True)
        if (self.folder / _JOURNAL).exists():
            write_manifest(self.folder, list(self.entries.values()))


@contextmanager
def updating_manifest(folder: Path) -> Iterator[ManifestUpdate]:
    """Locks the folder, which need not have a manifest yet."""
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
    """The entry with these files, by kind, and their hashes. An empty name stands for no file."""
    hashes = {f"{kind}_sha256": name and file_hash(folder / name) for kind, name in names.items()}
    return replace(entry, **names, **hashes)  # type: ignore[arg-type]


def with_labels(entry: Entry, of: Instance) -> Entry:
    return replace(
        entry, suite=of.suite, series=of.series, dial=of.dial, dial_value=of.dial_value, grade=of.grade
    )


def status_of(lower: float, upper: float, sense: str) -> InstanceStatus:
    if lower == math.inf or upper == -math.inf:
        improves = (lower == math.inf) == (sense == "max")
        return InstanceStatus.UNBOUNDED if improves else InstanceStatus.INFEASIBLE
    return InstanceStatus.OPTIMAL if have_met(lower, upper) else InstanceStatus.OPEN


def entry_of(
    case: str, case_fingerprint: str, problem: str, formulation: str, shown: Conclusion, program: ConicProgram
) -> Entry:
    """The row that follows from a proof, with no labels and no files."""
    (lower, upper), relaxed = _outwards(shown.optimum), _outwards(shown.relaxation)
    has_gap = program.integer.any() and program.sense == "max" and 0 < upper < math.inf
    has_gap = has_gap and not upper < _NOTHING < relaxed[0]  # a ratio to nothing says nothing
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
        integrality_gap=_rounded(max(relaxed[0] / upper - 1, 0.0), 4, ROUND_FLOOR) if has_gap else None,
        sharpe=shown.sharpe,
        critical_sharpe=_critical(shown.critical_sharpe),
        nodes=shown.tree_size,
        case=case,
        formulation=formulation,
        fingerprint=instance_fingerprint(case_fingerprint, problem, formulation),
        case_fingerprint=case_fingerprint,
        note=shown.note,
    )


def _critical(bounds: Bounds | None) -> float | None:
    if bounds is None or bounds[1] - bounds[0] > 1e-5 * max(1.0, bounds[0]):
        return None
    return float(f"{bounds[0]:.8g}")


def _outwards(bounds: Bounds) -> Bounds:
    upper = max(bounds)  # slack on the quotes can cross them
    return _rounded(bounds[0], 12, ROUND_FLOOR), _rounded(upper, 12, ROUND_CEILING)


def _rounded(value: float, digits: int, direction: str) -> float:
    # The float nearest to the rounded decimal cannot cross `value`, which is a float itself.
    return float(Context(digits, direction).create_decimal_from_float(value))


def identity_lines(instance: str, program: ConicProgram) -> list[str]:
    """The header lines that tie a file to its manifest row and its proof."""
    return [f"fingerprint {instance}", f"program sha256 {program.digest()}"]
