"""CBC's file: a line with the status and the objective, then `index name value reduced-cost` lines."""

import re

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import allow_for_digits, without_iterate, zero_point
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_DIGITS = 8  # in version 2.10
_FIRST_LINE = re.compile(r"([A-Z].*) - objective value +(\S+)")
_STATUSES = {  # by how the line starts
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Integer infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Stopped on time": "time_limit",
    "Stopped on difficulties": "inaccurate",
    "Stopped on": "other_limit",
    "Status unknown": "inaccurate",
}


def recognises(source: Source) -> bool:
    """Whether the source is to be read as CBC's file."""
    return bool(_FIRST_LINE.match(source.start))


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    program, lines = source.program, source.lines()
    native, _, objective = next(lines).partition(" - objective value ")
    status = next((word for start, word in _STATUSES.items() if native.startswith(start)), "")
    stated = Stated(status=status, native_status=native)
    if status in ("infeasible", "unbounded") or "no integer solution" in native:
        return SolutionFile(None, stated)  # the values are those of a relaxation
    stated.objective = source.number(objective.strip())
    values = NamedValues(source)
    previous = -1.0
    for line in lines:
        match line.removeprefix("**").split():  # stars mark a value outside its bounds
            case [index, *name, value, _reduced_cost] if name:
                if source.number(index) <= previous:
                    values = NamedValues(source)  # those were the rows
                previous = source.number(index)
                values.add(" ".join(name), source.number(value))
            case _:
                raise source.unexpected("an index, a name, a value and a reduced cost", line)
    point = values.point(zeros_left_out=True) if values.names else zero_point(program, stated)
    return allow_for_digits(program, without_iterate(program, point, stated), _DIGITS)
