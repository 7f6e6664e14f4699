from __future__ import annotations
from math import inf
from pathlib import Path

import clarabel


class Solver:
    api = clarabel

    def new(self) -> Any:
        return self.api.DefaultSettings()

    def set_parameter(self, settings: Any, name: str, value: Any) -> None:
        setattr(settings, name, value)

    def read(self, settings: Any, path: str) -> Any:
        return settings  # it takes matrices, and those only together with its settings

    def show(self, settings: Any, here: Path, witness: Witness) -> None:
        import json

        import numpy as np
        from scipy import sparse

        data = json.loads((here / "instance.json").read_text())  # minimise q·x subject to b − A x ∈ cones
        q, b = np.array(data["q"]), np.array(data["b"])
        A = sparse.csc_array(tuple(data["A"]), shape=(len(b), len(q)))
        cones, settings.verbose = [getattr(self.api, name)(size) for name, size in data["cones"]], False
        P = sparse.csc_array((len(q), len(q)))
        solution = self.api.DefaultSolver(P, q, A, b, cones, settings).solve()
        print("Clarabel says", solution.status, "at", solution.obj_val)
        if witness is not None:
            x = np.array([witness.get(f"x{index}", 0) for index in range(len(q))])
            slacks = np.split(b - A @ x, np.cumsum([size for _, size in data["cones"]])[:-1])
            norm, kinds = np.linalg.norm, [name[0] for name, _ in data["cones"]]
            miss = {"Z": lambda s: abs(s).max(), "N": lambda s: -s.min(), "S": lambda s: norm(s[1:]) - s[0]}
            violation = max(miss[kind](slack) for kind, slack in zip(kinds, slacks, strict=True))
            print("The witness has", q @ x, "with the violation", violation)


here, solver = Path(__file__).parent, Solver()
model = solver.new()
for name, value in {'time_limit': 1.0, 'max_threads': 1}.items():
    solver.set_parameter(model, name, value)
solver.show(solver.read(model, str(here / "instance.cbf")), here, {n: float(v) for n, v in map(str.split, (here / "witness.sol").read_text().splitlines()[1:])})
