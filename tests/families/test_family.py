"""A family that is only registered goes through every command."""

import json
import os
import subprocess
import sys
import tarfile

import pytest

from misocp_bench import find_bugs, generate, read_manifest, read_results, verify
from misocp_bench.families import registry
from misocp_bench.families.frictionless import assembly
from misocp_bench.families.frictions import model
from tests.support import SUITE

TOY = '[[case]]\nname = "toy"\nfamily = "toy"\ntarget = [1.3, 2.6]\n'


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setattr(registry, "MODULES", [*registry.MODULES, "tests.families.toy"])


def test_it_is_generated_verified_packed_run_and_reported(cli, tmp_path):
    without_defaults = SUITE.replace("[[case]]", "").replace("[defaults]", "[[case]]")
    (tmp_path / "s.toml").write_text(without_defaults + TOY)
    assert "toy_NEAR" in cli("list", "s.toml")
    cli("generate", "s.toml", "-o", "out", "--jobs", 1)
    values = {entry.name: round(entry.value, 6) for entry in read_manifest("out")}
    assert values == {"put_DL": 9.109295, "put_P": 9.109295, "toy_NEAR": 0.5}
    assert "all checks passed" in cli("verify", "out")
    cli("run", "out", "-o", "r", "--solver", "scip", "clarabel", "--problem", "NEAR", "--time-limit", 20)
    assert [(run.verdict, round(run.objective, 3)) for run in read_results("r")] == [
        ("solved", 0),
        ("solved", 0.5),
    ]
    cli("report", "r")
    assert "toy_NEAR" in (tmp_path / "report.html").read_text()


def test_it_is_generated_in_parallel_with_its_root_gap(cli, tmp_path, monkeypatch):
    (tmp_path / "s.toml").write_text(TOY + "sweep.shift = [0.0, 0.1]")
    (tmp_path / "provers").mkdir()
    monkeypatch.setenv("TOY_PROCESS_LOG", str(tmp_path / "provers"))
    entries = generate(tmp_path / "s.toml", tmp_path / "out", jobs=2)
    provers = [int(path.name) for path in (tmp_path / "provers").iterdir()]
    assert provers and os.getpid() not in provers
    assert [(entry.sense, entry.integrality_gap) for entry in entries] == [("min", 1.0)] * 2
    assert verify(tmp_path / "out") == []
    assert "nodes" not in cli("list", "s.toml")


def test_help_and_the_page_take_its_names_without_loading_a_family(tmp_path):
    (tmp_path / "light.py").write_text(
        "from misocp_bench.families.outline import Outline\n"
        "OUTLINE = Outline(name='light', module='absent', problems=('FAR',), formulations=('bare',), "
        "dials={'reach': 'how far'})"
    )
    script = """
import sys
from misocp_bench.families import registry
registry.MODULES.append("light")
from misocp_bench.cli import main
main(["generate", "--help"], standalone_mode=False, terminal_width=300)
assert "numpy" not in sys.modules
from misocp_bench import write_report
from misocp_bench.report.terms import DIAL_MEANINGS
print(DIAL_MEANINGS["reach"])
assert "misocp_bench.families.family" not in sys.modules
"""
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, text=True)
    assert "or FAR." in printed and "bare for the family light" in printed and "how far" in printed


def test_the_outlines_name_what_the_families_build():
    known = registry.families()
    assert known["frictionless"].problems == tuple(assembly.PROBLEMS)
    assert known["frictionless"].formulations == assembly.FORMULATIONS
    assert known["frictions"].formulations == model.FORMULATIONS


def test_a_pack_credits_only_its_families(cli, tmp_path):
    (tmp_path / "s.toml").write_text(TOY)
    cli("generate", "s.toml", "-o", "out")
    cli("pack", "out", "-o", "toys.tar.gz", "--contributor", "Team")
    with tarfile.open("toys.tar.gz") as archive:
        text = "".join(archive.extractfile(f"toys/{n}").read().decode() for n in ("README.txt", "ref.csv"))
    assert "A toy." in text and "nar" not in text


def test_it_is_hunted_and_shrunk(tmp_path, monkeypatch):
    monkeypatch.setattr(registry, "MODULES", ["tests.families.toy"])
    (tmp_path / "liar.toml").write_text("""command = ["sh", "-c", "echo =infeas= > $0", "{answer}"]""")

    def stop_at_the_second_case(done, total, label):
        if label.startswith("2 "):
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        find_bugs(tmp_path / "liar.toml", tmp_path / "out", budget=600, progress=stop_at_the_second_case)
    (summary,) = (json.loads(path.read_text()) for path in tmp_path.glob("out/*/finding.json"))
    assert summary["verdict"] == "wrong" and summary["variables"] < summary["variables_at_first"]
    assert [len(case["target"]) for case in summary["cases"]] == [1]
