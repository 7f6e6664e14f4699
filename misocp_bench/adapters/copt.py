"""COPT through coptpy. It reads CBF."""

import re
from typing import Any

import coptpy
from coptpy import COPT

from misocp_bench.adapters.answer import Answer, Request, Trace, finite, set_parameters

_STATUSES = {
    COPT.OPTIMAL: "optimal",
    COPT.INFEASIBLE: "infeasible",
    COPT.UNBOUNDED: "unbounded",
    COPT.INF_OR_UNB: "infeasible_or_unbounded",
    COPT.NUMERICAL: "numerical_error",
    COPT.UNFINISHED: "numerical_error",
    COPT.IMPRECISE: "inaccurate",
    COPT.TIMEOUT: "time_limit",
}  # the others are limits on nodes and iterations
_ERRORS = {1: "memory_limit", 2: "read_error", 4: "unavailable"}
_NUMBER = r"-?\d\.\d+e[+-]\d+|--"
_PROGRESS = re.compile(rf"[A-Z*]?\s*(\d+)\s.*?\s({_NUMBER})\s+({_NUMBER})\s+(?:Inf|[\d.]+%)\s+([\d.]+)s\s*")


def version() -> str:
    return f"{COPT.VERSION_MAJOR}.{COPT.VERSION_MINOR}.{COPT.VERSION_TECHNICAL}"


def solve(request: Request) -> Answer:
    try:
        environment = coptpy.Envr()
        model = environment.createModel()
        model.read(request.instance)
        return _solve(model, request)
    except coptpy.CoptError as error:
        status = _ERRORS.get(error.retcode, "crash")
        return Answer(status=status, native_status=f"error {error.retcode}", message=str(error.message))


def _solve(model: Any, request: Request) -> Answer:
    limits = {"TimeLimit": request.time_limit, "RelGap": request.gap, "Threads": request.threads}
    set_parameters(model.setParam, {**limits, "RandSeed": request.seed, **request.parameters})
    reader = _LogReader(trace := Trace())
    model.setLogCallback(reader)
    model.solve()
    answer = Answer(
        status=_STATUSES.get(model.status, "other_limit"),
        native_status=str(model.status),
        seconds=model.solvingtime,
        trace=trace.events,
        root_bound=trace.root_bound,
        drop_threshold=model.getParam("MatrixTol"),
    )
    if model.ismip:
        answer.bound, answer.nodes = finite(model.bestbnd), model.nodecnt
    # The iterate at which a limit stops a continuous solve is no incumbent.
    if model.hassol and (model.ismip or answer.status in ("optimal", "inaccurate")):
        answer.objective, answer.x = model.objval, model.getValues()[: request.variables]
    return answer


class _LogReader(coptpy.LogCallback):
    """Takes the trace from the log's progress lines, since a search callback could change the search."""

    def __init__(self, trace: Trace) -> None:
        super().__init__()
        self.trace = trace

    def Display(self, line: str) -> None:
        print(line)  # COPT stops printing once it has a reader
        if found := _PROGRESS.fullmatch(line):
            nodes, bound, incumbent, seconds = (
                None if text == "--" else float(text) for text in found.groups()
            )
            self.trace.note(seconds or 0.0, incumbent, bound, nodes or 0)
