"""Our JSON answer: `x`, and the fields of Stated under their names."""

import math
from typing import Any

from misocp_bench.formats.solutions.plain import SCIP_STATUSES
from misocp_bench.formats.solutions.source import Source
from misocp_bench.formats.solutions.stated import SolutionFile, Stated

_SOLVERS_KEYS = {"SolutionInfo", "Task/solutions"}


def recognises(source: Source) -> bool:
    """A script may have added our keys to a solver's JSON."""
    keys = source.json.keys()
    return source.is_json and bool(keys & {"x", "status"} or not keys & _SOLVERS_KEYS)


def read(source: Source) -> SolutionFile:
    """The point in the program's order, and what the file states about it."""

    def text(key: str) -> str:
        value = source.json.get(key)
        whole = isinstance(value, float) and value.is_integer()
        return "" if value is None else str(int(value) if whole else value)

    stated = Stated(
        status=text("status").strip().lower(),
        native_status=text("native_status") or text("status"),
        message=text("message"),
        version=text("version"),
        objective=source.entry(float, "objective"),
        bound=source.entry(float, "bound"),
        root_bound=source.entry(float, "root_bound"),
        seconds=source.entry(float, "seconds"),
        nodes=source.entry(float, "nodes"),
        trace=[_event(source, event) for event in source.entry(list, "trace") or []],
        drop_threshold=source.entry(float, "drop_threshold"),
        own_residual=source.entry(float, "own_residual"),
        own_integrality=source.entry(float, "own_integrality"),
        own_relative=source.entry(float, "own_relative"),
        scaled_residual=source.entry(float, "scaled_residual"),
    )
    stated.status = stated.status or SCIP_STATUSES.get(stated.native_status, "")
    return SolutionFile(source.vector("x"), stated)


def _event(source: Source, event: Any) -> tuple[float, float | None, float | None]:
    match event:
        case [float(seconds), float() | None as incumbent, float() | None as bound]:
            if 0 <= seconds < math.inf:
                return seconds, incumbent, bound
    raise source.fault("each entry of trace must be [seconds, incumbent, bound]")
