"""MOSEK's report (.int, .sol, .bas), and the same as JSON (.jsol)."""

import re

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import is_feasible
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated
from misocp_bench.support.arrays import Floats

_KINDS = {"integer": "ITG", "basic": "BAS", "interior": "ITR"}  # of solutions, the most telling first
_BOUND_KEYS = {"UN", "BS", "SB", "LL", "UL", "EQ", "**"}  # the column AT, between a name and its value
_NO_POINT = {  # statuses of the solution or the problem; the values are then a ray, or mean nothing
    "prim_infeas_cer": "infeasible",
    "prim_infeas": "infeasible",
    "dual_infeas_cer": "infeasible_or_unbounded",
    "dual_infeas": "infeasible_or_unbounded",
    "prim_infeas_or_unbounded": "infeasible_or_unbounded",
}


def recognises(source: Source) -> bool:
    """Whether the source is to be read as MOSEK's report, or its JSON."""
    return "Task/solutions" in source.json or bool(re.match(r"NAME +:.*\nPROBLEM STATUS", source.start))


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    point, stated, problem_status = _json(source) if source.is_json else _report(source)
    solution_status = _as_in_json(stated.native_status)
    if status := _NO_POINT.get(solution_status) or _NO_POINT.get(_as_in_json(problem_status)):
        return SolutionFile(None, Stated(status=status, native_status=problem_status))
    if solution_status in ("optimal", "integer_optimal"):
        stated.status = "optimal"
    elif point is not None and not re.match("prim_(and_dual_)?feas", solution_status):
        # MOSEK writes values even where it has found nothing.
        if not is_feasible(source.program, point):
            stated.status = "inaccurate"
        elif solution_status == "unknown":
            stated.native_status = ""  # as any point without a status
    return SolutionFile(point, stated)


def _as_in_json(status: str) -> str:
    return status.lower().replace("primal", "prim").replace("feasible", "feas")


def _json(source: Source) -> tuple[Floats | None, Stated, str]:
    solutions = source.entry(dict, "Task/solutions") or {}
    kind = next((kind for kind in _KINDS if kind in solutions), "integer")
    stated = Stated(native_status=source.entry(str, "Task/solutions", kind, "solsta") or "")
    objective = source.entry(float, "Task/information", "double", f"SOL_{_KINDS[kind]}_PRIMAL_OBJ")
    stated.objective = objective or None  # it is 0 until MOSEK has updated its information
    if kind == "integer" and source.entry(float, "Task/information", "int32", "MIO_OBJ_BOUND_DEFINED"):
        stated.bound = source.entry(float, "Task/information", "double", "MIO_OBJ_BOUND")
        stated.nodes = source.entry(float, "Task/information", "int32", "MIO_NUM_SOLVED_NODES")
    problem_status = source.entry(str, "Task/solutions", kind, "prosta") or ""
    return source.vector("Task/solutions", kind, "xx"), stated, problem_status


def _report(source: Source) -> tuple[Floats | None, Stated, str]:
    values = NamedValues(source)
    stated = Stated()
    problem_status = ""
    in_variables = False
    for line in source.lines():
        label, _, text = map(str.strip, line.partition(":"))
        if label == "PROBLEM STATUS":
            problem_status = text
        elif label == "SOLUTION STATUS":
            stated.native_status = text
        elif label == "PRIMAL OBJECTIVE":
            stated.objective = source.number(text)
        elif not line[0].isdigit():
            in_variables = line == "VARIABLES" or (in_variables and line.startswith("INDEX"))
        elif in_variables:
            fields = line.split()
            at = next((at for at in range(2, len(fields) - 1) if fields[at] in _BOUND_KEYS), None)
            if at is None:
                raise source.unexpected("an index, a name, a key such as BS and a value", line)
            values.add(" ".join(fields[1:at]), source.number(fields[at + 1]))
    return values.point(zeros_left_out=False), stated, problem_status
