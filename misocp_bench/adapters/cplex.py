"""CPLEX through its Python API. It reads MPS."""

import math
import re
import sys
import threading
import time
from operator import attrgetter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status, finite
from misocp_bench.adapters.trace import Trace
from misocp_bench.adapters.variable_order import Picker, picker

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

# The log's line for a new incumbent: a star, the nodes done and left, perhaps "integral 0", and the value.
_NEW_INCUMBENT = re.compile(r"^\* *\d+\+? *\d+ +(?:integral +0 +)?(-?\d+\.\d+(?:e[+-]\d+)?) ", re.MULTILINE)


class Cplex(Adapter):
    """Takes a request, solves it with CPLEX, and returns what CPLEX says as an Answer."""

    package, format = "cplex", "mps"
    reads = "mps", "lp"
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
        integer = _has_integers(model)
        pick = picker(request, model.variables.get_names)
        if integer:
            self._follow(model, trace, pick)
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
            answer.objective = solution.get_objective_value()
            answer.x = pick(solution.get_values())
        return answer

    def _follow(self, model: Any, trace: Trace, pick: Picker) -> None:
        """Feeds the trace from the progress callback, and from the log, which has the incumbents between calls.

        The callback for candidates would see them all, but it changes the search.
        """
        context = self.api.callbacks.Context
        lock = threading.Lock()
        sign = 1 if model.objective.get_sense() == model.objective.sense.maximize else -1
        kept = None
        start = time.perf_counter()

        def note(state: Any) -> None:
            nonlocal kept
            with lock:
                has_point = state.get_int_info(context.info.feasible)
                value = state.get_incumbent_objective() if has_point else None
                if value is not None and value != kept:
                    trace.keep(value, pick(state.get_incumbent()))
                    kept = value
                bound = state.get_double_info(context.info.best_bound)
                nodes = state.get_long_info(context.info.node_count)
                trace.note(time.perf_counter() - start, value, bound, nodes)

        def read_log(text: str) -> None:
            print(text, end="")
            for value in map(float, _NEW_INCUMBENT.findall(text)):
                with lock:
                    _, best, bound = trace.events[-1] if trace.events else (0.0, None, None)
                    is_known = best is not None and math.isclose(value, best, rel_tol=5e-6, abs_tol=5e-5)
                    if best is None or (sign * value > sign * best and not is_known):
                        trace.note(time.perf_counter() - start, value, bound)

        model.set_callback(SimpleNamespace(invoke=note), context.id.global_progress)
        model.set_results_stream(SimpleNamespace(write=read_log, flush=sys.stdout.flush))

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
