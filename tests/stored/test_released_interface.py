"""What a release offered is still there. More may be added, but nothing may move or go."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

import misocp_bench
from tests.stored import release
from tests.stored.instance_hashes import hash_lines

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


def test_a_sample_of_conformance_keeps_its_bytes():
    """Only generic instances have the same bytes on every machine. See also `benchmarks/released_bytes.py`."""
    recorded = Path(__file__).with_name("version3").joinpath("conformance.sha256").read_text().splitlines()
    instances = misocp_bench.load_suite("conformance").instances
    assert len(recorded) == 2 * len(instances)
    for instance in instances[::40]:
        assert set(hash_lines("conformance", instance.name)) <= set(recorded), instance.name
