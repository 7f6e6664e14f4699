"""A real solver, SCIP on the MPS file, with a fault planted by the profile's parameter."""

import re
from pathlib import Path

import pyscipopt


def solve(request):
    fault, path = request.parameters["fault"], Path(request.instance)
    text = path.read_text()
    if fault == "ignores a bound":
        text = re.sub(r"(?m)^ LO bound (x\d+) 0.0$", r" LO bound \1 -1", text)
    seen = path.with_name("seen.mps")
    seen.write_text(text)
    model = pyscipopt.Model()
    model.hideOutput()
    model.setParams(
        {"presolving/donotmultaggr": True, "limits/time": request.time_limit, "limits/gap": request.gap}
    )
    model.readProblem(str(seen))
    if fault == "takes integers for binaries":
        for variable in model.getVars():
            if variable.vtype() == "INTEGER" and variable.getLbOriginal() <= 1 < variable.getUbOriginal():
                model.chgVarUb(variable, 1)
    model.optimize()
    if model.getStatus() not in ("optimal", "gaplimit"):
        return {"status": "other_limit"}
    values = {variable.name: model.getVal(variable) for variable in model.getVars()}
    return {"status": "optimal", "x": [values.get(f"x{j}", 0.0) for j in range(request.variables)]}
