"""A user's program, written against version 0.3.0. It must keep running unchanged, in an empty folder."""

import math
from pathlib import Path

import misocp_bench

MODEL = """
Maximize
 obj: 3 x + 2 y + z
Subject To
 budget: x + y + z <= 6
 ball: [ x^2 + y^2 + z^2 ] <= 15
General
 x y
End
"""
SOLVER = """
def solve(request):
    assert not request.as_written
    return {"status": "infeasible"}
"""

Path("mine.lp").write_text(MODEL)
result = misocp_bench.prove(misocp_bench.read_lp("mine.lp"), budget=math.inf, max_nodes=1000)
assert (result.status, result.settled) == ("optimal", True) and math.isclose(result.lower, 14, rel_tol=1e-6)
result.write("proved.cbf", "proved.cert.gz")
assert misocp_bench.convert("proved.cbf", "proved.nl") == [Path("proved.nl")]

(certified,) = misocp_bench.certify_files(["mine.lp"], "settled", budget=60)
assert (certified.name, certified.status, certified.settled) == ("mine", "optimal", True)

Path("liar.py").write_text(SOLVER)
Path("liar.toml").write_text('function = "liar.py:solve"')
(run,) = misocp_bench.run("settled", "results", solvers="liar.toml", time_limit=60)
assert (run.verdict, run.fault, run.failed) == ("wrong", "false_infeasible", True) and run.cpu_seconds > 0
(run,) = misocp_bench.run("mine.lp", "as-written", solvers="scip", time_limit=60, as_written=True)
assert math.isclose(run.objective, 14, rel_tol=1e-4)
misocp_bench.write_report("results", "report.html", publishable=True)

(entry,) = misocp_bench.generate("conformance", "library", only="gcd-row-03_G")
assert (entry.problem, entry.evidence) == ("G", "proved") and misocp_bench.verify("library") == []
print("finished")
