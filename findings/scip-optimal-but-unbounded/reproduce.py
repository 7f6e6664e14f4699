from pathlib import Path

import pyscipopt

here = Path(__file__).parent
model = pyscipopt.Model()
model.hideOutput()
model.setParams({'limits/time': 1.0, 'limits/gap': 0.0001, 'lp/threads': 1, 'randomization/randomseedshift': 0, 'presolving/donotmultaggr': True})
model.readProblem(str(here / "instance.mps"))
witness = model.readSolFile(str(here / "witness.sol"))
print("SCIP accepts the witness:", model.checkSol(witness, original=True), "at", model.getSolObjVal(witness))
model.freeSol(witness)
model.optimize()
print("SCIP says", model.getStatus(), "at", model.getPrimalbound(), "with the bound", model.getDualbound())
if model.getNSols():
    print("SCIP accepts its own point:", model.checkSol(model.getBestSol(), original=True))
