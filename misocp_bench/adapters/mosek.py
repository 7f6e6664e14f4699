"""MOSEK through its Optimizer API. It reads CBF."""

import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import Picker, picker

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
_STOPS = {
    "rescode.trm_max_time": Status.TIME_LIMIT,
    "rescode.trm_server_max_time": Status.TIME_LIMIT,
    "rescode.trm_server_max_memory": Status.MEMORY_LIMIT,
    "rescode.trm_max_ticks": Status.OTHER_LIMIT,
    "rescode.trm_max_iterations": Status.OTHER_LIMIT,
    "rescode.trm_objective_range": Status.OTHER_LIMIT,
    "rescode.trm_mio_num_relaxs": Status.OTHER_LIMIT,
    "rescode.trm_mio_num_branches": Status.OTHER_LIMIT,
    "rescode.trm_num_max_num_int_solutions": Status.OTHER_LIMIT,
    "rescode.trm_user_callback": Status.OTHER_LIMIT,
}  # the others are stalls and numerical problems
_LICENCE_ERRORS = range(1000, 1029)
_SERVER_ERRORS = range(8000, 8010)  # of the remote server that it may be told to solve on
_NO_FREE_TOKEN = 1016
_TOKEN_POLL_MILLISECONDS = 100


class Mosek(Adapter):
    """Takes a request, solves it with MOSEK, and returns what MOSEK says as an Answer."""

    package, format = "mosek", "cbf"
    reads = "cbf", "mps", "lp"
    limits = (
        "MSK_DPAR_OPTIMIZER_MAX_TIME",
        "MSK_DPAR_MIO_TOL_REL_GAP",
        "MSK_IPAR_NUM_THREADS",
        "MSK_IPAR_MIO_SEED",
    )
    infinity = 1e16
    errors = {
        **dict.fromkeys((*_LICENCE_ERRORS, *_SERVER_ERRORS), Status.UNAVAILABLE),
        1051: Status.MEMORY_LIMIT,
    }
    advice = {
        _NO_FREE_TOKEN: ' To wait for a token, put MSK_IPAR_LICENSE_WAIT = "MSK_ON" under [parameters] in a '
        "profile. Or repeat the command, with fewer --jobs."
    }
    licence_variable = "MOSEKLM_LICENSE_FILE"

    def new(self) -> Any:
        self.environment = self.api.Env()  # which holds the licence
        task = self.environment.Task()
        task.set_Stream(self.api.streamtype.log, lambda text: print(text, end=""))
        return task

    def set_parameter(self, task: Any, name: str, value: Any) -> None:
        task.putparam(name, str(value))

    def get_parameter(self, task: Any, name: str) -> None:
        return None

    def read(self, task: Any, path: str) -> Any:
        task.readdata(path)
        return task

    def check_out_licence(self, task: Any) -> None:
        if task.getstrparam(self.api.sparam.remote_optserver_host)[1]:
            return  # the server has the licence
        if task.getintparam(self.api.iparam.license_wait):
            self.environment.putlicensewait(_TOKEN_POLL_MILLISECONDS)
        # A failure is left to the solve, which knows best what it needs, and raises the same error.
        with suppress(self.api.Error):
            self.environment.checkoutlicense(self.api.feature.pts)
            if _has_cones(task):
                self.environment.checkoutlicense(self.api.feature.pton)

    def tolerances(self, task: Any) -> Tolerances:
        setting, names = task.getdouparam, self.api.dparam
        if task.getnumintvar():  # the mixed-integer optimizer tests its points itself
            return Tolerances(1e-12, setting(names.mio_tol_feas), setting(names.mio_tol_abs_relax_int))
        # Its interior-point method stops once ‖A x − b‖∞ ≤ pfeas · (1 + ‖b‖∞). If it cannot get there,
        # it still says "optimal" within near_rel times that. It reads the rows of CBF as affine expressions.
        sides = list(task.getafegslice(0, task.getnumafe()))
        _, lower, upper = task.getconboundslice(0, task.getnumcon())  # the rows of an MPS or LP file
        sides += [side for side in (*lower, *upper) if abs(side) < self.infinity]
        largest = float(max(map(abs, sides), default=0))
        residual = setting(names.intpnt_co_tol_pfeas) * setting(names.intpnt_co_tol_near_rel) * (1 + largest)
        return Tolerances(1e-12, setting(names.basis_tol_x), scaled_residual=residual)

    def solve(self, task: Any, request: Request, trace: Trace) -> Answer:
        codes, dinfitem, iinfitem = self.api.callbackcode, self.api.dinfitem, self.api.iinfitem
        pick = picker(request, lambda: map(task.getvarname, range(task.getnumvar())))

        def note(caller: Any, reals: Any, integers: Any, long_integers: Any) -> int:
            if caller in (codes.im_mio, codes.new_int_mio):
                trace.note(
                    reals[dinfitem.optimizer_time],
                    reals[dinfitem.mio_obj_int] if integers[iinfitem.mio_num_int_solutions] > 0 else None,
                    reals[dinfitem.mio_obj_bound] if integers[iinfitem.mio_obj_bound_defined] > 0 else None,
                    integers[iinfitem.mio_num_branch],
                )
            if caller == codes.new_int_mio:  # the one moment at which the task may be asked
                trace.keep(reals[dinfitem.mio_obj_int], pick(task.getxx(self.api.soltype.itg)))
            return 0

        task.set_InfoCallback(note)
        start = time.perf_counter()
        stop = str(task.optimize())
        seconds = time.perf_counter() - start
        return replace(self.answer_from(task, stop, pick), seconds=seconds)

    def answer_from(self, task: Any, stop: str, pick: Picker) -> Answer:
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
            answer.objective, answer.x = task.getprimalobj(kind), pick(task.getxx(kind))
        return answer

    def show(self, task: Any, here: Path, witness: NamedPoint) -> None:
        if witness is not None:  # measured directly, which needs no licence
            kind = self.api.soltype.itg if task.getnumintvar() else self.api.soltype.itr
            x = [witness.get(f"x{index}", 0.0) for index in range(task.getnumvar())]
            task.putxx(kind, x)
            value, *violations = task.getsolutioninfonew(kind)[:8]  # the rest is about the dual
            print("MOSEK finds the witness worth", value, "with the violation", max(violations))
            task.deletesolution(kind)  # or the solve would start from it
        print(task.optimize())
        task.solutionsummary(self.api.streamtype.log)


def _has_cones(task: Any) -> bool:
    domains = (task.getdomaintype(task.getaccdomain(index)) for index in range(task.getnumacc()))
    return (
        task.getnumcone() > 0 or task.getnumqobjnz() > 0 or any("cone" in str(domain) for domain in domains)
    )
