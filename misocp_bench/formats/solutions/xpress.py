"""Xpress's .slx: a line `C name value` for each variable, between NAME and ENDATA. It states no status."""

import re

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_OTHER_LINES = ("NAME", "S", "D", "R")  # slacks, duals and reduced costs


def recognises(source: Source) -> bool:
    """Whether the source is to be read as Xpress's .slx."""
    return bool(re.match(r"ENDATA\s*$|NAME\b.*\n\s*(C\s+\S+[ \t]+\S|ENDATA)", source.start))


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    values = NamedValues(source)
    for line in source.lines():
        kind, *fields = line.split()
        if kind == "ENDATA":
            return SolutionFile(values.point(zeros_left_out=False), Stated())
        if kind == "C" and len(fields) >= 2:
            values.add(" ".join(fields[:-1]), source.number(fields[-1]))
        elif kind not in _OTHER_LINES:
            raise source.unexpected("C, a name and a value", line)
    raise source.fault("ends before ENDATA")
