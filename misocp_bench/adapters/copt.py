"""COPT through coptpy. It reads CBF."""

import re
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import picker

_STATUSES = {
    1: Status.OPTIMAL,
    2: Status.INFEASIBLE,
    3: Status.UNBOUNDED,
    4: Status.INFEASIBLE_OR_UNBOUNDED,
    **dict.fromkeys((5, 9), Status.NUMERICAL_ERROR),  # NUMERICAL, UNFINISHED
    **dict.fromkeys((7, 20, 21), Status.INACCURATE),  # IMPRECISE, LOCAL_OPTIMAL, LOCAL_INFEASIBLE
    8: Status.TIME_LIMIT,
    12: Status.MEMORY_LIMIT,
}  # the others are limits on nodes and iterations
_NUMBER = r"-?\d\.\d+e[+-]\d+|--"
_PROGRESS = re.compile(rf"[A-Z*]?\s*(\d+)\s.*?\s({_NUMBER})\s+({_NUMBER})\s+(?:Inf|[\d.]+%)\s+([\d.]+)s\s*")


class Copt(Adapter):
    """Takes a request, solves it with COPT, and returns what COPT says as an Answer."""

    package, format = "coptpy", "cbf"
    reads = "cbf", "mps", "lp"
    limits = "TimeLimit", "RelGap", "Threads", "RandSeed"
    infinity = 1e30
    errors = {1: Status.MEMORY_LIMIT, 2: Status.READ_ERROR, 4: Status.UNAVAILABLE}
    licence_files, licence_variable = ("license.dat", "client.ini"), "COPT_LICENSE_DIR"

    def new(self) -> Any:
        self.environment = self.api.Envr()  # which must outlive the model
        return self.environment.createModel()

    def error_code(self, error: Exception) -> int | None:
        return getattr(error, "retcode", None)

    def tolerances(self, model: Any) -> Tolerances:
        return Tolerances(model.getParam("MatrixTol"), model.getParam("FeasTol"), model.getParam("IntTol"))

    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        pick = picker(request, lambda: [variable.name for variable in model.getVars().getAll()])

        # The trace comes from the log's progress lines, since a search callback could change the search.
        def display(_: Any, line: str) -> None:
            print(line)  # COPT stops printing once it has a reader
            if found := _PROGRESS.fullmatch(line):
                nodes, bound, incumbent, seconds = (None if t == "--" else float(t) for t in found.groups())
                trace.note(seconds or 0.0, incumbent, bound, nodes or 0)

        def keep(state: Any) -> None:
            trace.keep(state.getInfo(self.api.COPT.CbInfo.BestObj), pick(state.getIncumbent(model.getVars())))

        reader = type("Reader", (self.api.LogCallback,), {"Display": display})()  # must outlive the solve
        model.setLogCallback(reader)
        if model.ismip:
            keeper = type("Keeper", (self.api.CallbackBase,), {"callback": keep})()
            model.setCallback(keeper, self.api.COPT.CBCONTEXT_INCUMBENT)
        model.solve()
        answer = Answer(
            status=_STATUSES.get(model.status, Status.OTHER_LIMIT),
            native_status=str(model.status),
            seconds=model.solvingtime,
        )
        if model.ismip:
            answer.bound, answer.nodes = finite(model.bestbnd), model.nodecnt
        # The iterate at which a limit stops a continuous solve is no incumbent.
        if model.hassol and (model.ismip or answer.status in (Status.OPTIMAL, Status.INACCURATE)):
            answer.objective, answer.x = model.objval, pick(model.getValues())
        return answer

    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        model.setParam("Logging", 0)
        model.solve()
        print("COPT's status is", model.status, "with the objective", model.objval if model.hassol else None)
        if model.ismip:
            print("Its bound is", model.bestbnd)
        if witness is not None:
            model.reset()
            count = int((here / "instance.cbf").read_text().split("\nVAR\n")[1].split()[0])  # COPT adds more
            for index, variable in enumerate(model.getVars().getAll()[:count]):
                variable.lb = variable.ub = witness.get(f"x{index}", 0)
            model.solve()
            print("Fixed at the witness, its status is", model.status, "with the objective", model.objval)
