"""The findings that we publish accuse solvers, so their evidence is checked like a user's."""

import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.certificates import check_certificate
from misocp_bench.hunt.finding import read_finding

FINDINGS = Path(__file__).parents[2] / "findings"
FOLDERS = sorted(path.parent for path in FINDINGS.glob("*/finding.json"))
FALSE_CLAIMS = [folder for folder in FOLDERS if read_finding(folder).verdict == "wrong"]
# A command of a report, and the status that the report says it prints
CHECK_COMMAND = re.compile(r"^    python (\S*check_certificate\.py .*?) +# (\w+)", re.MULTILINE)


def test_the_findings_share_one_copy_of_the_current_checker():
    (copy,) = FINDINGS.rglob("check_certificate.py")
    assert copy.parent == FINDINGS
    assert copy.read_bytes() == Path(check_certificate.__file__).read_bytes()


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_the_commands_of_a_report_print_the_status_that_it_states(folder):
    commands = CHECK_COMMAND.findall((folder / "REPORT.md").read_text())
    assert len(commands) == len(list(folder.rglob("instance.cert"))) > 0
    for arguments, status in commands:
        command = [sys.executable, "-I", *shlex.split(arguments)]
        ended = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True)
        assert ended.stdout.split()[0] == status


@pytest.mark.parametrize("folder", FALSE_CLAIMS, ids=lambda folder: folder.name)
def test_a_false_claim_is_small_and_has_its_evidence(folder):
    instance = folder / "instance.cbf"
    assert misocp_bench.read_cbf(instance).variable_count < 30
    if folder.name.endswith("infeasible-point"):
        assert misocp_bench.check(instance, folder / "returned.sol").failures
        return
    _, status = CHECK_COMMAND.findall((folder / "REPORT.md").read_text())[0]
    assert (folder / "instance.cert").is_file()
    assert (status == "unbounded") == folder.name.endswith("when-unbounded")


@pytest.mark.parametrize("folder", FALSE_CLAIMS, ids=lambda folder: folder.name)
def test_a_witness_is_feasible_and_beats_a_false_optimum(folder):
    instance = folder / "instance.cbf"
    if (folder / "witness.sol").is_file():
        witness = misocp_bench.check(instance, folder / "witness.sol")
        assert witness.failures == []
    if read_finding(folder).failure.startswith("false optimal") and (folder / "returned.sol").is_file():
        sign = 1 if misocp_bench.read_cbf(instance).sense == "max" else -1
        returned = misocp_bench.check(instance, folder / "returned.sol")
        assert sign * (witness.point.objective - returned.point.objective) > 1e-4
