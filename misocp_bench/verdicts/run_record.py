"""One row of `results.csv`, and the parts that fill it. A part's fields are named as their columns."""

import glob
import math
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from enum import StrEnum
from typing import Any, NamedTuple, TypeVar

from misocp_bench.adapters.answer import Event
from misocp_bench.conic.checker import PointCheck, Violation
from misocp_bench.support.records import columns

RESULTS_VERSION = 3
LEAST_GAP = 1e-6  # below it, a solver's feasibility tolerances decide its value
_KINDS = ("linear", "cone", "integer")
_TRACE_EVENTS = 60
Slot = tuple[str, str, int, bool]  # instance, solver, seed, and whether the run is relaxed


class Verdict(StrEnum):
    """What we found of a run. `docs/verdicts.md` explains each."""

    SOLVED = "solved"
    INEXACT = "inexact"
    UNVERIFIED = "unverified"
    LIMIT = "limit"
    WRONG = "wrong"
    ERROR = "error"
    UNAVAILABLE = "unavailable"


class Fault(StrEnum):
    """What made a run wrong, inexact or an error. `docs/verdicts.md` explains each."""

    NONE = ""
    # wrong
    NOT_FINITE = "not_finite"
    INFEASIBLE_POINT = "infeasible_point"
    FALSE_OBJECTIVE = "false_objective"
    IMPOSSIBLE_OBJECTIVE = "impossible_objective"
    FALSE_OPTIMAL = "false_optimal"
    FALSE_INFEASIBLE = "false_infeasible"
    FALSE_UNBOUNDED = "false_unbounded"
    FALSE_INFEASIBLE_OR_UNBOUNDED = "false_infeasible_or_unbounded"
    FALSE_BOUND = "false_bound"
    FALSE_ROOT_BOUND = "false_root_bound"
    FALSE_TRACE_BOUND = "false_trace_bound"
    # inexact
    LOOSE_POINT = "loose_point"
    BEATS_OPTIMUM = "beats_optimum"
    LOOSE_OBJECTIVE = "loose_objective"
    LOOSE_OPTIMAL = "loose_optimal"
    LOOSE_BOUND = "loose_bound"
    LOOSE_STATUS = "loose_status"
    # error: the status
    CRASH = "crash"
    READ_ERROR = "read_error"
    NUMERICAL_ERROR = "numerical_error"
    INACCURATE = "inaccurate"


BOUND_FAULTS = (Fault.FALSE_BOUND, Fault.FALSE_ROOT_BOUND, Fault.FALSE_TRACE_BOUND)
SELF_EVIDENT = (Fault.NOT_FINITE, Fault.INFEASIBLE_POINT, Fault.FALSE_OBJECTIVE)  # need no reference
REFUTED_BY_A_POINT = (Fault.FALSE_OPTIMAL, Fault.FALSE_INFEASIBLE, *BOUND_FAULTS)


class Claim(NamedTuple):
    """What the solver said, and when."""

    status: str
    native_status: str
    message: str
    killed: bool
    objective: float | None
    bound: float | None
    root_bound: float | None
    trace: str
    solve_seconds: float | None


class Reference(NamedTuple):
    """An interval around the optimum: the whole line if nothing is known, and one infinity if there is none."""

    reference_lower: float
    reference_upper: float
    evidence: str
    rounding_lower: float = 0.0  # half a unit in the last digit of a listed end
    rounding_upper: float = 0.0
    listed_feasible: bool = False

    def value(self, gap: float) -> float | None:
        """The optimum, if it is finite and the interval is no wider than the relative gap."""
        lower, upper = self.reference_lower, self.reference_upper
        if not (math.isfinite(lower) and math.isfinite(upper)):
            return None
        width = upper - lower
        if width > max(gap, LEAST_GAP) * max(1.0, abs(lower)):
            return None
        return 0.0 if lower <= 0 <= upper else lower + width / 2


class Limits(NamedTuple):
    """What the solver was allowed, and how closely its point is checked."""

    time_limit: float
    memory_limit: float | None
    threads: int
    gap_limit: float
    tolerance: str


class Labels(NamedTuple):
    """What reports group an instance by."""

    fingerprint: str = ""
    problem: str = ""
    formulation: str = ""
    suite: str = ""
    series: str = ""
    dial: str = ""
    dial_value: float | None = None
    grade: str = ""
    family: str = ""
    root_gap: float | None = None


VERDICTS = tuple(Verdict)
Part = TypeVar("Part", Claim, Reference, Limits, Labels)


