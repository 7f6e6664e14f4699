"""Gurobi through gurobipy. It reads MPS."""

import math
from typing import Any

import gurobipy
from gurobipy import GRB

from misocp_bench.adapters.answer import Answer, Request, Trace, finite, set_parameters

_STATUSES = {
    GRB.OPTIMAL: "optimal",
    GRB.INFEASIBLE: "infeasible",
    GRB.INF_OR_UNBD: "infeasible_or_unbounded",
    GRB.UNBOUNDED: "unbounded",
    GRB.TIME_LIMIT: "time_limit",
    GRB.MEM_LIMIT: "memory_limit",
    GRB.NUMERIC: "numerical_error",
    GRB.SUBOPTIMAL: "inaccurate",
    18: "inaccurate",  # LOCALLY_OPTIMAL
    19: "inaccurate",  # LOCALLY_INFEASIBLE
}  # the others are limits on nodes, iterations, solutions, work and values
_ERRORS = {
    GRB.Error.NO_LICENSE: "unavailable",
    GRB.Error.SIZE_LIMIT_EXCEEDED: "unavailable",
    GRB.Error.OUT_OF_MEMORY: "memory_limit",
    GRB.Error.FILE_READ: "read_error",
    GRB.Error.NUMERIC: "numerical_error",
}


def version() -> str:
    return ".".join(map(str, gurobipy.gurobi.version()))


def solve(request: Request) -> Answer:
    try:
        with gurobipy.Env() as environment, gurobipy.read(request.instance, environment) as model:
            return _solve(model, request)
    except gurobipy.GurobiError as error:
        status = _ERRORS.get(error.errno, "crash")
        return Answer(status=status, native_status=f"error {error.errno}", message=str(error))


def _solve(model: Any, request: Request) -> Answer:
    def set_known(name: str, value: Any) -> None:
        if model.getParamInfo(name) is None:  # setParam only prints a remark
            raise ValueError("no such parameter")
        model.setParam(name, value)

    limits = {"TimeLimit": request.time_limit, "MIPGap": request.gap, "Threads": request.threads}
    set_parameters(set_known, {**limits, "Seed": request.seed, **request.parameters})
    trace, codes = Trace(), GRB.Callback

    def note(model: Any, where: int) -> None:
        if where == codes.MIP:
            wanted = (codes.RUNTIME, codes.MIP_OBJBST, codes.MIP_OBJBND, codes.MIP_NODCNT)
            trace.note(*map(model.cbGet, wanted))

    model.optimize(note)
    answer = Answer(
        status=_STATUSES.get(model.Status, "other_limit"),
        native_status=str(model.Status),
        seconds=model.Runtime,
        trace=trace.events,
        root_bound=trace.root_bound,
        drop_threshold=math.nextafter(1e-13, 0),
        own_integrality=model.Params.IntFeasTol,
    )
    if model.IsMIP:
        answer.bound, answer.nodes = finite(getattr(model, "ObjBound", None)), int(model.NodeCount)
    # The iterate at which a limit stops a continuous solve is no incumbent.
    if model.SolCount and (model.IsMIP or answer.status in ("optimal", "inaccurate")):
        answer.objective = model.ObjVal
        answer.x = model.getAttr("X", model.getVars())[: request.variables]
    return answer
