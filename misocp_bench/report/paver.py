"""The runs as trace files for PAVER, a tool that analyses benchmarks.

PAVER fails a run whose objective passes another run's bound, at a tolerance tighter than a solver's. So for
each instance we choose a *divider*, a value within its reference, and move to it any objective or bound that
passes it by no more than tolerances explain. Values are signed here, so that larger is better.
"""

import math
import re
from collections.abc import Sequence
from enum import IntEnum
from typing import TypeVar

from misocp_bench.report.statistics import grouped
from misocp_bench.verdicts.judge import knowledge
from misocp_bench.verdicts.reference import KnownOptimum, explainable
from misocp_bench.verdicts.run_record import Run, Verdict

# PAVER's default tolerances. It sees a contradiction only where both are exceeded.
_ABSOLUTE_TOLERANCE = 1e-4
_RELATIVE_TOLERANCE = 1e-6
_COLUMNS = (
    "InputFileName,SolverName,Direction,ModelStatus,SolverStatus,"
    "ObjectiveValue,ObjectiveValueEstimate,SolverTime,NumberOfNodes"
)
_HEAD = ("* Trace Record Definition", f"* {_COLUMNS}", "*")
Key = TypeVar("Key")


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


def paver_files(runs: Sequence[Run]) -> dict[str, str]:
    """The text of each of PAVER's files, by its name: the traces, and the known optima.

    PAVER fails a solver on every instance that it has no row for, so relaxed runs get a trace of their own.
    """
    instance_names = _distinct_names({_instance_key(run): _instance_name(run) for run in runs})
    solver_names = _distinct_names({run.label: _solver_name(run) for run in runs})
    lines: dict[str, list[str]] = {"paver.trc": list(_HEAD), "paver.solu": []}
    dividers = {}
    for key, group in grouped(runs, _instance_key).items():
        reference = _reference(group)
        dividers[key] = _divider(group, reference)
        lines["paver.solu"] += _solu_lines(instance_names[key], reference, dividers[key])
    for run in runs:
        key = _instance_key(run)
        fields = [instance_names[key], solver_names[run.label], *_value_fields(run, dividers[key])]
        trace = "paver-relaxed.trc" if run.relaxed else "paver.trc"
        lines.setdefault(trace, list(_HEAD)).append(",".join(fields))
    return {name: "".join(f"{line}\n" for line in file_lines) for name, file_lines in lines.items()}


def _value_fields(run: Run, divider: float) -> list[str]:
    """A row after its two names. A wrong answer is passed on as a failure with no values."""
    objective, bound = _objective_and_bound(run, divider)
    direction = 1 if run.sense == "max" else 0
    codes = (direction, *_statuses(run, objective, bound))
    numbers = (objective, bound, run.solve_seconds, run.nodes)
    return [*map(str, codes), *map(_number_field, numbers)]


def _solu_lines(name: str, reference: KnownOptimum, divider: float) -> list[str]:
    if reference.infeasible:
        return [f"=inf= {name}"]
    if reference.unbounded:
        return [f"=unbnd= {name}"]  # PAVER crashes on MIPLIB's spelling, =unbd=
    if math.isfinite(divider) and reference.unbeatable - reference.attained <= _slack(divider):
        return [f"=opt= {name} {reference.sign * divider!r}"]
    ends = {"=best=": reference.attained, "=bestdual=": reference.unbeatable}
    return [f"{tag} {name} {reference.sign * end!r}" for tag, end in ends.items() if math.isfinite(end)]


def _distinct_names(wanted: dict[Key, str]) -> dict[Key, str]:
    """The format has no quoting, so special characters become underscores. Names that then clash get a number."""
    plain = {
        key: re.sub(r"^[^A-Za-z0-9]|[^\w.+-]", "_", name, flags=re.ASCII) for key, name in wanted.items()
    }
    reserved = set(plain.values())
    owners: dict[str, Key] = {}
    for key in sorted(wanted, key=lambda key: plain[key] != wanted[key]):  # unchanged names choose first
        name = plain[key]
        number = 1
        while name in owners or (number > 1 and name in reserved):
            number += 1
            name = f"{plain[key]}_{number}"
        owners[name] = key
    return {key: name for name, key in owners.items()}


def _number_field(value: float | None) -> str:
    return repr(value) if value is not None and math.isfinite(value) else "NA"


def _solver_name(run: Run) -> str:
    return f"{run.solver}-relaxed" if run.relaxed else run.solver


def _instance_key(run: Run) -> tuple[str, str, bool, int]:
    """PAVER expects one optimum for each instance, and one run of each solver on it."""
    return run.instance, run.fingerprint, run.relaxed and run.integers > 0, run.seed


def _instance_name(run: Run) -> str:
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


def _reference(runs: Sequence[Run]) -> KnownOptimum:
    references = [knowledge(run) for run in runs]
    return next((one for one in references if one.refuted_by), references[0])


def _divider(runs: Sequence[Run], reference: KnownOptimum) -> float:
    """The best objective or the tightest bound, whichever is less, moved into the reference."""
    objectives, bounds = zip(*map(_signed_values, runs), strict=True)
    divider = min(max(objectives), min(bounds))
    return float(min(max(divider, reference.attained), reference.unbeatable))


def _slack(divider: float) -> float:
    """Under half of PAVER's tolerance, since an objective and a bound may each pass the divider."""
    if not math.isfinite(divider):
        return 0.0
    return 0.49 * max(_ABSOLUTE_TOLERANCE, _RELATIVE_TOLERANCE * abs(divider))


def _objective_and_bound(run: Run, divider: float) -> tuple[float | None, float | None]:
    """As they are written to the trace, in the run's own sense. None is a value that is left out."""
    slack = _slack(divider)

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
    if run.verdict == Verdict.SOLVED:  # the reference settles an answer of "infeasible or unbounded"
        reference = knowledge(run)
        if reference.infeasible:
            return _ModelStatus.INTEGER_INFEASIBLE, _SolverStatus.NORMAL
        if reference.unbounded:
            return _ModelStatus.UNBOUNDED, _SolverStatus.NORMAL
    if objective is not None:
        is_optimal = objective == bound and run.verdict != Verdict.INEXACT
        found = _ModelStatus.OPTIMAL if is_optimal else _ModelStatus.INTEGER_SOLUTION
        return found, _SolverStatus.NORMAL
    if run.verdict == Verdict.INEXACT:  # a status that tolerances excuse would contradict the known optimum
        return _ModelStatus.NO_SOLUTION, _SolverStatus.NORMAL
    without_optimum = {"infeasible": _ModelStatus.INTEGER_INFEASIBLE, "unbounded": _ModelStatus.UNBOUNDED}
    return without_optimum.get(run.status, _ModelStatus.NO_SOLUTION), _SolverStatus.NORMAL
