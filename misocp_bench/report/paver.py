"""The runs as a trace file for PAVER, a tool that analyses benchmarks.

PAVER fails a run whose objective passes another run's bound, at a tolerance tighter than a solver's. So for
each instance we choose a *divider*, a value within its reference, and move to it any objective or bound that
passes it by no more than tolerances explain. Values are signed here, so that larger is better.
"""

import math
import re
from collections.abc import Sequence
from enum import IntEnum

from misocp_bench.report.statistics import grouped
from misocp_bench.verdicts.judge import knowledge
from misocp_bench.verdicts.reference import explainable
from misocp_bench.verdicts.run_record import Run, Verdict

# PAVER's default tolerances. It sees a contradiction only where both are exceeded.
_ABSOLUTE_TOLERANCE = 1e-4
_RELATIVE_TOLERANCE = 1e-6
_COLUMNS = (
    "InputFileName,SolverName,Direction,ModelStatus,SolverStatus,"
    "ObjectiveValue,ObjectiveValueEstimate,SolverTime,NumberOfNodes"
)


class _ModelStatus(IntEnum):
    """GAMS's codes, which the trace format uses."""

    OPTIMAL = 1  # PAVER then takes the objective for the bound
    INTEGER_SOLUTION = 8
    INTEGER_INFEASIBLE = 10
    NO_SOLUTION = 14
    UNBOUNDED = 18


class _SolverStatus(IntEnum):
    """GAMS's codes, which the trace format uses."""

    NORMAL = 1
    RESOURCE_LIMIT = 3
    CAPABILITY_PROBLEM = 6
    LICENCE_PROBLEM = 7
    FAILURE = 10


def paver_trace(runs: Sequence[Run]) -> str:
    """The text of the trace file. A wrong answer is passed on as a failure with no values."""
    dividers = {instance: _divider(group) for instance, group in grouped(runs, _instance_name).items()}
    lines = ["* Trace Record Definition", f"* {_COLUMNS}", "*"]
    for run in runs:
        instance = _instance_name(run)
        solver = f"{run.solver}-relaxed" if run.relaxed else run.solver
        objective, bound = _objective_and_bound(run, dividers[instance])
        direction = 1 if run.sense == "max" else 0
        codes = (direction, *_statuses(run, objective, bound))
        numbers = (objective, bound, run.solve_seconds, run.nodes)
        fields = [_name_field(instance), _name_field(solver), *map(str, codes), *map(_number_field, numbers)]
        lines.append(",".join(fields))
    return "\n".join([*lines, ""])


def _name_field(text: str) -> str:
    """The format has no quoting, so special characters become underscores."""
    return re.sub(r"^[^A-Za-z0-9]|[^\w.+-]", "_", text, flags=re.ASCII)


def _number_field(value: float | None) -> str:
    return repr(value) if value is not None and math.isfinite(value) else "NA"


def _instance_name(run: Run) -> str:
    """PAVER expects one optimum for each name, and one run for each solver on it."""
    name = run.instance
    if run.relaxed and run.integers > 0:
        name += ".relaxed"
    if run.seed:
        name += f"-seed{run.seed}"
    return name


def _sign(run: Run) -> int:
    return 1 if run.sense == "max" else -1


def _signed_values(run: Run) -> tuple[float, float]:
    """The objective and the bound. One that is missing, or that belongs to a failed run, is infinite."""
    if run.failed or run.verdict == Verdict.UNAVAILABLE:
        return -math.inf, math.inf
    bound = run.bound
    if bound is None and run.verdict == Verdict.SOLVED and (run.relaxed or not run.integers):
        bound = run.objective  # a continuous solve has no gap to stop at
    signed_objective = -math.inf if run.objective is None else _sign(run) * run.objective
    signed_bound = math.inf if bound is None else _sign(run) * bound
    return signed_objective, signed_bound


def _divider(runs: Sequence[Run]) -> float:
    """The best objective or the tightest bound, whichever is less, moved into the reference."""
    objectives, bounds = zip(*map(_signed_values, runs), strict=True)
    references = [knowledge(run) for run in runs]
    reference = next((one for one in references if one.refuted_by), references[0])
    divider = min(max(objectives), min(bounds))
    return float(min(max(divider, reference.attained), reference.unbeatable))


def _objective_and_bound(run: Run, divider: float) -> tuple[float | None, float | None]:
    """As they are written to the trace, in the run's own sense. None is a value that is left out."""
    slack = 0.0
    if math.isfinite(divider):
        # Under half of PAVER's tolerance, since an objective and a bound may each pass the divider.
        slack = 0.49 * max(_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE * abs(divider))

    def written(value: float, excess: float) -> float | None:
        if not math.isfinite(value) or excess > explainable(divider):
            return None
        return _sign(run) * (divider if excess > slack else value)

    objective, bound = _signed_values(run)
    return written(objective, objective - divider), written(bound, divider - bound)


def _statuses(run: Run, objective: float | None, bound: float | None) -> tuple[_ModelStatus, _SolverStatus]:
    if run.verdict == Verdict.UNAVAILABLE:
        return _ModelStatus.NO_SOLUTION, _SolverStatus.LICENCE_PROBLEM
    if run.failed and run.status == "read_error":
        return _ModelStatus.NO_SOLUTION, _SolverStatus.CAPABILITY_PROBLEM
    if run.failed:
        return _ModelStatus.NO_SOLUTION, _SolverStatus.FAILURE
    if run.verdict == Verdict.LIMIT:
        found = _ModelStatus.NO_SOLUTION if objective is None else _ModelStatus.INTEGER_SOLUTION
        return found, _SolverStatus.RESOURCE_LIMIT
    if objective is not None:
        is_optimal = objective == bound and run.verdict != Verdict.INEXACT
        found = _ModelStatus.OPTIMAL if is_optimal else _ModelStatus.INTEGER_SOLUTION
        return found, _SolverStatus.NORMAL
    without_optimum = {"infeasible": _ModelStatus.INTEGER_INFEASIBLE, "unbounded": _ModelStatus.UNBOUNDED}
    return without_optimum.get(run.status, _ModelStatus.NO_SOLUTION), _SolverStatus.NORMAL
