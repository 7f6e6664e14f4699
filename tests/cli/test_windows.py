import subprocess
import sys

# Windows as far as Linux can play it. Libraries are loaded first, since they would ask for Windows's own modules.
SCRIPT = """
import concurrent.futures.process, multiprocessing.popen_spawn_posix, os, signal, sys, types, zoneinfo
import clarabel, filelock, polars, psutil, pydantic, rich.progress, scipy.optimize, scipy.sparse, threadpoolctl
from click.testing import CliRunner

threadpoolctl.sys = types.SimpleNamespace(**vars(sys))
sys.platform = "win32"
sys.modules.update(dict.fromkeys(["fcntl", "resource", "pwd", "grp", "termios"]))
for name in "siginterrupt setitimer alarm pthread_sigmask SIGKILL SIGALRM SIGHUP SIGPIPE".split():
    delattr(signal, name)
for name in "fork killpg setpgid setsid wait4 sched_getaffinity sysconf nice".split():
    delattr(os, name)

from misocp_bench.cli import main

for command in sys.argv[1:]:
    result = CliRunner().invoke(main, command.split(), catch_exceptions=False)
    print(result.exit_code, "cannot be run on Windows" in result.output)
"""
WORKING = [
    "generate compact -o library --only tiny-fixed_PF",
    "generate smoke -o library --only put3x3_P",
    "certify library --jobs 1",
    "verify library",
    "certify library/put3x3_P.mps -o certified",
]
REFUSING = [
    "run smoke -o results --solver scip --time-limit 1",
    "hunt --solver scip -o bugs --budget 1",
    "shrink results -o bugs",
    "solvers",
    "solvers scip",
]


def test_without_unix_libraries_are_made_and_solvers_are_refused(tmp_path):
    command = [sys.executable, "-c", SCRIPT, *WORKING, *REFUSING]
    endings = subprocess.check_output(command, cwd=tmp_path, text=True).splitlines()
    assert endings == ["0 False"] * len(WORKING) + ["2 True"] * len(REFUSING)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["certified", "library"]
