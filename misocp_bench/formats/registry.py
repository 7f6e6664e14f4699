"""Lists the formats of instance files, and finds the reader or the writer of a file by its ending."""

from collections.abc import Iterable
from pathlib import Path

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats import cbf, mps, nl
from misocp_bench.formats.format import Format
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import PathLike

# Where one instance is there in several formats, the earliest of these counts.
_ALL_FORMATS = (cbf.FORMAT, mps.FORMAT, nl.FORMAT)

READABLE_FORMATS = {one.name: one for one in _ALL_FORMATS if one.read}
WRITABLE_FORMATS = {one.name: one for one in _ALL_FORMATS if one.write}
STORED_FORMATS = {one.name: one for one in _ALL_FORMATS if one.holds}  # those of libraries and findings
# Certificates and the checker refer to a file of this format. It is also the default of a profile.
PRIMARY_FORMAT = _ALL_FORMATS[0]


def format_of(path: PathLike) -> Format | None:
    """The readable format that a path's ending stands for, or None."""
    return READABLE_FORMATS.get(_ending(path))


def read_instance(path: PathLike) -> ConicProgram:
    """Read the program in a file. An ending that no format claims stands for the primary format."""
    found = format_of(path) or WRITABLE_FORMATS.get(_ending(path), PRIMARY_FORMAT)
    if found.read is None:
        raise InputError(
            f"{path}: .{found.name} files are only written, not read; "
            f"give the {_endings(READABLE_FORMATS)} file that it was made from"
        )
    return found.read(Path(path))


def write_instance(program: ConicProgram, path: Path, comments: Iterable[str] = ()) -> None:
    """Write a program in the format that `path` ends in, with `comments` in the file's header."""
    found = WRITABLE_FORMATS.get(_ending(path))
    if found is None or found.write is None:
        raise InputError(f"{path}: the name must end in {_endings(WRITABLE_FORMATS)}, or those and .gz")
    found.write(program, path, comments)


def file_holds(path: Path, program: ConicProgram) -> bool:
    """Whether a file of a stored format, which we wrote, still holds the program."""
    found = STORED_FORMATS.get(_ending(path))
    return found is not None and found.holds is not None and found.holds(path, program)


def instance_stem(file_name: str) -> str:
    """A file's name without .gz and without the ending of a readable format."""
    stem = file_name[:-3] if file_name.lower().endswith(".gz") else file_name
    return stem.rpartition(".")[0] if format_of(stem) else stem


def one_per_instance(paths: Iterable[Path]) -> list[Path]:
    """The paths, without those that have a namesake among them in an earlier format."""
    names = list(READABLE_FORMATS)
    ranks = {path: names.index((format_of(path) or PRIMARY_FORMAT).name) for path in paths}
    instances = {path: (path.parent, instance_stem(path.name)) for path in ranks}
    best_ranks: dict[tuple[Path, str], int] = {}
    for path, rank in ranks.items():
        best_ranks[instances[path]] = min(rank, best_ranks.get(instances[path], rank))
    return [path for path, rank in ranks.items() if rank == best_ranks[instances[path]]]


def instance_files(path: Path) -> list[Path]:
    """The file itself, or the instance files anywhere below a folder."""
    if not path.is_dir():
        return [path]
    found = sorted(file for file in path.rglob("*") if format_of(file) and file.is_file())
    if not found:
        raise InputError(f"{path}: holds no {_endings(READABLE_FORMATS)} file, plain or gzip")
    return one_per_instance(found)


def _ending(path: PathLike) -> str:
    unpacked_name = Path(path).name.lower().removesuffix(".gz")
    return Path(unpacked_name).suffix[1:]


def _endings(names: Iterable[str]) -> str:
    return " or ".join(f".{name}" for name in names)
