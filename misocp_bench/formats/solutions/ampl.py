"""AMPL's .sol: a message, `Options`, four counts, the duals, the primals, and `objno 0 CODE`.

It has no names. Its values are in the order of the .nl file, which is not the program's.
"""

import re
from collections.abc import Iterator

import numpy as np

from misocp_bench.formats.format import FileLayout
from misocp_bench.formats.solutions.points import is_feasible
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_OPTIONS = re.compile(r"^Options[ \t]*\n\s*\d+[ \t]*\n", re.MULTILINE)
_LONGEST_MESSAGE = 2**16
_LAST_LINE = re.compile(r"objno +-?\d+ +(-?\d{1,9})", re.ASCII)
_STATUSES = {  # by the hundreds of the code
    0: "optimal",
    1: "inaccurate",
    2: "infeasible",
    3: "unbounded",
    4: "other_limit",
    5: "numerical_error",
}
# With these words in its message, a solver claims less than "infeasible" or "unbounded".
_WEAKER_CLAIMS = {
    "infeasible or unbounded": "infeasible_or_unbounded",
    "locally infeasible": "numerical_error",
    "might be unbounded": "numerical_error",
}


def recognises(source: Source) -> bool:
    """Whether the file has AMPL's line `Options`, with a count under it."""
    return bool(_OPTIONS.search(source.text, 0, _LONGEST_MESSAGE))


def read(source: Source) -> SolutionFile:
    """The status, and the point in the program's order."""
    lines = source.lines()
    message = []
    for line in lines:
        if line == "Options":
            break
        message.append(line.lstrip("\b"))  # a solver erases its banner with backspaces
    _numbers(source, lines, _count(source, lines), "options")
    row_count, dual_count, variable_count, primal_count = (_count(source, lines) for _ in range(4))
    layout = _layout(source, variable_count, row_count)
    if primal_count not in (0, variable_count):
        raise source.fault(f"holds {primal_count:,} values for {variable_count:,} variables")
    _numbers(source, lines, dual_count, "duals")
    values = _numbers(source, lines, primal_count, "values of variables")
    stated = _stated(source, next(lines, ""), " ".join(message))

    point = np.array(values)[layout.places] if values else None
    # Whatever the outcome, a solver writes where it stood. Only these two statuses offer that as a solution.
    offered = stated.status in ("optimal", "inaccurate") or not stated.native_status
    if point is not None and not offered and not is_feasible(source.program, point):
        point = None
    return SolutionFile(point, stated)


def _stated(source: Source, last_line: str, message: str) -> Stated:
    if not last_line:  # old solvers give no code
        if not source.text.endswith("\n"):
            raise source.fault("ends in the middle of a line")
        return Stated()
    found = _LAST_LINE.fullmatch(last_line)
    if not found:
        raise source.unexpected("objno, a number and a code", last_line)
    code = int(found[1])
    status = _STATUSES.get(code // 100, "")
    if status == "other_limit" and "time limit" in message.lower():
        status = "time_limit"
    elif status in ("infeasible", "unbounded"):
        weaker = (word for words, word in _WEAKER_CLAIMS.items() if words in message.lower())
        status = next(weaker, status)
    return Stated(status=status, native_status=f"{code} {message}".strip())


def _layout(source: Source, variable_count: int, row_count: int) -> FileLayout:
    """The layout of our .nl file of that size."""
    layouts = source.possible_layouts()
    for layout in layouts:
        if (layout.variable_count, layout.row_count) == (variable_count, row_count):
            return layout
    if not layouts:
        raise source.fault(
            'an AMPL solution has the order of an .nl file, so the profile needs format = "nl"'
        )
    sizes = dict.fromkeys(f"{one.variable_count:,} and {one.row_count:,}" for one in layouts)
    raise source.fault(
        f"answers an .nl file with {variable_count:,} variables and {row_count:,} rows, but ours for this "
        f"instance has {', or '.join(sizes)}; solve the file that `convert` writes"
    )


def _count(source: Source, lines: Iterator[str]) -> int:
    line = next(lines, "")
    if not re.fullmatch(r"\d{1,18}", line, re.ASCII):
        raise source.unexpected("a count", line)
    return int(line)


def _numbers(source: Source, lines: Iterator[str], count: int, what: str) -> list[float]:
    numbers = [source.number(line) for _, line in zip(range(count), lines, strict=False)]
    if len(numbers) < count:
        raise source.fault(f"ends after {len(numbers):,} of its {count:,} {what}")
    return numbers