def part_of(row: object, kind: type[Part], **given: object) -> Part:
    """A part of this kind, from the row's columns of the same names. `given` values take their place."""
    return kind._make(given[name] if name in given else getattr(row, name) for name in kind._fields)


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
    # From format version 2
    fault: str = ""
    witness: str = ""
    point_doubt: float | None = None  # an estimate that only rows of version 2 have; no verdict uses it
    not_believed: str = ""
    rounding_lower: float = 0.0
    rounding_upper: float = 0.0
    listed_feasible: bool = False
    cones: int | None = None
    family: str = ""
    root_gap: float | None = None
    # From format version 3
    cpu_seconds: float | None = None
    cone_form: str = ""
    exact_objective: float | None = None  # the worst infinity, if the point could not be made exact
    objective_rounding: float = 0.0  # how far printing the point may have moved its objective
    bound_rounding: float = 0.0  # how much tighter than `bound` the solver's own bound may be
    adapter: str = ""  # the built-in adapter that ran the solver; empty for a command or a function
    as_written: bool = False  # the solver got the user's own file
    dispute: str = ""  # the places in that file on which readers differ
    may_have_ray: bool = False
    format_version: int = RESULTS_VERSION

    @property
    def slot(self) -> Slot:
        """What tells the run from the others in its results folder."""
        return self.instance, self.solver, self.seed, self.relaxed

    @property
    def name_pattern(self) -> str:
        """The glob that matches this instance's name alone."""
        return glob.escape(self.instance)

    @property
    def failed(self) -> bool:
        """Whether the verdict is `wrong` or `error`."""
        return self.verdict in (Verdict.WRONG, Verdict.ERROR)

    @property
    def label(self) -> str:
        """The solver's name, marked if it got the relaxation."""
        return f"{self.solver} (relaxed)" if self.relaxed else self.solver

    @property
    def reference(self) -> float | None:
        """The optimum, where it is finite and known to within the gap."""
        return part_of(self, Reference).value(self.gap_limit)

    def point_check(self) -> PointCheck | None:
        """The objective and the worst violations of the run's point; None if it has no point."""
        if self.point_objective is None:
            return None
        violations = []
        for kind in _KINDS:
            cells = [getattr(self, column) for column in _violation_columns(kind)]
            violations.append(Violation(*cells))
        return PointCheck(self.point_objective, *violations)

    def events(self) -> list[Event]:
        """The trace, as (seconds, incumbent, bound). A value that the solver did not have is None."""
        return trace_events(self.trace)


def _columns_between(first: str, last: str) -> list[str]:
    names = columns(Run)
    return names[names.index(first) : names.index(last) + 1]


ADDED_COLUMNS = {2: _columns_between("fault", "root_gap"), 3: _columns_between("cpu_seconds", "may_have_ray")}


def filled(run: Run, *parts: Claim | PointCheck | Reference | Limits | Labels | None) -> Run:
    """The run with the columns of these parts."""
    row: dict[str, Any] = {}
    for part in filter(None, parts):
        if isinstance(part, PointCheck):
            row["point_objective"] = part.objective
            for kind in _KINDS:
                row |= zip(_violation_columns(kind), astuple(getattr(part, kind)), strict=True)
        else:
            row |= part._asdict()
    return replace(run, **row)


def _violation_columns(kind: str) -> list[str]:
    return [f"{prefix}_{kind}" for prefix in ("violation", "place", "lenient", "lenient_place")]


def trace_events(trace: str) -> list[Event]:
    """The events of a text that `trace_text` wrote."""
    events = []
    for event in trace.split():
        seconds, incumbent, bound = event.split(":")
        events.append((float(seconds), _number_or_none(incumbent), _number_or_none(bound)))
    return events


def _number_or_none(text: str) -> float | None:
    return float(text) if text else None


def trace_text(events: Sequence[Event]) -> str:
    """`seconds:incumbent:bound` for each event that is kept. A long trace is thinned."""
    incumbents = [incumbent for _, incumbent, _ in events]
    bounds = [bound for _, _, bound in events]
    earlier_incumbents = [None, *incumbents]
    new_incumbents = [index for index, value in enumerate(incumbents) if value != earlier_incumbents[index]]
    # New incumbents are rare beside changes of the bound, so they are thinned separately.
    kept = _thinned(new_incumbents) | _thinned(range(len(events)))
    # The judge reads the stored trace, so thinning must not hide a false value.
    kept |= _extremes(incumbents) | _extremes(bounds)
    return " ".join(_event_text(events[index]) for index in sorted(kept))


def _thinned(indices: Sequence[int]) -> set[int]:
    step = max(1, math.ceil(len(indices) / _TRACE_EVENTS))
    return {*indices[::step], *indices[-1:]}


def _extremes(values: Sequence[float | None]) -> set[int]:
    """The indices of the least and the greatest value."""
    stated = [(value, index) for index, value in enumerate(values) if value is not None]
    return {min(stated)[1], max(stated)[1]} if stated else set()


def _event_text(event: Event) -> str:
    return ":".join("" if value is None else f"{value:.8g}" for value in event)
