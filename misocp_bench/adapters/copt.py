"""COPT through coptpy. It reads CBF."""

from typing import Any

import coptpy
from coptpy import COPT

from misocp_bench.adapters.answer import Answer, Request, finite, set_parameters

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
    model.solve()
    answer = Answer(
        status=_STATUSES.get(model.status, "other_limit"),
        native_status=str(model.status),
        seconds=model.solvingtime,
        drop_threshold=model.getParam("MatrixTol"),
    )
    if model.ismip:
        answer.bound, answer.nodes = finite(model.bestbnd), model.nodecnt
    # The iterate at which a limit stops a continuous solve is no incumbent.
    if model.hassol and (model.ismip or answer.status in ("optimal", "inaccurate")):
        answer.objective, answer.x = model.objval, model.getValues()[: request.variables]
    return answer
