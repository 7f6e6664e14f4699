"""MOSEK through its Optimizer API. It reads CBF."""

import sys
import time
from typing import Any

import mosek
from mosek import dinfitem, iinfitem, prosta, rescode, solsta, soltype

from misocp_bench.adapters.answer import Answer, Request, Trace, set_parameters

_LICENCE_ERRORS = range(1000, 1029)
_CERTIFICATES = {
    solsta.optimal: "optimal",
    solsta.integer_optimal: "optimal",
    solsta.prim_infeas_cer: "infeasible",
    solsta.dual_infeas_cer: "unbounded",
}
_FINDINGS = {
    prosta.prim_infeas: "infeasible",
    prosta.prim_and_dual_infeas: "infeasible",
    prosta.dual_infeas: "unbounded",
    prosta.prim_infeas_or_unbounded: "infeasible_or_unbounded",
}
_STOPS = {
    rescode.trm_max_time: "time_limit",
    rescode.trm_max_iterations: "other_limit",
    rescode.trm_objective_range: "other_limit",
    rescode.trm_mio_num_relaxs: "other_limit",
    rescode.trm_mio_num_branches: "other_limit",
    rescode.trm_num_max_num_int_solutions: "other_limit",
    rescode.trm_user_callback: "other_limit",
}  # the others are stalls and numerical problems


def version() -> str:
    return ".".join(map(str, mosek.Env.getversion()))


def solve(request: Request) -> Answer:
    with mosek.Task() as task:
        task.set_Stream(mosek.streamtype.log, sys.stdout.write)
        failure = "read_error"
        try:
            configure(task, request)
            task.readdata(request.instance)
            failure, trace, start = "crash", _traced(task), time.perf_counter()
            stop = task.optimize()
        except mosek.Error as error:
            code = int(error.errno)
            if code in _LICENCE_ERRORS or code == int(rescode.err_space):
                failure = "unavailable" if code in _LICENCE_ERRORS else "memory_limit"
            return Answer(status=failure, native_status=f"error {code}", message=str(error.msg or error))
        seconds, answer = time.perf_counter() - start, answer_from(task, stop, request.variables)
        answer.seconds, answer.trace, answer.root_bound = seconds, trace.events, trace.root_bound
        return answer


def configure(task: Any, request: Request) -> None:
    limits = {
        "MSK_DPAR_OPTIMIZER_MAX_TIME": request.time_limit,
        "MSK_DPAR_MIO_TOL_REL_GAP": request.gap,
        "MSK_IPAR_NUM_THREADS": request.threads,
        "MSK_IPAR_MIO_SEED": request.seed,
    }
    set_parameters(lambda name, value: task.putparam(name, str(value)), {**limits, **request.parameters})


def answer_from(task: Any, stop: Any, variables: int) -> Answer:
    """The return code, the solution's status and the problem's status only make sense together."""
    answer = Answer(
        status=_STOPS.get(stop, "numerical_error"),
        native_status=str(stop),
        drop_threshold=1e-12,
        own_integrality=task.getdouparam(mosek.dparam.mio_tol_abs_relax_int),
    )
    integer = task.getnumintvar() > 0
    if integer:
        answer.nodes = task.getintinf(iinfitem.mio_num_solved_nodes)
        if task.getintinf(iinfitem.mio_obj_bound_defined) > 0:
            answer.bound = task.getdouinf(dinfitem.mio_obj_bound)
    defined = [
        kind for kind in ([soltype.itg] if integer else [soltype.bas, soltype.itr]) if task.solutiondef(kind)
    ]
    if not defined:
        return answer
    kind = min(defined, key=lambda kind: task.getsolsta(kind) not in _CERTIFICATES)
    solution, problem = task.getsolsta(kind), task.getprosta(kind)
    answer.native_status = f"{stop}, {solution}, {problem}"
    feasible = solution in (solsta.prim_feas, solsta.prim_and_dual_feas)
    if feasible and stop not in _STOPS:
        answer.status = "inaccurate"
    answer.status = _CERTIFICATES.get(solution) or _FINDINGS.get(problem) or answer.status
    if feasible or answer.status == "optimal":
        answer.objective, answer.x = task.getprimalobj(kind), list(task.getxx(kind))[:variables]
    return answer


def _traced(task: Any) -> Trace:
    trace = Trace()

    def note(caller: Any, reals: Any, integers: Any, long_integers: Any) -> int:
        if caller in (mosek.callbackcode.im_mio, mosek.callbackcode.new_int_mio):
            trace.note(
                reals[dinfitem.optimizer_time],
                reals[dinfitem.mio_obj_int] if integers[iinfitem.mio_num_int_solutions] > 0 else None,
                reals[dinfitem.mio_obj_bound] if integers[iinfitem.mio_obj_bound_defined] > 0 else None,
                integers[iinfitem.mio_num_branch],
            )
        return 0

    task.set_InfoCallback(note)
    return trace
