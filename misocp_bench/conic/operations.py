"""What users do with instance files from anywhere: find, check and convert them."""

from dataclasses import dataclass
from pathlib import Path

from misocp_bench.conic.cbf_reader import read_cbf
from misocp_bench.conic.cbf_writer import write_cbf
from misocp_bench.conic.checker import PointCheck, check_point
from misocp_bench.conic.mps_writer import write_mps
from misocp_bench.conic.solution import read_solution
from misocp_bench.errors import InputError
from misocp_bench.files import PathLike

WRITERS = {"cbf": write_cbf, "mps": write_mps}
_OBJECTIVE_TOLERANCE = 2e-4


@dataclass(frozen=True)
class SolutionCheck:
    """A solution file's point, measured, and a sentence for each way in which it fails."""

    point: PointCheck
    failures: list[str]


def instance_stem(file_name: str) -> str:
    stem = file_name[:-3] if file_name.lower().endswith(".gz") else file_name
    return stem[:-4] if stem.lower().endswith(".cbf") else stem


def cbf_files(path: Path) -> list[Path]:
    """The file itself, or the CBF files anywhere below a folder."""
    if not path.is_dir():
        return [path]
    found = sorted(p for p in path.rglob("*") if p.name.lower().endswith((".cbf", ".cbf.gz")) and p.is_file())
    if not found:
        raise InputError(f"{path}: holds no .cbf or .cbf.gz file")
    return found


def check(instance: PathLike, solution: PathLike, *, tolerance: str = "cblib") -> SolutionCheck:
    """Check the point in a solution file, and the objective that it states, against a CBF file."""
    program = read_cbf(instance)
    stored = read_solution(solution, program)
    if stored.point is None:
        raise InputError(f"{solution}: holds no point")
    point, claimed = check_point(program, stored.point), stored.claims.get("objective")
    failures = point.failures(tolerance)
    allowed = _OBJECTIVE_TOLERANCE * max(1.0, abs(point.objective))
    if isinstance(claimed, float) and not abs(claimed - point.objective) <= allowed:
        failures.append(
            f"the file states the objective {claimed:.9g}, but its point gives {point.objective:.9g}"
        )
    return SolutionCheck(point, failures)


def convert(source: PathLike, destination: PathLike) -> list[Path]:
    """Convert a CBF file to the format that `destination` ends in, or a folder to a folder of MPS files."""
    source, destination = Path(source), Path(destination)
    pairs = [(source, destination)]
    if source.is_dir():
        pairs = [
            (path, destination / path.relative_to(source).with_name(f"{instance_stem(path.name)}.mps"))
            for path in cbf_files(source)
        ]
    for old, new in pairs:
        kind = new.name.lower().removesuffix(".gz").rpartition(".")[2]
        if kind not in WRITERS or new.resolve() == old.resolve():
            raise InputError(
                f"{new}: the result needs a name of its own that ends in .mps or .cbf, or those and .gz"
            )
        WRITERS[kind](read_cbf(old), new, [f"Converted from {old.name} by misocp-bench"])
    return [new for _, new in pairs]
