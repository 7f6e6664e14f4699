"""What a release offered is still there. More may be added, but nothing may move or go."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.stored import release
from tests.stored.instance_hashes import RECORDS, recorded_hashes, written_hashes

RELEASES = sorted(Path(__file__).parent.glob("version*/release.json"))
each_release = pytest.mark.parametrize("path", RELEASES, ids=lambda path: path.parent.name)


@each_release
def test_names_and_signatures(path):
    now = release.public_api()
    for name, before in json.loads(path.read_text())["api"].items():
        positional = [parameter for parameter in before if parameter[1] != "KEYWORD_ONLY"]
        assert [p[:2] for p in now[name][: len(positional)]] == [p[:2] for p in positional], name
        defaults = {parameter: default for parameter, _, default in now[name]}
        for parameter, _, default in before:
            assert default in ("required", defaults.pop(parameter)) or parameter == "format_version", name
        assert "required" not in defaults.values(), f"{name} has a new parameter without a default"


@each_release
def test_commands_and_flags(path):
    now = release.commands()
    for name, before in json.loads(path.read_text())["commands"].items():
        for flag, was in before.items():
            found = now[name].pop(flag)
            assert found["required"] <= was["required"] and found["many"] >= was["many"], (name, flag)
            assert not found["choices"] or set(found["choices"]) >= set(was["choices"]), (name, flag)
        assert not any(new["required"] for new in now[name].values()), name


@each_release
def test_names_and_fingerprints_of_built_in_instances(path):
    now = release.fingerprints()
    for suite, before in json.loads(path.read_text())["fingerprints"].items():
        assert now[suite] == before


@each_release
def test_a_program_written_against_it_runs_unchanged(path, tmp_path):
    program = path.with_name("program.py")
    ended = subprocess.run([sys.executable, program], cwd=tmp_path, capture_output=True, text=True)
    assert ended.returncode == 0 and ended.stdout.endswith("finished\n"), ended.stderr


@pytest.mark.parametrize("record", RECORDS, ids=lambda record: record.parent.name)
def test_a_sample_of_its_instances_keeps_its_bytes(record):
    """`python -m benchmarks.released_bytes` checks them all."""
    recorded = recorded_hashes(record)
    suites = json.loads(record.with_name("release.json").read_text())["fingerprints"]
    assert recorded.keys() == {name for names in suites.values() for name in names}
    for suite, name in (
        ("smoke", "put3x3_DL"),
        ("smoke", "call5x5_P-scaled"),
        ("status", "arbitrage_P"),
        ("numerics", "critical-put-1.001_P-scaled"),
        ("compact", "tiny-swing_PF"),
        ("frictions", "small-impact_PF-perspective"),
    ):
        assert written_hashes(suite, name) == recorded[name]
