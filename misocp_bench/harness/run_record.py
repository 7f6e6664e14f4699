"""One row of `results.csv`."""

import glob
import math
from collections.abc import Sequence
from dataclasses import dataclass

from misocp_bench.adapters.answer import Event
from misocp_bench.conic.checker import PointCheck, Violation

RESULTS_VERSION = 1
VERDICTS = ("solved", "inexact", "unverified", "limit", "wrong", "error", "unavailable")
LEAST_GAP = 1e-6  # below it, a solver's feasibility tolerances decide its value
_KINDS = ("linear", "cone", "integer")
_TRACE_EVENTS = 60
Slot = tuple[str, str, int, bool]


@dataclass(frozen=True, kw_only=True)
class Run:
    """One solver on one instance with one seed. `docs/running.md` describes the columns."""

    instance: str
    solver: str
    seed: int = 0
    relaxed: bool = False
    status: str
    native_status: str = ""
    verdict: str = ""
    reason: str = ""
    objective: float | None = None
    bound: float | None = None
    gap: float | None = None
    reference_error: float | None = None
    violation_linear: float | None = None
    violation_cone: float | None = None
    violation_integer: float | None = None
    solve_seconds: float | None = None
    wall_seconds: float | None = None
    memory_mb: float | None = None
    nodes: int | None = None
    root_bound: float | None = None
    dropped_entries: int | None = None
    message: str = ""
    killed: bool = False
    # All that is needed to judge the run again
    sense: str = "max"
    reference_lower: float = -math.inf
    reference_upper: float = math.inf
    evidence: str = ""
    point_objective: float | None = None
    place_linear: str = ""
    place_cone: str = ""
    place_integer: str = ""
    lenient_linear: float | None = None
    lenient_cone: float | None = None
    lenient_integer: float | None = None
    lenient_place_linear: str = ""
    lenient_place_cone: str = ""
    lenient_place_integer: str = ""
    # The instance
    fingerprint: str = ""
    variables: int = 0
    integers: int = 0
    problem: str = ""
    formulation: str = ""
    suite: str = ""
    series: str = ""
    dial: str = ""
    dial_value: float | None = None
    grade: str = ""
    # How to repeat it
    target: str = ""
    profile: str = ""
    solver_version: str = ""
    parameters: str = ""
    time_limit: float = math.inf
    memory_limit: float | None = None
    threads: int = 1
    gap_limit: float = 1e-4
    tolerance: str = "cblib"
    machine: str = ""
    bench_version: str = ""
    finished: str = ""
    key: str = ""
    log: str = ""
    solution: str = ""
    trace: str = ""
    format_version: int = RESULTS_VERSION

    @property
    def slot(self) -> Slot:
        """A results folder holds one run for each."""
        return self.instance, self.solver, self.seed, self.relaxed

    @property
    def name_pattern(self) -> str:
        """The glob that matches this instance's name alone."""
        return glob.escape(self.instance)

    @property
    def failed(self) -> bool:
        return self.verdict in ("wrong", "error")

    @property
    def label(self) -> str:
        return f"{self.solver} (relaxed)" if self.relaxed else self.solver

    @property
    def reference(self) -> float | None:
        """The optimum, where it is finite and known to within the gap."""
        width = self.reference_upper - self.reference_lower
        known = width <= max(self.gap_limit, LEAST_GAP) * max(1.0, abs(self.reference_lower)) < math.inf
        return self.reference_lower + width / 2 if known else None

    def point_check(self) -> PointCheck | None:
        if self.point_objective is None:
            return None
        columns = ("violation_{}", "place_{}", "lenient_{}", "lenient_place_{}")
        violations = (
            Violation(*(getattr(self, column.format(kind)) for column in columns)) for kind in _KINDS
        )
        return PointCheck(self.point_objective, *violations)

    def events(self) -> list[Event]:
        fields = (event.split(":") for event in self.trace.split())
        return [(float(t), float(x) if x else None, float(b) if b else None) for t, x, b in fields]


def check_columns(check: PointCheck) -> dict[str, object]:
    columns: dict[str, object] = {"point_objective": check.objective}
    for kind in _KINDS:
        found: Violation = getattr(check, kind)
        columns |= {f"violation_{kind}": found.amount, f"place_{kind}": found.place}
        columns |= {f"lenient_{kind}": found.lenient_amount, f"lenient_place_{kind}": found.lenient_place}
    return columns


def trace_text(events: Sequence[Event]) -> str:
    """`seconds:incumbent:bound` for each event. New incumbents and changes of the bound are thinned apart."""

    def thinned(indices: Sequence[int]) -> set[int]:
        return {*indices[:: math.ceil(len(indices) / _TRACE_EVENTS) or 1], *indices[-1:]}

    improved = [i for i, event in enumerate(events) if event[1] != (events[i - 1][1] if i else None)]
    kept = (events[i] for i in sorted(thinned(improved) | thinned(range(len(events)))))
    return " ".join(":".join("" if value is None else f"{value:.8g}" for value in event) for event in kept)
