"""The Conic Benchmark Format. Reads the linear and second-order part of versions 1 to 4, and writes version 1."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import LINEAR_CONES, QUADRATIC_CONES, Cones, ConicProgram, Sense
from misocp_bench.formats.format import MAX_DIMENSION, Format, max_file_bytes
from misocp_bench.formats.lines import Lines
from misocp_bench.formats.text import comment, strings, write_columns
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import PathLike, atomic_writer, read_utf8

_STRUCTURE_SECTIONS = ("OBJSENSE", "VAR", "INT", "CON")
_SEMIDEFINITE_SECTIONS = (
    "PSDVAR",
    "PSDCON",
    "OBJFCOORD",
    "FCOORD",
    "HCOORD",
    "DCOORD",
    "PSDVARRANK1",
    "PSDCONRANK1",
)
_CONE_KINDS = sorted([*LINEAR_CONES, *QUADRATIC_CONES])
_SUPPORTED = "only the cones F, L+, L-, L=, Q and QR are"  # follows "... is not supported: "


def read_cbf(path: PathLike) -> ConicProgram:
    """Return the program in a CBF file, plain or compressed. Raises InputError with the line of any fault."""
    path = Path(path)
    lines = Lines(path, read_utf8(path, max_file_bytes()))
    return _Reader(lines).program()


class _Reader:
    """Reads a file section by section. Each `_read_` method starts on the line after its keyword."""

    def __init__(self, lines: Lines) -> None:
        self.lines = lines
        self.seen: list[str] = []
        self.sense: Sense = "min"
        self.cones = {"VAR": Cones(), "CON": Cones()}
        self.vectors: dict[str, Floats] = {}
        self.matrix: sparse.csr_array | None = None
        self.constant = 0.0

    def program(self) -> ConicProgram:
        """Read to the end of the file, or to CHANGE, and return the program."""
        sections: dict[str, Callable[[str], None]] = {
            "VER": self._read_version,
            "OBJSENSE": self._read_sense,
            "VAR": self._read_cones,
            "INT": lambda keyword: self._read_vector(keyword, "VAR", int),
            "CON": self._read_cones,
            "OBJACOORD": lambda keyword: self._read_vector(keyword, "VAR", int, float),
            "OBJBCOORD": self._read_constant,
            "ACOORD": self._read_matrix,
            "BCOORD": lambda keyword: self._read_vector(keyword, "CON", int, float),
            **dict.fromkeys((*_SEMIDEFINITE_SECTIONS, "POWCONES", "POW*CONES"), self._refuse_other_cones),
        }
        while (fields := self.lines.next_fields()) is not None:
            keyword = " ".join(fields)
            if keyword == "CHANGE":
                where = f"{self.lines.path}, line {self.lines.number}"
                warnings.warn(f"{where}: stopped at CHANGE; only the first problem is read", stacklevel=3)
                break
            self._check_keyword(keyword, keyword in sections)
            sections[keyword](keyword)
            self.seen.append(keyword)
        for keyword in ("VER", "OBJSENSE", "VAR"):
            if keyword not in self.seen:
                raise self.lines.error(f"the file has no {keyword} section")
        width, height = self._size("VAR"), self._size("CON")
        return ConicProgram(
            self.sense,
            self.vectors.get("OBJACOORD", np.zeros(width)),
            sparse.csr_array((height, width)) if self.matrix is None else self.matrix,
            self.vectors.get("BCOORD", np.zeros(height)),
            self.cones["VAR"],
            self.cones["CON"],
            self.vectors.get("INT", np.zeros(width)) != 0,
            np.full(width, np.inf),
            self.constant,
        )

    def _check_keyword(self, keyword: str, known: bool) -> None:
        """Refuse a keyword that is unknown, repeated or out of order."""
        if not self.seen and keyword != "VER":
            hint = ""
            if keyword.startswith(("*", "NAME", "ROWS")):
                hint = "; an MPS file needs the ending .mps"
            elif keyword.lower().startswith(("\\", "min", "max")):
                hint = "; an LP file needs the ending .lp"
            raise self.lines.error(f"a CBF file starts with VER, not {keyword[:40]!r}{hint}")
        if not known:
            cause = f"it is unknown, or {self.seen[-1]} has more lines than it announces"
            raise self.lines.error(f"expected a keyword, found {keyword[:40]!r}: {cause}")
        if keyword in self.seen:
            raise self.lines.error(f"{keyword} is there twice")
        data_sections = [section for section in self.seen if section.endswith("COORD")]
        if keyword in _STRUCTURE_SECTIONS and data_sections:
            raise self.lines.error(
                f"{keyword} comes after {data_sections[0]}, but structure must come before data"
            )

    def _size(self, section: str) -> int:
        return int(self.cones[section].sizes.sum())

    def _read_version(self, keyword: str) -> None:
        (version,) = self.lines.record(keyword, int)
        if not 1 <= version <= 4:
            raise self.lines.error(f"CBF version {version} is not known; versions 1 to 4 are")

    def _read_sense(self, keyword: str) -> None:
        (word,) = self.lines.record(keyword, str)
        if word not in ("MIN", "MAX"):
            raise self.lines.error(f"OBJSENSE must be MIN or MAX, not {word[:40]!r}")
        self.sense = word.lower()

    def _read_cones(self, keyword: str) -> None:
        total, count = self.lines.record(keyword, int, int)
        header_line = self.lines.number
        if total > MAX_DIMENSION:
            raise self.lines.error(
                f"{keyword} announces {total:,} entries, over the limit of {MAX_DIMENSION:,}"
            )
        (kinds, sizes), line_numbers = self.lines.table(keyword, str, int, count=count)
        cones = Cones.from_arrays(kinds, sizes)

        unsupported = ~np.isin(kinds, _CONE_KINDS)
        if unsupported.any():
            first = int(unsupported.argmax())
            cause = f"the cone {kinds[first][:40]!r} is not supported: {_SUPPORTED}"
            raise self.lines.error(cause, line_numbers[first])
        too_small = sizes < cones.head_counts
        if too_small.any():
            first = int(too_small.argmax())
            raise self.lines.error(
                f"a cone {kinds[first]} cannot have size {sizes[first]}", line_numbers[first]
            )
        found = sum(sizes.tolist())  # Python's integers cannot overflow
        if found != total:
            cause = f"{keyword} announces {total:,} entries, but its cones hold {found:,}"
            raise self.lines.error(cause, header_line)
        self.cones[keyword] = cones

    def _refuse_other_cones(self, keyword: str) -> None:
        line = self.lines.number
        counts = self.lines.next_fields()
        is_empty = counts is not None and all(count == "0" for count in counts)
        if not is_empty:  # an empty section is harmless
            what = "semidefinite cones" if keyword in _SEMIDEFINITE_SECTIONS else "the cones POW and POW*"
            raise self.lines.error(f"{keyword} is not supported, as it needs {what}: {_SUPPORTED}", line)

    def _read_constant(self, keyword: str) -> None:
        (self.constant,) = self.lines.record(keyword, float)

    def _read_vector(self, keyword: str, section: str, *types: type) -> None:
        """Read a sparse vector with the length of `section`. INT lists only indices, which get the value 1."""
        columns, line_numbers = self.lines.table(keyword, *types)
        indices = columns[0]
        self._check_range(keyword, section, indices, line_numbers)
        self._check_unique(keyword, indices, line_numbers)
        vector = np.zeros(self._size(section))
        vector[indices] = columns[1] if len(columns) > 1 else 1.0
        self.vectors[keyword] = vector

    def _read_matrix(self, keyword: str) -> None:
        (rows, columns, values), line_numbers = self.lines.table(keyword, int, int, float)
        self._check_range(keyword, "CON", rows, line_numbers)
        self._check_range(keyword, "VAR", columns, line_numbers)
        self.matrix = _matrix(rows, columns, values, (self._size("CON"), self._size("VAR")))
        if self.matrix.nnz < len(values):  # SciPy has added up entries with the same coordinates
            flat_indices = rows.astype(np.int64) * self._size("VAR") + columns
            self._check_unique(keyword, flat_indices, line_numbers)
        self.matrix.eliminate_zeros()

    def _check_range(self, keyword: str, section: str, indices: Any, line_numbers: Sequence[int]) -> None:
        size = self._size(section)
        if len(indices) and section not in self.seen:
            raise self.lines.error(f"{keyword} needs a {section} section before it", line_numbers[0])
        if len(indices) and (indices.min() < 0 or indices.max() >= size):
            first = int(np.argmax((indices < 0) | (indices >= size)))
            cause = f"{keyword} has the index {indices[first]}, but {section} runs from 0 to {size - 1}"
            raise self.lines.error(cause, line_numbers[first])

    def _check_unique(self, keyword: str, keys: Any, line_numbers: Sequence[int]) -> None:
        order = np.argsort(keys, kind="stable")
        sorted_keys = keys[order]
        equals_previous = sorted_keys[1:] == sorted_keys[:-1]
        repeats = order[1:][equals_previous]
        if len(repeats):
            raise self.lines.error(f"{keyword} repeats a coordinate", line_numbers[int(repeats.min())])


def _matrix(rows: Any, columns: Any, values: Floats, shape: tuple[int, int]) -> sparse.csr_array:
    """The matrix of these entries, where those with the same coordinates are added up. It may reuse the arrays."""
    rows = rows.astype(np.int32, copy=False)
    columns = columns.astype(np.int32, copy=False)
    if np.any(rows[1:] < rows[:-1]):
        return sparse.csr_array((values, (rows, columns)), shape=shape)
    # Most files list their entries row by row, which is the matrix's own order, so nothing need be moved.
    row_starts = np.searchsorted(rows, np.arange(shape[0] + 1, dtype=np.int32)).astype(np.int32)
    matrix = sparse.csr_array((values, columns, row_starts), shape=shape)
    if not matrix.has_canonical_format:
        matrix = matrix.copy()  # the caller needs the file's order to find the line of a repeat
        matrix.sum_duplicates()
    return matrix


def write_cbf(program: ConicProgram, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write `program` to a CBF file, gzipped if the name ends in `.gz`, with `comments` at its top.

    The file is written atomically, and its floats read back to the same bits.
    """
    program = program.with_bounds_as_rows()
    matrix = program.matrix.tocoo(copy=False)
    with atomic_writer(Path(path)) as file:
        file.write(comment("#", [*comments, *program.block_lines()]))
        file.write(f"VER\n1\n\nOBJSENSE\n{program.sense.upper()}\n".encode())
        _write_cones(file, "VAR", program.variable_cones)
        _write_list(file, "INT", np.flatnonzero(program.integer))
        if program.row_count:
            _write_cones(file, "CON", program.row_cones)
        _write_vector(file, "OBJACOORD", program.objective)
        if program.constant:
            file.write(f"\nOBJBCOORD\n{float(program.constant)!r}\n".encode())
        _write_list(file, "ACOORD", matrix.row, matrix.col, matrix.data)
        _write_vector(file, "BCOORD", program.offset)


def _write_cones(file: BinaryIO, keyword: str, cones: Cones) -> None:
    file.write(f"\n{keyword}\n{cones.sizes.sum()} {len(cones.sizes)}\n".encode())
    # Picking from a short polars column is quicker than converting NumPy's strings one by one.
    kind_indices = np.searchsorted(_CONE_KINDS, cones.kinds)
    write_columns(file, strings(*_CONE_KINDS)[kind_indices], cones.sizes)


def _write_vector(file: BinaryIO, keyword: str, values: Floats) -> None:
    nonzero = np.flatnonzero(values)
    _write_list(file, keyword, nonzero, values[nonzero])


def _write_list(file: BinaryIO, keyword: str, *columns: Any) -> None:
    """Write a section that is a count and then one line per entry. An empty section is left out."""
    if len(columns[0]):
        file.write(f"\n{keyword}\n{len(columns[0])}\n".encode())
        write_columns(file, *columns)


def _file_holds_program(path: Path, program: ConicProgram) -> bool:
    return read_cbf(path).digest() == program.digest()


FORMAT = Format("cbf", write_cbf, _file_holds_program, read_cbf)
