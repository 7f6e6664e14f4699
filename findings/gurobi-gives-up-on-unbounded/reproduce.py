from pathlib import Path

import gurobipy

here = Path(__file__).parent
model = gurobipy.read(str(here / "instance.mps"))
for name, value in {'OutputFlag': 0, 'TimeLimit': 60.0, 'MIPGap': 0.0001, 'Threads': 1, 'Seed': 0}.items():
    model.setParam(name, value)
model.optimize()
print("Gurobi's status is", model.Status)
if model.SolCount:
    print("with the objective", model.ObjVal, "and the violation", model.MaxVio)
