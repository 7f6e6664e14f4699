"""SCIP through PySCIPOpt. It reads MPS.

Two parameters are the adapter's, not SCIP's; `solvers/scip.toml` says why it sets them.
"""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import picker

_STATUSES = {
    "optimal": Status.OPTIMAL,
    "gaplimit": Status.OPTIMAL,
    "infeasible": Status.INFEASIBLE,
    "unbounded": Status.UNBOUNDED,
    "inforunbd": Status.INFEASIBLE_OR_UNBOUNDED,
    "timelimit": Status.TIME_LIMIT,
    "memlimit": Status.MEMORY_LIMIT,
    "unknown": Status.NUMERICAL_ERROR,
}  # the others are limits on nodes, solutions, restarts and values


class Scip(Adapter):
    """Takes a request, solves it with SCIP, and returns what SCIP says as an Answer."""

    package, format = "pyscipopt", "mps"
    reads = "mps", "lp"
    limits = "limits/time", "limits/gap", "lp/threads", "randomization/randomseedshift"

    def version(self) -> str:
        model = self.api.Model(defaultPlugins=False)
        return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"

    def parameters(self, request: Request) -> dict[str, Any]:
        parameters = super().parameters(request)
        if request.as_written:  # the user's rows stay as they are
            parameters.pop("cones/normsize", None)
        return parameters

    def new(self) -> Any:
        self.norm_size = 0
        return self.api.Model()

    def set_parameter(self, model: Any, name: str, value: Any) -> None:
        import tempfile

        if name == "cones/normsize":
            if type(value) is not int or value < 0 or value == 1:
                raise ValueError("it must be 0, or a whole number from 2")
            self.norm_size = value
        elif name == "ipopt/mumps_pivot_order":  # which SCIP can pass on only in a file
            if type(value) is not int or not 0 <= value <= 7:
                raise ValueError("it must be a whole number from 0 to 7")
            self.ipopt_options = tempfile.NamedTemporaryFile("w", buffering=1)  # noqa: SIM115
            print("mumps_pivot_order", value, file=self.ipopt_options)
            model.setParam("nlpi/ipopt/optfile", self.ipopt_options.name)
        else:
            model.setParam(name, value)

    def get_parameter(self, model: Any, name: str) -> Any:
        return None if name.startswith(("cones/", "ipopt/")) else model.getParam(name)

    def read(self, model: Any, path: str) -> Any:
        def root_of_sum(squares: list[Any]) -> Any:
            while len(squares) > 1:  # in pairs, since each + copies its terms
                squares = [sum(squares[i + 1 : i + 2], squares[i]) for i in range(0, len(squares), 2)]
            return self.api.sqrt(squares[0])

        def square(variable: Any) -> Any:
            return self.api.scip.VarExpr(variable) ** 2

        model.readProblem(path)
        size = self.norm_size
        for cone in [row for row in model.getConss() if size and row.isNonlinear()]:
            products, diagonal, _ = model.getTermsQuadratic(cone)
            squares = [square(variable) for variable, factor, _ in diagonal if factor > 0]
            if products and len(squares) <= size:  # SCIP searches far better with the product in sight
                continue
            if products:  # ‖y‖² ≤ 2 a b is 2 ‖y‖² + (a − b)² ≤ (a + b)²
                a, b, _ = products[0]
                difference = model.addVar(lb=None)
                model.addCons(difference == a - b)
                head = a + b
                squares = [*(2 * term for term in squares), square(difference)]
            else:
                head = next(variable for variable, factor, _ in diagonal if factor < 0)
            while len(squares) > size:  # a long norm is the norm of its parts' norms
                parts = {start: model.addVar() for start in range(0, len(squares), size)}
                for start, part in parts.items():
                    model.addCons(root_of_sum(squares[start : start + size]) <= part)
                squares = [square(part) for part in parts.values()]
            model.addCons(root_of_sum(squares) <= head, name=cone.name)
            model.delCons(cone)
        return model

    def tolerances(self, model: Any) -> Tolerances:
        # One tolerance serves for integers and rows. On a linear row it is relative once the side is over 1.
        tolerance = model.getParam("numerics/feastol") * max(1, model.getParam("numerics/checkfeastolfac"))
        return Tolerances(
            drop_threshold=model.getParam("numerics/epsilon"),
            own_residual=tolerance,
            own_integrality=tolerance,
            own_relative=tolerance,
        )

    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        events = self.api.SCIP_EVENTTYPE
        variables = model.getVars()
        names = request.names or [f"x{index}" for index in range(request.variables)]  # SCIP has its own order
        pick = picker(replace(request, names=names), lambda: [variable.name for variable in variables])

        def incumbent() -> tuple[float, list[float]]:
            best = model.getBestSol()
            return model.getSolObjVal(best), pick([model.getSolVal(best, one) for one in variables])

        def note(model: Any, event: Any) -> None:
            value = model.getSolObjVal(model.getBestSol()) if model.getNSols() else None
            if value is not None and (not trace.events or value != trace.events[-1][1]):
                trace.keep(*incumbent())
            trace.note(model.getSolvingTime(), value, model.getDualbound())

        # Points found before presolving raise no event of their own.
        wanted = [events.BESTSOLFOUND, events.DUALBOUNDIMPROVED, events.PRESOLVEROUND, events.NODEFOCUSED]
        model.attachEventHandlerCallback(note, wanted)
        start = time.perf_counter()
        model.optimize()
        answer = Answer(
            status=_STATUSES.get(model.getStatus(), Status.OTHER_LIMIT),
            native_status=model.getStatus(),
            seconds=time.perf_counter() - start,
            bound=finite(model.getDualbound()),
            nodes=model.getNTotalNodes(),
        )
        # A restart changes the presolved problem, and the root bound is stale until a node of the new one is solved.
        if model.getNTotalNodes() > 1 and model.getNNodes() > 0:
            answer.root_bound = finite(model.getDualboundRoot())
        if model.getNSols():
            answer.objective, answer.x = incumbent()
        return answer

    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        model.hideOutput()
        if witness is not None:
            plain = self.api.Model()  # without the variables that `read` may add
            plain.hideOutput()
            plain.readProblem(str(here / "instance.mps"))
            point = plain.readSolFile(str(here / "witness.sol"))
            accepted = plain.checkSol(point, original=True)
            print("SCIP accepts the witness:", accepted, "at", plain.getSolObjVal(point))
        model.optimize()
        print(f"SCIP says {model.getStatus()} at {model.getPrimalbound()}, bound {model.getDualbound()}")
        if model.getNSols():
            print("SCIP accepts its own point:", model.checkSol(model.getBestSol(), original=True))
