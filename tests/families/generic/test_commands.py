import json
import math
import zipfile
from pathlib import Path

import numpy as np
import pytest

from misocp_bench import InputError, certify, generate, load_suite, pack, read_results, verify
from misocp_bench.families.family import InvalidProof
from misocp_bench.families.generic import search
from misocp_bench.families.generic.assembly import assemble
from misocp_bench.families.generic.case import GenericCase
from misocp_bench.families.generic.family import FAMILY
from misocp_bench.families.generic.shapes import SHAPES

SAMPLE = ["gcd-row-01*", "perspective-02*", "ball-01*", "unbounded-ray-01*", "infeasible-with-ray-02*"]
TABLE = '[[case]]\nname = "mine"\nfamily = "generic"\n'


def test_a_sample_is_generated_certified_packed_and_solved(cli, tmp_path):
    entries = generate("conformance", tmp_path / "out", only=SAMPLE)
    assert sorted(entry.status for entry in entries) == ["infeasible", *["optimal"] * 3, "unbounded"]
    assert "share a divisor" in (tmp_path / "out/gcd-row-01_G.mps").read_text()
    shown = [result.shown.split()[0] for result in certify(tmp_path / "out")]
    assert sorted(shown) == sorted(entry.status for entry in entries)
    assert verify(tmp_path / "out") == []
    pack(tmp_path / "out", tmp_path / "generic.tar.gz", contributor="Team")
    cli("run", "out", "-o", "r", "--solver", "scip", "clarabel", "--time-limit", 30, "--fail-on-wrong")
    runs = read_results(tmp_path / "r")
    assert {run.series for run in runs} == {entry.case[:-3] for entry in entries}
    assert {run.verdict for run in runs} == {"solved"}


def stored_proof(tmp_path, change):
    proof = FAMILY.prove(GenericCase("", "knapsack", 0, 1), "G", 10)
    (tmp_path / "true.zip").write_bytes(proof.to_bytes())
    with zipfile.ZipFile(tmp_path / "true.zip") as archive:
        contents = json.loads(archive.read("proof.json"))
    change(contents)
    with zipfile.ZipFile(tmp_path / "changed.zip", "w") as archive:
        archive.writestr("proof.json", json.dumps(contents))
    return FAMILY.read_proof(tmp_path / "changed.zip")


def test_a_stored_proof_is_checked_again(tmp_path):
    def swap(contents):
        contents["certificates"]["program"] = contents["certificates"]["relaxation"]

    with pytest.raises(InvalidProof, match="certificate of its program fails"):
        stored_proof(tmp_path, swap).conclusion("G", "direct")


@pytest.mark.parametrize(
    "change",
    [
        lambda contents: contents["case"].update(size=10**9),
        lambda contents: contents["case"].update(shape="none"),
        lambda contents: contents["certificates"].update(program="certificate 1\npoint 7\n"),
    ],
)
def test_a_damaged_proof_is_refused(change, tmp_path):
    with pytest.raises(InputError, match="not a readable proof"):
        stored_proof(tmp_path, change)


def test_an_unclear_answer_keeps_only_its_point(monkeypatch):
    monkeypatch.setattr(search, "is_clear", lambda result, budget: False)
    shown = FAMILY.prove(GenericCase("", "knapsack", 0, 1), "G", 100).conclusion("G", "direct")
    assert shown.optimum[0] == -math.inf and math.isfinite(shown.optimum[1]) and "not clear" in shown.note


def test_a_hunt_can_ask_for_linear_cases():
    random = np.random.default_rng(0)
    draws = [FAMILY.random_parts(random, "draw", cones=False, turn=turn) for turn in range(20)]
    cases = [case for parts in draws for case, _, _ in parts]
    assert len(cases) >= 10
    for case in cases:
        assert not assemble(case.shape, case.seed, case.size).cone_count
        assert [simpler.size for simpler in case.simpler()] == list(range(1, case.size))


def test_a_hunt_meets_every_shape_before_it_repeats_one():
    random = np.random.default_rng(0)
    shapes = []
    turn = 0
    while len(shapes) < len(SHAPES):
        cases = [case for case, _, _ in FAMILY.random_parts(random, "draw", turn=turn)]
        assert len({assemble(case.shape, case.seed, 1).sense for case in cases}) == 1
        shapes += [case.shape for case in cases]
        turn += 1
    assert sorted(shapes) == sorted(SHAPES)


def test_a_sweep_of_shapes_is_grouped_by_shape(tmp_path):
    (tmp_path / "s.toml").write_text(TABLE + 'sweep.shape = ["ball", "twins"]\nsweep.seed = [7]')
    named = [(instance.name, instance.series) for instance in load_suite(tmp_path / "s.toml").instances]
    assert named == [("mine-ball-7_G", "ball"), ("mine-twins-7_G", "twins")]


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ('shape = "knapsak"', "did you mean 'knapsack'"),
        ('shape = "ball"\nsize = 7', "size = 7"),
        ('shape = "ball"\ndraws = [[1, 0]]', "a size is from 1 to 6"),
        ('shape = "ball"\ndraws = [1, 2]', "draws = "),
        ('shape = "ball"\nseed = 1\ndraws = [[1, 2]]', "either draws, or seed and size"),
    ],
)
def test_bad_keys_are_named(keys, message, tmp_path):
    (tmp_path / "s.toml").write_text(TABLE + keys)
    with pytest.raises(InputError, match=message):
        load_suite(tmp_path / "s.toml")


def test_the_manual_lists_every_shape_and_its_suite_file_loads(tmp_path):
    page = (Path(__file__).parents[3] / "docs/generic.md").read_text()
    assert [shape for shape in SHAPES if f"`{shape}`" not in page] == []
    (tmp_path / "s.toml").write_text(page.partition("```toml")[2].partition("```")[0])
    assert len(load_suite(tmp_path / "s.toml").instances) == 8
