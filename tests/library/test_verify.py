"""Folders that are damaged, or forged with care, so that their reference would be false."""

import math
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from misocp_bench import convert, generate, load_suite, read_manifest, verify
from misocp_bench.families.family import Points
from misocp_bench.families.frictionless.conclusions import CheckedProof
from misocp_bench.families.market.model import Quote
from misocp_bench.library.build import Proved, write_proved
from misocp_bench.library.manifest import entry_of, with_files, write_manifest
from tests.support import PUT_VALUE, near, proved, put

STORED = Path(__file__).parents[1] / "stored/version1"


def edit_row(folder, **changes):
    write_manifest(folder, [replace(e, **changes) if e.name == "put_P" else e for e in read_manifest(folder)])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lower": PUT_VALUE + 1e-6}, "has lower ="),
        ({"upper": PUT_VALUE - 1e-6}, "has upper ="),
        ({"upper": float("nan")}, "= nan"),
        ({"relaxed_upper": 9.0}, "has relaxed_upper = 9.0"),
        ({"lower": 1.0}, "status = optimal, but what follows is open"),
        ({"status": "unbounded"}, "status = unbounded, but what follows is optimal"),
        ({"evidence": "numerical"}, "has evidence = numerical"),
        ({"variables": 69}, "variables = 69, but what follows is 68"),
        ({"cones": 2}, "cones = 2, but what follows is 1"),
        ({"lower": -math.inf}, "status = optimal, but what follows is open"),
        ({"upper": math.inf}, "status = optimal, but what follows is open"),
        ({"lower": -math.inf, "upper": math.inf}, "status = optimal, but what follows is open"),
        ({"case_fingerprint": "0" * 16}, "parameters do not have the fingerprint"),
        ({"problem": "P-relaxed"}, "what follows is put_P-relaxed"),
        ({"problem": "NALHP"}, "not for the problem NALHP"),
        ({"sense": "min"}, "has sense = min"),
        ({"proof": ""}, "names no proof"),
    ],
    ids=str,
)
def test_a_damaged_manifest_fails(changes, cause, library, cli):
    edit_row(library, **changes)
    assert "put_P: " in (output := cli("verify", library, code=1)) and cause in output
    assert "put_P" in cli("run", library, "-o", "r", "--solver", "scip", "--time-limit", 1, code=2)


@pytest.mark.parametrize("mend_hash", [False, True])
@pytest.mark.parametrize(
    ("kind", "old", "new", "cause"),
    [
        ("cbf", b" -1.0\n", b" -1.5\n", "does not hold the proof's problem"),
        ("mps", b" -1.0\n", b" -1.5\n", "does not hold the proof's problem"),
        ("solution", b"x0 9", b"x0 8", "is violated by"),
        ("proof", b"NUMPY", b"NUMPI", "not a readable proof"),
        ("proof", b"PK", b"KP", "not a readable proof"),
    ],
)
def test_a_damaged_file_fails_even_with_a_matching_hash(kind, old, new, cause, mend_hash, library, cli):
    name = getattr(read_manifest(library)[1], kind)
    content = (library / name).read_bytes()
    (library / name).write_bytes(content.replace(old, new) if old in content else content[:-30])
    if mend_hash:
        edit_row(library, **vars(with_files(read_manifest(library)[1], library, {kind: name})))
    output = cli("verify", library, code=1)
    assert "put_P: " in output and (cause if mend_hash else "its hash is not the manifest's") in output


@pytest.mark.parametrize(
    ("kind", "old", "new"), [("cbf", b"\n0 1.0\n", b"\n0 2.0\n"), ("mps", b"objective 1.0", b"objective 2.0")]
)
def test_an_edited_file_is_not_run_and_is_written_again(kind, old, new, library, put_library, cli):
    (path := library / f"put_P.{kind}").write_bytes(path.read_bytes().replace(old, new))
    edit_row(library, **vars(with_files(read_manifest(library)[1], library, {kind: path.name})))
    for target in (library, library / "put_P.cbf"):
        output = cli("run", target, "-o", "r", "--solver", "clarabel", "--time-limit", 5, code=2)
        assert f"{path.name} does not hold the proof's problem" in output
    generate(put_library.parent / "suite.toml", library)
    assert path.read_bytes() == (put_library / path.name).read_bytes() and verify(library) == []


class WithoutPoint(CheckedProof):
    def points(self, problem, formulation, program):
        return Points()


def forge(folder, instance, honest, contents, version):
    """A folder whose files, hashes and bounds all fit `contents`, under the instance's name and fingerprints."""
    case, problem, formulation, proof = (
        instance.case,
        instance.problem,
        instance.formulation,
        WithoutPoint(contents),
    )
    shown, program = honest.proof.conclusion(problem, formulation), proof.program(problem, formulation)
    entry = entry_of(case.name, case.fingerprint, problem, formulation, shown, program)
    entry = write_proved(
        Proved(replace(entry, format_version=version), program, proof), case, folder, ["cbf"]
    )
    write_manifest(folder, [entry])
    return "\n".join(verify(folder))


