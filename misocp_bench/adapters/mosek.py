"""MOSEK through its Optimizer API. It reads CBF."""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.adapters.trace import Trace

_CERTIFICATES = {
    "solsta.optimal": Status.OPTIMAL,
    "solsta.integer_optimal": Status.OPTIMAL,
    "solsta.prim_infeas_cer": Status.INFEASIBLE,
    "solsta.dual_infeas_cer": Status.UNBOUNDED,
}
_PROBLEM_STATUSES = {
    "prosta.prim_infeas": Status.INFEASIBLE,
    "prosta.prim_and_dual_infeas": Status.INFEASIBLE,
    "prosta.dual_infeas": Status.UNBOUNDED,
    "prosta.prim_infeas_or_unbounded": Status.INFEASIBLE_OR_UNBOUNDED,
}
_LIMITS = "max_iterations objective_range mio_num_relaxs mio_num_branches num_max_num_int_solutions"
_STOPS = {f"rescode.trm_{name}": Status.OTHER_LIMIT for name in (*_LIMITS.split(), "user_callback")}
_STOPS["rescode.trm_max_time"] = Status.TIME_LIMIT  # the others are stalls and numerical problems


class Mosek(Adapter):
    package, format = "mosek", "cbf"
    limits = (
        "MSK_DPAR_OPTIMIZER_MAX_TIME",
        "MSK_DPAR_MIO_TOL_REL_GAP",
        "MSK_IPAR_NUM_THREADS",
        "MSK_IPAR_MIO_SEED",
    )
    errors = dict.fromkeys(range(1000, 1029), Status.UNAVAILABLE) | {1051: Status.MEMORY_LIMIT}
    licence_variable = "MOSEKLM_LICENSE_FILE"

    def new(self) -> Any:
        task = self.api.Task()
        task.set_Stream(self.api.streamtype.log, lambda text: print(text, end=""))
        return task

    def set_parameter(self, task: Any, name: str, value: Any) -> None:
        task.putparam(name, str(value))

    def get_parameter(self, task: Any, name: str) -> None:
        return None

    def read(self, task: Any, path: str) -> Any:
        task.readdata(path)
        return task

    def tolerances(self, task: Any) -> Tolerances:
        setting, names = task.getdouparam, self.api.dparam
        # Its interior-point method stops once ‖A x − b‖∞ ≤ pfeas · (1 + ‖b‖∞). If it cannot get there,
        # it still says "optimal" within near_rel times that. It reads the rows of CBF as affine expressions.
        sides = task.getafegslice(0, task.getnumafe())
        largest = float(max(map(abs, sides), default=0))
        residual = setting(names.intpnt_co_tol_pfeas) * setting(names.intpnt_co_tol_near_rel) * (1 + largest)
        if task.getnumintvar():  # the mixed-integer optimizer tests its points itself
            residual = setting(names.mio_tol_feas)
        return Tolerances(1e-12, residual, setting(names.mio_tol_abs_relax_int))

    def solve(self, task: Any, request: Request, trace: Trace) -> Answer:
        codes, dinfitem, iinfitem = self.api.callbackcode, self.api.dinfitem, self.api.iinfitem

        def note(caller: Any, reals: Any, integers: Any, long_integers: Any) -> int:
            if caller in (codes.im_mio, codes.new_int_mio):
                trace.note(
                    reals[dinfitem.optimizer_time],
                    reals[dinfitem.mio_obj_int] if integers[iinfitem.mio_num_int_solutions] > 0 else None,
                    reals[dinfitem.mio_obj_bound] if integers[iinfitem.mio_obj_bound_defined] > 0 else None,
                    integers[iinfitem.mio_num_branch],
                )
            if caller == codes.new_int_mio:  # the one moment at which the task may be asked
                trace.keep(reals[dinfitem.mio_obj_int], task.getxx(self.api.soltype.itg))
            return 0

        task.set_InfoCallback(note)
        start = time.perf_counter()
        stop = str(task.optimize())
        seconds = time.perf_counter() - start
        return replace(self.answer_from(task, stop, request.variables), seconds=seconds)

    def answer_from(self, task: Any, stop: str, variables: int) -> Answer:
        """The return code, the solution's status and the problem's status only make sense together."""
        dinfitem, iinfitem, soltype = self.api.dinfitem, self.api.iinfitem, self.api.soltype
        answer = Answer(
            status=_STOPS.get(stop, Status.NUMERICAL_ERROR),
            native_status=stop,
        )
        integer = task.getnumintvar() > 0
        if integer:
            answer.nodes = task.getintinf(iinfitem.mio_num_solved_nodes)
            if task.getintinf(iinfitem.mio_obj_bound_defined) > 0:
                answer.bound = task.getdouinf(dinfitem.mio_obj_bound)
        kinds = [soltype.itg] if integer else [soltype.bas, soltype.itr]
        defined = list(filter(task.solutiondef, kinds))
        if not defined:
            return answer
        kind = min(defined, key=lambda kind: str(task.getsolsta(kind)) not in _CERTIFICATES)
        solution, problem = str(task.getsolsta(kind)), str(task.getprosta(kind))
        answer.native_status = f"{stop}, {solution}, {problem}"
        feasible = solution in ("solsta.prim_feas", "solsta.prim_and_dual_feas")
        if feasible and stop not in _STOPS:
            answer.status = Status.INACCURATE
        answer.status = _CERTIFICATES.get(solution) or _PROBLEM_STATUSES.get(problem) or answer.status
        if feasible or answer.status == Status.OPTIMAL:
            answer.objective, answer.x = task.getprimalobj(kind), list(task.getxx(kind))[:variables]
        return answer

    def show(self, task: Any, here: Path, witness: NamedPoint) -> None:
        print(task.optimize())
        task.solutionsummary(self.api.streamtype.log)
