"""Checks that an MPS file of our own still holds its program, by writing the program again."""

import gzip
import itertools
import tempfile
from collections.abc import Iterator
from pathlib import Path

from misocp_bench.conic.mps_writer import write_mps
from misocp_bench.conic.program import ConicProgram


def holds_program(path: Path, program: ConicProgram) -> bool:
    """Comments, the name and the spelling of numbers may differ."""
    with tempfile.TemporaryDirectory() as scratch:
        write_mps(program, expected := Path(scratch, "expected.mps"))
        pairs = itertools.zip_longest(_lines(path), _lines(expected), fillvalue=b"")
        return all(found == wanted or _same_numbers(found, wanted) for found, wanted in pairs)


def _lines(path: Path) -> Iterator[bytes]:
    with gzip.open(path) if path.suffix == ".gz" else path.open("rb") as file:
        yield from itertools.dropwhile(lambda line: line.startswith((b"*", b"NAME")), file)


def _same_numbers(found: bytes, wanted: bytes) -> bool:
    try:
        return all(a == b or float(a) == float(b) for a, b in zip(found.split(), wanted.split(), strict=True))
    except ValueError:
        return False
