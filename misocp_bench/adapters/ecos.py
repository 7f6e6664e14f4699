"""ECOS, and ECOS_BB for integers. It has no file reader, no time limit, and gives no bound in a search."""

import json
import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from misocp_bench.adapters.adapter import Adapter, NamedPoint, Tolerances
from misocp_bench.adapters.answer import Answer, Request, Status
from misocp_bench.adapters.trace import Trace
from misocp_bench.conic.clarabel_form import clarabel_form
from misocp_bench.conic.program import ConicProgram
from misocp_bench.formats.bounds import variable_bounds
from misocp_bench.formats.registry import read_instance

# By exit flag. The others are numerical problems.
_CONTINUOUS_STATUSES = {
    0: Status.OPTIMAL,
    1: Status.INFEASIBLE,
    2: Status.UNBOUNDED,
    **dict.fromkeys((10, 11, 12), Status.INACCURATE),  # close to one of those three
    -1: Status.OTHER_LIMIT,
}
_SEARCH_STATUSES = {
    0: Status.OPTIMAL,
    1: Status.INFEASIBLE,
    2: Status.INFEASIBLE_OR_UNBOUNDED,
    **dict.fromkeys(
        (10, 11, 12), Status.OTHER_LIMIT
    ),  # out of iterations: with a point, with none, unbounded
}
_FLAGS_WITH_A_POINT = (0, 10)
_DEFAULT_FEASIBILITY = 1e-8
_DEFAULT_INTEGRALITY = 1e-4
# Its own limit of 1,000 iterations ends most searches at once. It reserves memory for all of them ahead.
_MOST_ITERATIONS = 100_000
_SEARCH_BYTES = 2**28


class Ecos(Adapter):
    """Takes a request, solves it with ECOS, and returns what ECOS says as an Answer."""

    package, format = "ecos", "cbf"
    limits = "", "mi_rel_eps", "", ""
    infinity = math.inf
    largest_integer = 2.0**23

    def new(self) -> Any:
        return {}

    def set_parameter(self, options: Any, name: str, value: Any) -> None:
        options[name] = value

    def get_parameter(self, options: Any, name: str) -> None:
        # Only a solve looks at the options, so solve min x, x ≥ 0.
        rows = sparse.csc_matrix([[-1.0]])
        self.api.solve(np.ones(1), rows, np.zeros(1), {"l": 1, "q": []}, **options | {"verbose": False})

    def read(self, options: Any, path: str) -> Any:
        return options  # it takes matrices, and those only together with its options

    def tolerances(self, options: Any) -> Tolerances:
        return Tolerances(own_integrality=options.get("mi_int_tol", _DEFAULT_INTEGRALITY))

    def solve(self, options: Any, request: Request, trace: Trace) -> Answer:
        program = read_instance(request.instance)
        arguments, order = _arguments(program)
        start = time.perf_counter()
        solution = self.api.solve(**arguments | options)
        seconds = time.perf_counter() - start
        info = solution["info"]
        flag = info["exitFlag"]
        print(info["infostring"], "at", info["pcost"])

        searched = program.integer.any()
        statuses = _SEARCH_STATUSES if searched else _CONTINUOUS_STATUSES
        answer = Answer(
            status=statuses.get(flag, Status.NUMERICAL_ERROR),
            native_status=f"{flag} {info['infostring']}",
            seconds=seconds,
        )
        sign = 1 if program.sense == "min" else -1
        if searched:
            answer.nodes = 1 + 2 * info["mi_iter"]  # an iteration solves both children of a node
        elif answer.status == Status.OPTIMAL:
            answer.bound = sign * info["dcost"] + program.constant
        if flag in _FLAGS_WITH_A_POINT:
            answer.x = solution["x"][np.argsort(order)]
            answer.objective = sign * info["pcost"] + program.constant
            # It measures its residuals relative to the sizes of the right sides and of the point.
            size = sum(np.linalg.norm(vector) for vector in (arguments["h"], arguments["b"], solution["x"]))
            answer.scaled_residual = options.get("feastol", _DEFAULT_FEASIBILITY) * max(1.0, float(size))
        return answer

    def script_files(self, program: ConicProgram) -> dict[str, str]:
        arguments, order = _arguments(program)
        for name in ("G", "A"):
            matrix = arguments[name]
            arguments[name] = [matrix.data, matrix.indices, matrix.indptr]
        sign = 1 if program.sense == "min" else -1
        contents = {"arguments": arguments, "order": order, "sign": sign, "constant": program.constant}
        return {"instance.json": json.dumps(contents, default=lambda array: array.tolist())}

    def show(self, options: Any, here: Path, witness: NamedPoint) -> None:
        import json

        import numpy as np
        from scipy import sparse

        # Minimise c·x subject to A x = b and h − G x ∈ cones. The instance's objective is sign · c·x + constant.
        data = json.loads((here / "instance.json").read_text())
        arguments, sign, constant = data["arguments"], data["sign"], data["constant"]
        c, h, b = (np.array(arguments[name], dtype=float) for name in "chb")
        G = sparse.csc_matrix(tuple(arguments["G"]), shape=(len(h), len(c)), dtype=float)
        A = sparse.csc_matrix(tuple(arguments["A"]), shape=(len(b), len(c)), dtype=float)

        def say(whose: str, x: Any) -> None:
            dims = arguments["dims"]
            linear, *cones = np.split(h - G @ x, np.cumsum([dims["l"], *dims["q"]])[:-1])
            integers = x[arguments.get("bool_vars_idx", []) + arguments.get("int_vars_idx", [])]
            misses = [*abs(A @ x - b), *-linear, *abs(integers - integers.round())]
            misses += [np.linalg.norm(cone[1:]) - cone[0] for cone in cones]
            print(whose, "has", sign * (c @ x) + constant, "with the violation", max(0, *misses))

        arrays = {"c": c.copy(), "G": G.copy(), "h": h.copy(), "A": A.copy(), "b": b.copy()}  # it scales them
        solution = self.api.solve(**arguments | arrays | options | {"verbose": False})
        print(
            "ECOS says",
            repr(solution["info"]["infostring"]),
            "at",
            sign * solution["info"]["pcost"] + constant,
        )
        if solution["info"]["exitFlag"] in (0, 10):
            say("Its point", solution["x"])
        if witness is not None:
            say("The witness", np.array([witness.get(f"x{index}", 0.0) for index in data["order"]]))


