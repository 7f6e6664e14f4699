"""Clarabel, which has no integers and no file reader of its own."""

import json
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.adapters.adapter import Adapter, NamedPoint
from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.adapters.trace import Trace
from misocp_bench.conic.clarabel_form import clarabel_form
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.registry import read_instance

_STATUSES = {
    "Solved": Status.OPTIMAL,
    "PrimalInfeasible": Status.INFEASIBLE,
    "DualInfeasible": Status.UNBOUNDED,
    **dict.fromkeys(("AlmostSolved", "AlmostPrimalInfeasible", "AlmostDualInfeasible"), Status.INACCURATE),
    "MaxTime": Status.TIME_LIMIT,
    "MaxIterations": Status.OTHER_LIMIT,
}  # the others are NumericalError and InsufficientProgress


class Clarabel(Adapter):
    """Takes a request, solves it with Clarabel, and returns what Clarabel says as an Answer."""

    package, format, integers = "clarabel", "cbf", False
    # The gap is for branch and bound. Loosened to it, Clarabel stops while its dual residual still
    # hides a larger error, so it keeps its own, as the other solvers' barrier methods do.
    limits = "time_limit", "", "max_threads", ""

    def new(self) -> Any:
        return self.api.DefaultSettings()

    def set_parameter(self, settings: Any, name: str, value: Any) -> None:
        setattr(settings, name, value)

    def get_parameter(self, settings: Any, name: str) -> Any:
        # Only a solver looks at the settings, so make one for min x, x ≥ 0.
        one = sparse.csc_array([[1.0]])
        cones = [self.api.NonnegativeConeT(1)]
        self.api.DefaultSolver(0 * one, np.ones(1), -one, np.zeros(1), cones, settings)
        return getattr(settings, name)

    def read(self, settings: Any, path: str) -> Any:
        return settings  # it takes matrices, and those only together with its settings

    def solve(self, settings: Any, request: Request, trace: Trace) -> Answer:
        program = read_instance(request.instance)
        form = clarabel_form(program)
        start = time.perf_counter()
        solution = form.solver(settings).solve()
        seconds = time.perf_counter() - start
        native = str(solution.status)
        answer = Answer(status=_STATUSES.get(native, Status.NUMERICAL_ERROR), native_status=native)
        answer.seconds = seconds
        if answer.status == Status.INACCURATE and solution.solve_time >= settings.time_limit:
            answer.status = Status.TIME_LIMIT  # Clarabel relabels a time-out that is near the end
        elif native in ("Solved", "AlmostSolved"):
            sign = 1 if program.sense == "min" else -1
            answer.x, answer.objective = solution.x, sign * solution.obj_val + program.constant
            answer.bound = sign * solution.obj_val_dual + program.constant if native == "Solved" else None
            # It stops once ‖A x + s − b‖ ≤ tol_feas · max(1, ‖b‖∞ + ‖x‖ + ‖s‖).
            size = np.abs(form.right).max(initial=0) + np.linalg.norm(solution.x) + np.linalg.norm(solution.s)
            answer.scaled_residual = settings.tol_feas * max(1.0, float(size))
        return answer

    def script_files(self, program: ConicProgram) -> dict[str, str]:
        form = clarabel_form(program)
        matrix = [form.matrix.data.tolist(), form.matrix.indices.tolist(), form.matrix.indptr.tolist()]
        contents = {"q": form.costs.tolist(), "A": matrix, "b": form.right.tolist(), "cones": form.cones}
        return {"instance.json": json.dumps(contents)}

    def show(self, settings: Any, here: Path, witness: NamedPoint) -> None:
        import json

        import numpy as np
        from scipy import sparse

        data = json.loads((here / "instance.json").read_text())  # minimise q·x subject to b − A x ∈ cones
        q, b = np.array(data["q"]), np.array(data["b"])
        A = sparse.csc_array(tuple(data["A"]), shape=(len(b), len(q)))
        cones = [getattr(self.api, name)(size) for name, size in data["cones"]]
        settings.verbose = False
        P = sparse.csc_array((len(q), len(q)))
        solution = self.api.DefaultSolver(P, q, A, b, cones, settings).solve()
        print("Clarabel says", solution.status, "at", solution.obj_val)
        if witness is not None:
            x = np.array([witness.get(f"x{index}", 0) for index in range(len(q))])
            slacks = np.split(b - A @ x, np.cumsum([size for _, size in data["cones"]])[:-1])
            norm = np.linalg.norm
            kinds = [name[0] for name, _ in data["cones"]]
            miss = {"Z": lambda s: abs(s).max(), "N": lambda s: -s.min(), "S": lambda s: norm(s[1:]) - s[0]}
            violation = max(miss[kind](slack) for kind, slack in zip(kinds, slacks, strict=True))
            print("The witness has", q @ x, "with the violation", violation)
