"""What a format of instance files offers, and the limits that all of them keep."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from misocp_bench.conic.program import ConicProgram
from misocp_bench.support.arrays import Ints
from misocp_bench.support.errors import InputError

MAX_DIMENSION = 50_000_000  # variables, or rows

Writer = Callable[[ConicProgram, Path, Iterable[str]], None]  # the strings are comments for the header


@dataclass(frozen=True)
class FileLayout:
    """The size of a file that reorders a program's variables and adds its own, and where it has the program's."""

    variable_count: int
    row_count: int
    places: Ints  # the program's variable j is the file's variable places[j]


@dataclass(frozen=True)
class ConeForm:
    """One way to state cones, in a format that has only general nonlinear rows."""

    write: Writer
    layout: Callable[[ConicProgram], FileLayout]
    # How far outside a cone a point can lie, if it meets each row of the form within the given tolerance.
    slack: Callable[[ConicProgram, float], float]


@dataclass(frozen=True)
class Format:
    """A format of instance files. One that we only write has no `read`, and one that we only read no `write`."""

    name: str  # also the ending of its files, before any .gz
    write: Writer | None = None
    # Whether a file that we wrote still holds the program. A library stores only the formats that can tell.
    holds: Callable[[Path, ConicProgram], bool] | None = None
    read: Callable[[Path], ConicProgram] | None = None
    names_variables: bool = False  # whether a file can give its variables names of its own
    has_variable_order: bool = True  # whether all readers number a file's variables alike
    infinity: float = math.inf  # its readers, by convention, take a number of this size for infinite
    squares_cones: bool = False  # whether we write a cone through the squares of its entries
    cone_forms: Mapping[str, ConeForm] = field(default_factory=dict)  # by name; `write` uses the first
    cone_advice: str = ""  # a sentence for the author of a solver that fails on a cone
    # Rewrites our file of a minimum so that it states no sense, for a solver that knows no other.
    remove_sense: Callable[[Path], None] | None = None
    answer_suffix: str = ""  # where its solvers by convention put their answer beside the instance
    answer_advice: str = ""  # a sentence for the author of a solver that left no such answer


def max_file_bytes() -> int:
    """The most that an instance file may hold once unpacked."""
    setting = os.environ.get("MISOCP_BENCH_MAX_FILE_GB", "2")
    try:
        return int(float(setting) * 2**30)
    except (ValueError, OverflowError):
        raise InputError(f"MISOCP_BENCH_MAX_FILE_GB is {setting!r}, which is not a number") from None
