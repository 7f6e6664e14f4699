"""Checks a generated folder: hashes, proofs, and that the manifest and the files follow from the proofs."""

import gzip
import zlib
from collections import Counter
from dataclasses import MISSING, fields, replace
from functools import lru_cache
from pathlib import Path

from misocp_bench.conic.checker import check_point
from misocp_bench.conic.program import ConicProgram
from misocp_bench.families.family import Case, Family, InvalidProof, Proof
from misocp_bench.families.registry import by_problem
from misocp_bench.formats.registry import file_holds, format_of, instance_stem
from misocp_bench.formats.solutions import read_solution
from misocp_bench.library.certificate_checks import certificate_failures, script_failures
from misocp_bench.library.file_kinds import stored_name
from misocp_bench.library.manifest import MANIFEST, Entry, entry_of, identity_lines, read_manifest, status_of
from misocp_bench.library.parameters import case_of
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike, file_hash, read_text
from misocp_bench.support.progress import Progress

CHECKSUMS = "SHA256SUMS"
_UNREADABLE = (InputError, OSError, EOFError, zlib.error)
_HEADER_BYTES = 4096  # the lines that identify a file lie within these
# The columns that follow from the proof are those without a default.
_PROVED_COLUMNS = [field.name for field in fields(Entry) if field.default is MISSING]


def verify(folder: PathLike, *, progress: Progress | None = None) -> list[str]:
    """Check a generated folder's hashes, proofs, files and certificates, with no solver.

    Returns one line for each failure, which names its instance. An empty list means that all is well.
    """
    folder = Path(folder)
    try:
        entries = read_manifest(folder)
    except InputError as error:
        if not (folder / MANIFEST).is_file():
            raise
        return [str(error)]
    names = Counter(entry.name for entry in entries)
    failures = [f"{name}: is in the manifest twice" for name, count in names.items() if count > 1]
    strays = _stray_files(entries, folder)
    failures += [f"{stem}: is in the folder but not in the manifest" for stem in strays if stem not in names]
    for done, entry in enumerate(entries, 1):
        causes = (
            entry_failures(entry, folder)
            or _copy_failures(entry, folder, strays.get(entry.name, []))
            or certificate_failures(entry, folder)
        )
        failures += [f"{entry.name}: {cause}" for cause in causes]
        if progress:
            progress(done, len(entries), entry.name)
    failures += script_failures(entries, folder)
    failures += _checksum_failures(folder)
    if not entries:
        failures.append(f"{folder / MANIFEST}: has no rows")
    return failures


def _stray_files(entries: list[Entry], folder: Path) -> dict[str, list[Path]]:
    """The instance files that no row names, by their names without endings."""
    named = {name for entry in entries for name in entry.files().values()}
    strays: dict[str, list[Path]] = {}
    for path in sorted(path for path in folder.iterdir() if path.name not in named):
        if format_of(path):
            strays.setdefault(instance_stem(path.name), []).append(path)
    return strays


def entry_failures(entry: Entry, folder: Path, case: Case | None = None) -> list[str]:
    """Return what is wrong with one row and its files, trusting nothing in the folder.

    A caller that knows which case the row should be of passes it as `case`.
    """
    if not entry.proof or not entry.instance_files():
        return ["the manifest names no proof or no instance file"]
    if damaged := [name for kind, name in entry.files().items() if not entry.is_intact(folder, kind)]:
        return [f"{name} is missing, or its hash is not the manifest's" for name in damaged]
    family = by_problem().get(entry.problem)
    if family is None or entry.formulation not in family.formulations:
        return [f"the problem {entry.problem!r} in the formulation {entry.formulation!r} is not known"]
    try:
        proof = _proof(family, folder / entry.proof, entry.proof_sha256)
        shown = proof.conclusion(entry.problem, entry.formulation)
        program = entry.program(proof)
        proved = entry_of(
            entry.case, entry.case_fingerprint, entry.problem, entry.formulation, shown, program
        )
        failures = _row_failures(entry, proved)
        for known in filter(None, (case, case_of(entry, folder))):
            if not proof.is_of(known, entry.problem):
                return [f"the proof is not of the case that has the fingerprint {entry.case_fingerprint}"]
        failures += _header_failures(entry, folder, program)
        return failures or _content_failures(entry, folder, program)
    except InvalidProof as error:
        return [f"the proof does not hold: {error}"]
    except _UNREADABLE as error:
        return [str(error)]


