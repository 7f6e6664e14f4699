from __future__ import annotations
from math import inf
from pathlib import Path

import pyscipopt


class Solver:
    api = pyscipopt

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


here = Path(__file__).parent / 'input'
solver = Solver()
model = solver.new()
for name, value in {'limits/time': 3.0, 'limits/gap': 0.0001, 'lp/threads': 1, 'randomization/randomseedshift': 0, 'cones/normsize': 32}.items():
    solver.set_parameter(model, name, value)
lines = (here / "witness.sol").read_text().splitlines()[1:]
witness = {name: float(value) for name, value in map(str.split, lines)}
solver.show(solver.read(model, str(here / "instance.mps")), here, witness)