def _arguments(program: ConicProgram) -> tuple[dict[str, Any], Any]:
    """The arguments of `ecos.solve`, and the program's variable in each of their columns."""
    bounds, _ = variable_bounds(program.with_bounds_as_rows())
    binary = program.integer & (bounds.lower == 0) & (bounds.upper == 1)
    # Unless the binaries come before the other integers, it branches on the wrong variables.
    order = np.argsort(~binary, kind="stable")
    form = clarabel_form(program)
    matrix = sparse.csr_matrix(form.matrix[:, order])
    equations = sum(size for kind, size in form.cones if kind == "ZeroConeT")
    inequalities = sum(size for kind, size in form.cones if kind == "NonnegativeConeT")
    cone_sizes = [size for kind, size in form.cones if kind == "SecondOrderConeT"]
    rows, sides = matrix[equations:], form.right[equations:]
    if not len(sides):  # it needs an inequality, so give it 0 ≤ 1
        rows, sides = sparse.csr_matrix((1, len(order))), np.ones(1)
        inequalities = 1
    arguments = {
        "c": form.costs[order],
        "G": rows.tocsc(),
        "h": sides,
        "dims": {"l": inequalities, "q": cone_sizes},
        "A": matrix[:equations].tocsc(),
        "b": form.right[:equations],
    }
    if program.integer.any():
        binaries = np.flatnonzero(binary[order]).tolist()
        others = np.flatnonzero((program.integer & ~binary)[order]).tolist()
        bytes_per_node = len(binaries) + 16 * len(others)
        arguments |= {
            "bool_vars_idx": binaries,
            "int_vars_idx": others,
            "mi_max_iters": min(_MOST_ITERATIONS, _SEARCH_BYTES // bytes_per_node),
            "verbose": False,  # or it prints the whole solve of each node
        }
    return arguments, order
