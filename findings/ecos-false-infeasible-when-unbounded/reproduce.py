from __future__ import annotations
from math import inf
from pathlib import Path

import ecos


class Solver:
    api = ecos

    def new(self) -> Any:
        return {}

    def set_parameter(self, options: Any, name: str, value: Any) -> None:
        options[name] = value

    def read(self, options: Any, path: str) -> Any:
        return options  # it takes matrices, and those only together with its options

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


here = Path(__file__).parent / 'input'
solver = Solver()
model = solver.new()
for name, value in {'mi_rel_eps': 0.0001}.items():
    solver.set_parameter(model, name, value)
lines = (here / "witness.sol").read_text().splitlines()[1:]
witness = {name: float(value) for name, value in map(str.split, lines)}
solver.show(solver.read(model, str(here / "instance.cbf")), here, witness)
