"""Gurobi through gurobipy. It reads MPS."""

import math
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import picker

_STATUSES = {
    2: Status.OPTIMAL,
    3: Status.INFEASIBLE,
    4: Status.INFEASIBLE_OR_UNBOUNDED,
    5: Status.UNBOUNDED,
    9: Status.TIME_LIMIT,
    12: Status.NUMERICAL_ERROR,
    17: Status.MEMORY_LIMIT,
    **dict.fromkeys((13, 18, 19), Status.INACCURATE),  # SUBOPTIMAL, LOCALLY_OPTIMAL, LOCALLY_INFEASIBLE
}  # the others are limits on nodes, iterations, solutions, work and values


class Gurobi(Adapter):
    """Takes a request, solves it with Gurobi, and returns what Gurobi says as an Answer."""

    package, format = "gurobipy", "mps"
    reads = "mps", "lp"
    limits = "TimeLimit", "MIPGap", "Threads", "Seed"
    errors = {
        10001: Status.MEMORY_LIMIT,
        # No licence, or too small a one; then its licence's or its own server: NETWORK, JOB_REJECTED, CLOUD, CSWORKER
        **dict.fromkeys((10009, 10010, 10022, 10023, 10028, 10030), Status.UNAVAILABLE),
        10012: Status.READ_ERROR,
        10014: Status.NUMERICAL_ERROR,
    }
    licence_files, licence_variable = ("gurobi.lic",), "GRB_LICENSE_FILE"

    def new(self) -> Any:
        return self.api.Env()

    def read(self, model: Any, path: str) -> Any:
        return self.api.read(path, model)

    def tolerances(self, model: Any) -> Tolerances:
        return Tolerances(math.nextafter(1e-13, 0), model.Params.FeasibilityTol, model.Params.IntFeasTol)

    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        codes = self.api.GRB.Callback
        variables = model.getVars()
        pick = picker(request, lambda: model.getAttr("VarName", variables))
        sense = model.ModelSense

        def note(model: Any, where: int) -> None:
            if where == codes.MIP:
                wanted = (codes.RUNTIME, codes.MIP_OBJBST, codes.MIP_OBJBND, codes.MIP_NODCNT)
                trace.note(*map(model.cbGet, wanted))
            elif where == codes.MIPSOL:  # also for a point that is no better than the best so far
                value, best = model.cbGet(codes.MIPSOL_OBJ), model.cbGet(codes.MIPSOL_OBJBST)
                if sense * value <= sense * best:
                    trace.keep(value, pick(model.cbGetSolution(variables)))

        model.optimize(note)
        answer = Answer(
            status=_STATUSES.get(model.Status, Status.OTHER_LIMIT),
            native_status=str(model.Status),
            seconds=model.Runtime,
        )
        if model.IsMIP:
            answer.bound, answer.nodes = finite(getattr(model, "ObjBound", None)), int(model.NodeCount)
        # The iterate at which a limit stops a continuous solve is no incumbent.
        if model.SolCount and (model.IsMIP or answer.status in (Status.OPTIMAL, Status.INACCURATE)):
            answer.objective = model.ObjVal
            answer.x = pick(model.getAttr("X", variables))
        return answer

    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        model.Params.OutputFlag = 0
        model.optimize()
        print("Gurobi's status is", model.Status)
        if model.SolCount:
            print("with the objective", model.ObjVal, "and the violation", model.MaxVio)
        if model.IsMIP:
            print("Its bound is", getattr(model, "ObjBound", None))
        if witness is not None:
            model.reset()
            for variable in model.getVars():
                variable.LB = variable.UB = witness.get(variable.VarName, 0)
            model.optimize()
            print("Fixed at the witness, its status is", model.Status, "with the objective", model.ObjVal)
