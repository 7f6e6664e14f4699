"""The two engines, in which no bug is planted: Clarabel for the root relaxation, and SCIP for the search."""

import math

import clarabel
import numpy as np
import pyscipopt
from scipy import sparse

from .model import Affine, HasRay, Model, Point, Row

_SCIP_SETTINGS = {
    "presolving/maxrounds": 0,  # after its own presolve, SCIP 10.0 misses the optimum of some of these models
    "presolving/maxrestarts": 0,
    "nlp/disable": True,  # Ipopt takes longer to start than these programs take to solve
    "misc/usesymmetry": 0,
}


def relaxation_point(model: Model) -> Point | None:
    """An optimal point of the continuous relaxation, if Clarabel finds one. Raises HasRay if it finds a ray."""
    bounds = [Row({j: 1.0}, variable.lower, variable.upper) for j, variable in model.variables.items()]
    entries = [Affine({}, 1.0)]  # Clarabel needs a row
    for row in model.rows + bounds:
        entries += [Affine(terms, -side).times(-1) for terms, side in row.inequalities()]
    cones = [clarabel.NonnegativeConeT(len(entries))]
    for cone in model.cones:
        entries += cone.entries
        cones.append(clarabel.SecondOrderConeT(len(cone.entries)))

    columns = {j: column for column, j in enumerate(model.variables)}
    matrix = np.zeros((len(entries), len(columns)))
    for i, entry in enumerate(entries):
        matrix[i, [columns[j] for j in entry.terms]] = list(entry.terms.values())
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((len(columns), len(columns))),
        np.array([variable.cost for variable in model.variables.values()]),
        sparse.csc_matrix(-matrix),
        np.array([entry.offset for entry in entries]),
        cones,
        settings,
    ).solve()
    if str(solution.status) == "DualInfeasible":
        raise HasRay
    return dict(zip(columns, solution.x, strict=True)) if str(solution.status) == "Solved" else None


def search(model: Model, seconds: float, *, with_objective: bool = True) -> tuple[str, Point | None]:
    """SCIP's status, and its point if that is optimal."""
    scip = pyscipopt.Model()
    scip.hideOutput()
    scip.setHeuristics(pyscipopt.SCIP_PARAMSETTING.FAST)
    scip.setParams(_SCIP_SETTINGS | {"limits/time": seconds})
    variables = {}
    for j, variable in model.variables.items():
        variables[j] = scip.addVar(
            vtype="I" if variable.integer else "C",
            lb=_finite(variable.lower),
            ub=_finite(variable.upper),
            obj=variable.cost if with_objective else 0.0,
        )

    def linear(terms: dict[int, float]) -> pyscipopt.Expr:
        return pyscipopt.quicksum(coefficient * variables[j] for j, coefficient in terms.items())

    for row in model.rows:
        if row.lower > -math.inf or row.upper < math.inf:
            scip.addCons(pyscipopt.ExprCons(linear(row.terms), _finite(row.lower), _finite(row.upper)))
    for cone in model.cones:
        head = scip.addVar(lb=0.0)
        tail = [scip.addVar(lb=None) for _ in cone.tail]
        for member, entry in zip([head, *tail], cone.entries, strict=True):
            scip.addCons(member - linear(entry.terms) == entry.offset)
        scip.addCons(pyscipopt.sqrt(pyscipopt.quicksum(member * member for member in tail)) <= head)
    scip.optimize()
    if scip.getStatus() != "optimal":
        return scip.getStatus(), None
    return "optimal", {j: scip.getVal(variable) for j, variable in variables.items()}


def _finite(bound: float) -> float | None:
    return bound if math.isfinite(bound) else None
