"""A real solver, SCIP on the MPS file, with a fault planted by the profile's parameter."""

import re
from pathlib import Path

import pyscipopt


def _without_small(match):
    return "" if 0 < abs(float(match[1])) < 0.02 else match[0]


def solve(request):
    fault, path = request.parameters["fault"], Path(request.instance)
    text = path.read_text()
    if fault == "drops small coefficients":
        text = re.sub(r"(?m)^ x\d+ r\d+ (\S+)\n", _without_small, text)
    if fault == "ignores a bound":
        text = re.sub(r"(?m)^ LO bound (x\d+) 0.0$", r" LO bound \1 -1", text)
    (seen := path.with_name("seen.mps")).write_text(text)
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams(
        {"presolving/donotmultaggr": True, "limits/time": request.time_limit, "limits/gap": request.gap}
    )
    if fault == "prunes too early":
        model.setParam("limits/solutions", 1)
    model.readProblem(str(seen))
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit", "sollimit"):
        return {"status": "other_limit"}
    values = {variable.name: model.getVal(variable) for variable in model.getVars()}
    return {"status": "optimal", "x": [values.get(f"x{j}", 0.0) for j in range(request.variables)]}
