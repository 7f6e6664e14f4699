"""Runs the solver once on the files in input/, which are the very ones that it failed on.
"""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

inputs = Path(__file__).resolve().parent / "input"
scratch = tempfile.TemporaryDirectory()  # a solver may write beside its input, so it gets a copy
work = Path(shutil.copytree(inputs, Path(scratch.name, "input")))
instance = str(work / 'instance.nl')
folder = work

answer = work / 'instance.sol'
values = {'time_limit': '3', 'gap': '0.0001', 'threads': '1', 'seed': '0', 'memory_limit': '18.8303'}
values.update(instance=instance, answer=str(answer), python=sys.executable)
program, *arguments = [
    re.sub(r"\{([\w-]+)\}", lambda match: values.get(match[1], match[0]), word)
    for word in ['bonmin', '{instance}', '-AMPL']
]
search_path = os.pathsep.join([os.environ.get("PATH", ""), sysconfig.get_path("scripts")])
found = str(folder / program) if (folder / program).is_file() else shutil.which(program, path=search_path)
if not found:
    sys.exit(f"This script needs the program {program}.")
ended = subprocess.run([found, *arguments], cwd=work)
print("The exit code is", ended.returncode)
if answer.exists():
    print("The answer file holds:", answer.read_text(errors="replace"), sep="\n")

print("input/witness.sol is feasible, with", (inputs / "witness.sol").read_text().splitlines()[0])
print("The failure, when it was found:", 'says infeasible, but the optimum is proved to be 1.578; the solver got its cones in the form `split`')
