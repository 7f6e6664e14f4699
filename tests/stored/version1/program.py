"""A user's program, written against version 0.1.0. It must keep running unchanged, in an empty folder."""

import math
import subprocess
import sys

import misocp_bench

assert "smoke" in misocp_bench.built_in_suites()
(instance,) = misocp_bench.load_suite("smoke").select("put3x3_P")
(entry,) = misocp_bench.generate("smoke", "library", only="put3x3_P", formats=["cbf"])
assert (entry.name, entry.fingerprint, entry.status) == (instance.name, instance.fingerprint, "optimal")
assert math.isclose(entry.value, 9.1092946, rel_tol=1e-7)
assert misocp_bench.verify("library") == []
assert [row.name for row in misocp_bench.read_manifest("library")] == ["put3x3_P"]

program = misocp_bench.read_cbf(f"library/{entry.cbf}")
assert (program.sense, program.variable_count, program.integer.sum()) == ("max", 68, 13)
misocp_bench.write_mps(program.relaxed(), "relaxed.mps")
misocp_bench.convert(f"library/{entry.cbf}", "converted.mps")
checked = misocp_bench.check(f"library/{entry.cbf}", f"library/{entry.solution}", tolerance="strict")
assert checked.failures == [] and math.isclose(checked.point.objective, entry.value, rel_tol=1e-7)
misocp_bench.pack("library", "pack.tar.gz", contributor="Team")

(run,) = misocp_bench.run("library", "results", solvers=["scip"], time_limit=60, seeds=1, gap=1e-4)
assert (run.instance, run.label, run.verdict, run.failed) == ("put3x3_P", "scip", "solved", False)
assert [row.key for row in misocp_bench.read_results("results")] == [run.key]
assert misocp_bench.write_report("results", "report.html", export="export") == []
subprocess.run(
    [sys.executable, "-m", "misocp_bench", "compare", "results", "results", "--floor", "2"], check=True
)

try:
    misocp_bench.read_cbf("absent.cbf")
except misocp_bench.InputError:
    print("finished")
