"""CBLIB's blocks: CLAIM, then a value per line under PRIMVAR (the point) and DUALVAR (the multipliers)."""

from pathlib import Path

from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated
from misocp_bench.formats.text import write_columns
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import atomic_writer

_BLOCKS = ("CLAIM", "PRIMVAR", "DUALVAR")
_CLAIMS = {  # each with or without INTEGER_ or PRIMAL_ before it
    "OPTIMALITY": "optimal",
    "OPTIMAL": "optimal",
    "INFEASIBILITY": "infeasible",
    "INFEASIBLE": "infeasible",
    "UNBOUNDED": "unbounded",
    "UNSTABLE": "inaccurate",
}


def write_cblib_solution(
    path: Path, claim: str | None, point: Floats | None, multipliers: Floats | None = None
) -> None:
    """Write a claim, a point and the rows' multipliers in CBLIB's format. Each may be None."""
    with atomic_writer(path) as file:
        if claim:
            file.write(f"CLAIM\n{claim}\n\n".encode())
        if point is not None:
            file.write(b"PRIMVAR\n")
            write_columns(file, point)
        if multipliers is not None:
            file.write(b"DUALVAR\n" if point is None else b"\nDUALVAR\n")
            write_columns(file, multipliers)


def recognises(source: Source) -> bool:
    """Whether the source is to be read as CBLIB's blocks."""
    return source.start.partition("\n")[0].strip() in _BLOCKS


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    block = ""
    values = []
    words = []
    for line in source.lines():
        if line in _BLOCKS:
            block = line
        elif block == "PRIMVAR":
            values.append(source.number(line))
        elif block == "CLAIM":
            words.append(line)
    claim = " ".join(words)
    status = _CLAIMS.get(claim.upper().removeprefix("INTEGER_").removeprefix("PRIMAL_"), "")
    return SolutionFile(source.in_order(values), Stated(status=status, native_status=claim))
