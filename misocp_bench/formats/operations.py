"""What users do with instance files from anywhere: check and convert them."""

from dataclasses import dataclass
from pathlib import Path

from misocp_bench.conic.checker import PointCheck, check_point, objective_agrees
from misocp_bench.formats.own_variables import as_stated
from misocp_bench.formats.registry import (
    PRIMARY_FORMAT,
    STORED_FORMATS,
    format_of,
    instance_files,
    instance_stem,
    read_instance,
    write_instance,
)
from misocp_bench.formats.solutions import read_solution
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike
from misocp_bench.support.progress import Progress, no_progress


@dataclass(frozen=True)
class SolutionCheck:
    """A solution file's point, measured, and a sentence for each way in which it fails."""

    point: PointCheck
    failures: list[str]


def check(instance: PathLike, solution: PathLike, *, tolerance: str = "cblib") -> SolutionCheck:
    """Check the point in a solution file, and the objective that it states, against an instance file.

    Returns the point's violations, and its failures at the named tolerance.
    """
    program = read_instance(instance)
    stored = read_solution(solution, program)
    if stored.point is None:
        raise InputError(f"{solution}: holds no point")
    point = check_point(as_stated(program, stored.point), stored.point)
    claimed = stored.stated.objective
    failures = point.failures(tolerance)
    if claimed is not None and not objective_agrees(claimed, point.objective):
        failure = f"the file states the objective {claimed:.9g}, but its point gives {point.objective:.9g}"
        if objective_agrees(-claimed, point.objective):
            failure += "; only the sign differs, as when a writer negates a maximum to store it as a minimum"
        failures.append(failure)
    return SolutionCheck(point, failures)


def _converted_name(path: Path) -> Path:
    """The file's name in the first stored format that is not its own."""
    own = format_of(path) or PRIMARY_FORMAT
    ending = next(name for name in STORED_FORMATS if name != own.name)
    return path.with_name(f"{instance_stem(path.name)}.{ending}")


def convert(source: PathLike, destination: PathLike, *, progress: Progress = no_progress) -> list[Path]:
    """Convert a file to the format that `destination` ends in, or each file of a folder to the other format.

    Returns the paths of the new files. `progress` is called with the files done, their total and a label.
    """
    source, destination = Path(source), Path(destination)
    pairs = [(source, destination)]
    if source.is_dir():
        pairs = [
            (path, destination / _converted_name(path.relative_to(source))) for path in instance_files(source)
        ]
    for done, (old, new) in enumerate(pairs):
        progress(done, len(pairs), f"converting {old.name}")
        if new.resolve() == old.resolve():
            raise InputError(f"{new}: the result needs a name of its own")
        write_instance(read_instance(old), new, [f"Converted from {old.name} by misocp-bench"])
    progress(len(pairs), len(pairs), "")
    return [new for _, new in pairs]