@lru_cache(maxsize=4)
def _proof(family: Family, path: Path, sha256: str) -> Proof:
    """The instances of a case share a proof, which is then checked once. The hash keeps the cache current."""
    return family.read_proof(path)


def _row_failures(entry: Entry, proved: Entry) -> list[str]:
    """A bound may be weaker than the proof's, but the status must follow from the bounds as written."""
    proved = replace(proved, status=status_of(entry.lower, entry.upper, entry.sense))
    failures = []
    columns = _PROVED_COLUMNS if entry.format_version == 1 else [*_PROVED_COLUMNS, "cones"]
    for column in columns:
        stated = getattr(entry, column)
        value = getattr(proved, column)
        if column.endswith("lower"):
            follows = stated <= value
        elif column.endswith("upper"):
            follows = stated >= value
        else:
            follows = stated == value
        if not follows:
            failures.append(f"the manifest has {column} = {stated}, but what follows is {value}")
    return failures


def _header_failures(entry: Entry, folder: Path, program: ConicProgram) -> list[str]:
    lines = identity_lines(entry.fingerprint, program)
    failures = []
    for name in entry.instance_files().values():
        with gzip.open(folder / name) if name.endswith(".gz") else (folder / name).open("rb") as file:
            start = file.read(_HEADER_BYTES)
        if not all(line.encode() in start for line in lines):
            failures.append(f"the header of {name} is not that of the proof's problem")
    return failures


def _content_failures(entry: Entry, folder: Path, program: ConicProgram) -> list[str]:
    for kind, name in entry.instance_files().items():
        if name != stored_name(entry.name, kind, compress=name.endswith(".gz")):
            return [f"the manifest has {kind} = {name}, which is another instance's name"]
        if not file_holds(folder / name, program):
            return [f"{name} does not hold the proof's problem"]
    if not entry.solution:
        return []
    point = read_solution(folder / entry.solution, program).point
    if point is None:
        return [f"{entry.solution} holds no point"]
    check = check_point(program, point)
    slack = 1e-8 * max(1.0, abs(entry.value))
    failures = [f"in {entry.solution}, {failure}" for failure in check.failures()]
    if not entry.lower - slack <= check.objective <= entry.upper + slack:
        failures.append(f"{entry.solution} has the objective {check.objective}, outside the bounds")
    return failures


def _copy_failures(entry: Entry, folder: Path, paths: list[Path]) -> list[str]:
    """A file that the manifest does not name, but that bears an instance's name, must be that instance."""
    try:
        return [
            f"{path.name} is not in the manifest, and does not hold the proof's problem"
            for path in paths
            if not _is_copy(path, entry.program(entry.read_proof(folder)))
        ]
    except _UNREADABLE as error:
        return [str(error)]


def _is_copy(path: Path, program: ConicProgram) -> bool:
    """Whether the file holds the program, as `generate` writes it or with its upper bounds as rows."""
    return file_holds(path, program) or file_holds(path, program.with_bounds_as_rows())


def _checksum_failures(folder: Path) -> list[str]:
    """A pack lists the hash of every file, the manifest among them."""
    if not (folder / CHECKSUMS).is_file():
        return []
    listed = (line.partition("  ") for line in read_text(folder / CHECKSUMS).splitlines())
    return [
        f"{name}: is missing, or its hash is not the one in {CHECKSUMS}"
        for digest, _, name in listed
        if not (folder / name).is_file() or file_hash(folder / name) != digest
    ]
