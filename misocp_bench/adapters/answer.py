"""What a solver is asked, and what it says."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any


class Status(StrEnum):
    """What a solver says. Each equals its word, and has a `meaning`."""

    meaning: str

    def __new__(cls, word: str, meaning: str = "") -> "Status":
        status = str.__new__(cls, word)
        status._value_, status.meaning = word, meaning
        return status

    OPTIMAL = "optimal", "The point is optimal within the gap"
    INFEASIBLE = "infeasible", "There is no feasible point"
    UNBOUNDED = "unbounded", "The objective improves without limit"
    INFEASIBLE_OR_UNBOUNDED = "infeasible_or_unbounded", "There is no optimum, for one of those two reasons"
    INACCURATE = "inaccurate", "The solver ended short of its tolerances, and vouches for nothing"
    TIME_LIMIT = "time_limit", "Stopped by the time limit"
    MEMORY_LIMIT = "memory_limit", "Stopped by the memory limit"
    OTHER_LIMIT = "other_limit", "Stopped by another limit"
    NUMERICAL_ERROR = "numerical_error", "The solver gave up"
    READ_ERROR = "read_error", "The solver refused the file"
    CRASH = "crash", "The solver died, raised an error or left no readable answer"
    UNAVAILABLE = "unavailable", "Not installed, no licence, or over the licence's size"


LIMITS = (Status.TIME_LIMIT, Status.MEMORY_LIMIT, Status.OTHER_LIMIT)
NOT_STATED = "not stated"  # the native status of an answer that has a point and no status
Event = tuple[float, float | None, float | None]  # seconds, incumbent, bound


@dataclass(frozen=True, kw_only=True)
class Request:
    """One solve: the path of the instance file, how many of its variables to return, and the limits.

    For a relaxed run the file itself has no integers. With `as_written` it is the user's own file. If that
    names its variables, `names` has them in the order in which `x` is wanted.
    """

    instance: str
    variables: int
    time_limit: float
    gap: float = 1e-4
    threads: int = 1
    seed: int = 0
    parameters: Mapping[str, Any] = field(default_factory=dict)
    as_written: bool = False
    names: Sequence[str] = ()
    constant_names: Sequence[str] = ()  # those fixed at 1 to carry a constant, which a reader may remove


@dataclass(kw_only=True)
class Answer:
    """What a solver says. `status` is a Status or its word, and `x` is in the file's variable order."""

    status: str
    native_status: str = ""
    message: str = ""
    objective: float | None = None
    bound: float | None = None
    x: Sequence[float] | None = None
    seconds: float | None = None
    nodes: int | None = None
    root_bound: float | None = None
    trace: list[Event] = field(default_factory=list)
    version: str = ""
    drop_threshold: float | None = None  # the solver reads matrix entries up to this size as 0
    own_residual: float = 0.0  # what its own tolerances allow on any row
    own_integrality: float = 0.0  # and on an integer
    # The rest is set by built-in adapters and by the harness, and is not taken from other solvers.
    own_relative: float = 0.0  # the solver's tolerance on a row, as a share of its right-hand side
    scaled_residual: float = 0.0  # a tolerance on any row that grows with the problem's largest numbers
    printed_digits: int | None = None  # the significant digits to which `x` was rounded
    bound_rounding: float = 0.0  # how much tighter the bound may have been before it was printed


class BadParameter(Exception):
    """A solver refuses a native parameter of a profile."""


def finite(value: float | None) -> float | None:
    """The value, or None if it is NaN or at least 1e20 in size, as solvers say that they have none."""
    return value if value is not None and math.fabs(value) < 1e20 else None
