"""A user's program, written against version 0.2.0. It must keep running unchanged, in an empty folder."""

import math
import subprocess
import sys
from pathlib import Path

import misocp_bench

SOLVER = """
import misocp_bench

def solve(request: misocp_bench.Request):
    assert misocp_bench.read_cbf(request.instance).variable_count == request.variables
    return misocp_bench.Answer(status=request.parameters["claim"])
"""

(entry,) = misocp_bench.generate("compact", "library", only="tiny-fixed_PF")
assert (entry.problem, entry.status, entry.evidence) == ("PF", "optimal", "proved")
program = misocp_bench.read_mps(f"library/{entry.mps}")
assert program.cone_count == entry.cones
assert entry.program(entry.read_proof(Path("library"))).variable_count == entry.variables

misocp_bench.generate("smoke", "certified", only="put3x3_DL", formats=["cbf"])
(certification,) = misocp_bench.certify("certified")
assert (certification.name, bool(certification.failure)) == ("put3x3_DL", False)
checker = [sys.executable, "-I", "check_certificate.py", "put3x3_DL.cbf", "put3x3_DL.cert.gz"]
status, lower, upper = subprocess.check_output(checker, cwd="certified", text=True).split()
assert status == "optimal" and math.isclose(float(lower), float(upper), rel_tol=1e-6)

Path("mine.py").write_text(SOLVER)
Path("mine.toml").write_text('function = "mine.py:solve"\nparameters.claim = "infeasible"')
(run,) = misocp_bench.run("library", "results", solvers="mine.toml", time_limit=60, max_variables=200)
assert (run.verdict, run.fault, run.family) == ("wrong", "false_infeasible", "frictions")
assert misocp_bench.compare("results", "results", threshold=2) == []
print("finished")
