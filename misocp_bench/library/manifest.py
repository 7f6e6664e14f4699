"""`manifest.csv`: one row per instance, and how a row follows from a checked proof."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from pathlib import Path, PurePosixPath
from typing import Any

from misocp_bench.conic.program import ConicProgram
from misocp_bench.errors import InputError
from misocp_bench.files import PathLike, file_hash, fingerprint
from misocp_bench.market.model import Market
from misocp_bench.problems.kinds import Problem
from misocp_bench.records import read_records, write_records
from misocp_bench.reference.verifier import Bounds, Verified

MANIFEST = "manifest.csv"
MANIFEST_VERSION = 1
OPTIMAL_GAP = 1e-7  # bounds have met when this close, relative to max(1, value)
FILE_KINDS = ("cbf", "mps", "solution", "proof")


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
    status: str
    lower: float
    upper: float
    evidence: str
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
    format_version: int = MANIFEST_VERSION

    @property
    def value(self) -> float:
        """The bound that the stored point attains."""
        return self.lower if self.sense == "max" else self.upper

    def files(self) -> dict[str, str]:
        """The paths inside the folder, by kind."""
        return {kind: getattr(self, kind) for kind in FILE_KINDS if getattr(self, kind)}

    def is_intact(self, folder: Path, kind: str) -> bool:
        path = folder / getattr(self, kind)
        return path.is_file() and file_hash(path) == getattr(self, f"{kind}_sha256")


def instance_name(case: str, problem: str, formulation: str) -> str:
    return f"{case}_{problem}" + ("-scaled" if formulation == "scaled" else "")


def instance_fingerprint(case_fingerprint: str, problem: str, formulation: str) -> str:
    return fingerprint([case_fingerprint, problem, formulation])


def read_manifest(folder: PathLike) -> list[Entry]:
    """The entries of a generated folder."""
    path = Path(folder) / MANIFEST
    if not path.is_file():
        raise InputError(f"{folder}: no {MANIFEST} here; `misocp-bench generate` writes one")
    entries = read_records(path, Entry, MANIFEST_VERSION)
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


def file_columns(folder: Path, kind: str, name: str) -> dict[str, Any]:
    return {kind: name, f"{kind}_sha256": file_hash(folder / name)}


def status_of(lower: float, upper: float, sense: str) -> str:
    if lower == math.inf:
        return "unbounded" if sense == "max" else "infeasible"
    return "optimal" if upper - lower <= OPTIMAL_GAP * max(1.0, abs(lower)) else "open"


def proved_columns(
    market: Market, verified: Verified, problem: Problem, program: ConicProgram
) -> dict[str, Any]:
    """Every column that follows from the proof."""
    lower, upper = _outwards(getattr(verified, problem.exercise))
    relaxed = _outwards(verified.relaxed) if problem.exercise == "integer" else (lower, upper)
    has_gap = problem.exercise == "integer" and 0 < upper < math.inf
    return {
        "sense": program.sense,
        "variables": program.variable_count,
        "constraints": program.row_count,
        "integers": int(program.integer.sum()),
        "nonzeros": program.matrix.nnz,
        "status": status_of(lower, upper, program.sense),
        "lower": lower,
        "upper": upper,
        "evidence": "proved" if verified.exact else "numerical",
        "relaxed_lower": relaxed[0],
        "relaxed_upper": relaxed[1],
        "integrality_gap": _rounded(max(relaxed[0] / upper - 1, 0.0), 4, ROUND_FLOOR) if has_gap else None,
        "sharpe": market.sharpe,
        "critical_sharpe": _critical(verified.critical),
        "nodes": market.tree.size,
    }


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
