"""The contract, held against every module that is an adapter."""

import re
import subprocess
import sys

import pytest

from misocp_bench import Request
from misocp_bench.adapters.profile import built_in_profiles, load_profile
from misocp_bench.formats.solutions import write_solution
from misocp_bench.harness.settings import Settings
from misocp_bench.harness.staging import stage_solver_files
from tests.support import proved, put

PROFILES = [
    profile for profile in map(load_profile, built_in_profiles()) if profile.table.adapter == profile.name
]


def test_describing_an_adapter_imports_no_solver():
    code = f"""
import sys
sys.modules.update(dict.fromkeys({[profile.adapter.package for profile in PROFILES]}))
from misocp_bench.adapters.profile import load_profile
print([load_profile(name).format for name in {[profile.name for profile in PROFILES]}])
"""
    ended = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert ended.stdout.strip() == str([profile.format for profile in PROFILES]), ended.stderr


def run_bug_script(profile, built, tmp_path):
    program, point = built.program, built.point()
    stage_solver_files(tmp_path, program, profile, Settings(time_limit=20), seed=0)
    write_solution(tmp_path / "witness.sol", point, program.value(point))
    for name, text in profile.adapter.script_files(program).items():
        (tmp_path / name).write_text(text)
    request = Request(instance="", variables=0, time_limit=20, parameters=profile.table.parameters)
    script = profile.adapter.bug_script(request, True)
    (tmp_path / "reproduce.py").write_text(script)
    assert "misocp_bench" not in script
    return subprocess.run([sys.executable, tmp_path / "reproduce.py"], capture_output=True, text=True)


@pytest.mark.parametrize("name", ["scip", "shot", "gurobi", "copt", "cplex", "xpress"])
def test_the_bug_script_shows_the_bound(name, tmp_path):
    (profile,) = (profile for profile in PROFILES if profile.name == name)
    ended = run_bug_script(profile, proved(put(), "NALHP"), tmp_path)
    assert re.search(r"bound (is )?9\.109", ended.stdout), ended.stdout + ended.stderr


@pytest.mark.parametrize("profile", PROFILES, ids=lambda profile: profile.name)
def test_the_bug_script_needs_nothing_of_ours(profile, tmp_path):
    ended = run_bug_script(profile, proved(put(), "DL"), tmp_path)
    if profile.name == "mosek" and "err_missing_license_file" in ended.stderr:
        return
    assert ended.returncode == 0, ended.stderr
    assert any("witness" in line and "9.109" in line for line in ended.stdout.splitlines()), ended.stdout
