"""SCIP through PySCIPOpt. It reads MPS."""

import time
from typing import Any

import pyscipopt

from misocp_bench.adapters.answer import Answer, Request, Trace, finite, set_parameters

_STATUSES = {
    "optimal": "optimal",
    "gaplimit": "optimal",
    "infeasible": "infeasible",
    "unbounded": "unbounded",
    "inforunbd": "infeasible_or_unbounded",
    "timelimit": "time_limit",
    "memlimit": "memory_limit",
    "unknown": "numerical_error",
}  # the others are limits on nodes, solutions, restarts and values


def version() -> str:
    model = pyscipopt.Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def solve(request: Request) -> Answer:
    model = pyscipopt.Model()
    limits = {
        "limits/time": request.time_limit,
        "limits/gap": request.gap,
        "lp/threads": request.threads,
        "randomization/randomseedshift": request.seed,
    }
    set_parameters(model.setParam, {**limits, **request.parameters})
    try:
        model.readProblem(request.instance)
    except OSError as error:
        return Answer(status="read_error", message=str(error))
    trace = _traced(model)
    start = time.perf_counter()
    model.optimize()
    native = model.getStatus()
    answer = Answer(
        status=_STATUSES.get(native, "other_limit"),
        native_status=native,
        seconds=time.perf_counter() - start,
        bound=finite(model.getDualbound()),
        nodes=model.getNTotalNodes(),
        root_bound=finite(model.getDualboundRoot()) if model.getNTotalNodes() > 1 else None,
        trace=trace.events,
        drop_threshold=model.getParam("numerics/epsilon"),
    )
    if model.getNSols():
        best = model.getBestSol()
        values = {variable.name: model.getSolVal(best, variable) for variable in model.getVars()}
        answer.x = [values[f"x{index}"] for index in range(request.variables)]  # SCIP has its own order
        answer.objective = model.getSolObjVal(best)
    return answer


def _traced(model: Any) -> Trace:
    trace, events = Trace(), pyscipopt.SCIP_EVENTTYPE

    def note(model: Any, event: Any) -> None:
        incumbent = model.getSolObjVal(model.getBestSol()) if model.getNSols() else None
        trace.note(model.getSolvingTime(), incumbent, model.getDualbound())

    model.attachEventHandlerCallback(note, [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED])
    return trace
