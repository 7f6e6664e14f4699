"""SHOT through shotpy. It reads AMPL's .nl, and answers in that file's order of variables."""

import json
import time
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import WRITABLE_FORMATS

_CLAIMS = {
    "OptimalGlobal": Status.OPTIMAL,
    "InfeasibleGlobal": Status.INFEASIBLE,
    "Unbounded": Status.UNBOUNDED,
    "UnboundedNoSolution": Status.INFEASIBLE_OR_UNBOUNDED,
}
# Where it makes none of those claims, why it stopped. For any other reason, it stalled short of its gap.
_STOPS = {
    "TimeLimit": Status.TIME_LIMIT,
    "IterationLimit": Status.OTHER_LIMIT,
    "UserAbort": Status.OTHER_LIMIT,
    "Error": Status.NUMERICAL_ERROR,
    "NumericIssues": Status.NUMERICAL_ERROR,
}


class Shot(Adapter):
    """Takes a request, solves it with SHOT, and returns what SHOT says as an Answer."""

    package, format = "SHOTpy", "nl"
    pip_arguments = "--pre shotpy"
    limits = (
        "Termination.TimeLimit",
        "Termination.ObjectiveGap.Relative",
        "Dual.MIP.NumberOfThreads",
        "Dual.MIP.RandomSeed",
    )
    infinity = 1e19  # that of Ipopt, which it calls
    largest_integer = 2e9

    def parameters(self, request: Request) -> dict[str, Any]:
        # Whatever its relative gap, it would also stop at an absolute gap of 1e-3.
        return {"Termination.ObjectiveGap.Absolute": 1e-8} | super().parameters(request)

    def new(self) -> Any:
        return self.api.Solver()

    def set_parameter(self, solver: Any, name: str, value: Any) -> None:
        solver.updateSetting(name, value)

    def get_parameter(self, solver: Any, name: str) -> None:
        return None

    def read(self, solver: Any, path: str) -> Any:
        if not solver.setProblem(path):
            raise OSError(f"SHOT cannot read {path}")
        return solver

    def tolerances(self, solver: Any) -> Tolerances:
        linear = solver.getDoubleSetting("Primal.Tolerance.LinearConstraint")
        nonlinear = solver.getDoubleSetting("Primal.Tolerance.NonlinearConstraint")
        integrality = solver.getDoubleSetting("Primal.Tolerance.Integer")
        return Tolerances(own_residual=max(linear, nonlinear), own_integrality=integrality)

    def solve(self, solver: Any, request: Request, trace: Trace) -> Answer:
        def note(state: Any) -> None:
            incumbent = state.primalBound if state.hasPrimalSolution else None
            trace.note(time.perf_counter() - start, incumbent, state.globalDualBound)

        def keep(state: Any) -> None:
            if state.isIncumbent:
                trace.keep(state.objectiveValue, state.point)
                note(state)

        solver.registerCallback(self.api.CallbackLocation.TerminationCheck, note)
        solver.registerCallback(self.api.CallbackLocation.NewPrimalSolution, keep)
        start = time.perf_counter()
        solver.solveProblem()
        seconds = time.perf_counter() - start
        solver.outputSolutionReport()
        claim = solver.getModelReturnStatus().name
        stop = solver.getTerminationReason().name
        answer = Answer(
            status=_CLAIMS.get(claim) or _STOPS.get(stop, Status.INACCURATE),
            native_status=f"{claim}, {stop}",
            seconds=seconds,
            bound=finite(solver.getGlobalDualBound()),
            nodes=solver.getSolutionStatistics().numberOfExploredNodes,
        )
        if solver.hasPrimalSolution():
            answer.objective = solver.getPrimalBound()
            answer.x = solver.getPrimalSolution().point[: request.variables]
        return answer

    def script_files(self, program: ConicProgram) -> dict[str, str]:
        # The script tells the cone form by the number of variables in its file.
        forms = WRITABLE_FORMATS[self.format].cone_forms.values()
        layouts = [form.layout(program) for form in forms]
        places = {layout.variable_count: layout.places.tolist() for layout in layouts}
        return {"places.json": json.dumps(places)}

    def show(self, solver: Any, here: Path, witness: NamedPoint) -> None:
        import json

        solver.solveProblem()
        print("SHOT says", solver.getModelReturnStatus().name, "at", solver.getPrimalBound())
        print("Its bound is", solver.getGlobalDualBound())
        if witness is None:
            return
        # Variable xj of the witness is variable places[j] of the .nl file. Fix those, and solve for the rest.
        count = len(solver.getOriginalProblem().allVariables)
        places = json.loads((here / "places.json").read_text())[str(count)]
        lines = (here / "instance.nl").read_text().split("\n")
        first_bound = lines.index("b") + 1
        for index, place in enumerate(places):
            lines[first_bound + place] = f"4 {witness.get(f'x{index}', 0.0)!r}"
        (here / "fixed.nl").write_text("\n".join(lines))
        fixed = self.api.Solver()
        fixed.setOptionsFromString(solver.getOptions())
        fixed.setProblem(str(here / "fixed.nl"))
        fixed.solveProblem()
        print(
            "Fixed at the witness, it says", fixed.getModelReturnStatus().name, "at", fixed.getPrimalBound()
        )
