"""What the page's scripts get, as JSON: the instances, the solvers and the runs."""

import math
from collections import Counter
from collections.abc import Sequence

from misocp_bench.report.caveats import FEW_INSTANCES, QUICK_SECONDS, SMALL_VARIABLES, missing_optimum
from misocp_bench.report.collection import Collection
from misocp_bench.report.statistics import LEAST_SECONDS, SHIFT, by_solver, charged_seconds, grouped
from misocp_bench.report.terms import TERMS, UNKNOWN_FAULT
from misocp_bench.verdicts.run_record import Run, Verdict

FAULTY = (Verdict.WRONG, Verdict.ERROR, Verdict.INEXACT)  # the gravest first
_RUN_TEXTS = ("verdict", "status", "reason", "trace")
_RUN_NUMBERS = (
    "seed",
    "objective",
    "reference",
    "bound",
    "root_bound",
    "gap",
    "reference_error",
    "solve_seconds",
    "nodes",
    "memory_mb",
    "dropped_entries",
)
_LABELS = ("family", "problem", "formulation", "suite", "grade", "sense", "fingerprint")
_FAMILY_WITH_SHAPES = "generic"


def shape_of(run: Run) -> str:
    """The shape that the run's instance was drawn from, or "" if its family has none."""
    return run.series if run.family == _FAMILY_WITH_SHAPES else ""


def fault_of(run: Run) -> str:
    """The fault under which the page lists the run, or "" if nothing went wrong.

    A row of format version 1 has no fault if today's rules would give it another verdict.
    """
    if run.verdict in FAULTY and not run.fault:
        return UNKNOWN_FAULT
    return run.fault


def page_data(collection: Collection) -> dict[str, object]:
    """The page's embedded data. Each run is a list in the order of `columns`, which halves the file."""
    instances = grouped(collection.runs, lambda run: (run.instance, run.fingerprint))
    solvers = by_solver(sorted(collection.runs, key=lambda run: (run.relaxed, run.label)))
    instance_places = {key: place for place, key in enumerate(instances)}
    solver_places = {label: place for place, label in enumerate(solvers)}
    name_counts = Counter(name for name, _ in instances)
    failures = {
        id(failure.run): (failure.log_tail, failure.repeat_command, failure.shrink_command)
        for failure in collection.failures
    }
    return {
        "shift": SHIFT,
        "leastSeconds": LEAST_SECONDS,
        "fewInstances": FEW_INSTANCES,
        "smallVariables": SMALL_VARIABLES,
        "quickSeconds": QUICK_SECONDS,
        "terms": TERMS,
        "solvers": [{"name": label, "relaxed": group[0].relaxed} for label, group in solvers.items()],
        "instances": [
            _instance(name if name_counts[name] == 1 else f"{name} [{fingerprint}]", group)
            for (name, fingerprint), group in instances.items()
        ],
        "columns": ["instance", "solver", "fault", "failure", *_RUN_TEXTS, *_RUN_NUMBERS, "charged"],
        "numbers": [*_RUN_NUMBERS, "charged"],
        "runs": [
            [
                instance_places[run.instance, run.fingerprint],
                solver_places[run.label],
                fault_of(run),
                failures.get(id(run)),
                *(getattr(run, column) for column in _RUN_TEXTS),
                *(_number(getattr(run, column)) for column in _RUN_NUMBERS),
                _number(charged_seconds(run)),
            ]
            for run in collection.runs
        ],
    }


def _instance(name: str, runs: Sequence[Run]) -> dict[str, object]:
    """An instance's facts. Older results lack some columns, so each fact comes from the first run that has it."""

    def fact(column: str) -> str | float | None:
        values = (getattr(run, column) for run in runs)
        return next((value for value in values if value not in (None, "")), None)

    integer = _with_narrowest_reference([run for run in runs if not run.relaxed])
    relaxed = _with_narrowest_reference([run for run in runs if run.relaxed])
    root_gap = fact("root_gap")
    return {
        "name": name,
        **{column: fact(column) for column in _LABELS},
        "shape": next(filter(None, map(shape_of, runs)), None),
        "variables": max(run.variables for run in runs),
        "integers": max(run.integers for run in runs),
        "cones": fact("cones"),
        "rootGap": _number(root_gap if isinstance(root_gap, float) else _root_gap(integer, relaxed)),
        "optimum": _optimum(integer),
        "relaxation": _optimum(relaxed),
    }


def _with_narrowest_reference(runs: Sequence[Run]) -> Run | None:
    """Of two runs whose references are equally narrow, one with evidence is preferred."""

    def width_and_lack_of_evidence(run: Run) -> tuple[float, bool]:
        lower, upper = run.reference_lower, run.reference_upper
        width = 0.0 if lower == upper else upper - lower  # inf − inf would be NaN
        return width, not run.evidence

    return min(runs, key=width_and_lack_of_evidence, default=None)


def _optimum(run: Run | None) -> dict[str, object] | None:
    if run is None:
        return None
    return {
        "value": _number(run.reference),
        "lower": _number(run.reference_lower),
        "upper": _number(run.reference_upper),
        "missing": missing_optimum(run),
        "evidence": run.evidence,
    }


def _root_gap(integer: Run | None, relaxed: Run | None) -> float | None:
    """The root gap from the two optima, for results that lack the column `root_gap`."""
    if not (integer and relaxed and integer.reference and relaxed.reference is not None):
        return None
    return abs(relaxed.reference / integer.reference - 1)


def _number(value: float | None) -> float | str | None:
    """A float to ten digits. JSON has no infinity or NaN, so those become the words that JavaScript reads."""
    if not isinstance(value, float):
        return value
    if math.isfinite(value):
        return float(f"{value:.10g}")
    if math.isnan(value):
        return "NaN"
    return "Infinity" if value > 0 else "-Infinity"
