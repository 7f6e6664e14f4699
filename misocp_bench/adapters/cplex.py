"""CPLEX through its Python API. It reads MPS."""

import threading
import time
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace

# Below 100 for a continuous problem, and above for one with integers.
_STATUSES = {
    **dict.fromkeys((1, 101, 102), Status.OPTIMAL),
    **dict.fromkeys((3, 103), Status.INFEASIBLE),
    2: Status.UNBOUNDED,
    # 118 says only that the relaxation has a ray, and 133 likewise.
    **dict.fromkeys((4, 118, 119, 133), Status.INFEASIBLE_OR_UNBOUNDED),
    # Infeasible once unscaled; the best that numerics allow; an unbounded optimal face; first-order only.
    **dict.fromkeys((5, 115, 6, 20, 24), Status.INACCURATE),
    **dict.fromkeys((11, 107, 108), Status.TIME_LIMIT),
    **dict.fromkeys((111, 112, 116, 117), Status.MEMORY_LIMIT),
    **dict.fromkeys((0, 109, 110), Status.NUMERICAL_ERROR),
}  # the others are limits on nodes, iterations, solutions, work and values


class Cplex(Adapter):
    package, format = "cplex", "mps"
    limits = "timelimit", "mip.tolerances.mipgap", "threads", "randomseed"
    errors = {1001: Status.MEMORY_LIMIT, 1016: Status.UNAVAILABLE}

    def version(self) -> str:
        return str(self.api.__version__)

    def new(self) -> Any:
        return self.api.Cplex()

    def set_parameter(self, model: Any, name: str, value: Any) -> None:
        parameter = model.parameters
        for part in name.split("."):
            parameter = getattr(parameter, part)
        parameter.set(value)

    def get_parameter(self, model: Any, name: str) -> Any:
        return attrgetter(name)(model.parameters).get()

    def error_code(self, error: Exception) -> int | None:
        return int(error.args[2]) if isinstance(error, self.api.exceptions.CplexSolverError) else None

    def tolerances(self, model: Any) -> Tolerances:
        return Tolerances(
            own_residual=model.parameters.simplex.tolerances.feasibility.get(),
            own_integrality=model.parameters.mip.tolerances.integrality.get(),
        )

    def solve(self, model: Any, request: Request, trace: Trace) -> Answer:
        context = self.api.callbacks.Context
        lock = threading.Lock()
        integer = _has_integers(model)

        def note(state: Any) -> None:
            with lock:
                has_point = state.get_int_info(context.info.feasible)
                value = state.get_incumbent_objective() if has_point else None
                if value is not None and (not trace.events or value != trace.events[-1][1]):
                    trace.keep(value, state.get_incumbent())
                bound, nodes = (
                    state.get_double_info(context.info.best_bound),
                    state.get_long_info(context.info.node_count),
                )
                trace.note(time.perf_counter() - start, value, bound, nodes)

        if integer:  # a callback in this context leaves the search as it is
            model.set_callback(SimpleNamespace(invoke=note), context.id.global_progress)
        start = time.perf_counter()
        model.solve()
        seconds = time.perf_counter() - start
        solution = model.solution
        native = solution.get_status()
        answer = Answer(
            status=_STATUSES.get(native, Status.OTHER_LIMIT),
            native_status=f"{native} {solution.get_status_string()}",
            seconds=seconds,
        )
        if integer:
            answer.bound = finite(solution.MIP.get_best_objective())
            answer.nodes = solution.progress.get_num_nodes_processed()
        # The iterate at which a limit stops a continuous solve is no incumbent.
        has_point = solution.get_solution_type() != solution.type.none
        if has_point and (integer or answer.status in (Status.OPTIMAL, Status.INACCURATE)):
            answer.objective, answer.x = (
                solution.get_objective_value(),
                solution.get_values()[: request.variables],
            )
        return answer

    def show(self, model: Any, here: Path, witness: NamedPoint) -> None:
        def solve_and_say(start: str) -> None:
            model.solve()
            has_point = model.solution.get_solution_type() != model.solution.type.none
            value = model.solution.get_objective_value() if has_point else None
            print(start, repr(model.solution.get_status_string()), "with the objective", value)

        model.set_results_stream(None)
        model.set_log_stream(None)
        solve_and_say("CPLEX says")
        if model.variables.get_num_integer() + model.variables.get_num_binary():
            print("Its bound is", model.solution.MIP.get_best_objective())
        if model.solution.get_solution_type() != model.solution.type.none:
            print(model.solution.get_quality_metrics())
        if witness is not None:
            values = [(name, witness.get(name, 0.0)) for name in model.variables.get_names()]
            model.variables.set_lower_bounds(values)
            model.variables.set_upper_bounds(values)
            solve_and_say("Fixed at the witness, it says")


def _has_integers(model: Any) -> bool:
    return bool(model.variables.get_num_integer() + model.variables.get_num_binary())
