from pathlib import Path

import coptpy

here = Path(__file__).parent
environment = coptpy.Envr()
model = environment.createModel()
model.read(str(here / "instance.cbf"))
for name, value in {'Logging': 0, 'TimeLimit': 1.0, 'RelGap': 0.0001, 'Threads': 1, 'RandSeed': 0}.items():
    model.setParam(name, value)
model.solve()
print("COPT's status is", model.status, "with the objective", model.objval if model.hassol else None)