def smoke(name):
    return load_suite("smoke").select(name, formulations=["scaled"] if "scaled" in name else [])[0]


@pytest.mark.parametrize(("stage", "factor", "version"), [(0, 0.98, 1), (1, 1 + 1e-12, 2)])
def test_probabilities_must_sum_to_one(stage, factor, version, tmp_path):
    instance = smoke("call5x5_DL-scaled")
    honest = proved(instance.case, "DL", "scaled")
    market = honest.proof.contents.market
    stages = [p * (factor if n == stage else 1) for n, p in enumerate(market.tree.branch_probability)]
    market = replace(market, tree=replace(market.tree, branch_probability=tuple(stages)))
    contents = replace(honest.proof.contents, market=market)
    assert "probabilities sum to" in forge(tmp_path, instance, honest, contents, version)


@pytest.mark.parametrize(("slack", "version"), [(1e6, 1), (1.1e-8, 2)])
def test_the_slack_on_quotes_has_a_limit(slack, version, tmp_path):
    instance, quotes = smoke("put3x3_P"), (Quote("put", 100.0, 360, 9.0, 9.5),)
    honest = proved(instance.case)
    contents = replace(
        honest.proof.contents,
        market=replace(honest.proof.contents.market, quotes=quotes),
        hedges=tuple(replace(hedge, options=np.zeros(1)) for hedge in honest.proof.contents.hedges),
        critical_hedge=None,
        quote_slack=slack,
    )
    instance = replace(instance, case=replace(instance.case, quotes=quotes))
    assert f"slack on the quotes is {slack:g}, over 1e-08" in forge(
        tmp_path, instance, honest, contents, version
    )


def test_a_quote_with_no_spread_still_verifies(tmp_path):
    case = put((5, 5), quotes=(Quote("put", 100.0, 360, 9.5, 9.5),))
    write_manifest(tmp_path, [entry := write_proved(proved(case), case, tmp_path, ["cbf"])])
    assert entry.evidence == "numerical" and verify(tmp_path) == []


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(
    "changes",
    [{"claim": replace(put().claim, strike=120.0)}, {"volatility": 0.01321}, {"sharpe": 1.1}, {"rate": 0.01}],
    ids=lambda changes: next(iter(changes)),
)
def test_another_market_under_a_built_in_fingerprint(changes, version, tmp_path):
    instance = smoke("put3x3_P")
    other = proved(replace(instance.case, **changes))
    assert "not of the case that has the fingerprint" in forge(
        tmp_path, instance, other, other.proof.contents, version
    )
    (entry,) = generate("smoke", tmp_path, only="put3x3_P", formats=["cbf"])
    assert near(entry.lower, PUT_VALUE) and verify(tmp_path) == []


def test_another_multiple_of_the_critical_level(tmp_path):
    instance = load_suite("status").select("below-put-0.5_P")[0]
    other = proved(replace(instance.case, sharpe_over_critical=2.0))
    assert "not of the case" in forge(tmp_path, instance, other, other.proof.contents, 2)


def test_generate_knows_the_case_that_a_row_of_version_1_does_not_store(library, put_library):
    instance = load_suite(suite := put_library.parent / "suite.toml").instances[0]
    other = proved(replace(instance.case, sharpe=2.0, volatility=0.02))
    shutil.rmtree(library)
    forge(library, instance, other, other.proof.contents, 1)
    assert near(generate(suite, library)[0].lower, PUT_VALUE)


def test_a_file_that_bears_an_instances_name_must_be_that_instance(library):
    convert(library / "put_P.cbf", library / "put_P.mps.gz")
    assert verify(library) == []
    convert(library / "put_DL.cbf", library / "put_P.cbf.gz")
    assert verify(library) == [
        "put_P: put_P.cbf.gz is not in the manifest, and does not hold the proof's problem"
    ]


def test_generate_brings_a_folder_of_version_1_up_to_date(tmp_path):
    folder = shutil.copytree(STORED / "problems", tmp_path / "problems")
    before = {entry.name: entry for entry in read_manifest(folder)}
    generate(STORED / "problems.toml", folder, only="*_DU*", gzip=True)
    assert verify(folder) == []
    for entry in read_manifest(folder):
        old = before[entry.name]
        assert (entry.fingerprint, entry.lower, entry.upper) == (old.fingerprint, old.lower, old.upper)
        assert (entry.format_version, entry.cones) == ((2, 1) if "_DU" in entry.name else (1, None))
