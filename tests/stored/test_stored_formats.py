"""Files as each format version wrote them. They must open in every release, so they are never made again."""

import csv
import gzip
import shutil
from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.formats.registry import write_instance
from misocp_bench.hunt.finding import read_finding
from misocp_bench.library.build import Proved
from misocp_bench.support.records import cell
from misocp_bench.verdicts.judge import judged
from tests.support import untar

VERSIONS = sorted(library.parent for library in Path(__file__).parent.glob("version*/library"))


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_every_stored_file_opens(folder, tmp_path):
    (entry,) = misocp_bench.read_manifest(folder / "library")
    assert misocp_bench.verify(folder / "library") == []
    assert misocp_bench.load_suite(folder / "suite.toml").instances[0].fingerprint == entry.fingerprint
    (run,) = misocp_bench.run(folder / "library", tmp_path, solvers=folder / "profile.toml", time_limit=20)
    assert run.verdict == "solved"
    assert [judged(run).verdict for run in misocp_bench.read_results(folder)] == ["error", "solved"]


def test_a_later_version_is_refused_by_name(tmp_path):
    (tmp_path / "results.csv").write_text((VERSIONS[0] / "results.csv").read_text().replace(",1\n", ",99\n"))
    with pytest.raises(misocp_bench.InputError, match="format version 99"):
        misocp_bench.read_results(tmp_path)


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_a_folder_of_every_problem_verifies_and_is_still_its_suites(folder):
    assert misocp_bench.verify(folder / "problems") == []
    instances = misocp_bench.load_suite(folder / "problems.toml").instances
    entries = misocp_bench.read_manifest(folder / "problems")
    assert {e.name: e.fingerprint for e in entries} == {i.name: i.fingerprint for i in instances}


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_a_pack_verifies_and_runs(folder, tmp_path):
    untar(folder / "pack.tar.gz", tmp_path)
    assert misocp_bench.verify(tmp_path / "pack") == []
    runs = misocp_bench.run(tmp_path / "pack", tmp_path / "r", solvers="clarabel", only="*_DL", time_limit=20)
    assert [run.verdict for run in runs] == ["solved"] * 3


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_results_open_whole_with_their_points(folder, tmp_path):
    with (folder / "campaign/results.csv").open() as file:
        rows = list(csv.DictReader(file))
    misocp_bench.generate("smoke", tmp_path, formats=["cbf"])
    for row, run in zip(rows, misocp_bench.read_results(folder / "campaign"), strict=True):
        del row["format_version"]
        assert row == {column: cell(getattr(run, column)) for column in row}
        assert judged(run).verdict == "solved"
        checked = misocp_bench.check(tmp_path / f"{run.instance}.cbf", folder / "campaign" / run.solution)
        assert checked.point.objective == pytest.approx(run.point_objective)
    misocp_bench.write_report(folder / "campaign", tmp_path / "report.html")
    assert misocp_bench.compare(folder / "campaign", folder / "campaign") == []


@pytest.mark.parametrize(
    "place", sorted(Path(__file__).parent.glob("version*/findings/*")), ids=lambda path: path.name
)
def test_a_finding_opens(place):
    assert read_finding(place).variables == misocp_bench.read_cbf(place / "instance.cbf").variable_count
    assert misocp_bench.check(place / "instance.cbf", place / "witness.sol").failures == []


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_instance_files_keep_their_bytes(folder, tmp_path):
    for entry in misocp_bench.read_manifest(folder / "problems"):
        proof = entry.read_proof(folder / "problems")
        proved = Proved(entry, entry.program(proof), proof)
        for name in (entry.cbf, entry.mps):
            write_instance(proved.program, plain := tmp_path / name.removesuffix(".gz"), proved.header())
            assert plain.read_bytes() == gzip.decompress((folder / "problems" / name).read_bytes())


def test_a_folder_of_certified_files_is_kept_and_used(tmp_path):
    folder = Path(__file__).with_name("version3")
    settled = shutil.copytree(folder / "settled", tmp_path / "settled")
    (stored,) = misocp_bench.certify_files(folder / "mine.lp", settled)
    assert (stored.status, stored.lower) == ("optimal", 14)
    assert (settled / "certified.csv").read_text() == (folder / "settled/certified.csv").read_text()
    (run,) = misocp_bench.run(settled, tmp_path / "results", solvers="scip", time_limit=20)
    assert run.verdict == "solved"


def test_an_exact_witness_still_accuses_another_run(tmp_path):
    folder = Path(__file__).with_name("version3") / "witnessed"
    liar, scip = misocp_bench.read_results(folder)
    assert (liar.verdict, liar.fault, scip.exact_objective) == ("wrong", "false_infeasible", 14)
    misocp_bench.write_report(folder, tmp_path / "report.html")
    assert "made exactly feasible, is worth 14" in (tmp_path / "report.html").read_text()
