"""MPS: we read the fixed and free layouts as solvers write them, and write one dialect that they all read."""

from pathlib import Path

from misocp_bench.formats.format import Format
from misocp_bench.formats.mps.reader import read_mps
from misocp_bench.formats.mps.writer import holds, write_mps

__all__ = ["FORMAT", "read_mps", "write_mps"]


def _remove_sense(path: Path) -> None:
    """A solver that only minimises may not know the section OBJSENSE."""
    path.write_bytes(path.read_bytes().replace(b"\nOBJSENSE\n    MIN\n", b"\n", 1))


FORMAT = Format(
    "mps",
    write_mps,
    holds,
    read_mps,
    names_variables=True,
    infinity=1e20,
    squares_cones=True,
    cone_advice="In MPS, a cone is a QCMATRIX section.",
    remove_sense=_remove_sense,
)
