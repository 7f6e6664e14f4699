"""HiGHS's styles: raw (its default), sparse, and the pretty table."""

import re

import numpy as np

from misocp_bench.formats.solutions.names import NamedValues
from misocp_bench.formats.solutions.points import allow_for_digits, is_feasible, without_iterate
from misocp_bench.formats.solutions.source import NUMBER, Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_TABLE_DIGITS = 6
_COLUMN_COUNT = re.compile(r"# Columns (-?)(\d{1,18})( sparse)?", re.ASCII)
_STATUSES = {
    "Optimal": "optimal",
    "Infeasible": "infeasible",
    "Unbounded": "unbounded",
    "Primal infeasible or unbounded": "infeasible_or_unbounded",
    "Time limit reached": "time_limit",
    "Memory limit reached": "memory_limit",
    "Iteration limit reached": "other_limit",
    "Solution limit reached": "other_limit",
    "Load error": "read_error",
    "Solve error": "numerical_error",
}


def recognises(source: Source) -> bool:
    """Whether the source is to be read as one of HiGHS's styles."""
    return bool(re.match(r"Model status *\n|Columns\s+Index\s", source.start))


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""
    return _table(source) if source.start.startswith("Columns") else _raw(source)


def _raw(source: Source) -> SolutionFile:
    program, lines = source.program, source.lines()
    _, native, heading, feasibility = (next(lines, "") for _ in range(4))
    stated = Stated(status=_STATUSES.get(native, ""), native_status=native)
    if heading != "# Primal solution values":
        raise source.unexpected("'# Primal solution values' under the model status", heading)
    if feasibility == "None":
        return SolutionFile(None, stated)
    for line in lines:
        if columns := _COLUMN_COUNT.fullmatch(line):
            break
        label, _, text = line.partition(" ")
        if label == "Objective":
            stated.objective = source.number(text.strip())
        elif label == "Objective_bound":
            stated.bound = source.number(text.strip())
    else:
        raise source.fault("ends before '# Columns'")
    values = NamedValues(source)
    sparse = bool(columns[1] or columns[3])
    for _ in range(int(columns[2])):
        line = next(lines, "")
        fields = line.split()
        if sparse:
            fields = fields[:-1]  # the line ends in an index
        if len(fields) < 2:
            raise source.unexpected(f"{columns[2]} columns, each a name and a value", line)
        values.add(" ".join(fields[:-1]), source.number(fields[-1]))
    point = values.point(zeros_left_out=sparse)
    if point is None:
        point = np.zeros(program.variable_count)
    if feasibility != "Feasible" and stated.status != "optimal" and not is_feasible(program, point):
        point = None
    return without_iterate(program, point, stated)


def _table(source: Source) -> SolutionFile:
    values = NamedValues(source)
    stated = Stated()
    in_columns = False
    for line in source.lines():
        label, _, text = map(str.strip, line.partition(":"))
        if line in ("Columns", "Rows"):
            in_columns = line == "Columns"
        elif label == "Model status":
            stated.status, stated.native_status = _STATUSES.get(text, ""), text
        elif label == "Objective value":
            stated.objective = source.number(text)
        elif label == "Objective bound":
            stated.bound = source.number(text)
        elif in_columns and line[0].isdigit():
            *fields, name = line.split()
            match [field for field in fields if NUMBER.fullmatch(field)]:  # other cells may be blank
                case [_index, _lower, _upper, primal, *_]:
                    values.add(name, float(primal))
    solution = without_iterate(source.program, values.point(zeros_left_out=False), stated)
    return allow_for_digits(source.program, solution, _TABLE_DIGITS)
