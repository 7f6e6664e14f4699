"""CPU time is that of the whole process tree, and waiting for a core is told from sleeping."""

import os
import subprocess
import sys
import warnings

import pytest

import misocp_bench
from tests.harness.answers import saying, tiny
from tests.support import outside_solver

BURN = "import time\nwhile time.process_time() < {seconds}: pass"


def test_children_count_whether_or_not_they_are_waited_for(library, tmp_path):
    body = f"""
        burn = {BURN.format(seconds=0.3)!r}
        subprocess.run([sys.executable, "-c", burn])
        orphan = subprocess.Popen([sys.executable, "-c", burn + "\\nprint(flush=True); time.sleep(600)"], stdout=-1)
        orphan.stdout.readline()
        say()
    """
    solver = outside_solver(tmp_path, "s", body)
    (run,) = misocp_bench.run(library, tmp_path / "r", solvers=solver, only="*P", time_limit=60)
    assert run.cpu_seconds >= 0.6


def test_a_solver_that_sleeps_uses_no_cpu_and_draws_no_warning(tmp_path):
    solver = saying(tmp_path, "s", {"status": "infeasible"}, wait=1.2)
    with warnings.catch_warnings():
        warnings.filterwarnings("error", "the machine is busy")
        (run,) = misocp_bench.run(tiny(tmp_path / "a.cbf"), tmp_path / "r", solvers=solver, time_limit=60)
    assert run.cpu_seconds < 0.5 and run.wall_seconds > 1.2


def test_a_busy_machine_draws_one_warning(library, tmp_path):
    pin = f"import os; os.sched_setaffinity(0, [{min(os.sched_getaffinity(0))}])\n"
    solver = outside_solver(tmp_path, "s", f"{pin}{BURN.format(seconds=1)}\nsay()")
    with subprocess.Popen([sys.executable, "-c", pin + BURN.format(seconds=30)]) as rival:
        try:
            with pytest.warns(UserWarning, match="the machine is busy") as caught:
                misocp_bench.run(library, tmp_path / "r", solvers=solver, only="*P", time_limit=60, seeds=2)
        finally:
            rival.kill()
    assert sum("busy" in str(warning.message) for warning in caught) == 1
