"""Gurobi's JSON: `SolutionInfo`, and the variables that are not 0 under `Vars`."""

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import without_iterate, zero_point
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_STATUSES = {
    2: "optimal",
    3: "infeasible",
    4: "infeasible_or_unbounded",
    5: "unbounded",
    9: "time_limit",
    12: "numerical_error",
    13: "inaccurate",
    17: "memory_limit",
} | dict.fromkeys((6, 7, 8, 10, 11, 15, 16), "other_limit")


def recognises(source: Source) -> bool:
    """Whether the source is to be read as Gurobi's JSON."""
    return "SolutionInfo" in source.json


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    code = source.entry(float, "SolutionInfo", "Status")
    stated = Stated(
        status=_STATUSES.get(code, ""),
        native_status="" if code is None else f"status {code:g}",
        objective=source.entry(float, "SolutionInfo", "ObjVal"),
        bound=source.entry(float, "SolutionInfo", "ObjBound"),
        nodes=source.entry(float, "SolutionInfo", "NodeCount"),
    )
    values = NamedValues(source)
    for variable in source.entry(list, "Vars") or []:
        match variable:
            case {"VarName": str(name), "X": float(value)}:
                values.add(name, value)
            case _:
                raise source.fault("each entry of Vars needs a VarName and a number X")
    point = values.point(zeros_left_out=True) if values.names else zero_point(source.program, stated)
    return without_iterate(source.program, point, stated)
