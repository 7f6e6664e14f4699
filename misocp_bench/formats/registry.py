"""Lists the formats of instance files, and finds the reader or the writer of a file by its ending."""

import warnings
from collections.abc import Iterable
from pathlib import Path

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats import cbf, lp, mps, nl
from misocp_bench.formats.format import Format
from misocp_bench.support.errors import InputError
from misocp_bench.support.files import COMPRESSED_ENDINGS, PathLike, unpacked_name

# Where one instance is there in several formats, the earliest of these counts.
_ALL_FORMATS = (cbf.FORMAT, mps.FORMAT, lp.FORMAT, nl.FORMAT)
# Formats of models that we know by their endings, but do not read.
_UNREAD_FORMATS = {
    "osil": "OSiL",
    "gms": "GAMS",
    "qplib": "QPLIB",
    "cip": "SCIP's CIP",
    "pip": "SCIP's PIP",
    "zpl": "ZIMPL",
    "sav": "CPLEX's SAV",
    "ptf": "MOSEK's PTF",
    "opf": "MOSEK's OPF",
    "task": "MOSEK's task",
    "jtask": "MOSEK's task",
    "dat-s": "SDPA",
}
_UNREAD_COMPRESSIONS = ("zip", "7z", "zst", "lz4", "z")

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
    found = format_of(path) or PRIMARY_FORMAT
    assert found.read is not None
    try:
        return found.read(Path(path))
    except InputError:
        cause = _why_not_read(Path(path))
        if cause is None or not Path(path).is_file():
            raise
        raise InputError(f"{path}: {cause}") from None


def _why_not_read(path: Path) -> str | None:
    """For a file whose ending shows a model that we cannot read: what it is, and what to do."""
    ending = _ending(path)
    if ending in WRITABLE_FORMATS and ending not in READABLE_FORMATS:
        return f".{ending} files are only written, not read; save the model as {_endings(READABLE_FORMATS)}"
    if ending in _UNREAD_FORMATS:
        return (
            f"we do not read {_UNREAD_FORMATS[ending]} files; save the model as {_endings(READABLE_FORMATS)}"
        )
    if ending in _UNREAD_COMPRESSIONS and format_of(path.stem):
        return f"we do not unpack .{ending} files, only {' and '.join(COMPRESSED_ENDINGS)}; unpack it first"
    return None


def write_instance(program: ConicProgram, path: Path, comments: Iterable[str] = ()) -> None:
    """Write a program in the format that `path` ends in, with `comments` in the file's header."""
    found = WRITABLE_FORMATS.get(_ending(path))
    if found is None or found.write is None or has_rare_compression(path):
        raise InputError(f"{path}: the name must end in {_endings(WRITABLE_FORMATS)}, or those and .gz")
    found.write(program, path, comments)


def file_holds(path: Path, program: ConicProgram) -> bool:
    """Whether a file of a stored format, which we wrote, still holds the program."""
    found = STORED_FORMATS.get(_ending(path))
    return found is not None and found.holds is not None and found.holds(path, program)


def instance_stem(file_name: str) -> str:
    """A file's name without an ending such as .gz, and without the ending of a readable format."""
    stem = unpacked_name(file_name)
    return stem.rpartition(".")[0] if format_of(stem) else stem


def has_rare_compression(path: Path) -> bool:
    """Whether the file's ending names a compression that we only read, and the certificate checker does not."""
    name = path.name.lower()
    return name.endswith(COMPRESSED_ENDINGS) and not name.endswith(".gz")


def one_per_instance(paths: Iterable[Path]) -> list[Path]:
    """The paths, without those that have a namesake among them in an earlier format or a more usual compression."""
    names = list(READABLE_FORMATS)
    ranks = {
        path: (has_rare_compression(path), names.index((format_of(path) or PRIMARY_FORMAT).name))
        for path in paths
    }
    best_ranks: dict[tuple[Path, str], tuple[bool, int]] = {}
    for path, rank in ranks.items():
        best_ranks[_instance(path)] = min(rank, best_ranks.get(_instance(path), rank))
    return [path for path, rank in ranks.items() if rank == best_ranks[_instance(path)]]


def instance_files(path: Path) -> list[Path]:
    """The file itself, or the instance files anywhere below a folder. Warns of the models that it leaves out."""
    if not path.is_dir():
        return [path]
    below = sorted(path.rglob("*"))
    found = [file for file in below if format_of(file) and file.is_file()]
    _warn_of_unread(below, found)
    if not found:
        raise InputError(f"{path}: holds no {_endings(READABLE_FORMATS)} file, plain or compressed")
    return one_per_instance(found)


def _warn_of_unread(files: list[Path], readable: list[Path]) -> None:
    """One warning for each cause. A model that also lies there in a readable file is not left out."""
    instances = set(map(_instance, readable))
    by_cause: dict[str, list[Path]] = {}
    for file in files:
        cause = _why_not_read(file)
        if cause and _instance(file.with_name(Path(unpacked_name(file.name)).stem)) not in instances:
            by_cause.setdefault(cause, []).append(file)
    for cause, (first, *others) in by_cause.items():
        more = f" and {len(others):,} more like it" if others else ""
        warnings.warn(f"left out {first}{more}: {cause}", stacklevel=1)


def _instance(path: Path) -> tuple[Path, str]:
    return path.parent, instance_stem(path.name)


def _ending(path: PathLike) -> str:
    return Path(unpacked_name(Path(path).name)).suffix[1:].lower()


def _endings(names: Iterable[str]) -> str:
    return " or ".join(f".{name}" for name in names)
