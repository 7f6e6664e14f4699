"""Solution files, told apart by their content. A format is a module with `recognises` and `read`."""

from collections.abc import Sequence
from pathlib import Path

from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.format import FileLayout
from misocp_bench.formats.solutions import (
    ampl,
    cbc,
    cblib,
    copt_json,
    cplex,
    gurobi_json,
    highs,
    mosek,
    plain,
    plain_json,
    xpress,
)
from misocp_bench.formats.solutions.cblib import write_cblib_solution
from misocp_bench.formats.solutions.plain import write_solution
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated
from misocp_bench.support.files import PathLike

__all__ = ["SolutionFile", "Stated", "read_solution", "write_cblib_solution", "write_solution"]

# The first that recognises a file reads it.
_FORMATS = (plain_json, copt_json, gurobi_json, mosek, ampl, cblib, cplex, highs, cbc, xpress, plain)


def read_solution(
    path: PathLike, program: ConicProgram, layouts: Sequence[FileLayout] | None = None
) -> SolutionFile:
    """The point in the program's variable order, and what the file states about it.

    Where it is known which file the solver read, `layouts` holds that file's layout, or is empty if the file
    keeps the program's order.
    """
    source = Source(Path(path), program, layouts)
    solution = next(module for module in _FORMATS if module.recognises(source)).read(source)
    solution.is_by_position = source.is_by_position
    return solution
