"""Xpress through its Python API. It reads MPS."""

import re
import time
from pathlib import Path
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import picker

_COMPLETED = {
    1: Status.OPTIMAL,
    2: Status.INACCURATE,
    3: Status.INFEASIBLE,
    4: Status.UNBOUNDED,
}  # by solstatus
_STOPS = {
    1: Status.TIME_LIMIT,
    5: Status.OPTIMAL,  # MIPGAP
    **dict.fromkeys((7, 13), Status.NUMERICAL_ERROR),  # GENERICERROR, NUMERICALERROR
    8: Status.MEMORY_LIMIT,
    11: Status.UNAVAILABLE,  # LICENSELOST
}  # by stopstatus; the others are limits on nodes, iterations, solutions and work
_NO_LICENCE = -1  # ours, since that error has no number among the others


class Xpress(Adapter):
    """Takes a request, solves it with Xpress, and returns what Xpress says as an Answer."""

    package, format = "xpress", "mps"
    reads = "mps", "lp"
    limits = "timelimit", "miprelstop", "threads", "randomseed"
    errors = {
        **dict.fromkeys((_NO_LICENCE, 120, 293, 352), Status.UNAVAILABLE),  # 120 and 293: over its size
        **dict.fromkeys((20, 245), Status.MEMORY_LIMIT),
    }
    licence_files, licence_variable = ("xpauth.xpr",), "XPAUTH_PATH"

    def parameters(self, request: Request) -> dict[str, Any]:
        # Whatever its gap, it also prunes the nodes that are within 1e-4 of the incumbent.
        return {"miprelcutoff": min(request.gap, 1e-4)} | super().parameters(request)

    def new(self) -> Any:
        return self.api.problem()

    def set_parameter(self, model: Any, name: str, value: Any) -> None:
        model.setControl(name, value)

    def get_parameter(self, model: Any, name: str) -> Any:
        return model.getControl(name)

    def read(self, model: Any, path: str) -> Any:
        model.readProb(path)
        if not model.attributes.cols:  # it skips what it cannot read
            raise OSError(f"Xpress found no variable in {path}")
        return model

    def error_code(self, error: Exception) -> int | None:
        if "licensing error" in str(error):
            return _NO_LICENCE
        found = re.match(r"\?(\d+) ", str(error))
        return int(found[1]) if found else None

    def tolerances(self, model: Any) -> Tolerances:
        return Tolerances(model.controls.inputtol or None, model.controls.feastol, model.controls.miptol)

    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        pick = picker(request, lambda: [variable.name for variable in model.getVariable()])

        def note(state: Any, _: Any) -> None:
            now = state.attributes
            value = now.mipbestobjval if now.mipsols else None
            trace.note(time.perf_counter() - start, value, now.bestbound, max(now.nodes - 1, 0))

        def keep(state: Any, _: Any) -> None:
            trace.keep(state.attributes.mipobjval, pick(state.getCallbackSolution()))
            note(state, None)

        model.addIntsolCallback(keep)
        model.addMiplogCallback(note)
        integer = model.attributes.mipents > 0
        start = time.perf_counter()
        solve, solution = map(int, model.optimize())
        seconds = time.perf_counter() - start
        end = model.attributes
        states = self.api.SolveStatus
        stop = int(end.stopstatus)
        if solve == states.COMPLETED:
            status = _COMPLETED.get(solution, Status.NUMERICAL_ERROR)
        else:
            status = _STOPS.get(
                stop, Status.OTHER_LIMIT if solve == states.STOPPED else Status.NUMERICAL_ERROR
            )
        native = f"{states(solve).name}, {self.api.SolStatus(solution).name}"
        answer = Answer(status=status, native_status=native, seconds=seconds)
        if integer:
            answer.bound, answer.nodes = finite(end.bestbound), end.nodes
        # The iterate at which a limit stops a continuous solve is no incumbent.
        if solution in (1, 2) and (integer or status in (Status.OPTIMAL, Status.INACCURATE)):
            answer.objective, answer.x = end.objval, pick(model.getSolution())
            # It meets feastol on its scaled problem. Its two measures of the worst violation give that scale.
            tolerance = model.controls.feastol
            if 0 < end.maxrelprimalinfeas <= tolerance:
                answer.scaled_residual = tolerance * end.maxabsprimalinfeas / end.maxrelprimalinfeas
        return answer

    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        if witness is not None:  # measured directly, with no second solve
            x, kinds = [witness.get(v.name, 0.0) for v in model.getVariable()], self.api.SolInfo
            misses = [model.calcSolInfo(kind, x) for kind in (kinds.ABSPRIMALINFEAS, kinds.MAXMIPFRACTIONAL)]
            print("Xpress finds the witness worth", model.calcObjective(x), "with the violation", max(misses))
        model.controls.outputlog = 0
        print("Xpress says", model.optimize(), "at", model.attributes.objval)
        print("Its point's violation is", model.attributes.maxabsprimalinfeas)
        if model.attributes.originalmipents:
            print("Its bound is", model.attributes.bestbound)
