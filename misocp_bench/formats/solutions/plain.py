"""`name value` lines, as in MIPLIB and as SCIP, Gurobi and COPT write them. Absent names are 0."""

import re
from pathlib import Path

import numpy as np

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import is_zero_points_value, zero_point
from misocp_bench.formats.solutions.source import NUMBER, Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated
from misocp_bench.formats.text import polars, write_columns
from misocp_bench.support.arrays import Floats
from misocp_bench.support.files import atomic_writer

_OBJECTIVE_COMMENT = re.compile(r"# ?objective value(?: ?[=:] ?| )(\S+)", re.IGNORECASE)
_STATUS_LINES = {"=infeas=": "infeasible", "=inf=": "infeasible", "=unbd=": "unbounded"}
SCIP_STATUSES = {
    "optimal solution found": "optimal",
    "gap limit reached": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "infeasible or unbounded": "infeasible_or_unbounded",
    "time limit reached": "time_limit",
    "memory limit reached": "memory_limit",
}


def write_solution(path: Path, point: Floats, objective: float) -> None:
    """Write a point and its objective as `name value` lines, without the zeros."""
    pl = polars()
    listed = (
        np.flatnonzero(point) if point.any() else np.arange(len(point[:1]))
    )  # no line would mean no point
    with atomic_writer(path) as file:
        file.write(f"=obj= {float(objective)!r}\n".encode())
        write_columns(file, "x" + pl.Series(listed).cast(pl.String), point[listed])


def recognises(source: Source) -> bool:
    """Whether the source is to be read as `name value` lines."""
    return True


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    program = source.program
    values = NamedValues(source)
    stated = Stated()
    like_comments = {name for name in program.variable_names if name.startswith("#")}
    commented_objective = None
    for line in source.lines():
        *words, last = line.partition("(obj:")[0].split() or [line]  # SCIP adds each variable's cost
        name = " ".join(words)
        first = words[0] if words else last
        if line.startswith("#") and name not in like_comments:
            comment = _OBJECTIVE_COMMENT.fullmatch(f"{name} {last}")
            if comment and NUMBER.fullmatch(comment[1]):
                commented_objective = float(comment[1])
        elif name in ("=obj=", "objective value:"):
            stated.objective = source.number(last)
        elif name == "=bound=":
            stated.bound = source.number(last)
        elif name == "=status=":
            stated.status = last.lower()
        elif first in _STATUS_LINES:
            stated.status = _STATUS_LINES[first]
        elif line.startswith("solution status:"):
            stated.native_status = line.partition(":")[2].strip()
        elif words and (NUMBER.fullmatch(last) or (len(words) == 1 and values.names)):
            values.add(name, source.number(last))
        elif line != "no solution available":
            raise source.unexpected("a name and a value, or a solver's solution file", line)
    stated.status = stated.status or SCIP_STATUSES.get(stated.native_status, "")
    if stated.objective is None:
        stated.objective = commented_objective
    if values.names:
        return SolutionFile(values.point(zeros_left_out=True), stated)
    if len(source.start.split()) == 2 and is_zero_points_value(program, stated.objective):
        return SolutionFile(np.zeros(program.variable_count), stated)  # `=obj=` alone is MIPLIB's zero point
    return SolutionFile(zero_point(program, stated), stated)
