"""What a solver is asked, and what it says."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

STATUSES = {
    "optimal": "The point is optimal within the gap",
    "infeasible": "There is no feasible point",
    "unbounded": "The objective improves without limit",
    "infeasible_or_unbounded": "There is no optimum, for one of those two reasons",
    "inaccurate": "The solver ended short of its tolerances, and vouches for nothing",
    "time_limit": "Stopped by the time limit",
    "memory_limit": "Stopped by the memory limit",
    "other_limit": "Stopped by another limit",
    "numerical_error": "The solver gave up",
    "read_error": "The solver refused the file",
    "crash": "The solver died, raised an error or left no readable answer",
    "unavailable": "Not installed, no licence, or over the licence's size",
}
LIMITS = ("time_limit", "memory_limit", "other_limit")
Event = tuple[float, float | None, float | None]  # seconds, incumbent, bound


@dataclass(frozen=True, kw_only=True)
class Request:
    """One solve. For a relaxed run the file itself has no integers."""

    instance: str
    variables: int
    time_limit: float
    gap: float = 1e-4
    threads: int = 1
    seed: int = 0
    parameters: Mapping[str, Any] = field(default_factory=dict)


@dataclass(kw_only=True)
class Answer:
    """What a solver says. `status` is a key of STATUSES, and `x` is in the file's variable order."""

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


class BadParameter(Exception):
    """A solver refuses a native parameter of a profile."""


def set_parameters(setter: Any, parameters: Mapping[str, Any]) -> None:
    for name, value in parameters.items():
        try:
            setter(name, value)
        except Exception as error:  # each solver raises its own kinds
            raise BadParameter(f"the solver refuses the parameter {name} = {value!r}: {error}") from None


def finite(value: float | None) -> float | None:
    """None for the ways in which solvers say that they have no value."""
    return value if value is not None and math.fabs(value) < 1e20 else None


class Trace:
    """Collects the changes of incumbent and bound."""

    def __init__(self) -> None:
        self.events: list[Event] = []
        self.root_bound: float | None = None

    def note(self, seconds: float, incumbent: float | None, bound: float | None, nodes: float = 1) -> None:
        values = finite(incumbent), finite(bound)
        if values != (self.events[-1][1:] if self.events else (None, None)):
            self.events.append((seconds, *values))
        if nodes == 0 and values[1] is not None:
            self.root_bound = values[1]
