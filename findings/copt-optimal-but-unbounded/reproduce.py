from pathlib import Path

import coptpy

here = Path(__file__).parent
environment = coptpy.Envr()
model = environment.createModel()
model.read(str(here / "instance.cbf"))
for name, value in {'Logging': 0, 'TimeLimit': 1, 'RelGap': 0.0001, 'Threads': 1, 'RandSeed': 0}.items():
    model.setParam(name, value)
model.solve()
print("COPT's status is", model.status, "with the objective", model.objval if model.hassol else None)

witness = dict(line.split() for line in (here / "witness.sol").read_text().splitlines())
model.reset()
for index, variable in enumerate(model.getVars().getAll()[:35]):
    variable.lb = variable.ub = float(witness.get(f"x{index}", 0))
model.solve()
print("Fixed at the witness, its status is", model.status, "with the objective", model.objval)
