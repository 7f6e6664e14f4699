"""Writes free MPS with QCMATRIX sections, in the one dialect that SCIP, Gurobi and MOSEK all read.

Variable j is `x<j>` and row i is `r<i>`, as in the CBF file. A cone on rows gets variables of its
own after the program's, so a point maps back by dropping them.
"""

import gzip
import io
import itertools
import re
import zlib
from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any, BinaryIO, cast

import numpy as np
from scipy import sparse

from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.formats.cone_variables import with_cones_on_variables
from misocp_bench.formats.text import BATCH_LINES, comment, polars, strings, write_columns
from misocp_bench.support.arrays import Floats, Ints, Mask
from misocp_bench.support.files import PathLike, atomic_writer

# Long enough to cross a blank column of fixed MPS, which tells SCIP at once that the file is free format.
_OBJECTIVE = "objective"
_UNREADABLE = (OSError, EOFError, zlib.error)


def write_mps(program: ConicProgram, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write the program to an MPS file, gzipped if the name ends in `.gz`. The comments head the file."""
    path = Path(path)
    stem = re.sub(r"\.mps(\.gz)?$", "", path.name)
    name = re.sub(r"[^\w.+-]", "_", stem, flags=re.ASCII)[:200]
    with atomic_writer(path) as file:
        file.write(comment("*", [*comments, *program.block_lines()]) + f"NAME {name}\n".encode())
        _write_sections(file, program)


def _write_sections(file: BinaryIO, program: ConicProgram) -> None:
    program = with_cones_on_variables(program)
    lower, bounding = _lower_bounds(program)
    rows = np.flatnonzero(~program.row_cones.entries_in("F") & ~bounding)
    cones = program.variable_cones
    # A cone with no tail only bounds its heads.
    written = np.flatnonzero((cones.head_counts > 0) & (cones.sizes > cones.head_counts))
    variable_names = _names("x", np.arange(program.variable_count))
    row_names = _names("r", rows)
    cone_names = _names("cone", np.arange(len(written)))
    indented_names = strings(" ") + variable_names

    def last_sections() -> bytes:
        text = io.BytesIO()
        _write_right_sides(text, program, rows, row_names)
        _write_bounds(text, program, lower, variable_names)
        _write_cones(text, cones, written, variable_names, indented_names, cone_names)
        return text.getvalue()

    # The last sections take about as long as COLUMNS, so a second thread writes them meanwhile.
    with ThreadPoolExecutor(1) as pool:
        last = pool.submit(last_sections)
        file.write(f"OBJSENSE\n    {program.sense.upper()}\n".encode())
        _write_rows(file, program, rows, row_names, cone_names)
        _write_coefficients(file, program, rows, indented_names, row_names)
        file.write(last.result())
    file.write(b"ENDATA\n")


def _lower_bounds(program: ConicProgram) -> tuple[Floats, Mask]:
    """The variables' lower bounds, and the rows that these bounds replace.

    A bound comes from the variable's cone, or from a row x − l ≥ 0 in the block `lower_bounds`.
    """
    cones, matrix = program.variable_cones, program.matrix
    lower = np.where(cones.entries_in("L+", "L=") | cones.heads(), 0.0, -np.inf)
    block = program.row_blocks.get("lower_bounds", range(0))
    first_entries = matrix.indptr[:-1]
    bounding = np.zeros(program.row_count, dtype=bool)
    bounding[block.start : block.stop] = True
    bounding &= program.row_cones.entries_in("L+") & (np.diff(matrix.indptr) == 1)
    bounding[bounding] = matrix.data[first_entries[bounding]] == 1
    np.maximum.at(lower, matrix.indices[first_entries[bounding]], 0.0 - program.offset[bounding])
    return lower, bounding


def _names(prefix: str, indices: Ints) -> Any:
    pl = polars()
    return strings(prefix) + pl.Series(indices).cast(pl.String)


def _write_rows(file: BinaryIO, program: ConicProgram, rows: Ints, names: Any, cone_names: Any) -> None:
    file.write(f"ROWS\n N  {_OBJECTIVE}\n".encode())
    equal, at_least, at_most = range(3)
    cones = program.row_cones
    kinds = np.select([cones.entries_in("L+"), cones.entries_in("L-")], [at_least, at_most], equal)
    kinds = np.append(kinds[rows], np.full(len(cone_names), at_most))
    write_columns(file, strings(" E ", " G ", " L ")[kinds], polars().concat([names, cone_names]))


def _write_coefficients(
    file: BinaryIO, program: ConicProgram, rows: Ints, indented_names: Any, row_names: Any
) -> None:
    pl = polars()
    width = program.variable_count
    matrix = program.matrix if len(rows) == program.row_count else program.matrix[rows]
    # Every column must appear, so an empty one gets a cost of zero.
    listed = program.objective != 0
    listed |= np.bincount(matrix.indices, minlength=width) == 0
    cost_columns = np.flatnonzero(listed).astype(np.int32)
    cost_pointers = np.array([0, len(cost_columns)], np.int32)
    costs = sparse.csr_array((program.objective[listed], cost_columns, cost_pointers), shape=(1, width))
    by_column = sparse.vstack([costs, matrix], format="csr").tocsc()

    # A marker line goes wherever integrality changes. We write it as an entry with no value, whose
    # two names are appended to those of the columns and of the rows.
    changes = by_column.indptr[np.flatnonzero(np.diff(program.integer, prepend=False, append=False))]
    alternating_markers = len(rows) + 1 + np.arange(len(changes)) % 2
    left = np.arange(width, dtype=np.uint32).repeat(np.diff(by_column.indptr))
    left = np.insert(left, changes, width)
    middle = np.insert(by_column.indices, changes, alternating_markers)
    values = np.insert(by_column.data, changes, np.nan)
    left_names = pl.concat([indented_names, strings(" MARKER")], rechunk=True)
    markers = strings("'MARKER' 'INTORG'", "'MARKER' 'INTEND'")
    middle_names = pl.concat([strings(_OBJECTIVE), row_names, markers], rechunk=True)
    file.write(b"COLUMNS\n")
    for start in range(0, len(values), BATCH_LINES):
        part = slice(start, start + BATCH_LINES)
        numbers = pl.Series(values[part], nan_to_null=True)
        write_columns(file, left_names[left[part]], middle_names[middle[part]], numbers)


def _write_right_sides(file: BinaryIO, program: ConicProgram, rows: Ints, names: Any) -> None:
    file.write(b"RHS\n")
    if program.constant:
        file.write(f" rhs {_OBJECTIVE} {-float(program.constant)!r}\n".encode())
    nonzero = np.flatnonzero(program.offset[rows])
    write_columns(file, " rhs", names[nonzero], -program.offset[rows][nonzero])


def _write_bounds(file: BinaryIO, program: ConicProgram, lower: Floats, names: Any) -> None:
    cones = program.variable_cones
    floored = np.isfinite(lower)
    upper = np.where(cones.entries_in("L-", "L="), np.minimum(program.upper, 0.0), program.upper)
    capped = np.isfinite(upper)
    file.write(b"BOUNDS\n")
    for kind, chosen, values in (
        ("FR", ~floored & ~capped, None),
        ("MI", ~floored & capped, None),
        ("LO", floored & ((lower != 0) | program.integer | (upper < 0)), lower),
        ("PL", floored & program.integer & ~capped, None),  # or readers take an integer for a binary
        ("UP", capped, upper),
    ):
        indices = np.flatnonzero(chosen)
        if not len(indices):
            continue
        numbers = [] if values is None else [values[indices]]
        write_columns(file, f" {kind} bound", names[indices], *numbers)


def _write_cones(
    file: BinaryIO, cones: Cones, written: Ints, variable_names: Any, indented_names: Any, cone_names: Any
) -> None:
    """‖tail‖² − x0² ≤ 0, or ‖tail‖² − x0 x1 − x1 x0 ≤ 0: QCMATRIX has no factor ½."""
    pl = polars()
    width = len(variable_names)
    sizes = cones.sizes[written]
    members = np.flatnonzero(np.isin(np.arange(len(cones.sizes)), written).repeat(cones.sizes))
    # Each variable is multiplied by its partner: itself, or the other head of a rotated cone.
    partner = np.arange(width)
    rotated = cones.starts[cones.head_counts == 2]
    partner[rotated] = rotated + 1
    partner[rotated + 1] = rotated
    # We write the line `QCMATRIX name` as an entry with no value, whose two names follow the variables'.
    firsts = np.cumsum(sizes) - sizes
    left = np.insert(members, firsts, width)
    middle = np.insert(partner[members], firsts, width + np.arange(len(written)))
    tail, head, no_value = range(3)
    values = np.insert(np.where(cones.heads()[members], head, tail), firsts, no_value)
    left_words = pl.concat([indented_names, strings("QCMATRIX")])[left]
    middle_words = pl.concat([variable_names, cone_names])[middle]
    write_columns(file, left_words, middle_words + strings(" 1", " -1", "")[values])


def holds(path: Path, program: ConicProgram) -> bool:
    """Whether the file is what we write for the program, but for comments, name and spelling of numbers."""
    try:
        with cast(BinaryIO, gzip.open(path) if path.suffix == ".gz" else path.open("rb")) as file:
            start = 0
            while file.readline().startswith((b"*", b"NAME")):
                start = file.tell()
            file.seek(start)
            if _has_same_bytes(file, program):
                return True
            file.seek(start)
            return _has_same_lines(file, program)
    except _UNREADABLE:
        return False


def _has_same_bytes(file: BinaryIO, program: ConicProgram) -> bool:
    comparer = _Comparer(file)
    _write_sections(cast(BinaryIO, comparer), program)
    return comparer.same and not file.read(1)


def _has_same_lines(file: BinaryIO, program: ConicProgram) -> bool:
    expected = io.BytesIO()
    _write_sections(expected, program)
    expected.seek(0)
    pairs = itertools.zip_longest(file, expected, fillvalue=b"")
    return all(found == wanted or _same_numbers(found, wanted) for found, wanted in pairs)


class _Comparer:
    """Takes what would be written, and compares it with a file."""

    def __init__(self, file: BinaryIO) -> None:
        self.file = file
        self.same = True

    def write(self, data: bytes) -> None:
        try:
            self.same = self.same and self.file.read(len(data)) == data
        except _UNREADABLE:
            self.same = False


def _same_numbers(found: bytes, wanted: bytes) -> bool:
    try:
        return all(a == b or float(a) == float(b) for a, b in zip(found.split(), wanted.split(), strict=True))
    except ValueError:
        return False
