"""Writes the Conic Benchmark Format, version 1."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from misocp_bench.arrays import Floats
from misocp_bench.conic.program import Cones, ConicProgram
from misocp_bench.conic.text import comment, write_columns
from misocp_bench.files import PathLike, atomic_writer


def write_cbf(program: ConicProgram, path: PathLike, comments: Iterable[str] = ()) -> None:
    """Write a CBF file, gzipped if the name ends in `.gz`. Floats read back to the same bits."""
    program = program.with_bounds_as_rows()
    matrix = program.matrix.tocoo(copy=False)
    with atomic_writer(Path(path)) as file:
        file.write(comment("#", [*comments, *program.block_lines()]))
        file.write(f"VER\n1\n\nOBJSENSE\n{program.sense.upper()}\n".encode())
        _cones(file, "VAR", program.variable_cones)
        _listing(file, "INT", np.flatnonzero(program.integer))
        if program.row_count:
            _cones(file, "CON", program.row_cones)
        _vector(file, "OBJACOORD", program.objective)
        if program.constant:
            file.write(f"\nOBJBCOORD\n{float(program.constant)!r}\n".encode())
        _listing(file, "ACOORD", matrix.row, matrix.col, matrix.data)
        _vector(file, "BCOORD", program.offset)


def _cones(file: BinaryIO, keyword: str, cones: Cones) -> None:
    pieces = "".join(f"{kind} {size}\n" for kind, size in cones.pieces)
    file.write(f"\n{keyword}\n{cones.sizes.sum()} {len(cones.pieces)}\n{pieces}".encode())


def _vector(file: BinaryIO, keyword: str, values: Floats) -> None:
    nonzero = np.flatnonzero(values)
    _listing(file, keyword, nonzero, values[nonzero])


def _listing(file: BinaryIO, keyword: str, *columns: Any) -> None:
    if len(columns[0]):
        file.write(f"\n{keyword}\n{len(columns[0])}\n".encode())
        write_columns(file, *columns)
