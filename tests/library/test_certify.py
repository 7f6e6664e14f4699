import gzip
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from misocp_bench import certify, certify_files, generate, read_manifest, verify
from misocp_bench.certificates.certificate import SCRIPT, Certificate, SparseLeaf, stored_version
from misocp_bench.families.frictions import lemmas
from misocp_bench.families.frictions.conclusions import CheckedProof
from misocp_bench.library import certify as module
from misocp_bench.library.manifest import with_files, write_manifest
from tests.support import SUITE

STORED = Path(__file__).parents[1] / "stored"
FRICTIONS = """
[[case]]
name = "lots"
family = "frictions"
type = "put"
strike = 100
maturity = 360
rate = 0.05
lot = 0.25
max_lots = 4
impact = 0.01
fixed_cost = 0.15
sweep.formulation = ["plain", "perspective"]
"""


def test_certify_goes_on_where_it_stopped(library, cli):
    def stop(done, total, name):
        if done:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        certify(library, progress=stop)
    assert [entry.certificate for entry in read_manifest(library)] == ["put_DL.cert.gz", ""]
    written = (library / "put_DL.cert.gz").stat().st_ino
    printed = cli("certify", library)
    assert "2 of 2 instances" in printed and "(1 from before)" in printed and "optimal 9.1092946" in printed
    assert (library / "put_DL.cert.gz").stat().st_ino == written
    assert "2 with a certificate" in cli("verify", library)


def test_several_processes_write_the_same_certificates(library, tmp_path, monkeypatch):
    other = shutil.copytree(library, tmp_path / "other")
    monkeypatch.setattr(module, "_NONZEROS_WORTH_A_PROCESS", 0)
    assert certify(library, jobs=2) == certify(other)
    assert read_manifest(library) == read_manifest(other)


def test_a_failure_is_named_and_the_others_are_kept(library, cli):
    (library / "put_DL.cbf").write_text("damaged")
    printed = cli("certify", library, code=1)
    assert "1 of 2" in printed and "put_DL: put_DL.cbf is missing, or its hash" in printed
    assert [entry.certificate for entry in read_manifest(library)] == ["", "put_P.cert.gz"]


def test_bad_input_is_refused(library, cli, tmp_path):
    assert "no manifest.csv" in cli("certify", "nowhere", code=2) and not (tmp_path / "nowhere").exists()
    assert "no instance matches call*" in cli("certify", library, "--only", "call*", code=2)
    generate(_suite(tmp_path, SUITE), "mps", formats=["mps"])
    assert "put_P: a certificate is of a CBF file" in cli("certify", "mps", "--only", "*_P", code=1)
    assert not list(Path("mps").glob("*.cert.gz"))


def _suite(folder, text):
    (folder / "suite.toml").write_text(text)
    return folder / "suite.toml"


@pytest.fixture
def released(tmp_path):
    """A folder as the second release certified it, cut down to one instance of PF."""
    folder = shutil.copytree(STORED / "version2/problems", tmp_path / "released")
    write_manifest(folder, [entry for entry in read_manifest(folder) if entry.name == "costly_PF"])
    for path in folder.glob("*.gz"):
        if not path.name.startswith("costly_PF."):
            path.unlink()
    return folder


def test_pf_is_certified_optimal_in_both_formulations(tmp_path):
    suite = SUITE.partition("[[case]]")[0].replace('problems = ["P", "DL"]', "") + FRICTIONS
    entries = generate(_suite(tmp_path, suite), tmp_path / "f")
    results = certify(tmp_path / "f")
    assert len(results) == 2 and verify(tmp_path / "f") == []
    for result in results:
        word, *ends = result.shown.split()
        assert word == "optimal" and list(map(float, ends)) == pytest.approx([entries[0].lower] * 2, 1e-9)


def test_pf_over_the_limit_keeps_its_point_and_certify_says_so(released, cli, monkeypatch):
    monkeypatch.setattr(lemmas, "MAX_STEPS", 100)
    before = (released / "costly_PF.cert.gz").read_bytes()
    note = r"costly_PF: only its point is certified: .* steps, over the limit of 100\b"
    printed = cli("certify", released)
    assert re.search(note, printed) and "(1 from before)" in printed
    assert (released / "costly_PF.cert.gz").read_bytes() == before
    (released / "costly_PF.cert.gz").unlink()
    printed = cli("certify", released)
    assert re.search(note, printed) and "bounds " in printed
    assert verify(released) == []


def test_a_released_certificate_of_a_point_gets_its_bound_and_a_new_script(released):
    script = released / SCRIPT.name
    old_script = script.read_bytes()
    script.write_bytes(old_script.replace(b"\n", b"\r\n"))
    assert verify(released) == []
    (result,) = certify(released)
    assert result.shown.startswith("optimal") and script.read_bytes() == SCRIPT.read_bytes()
    assert verify(released) == [] and certify(released) == [module.Certification("costly_PF")]
    script.write_bytes(old_script)
    (failure,) = verify(released)
    assert "from an earlier release, and cannot read costly_PF.cert.gz" in failure


def test_a_bound_that_fails_its_check_leaves_the_earlier_certificate(released, monkeypatch):
    false_bound = Certificate(tree=(SparseLeaf({}),))
    monkeypatch.setattr(CheckedProof, "costly_bound", lambda *_: false_bound)
    (result,) = certify(released)
    assert "the checker refuses it" in result.note and verify(released) == []


def test_a_stored_certificate_of_version_2_checks_with_its_own_script_and_with_ours():
    folder = STORED / "version3/certificates"
    (entry,) = read_manifest(folder)
    assert stored_version(folder / entry.certificate) == 2 and verify(folder) == []
    command = [sys.executable, "-I", SCRIPT.name, entry.cbf, entry.certificate]
    printed = subprocess.check_output(command, cwd=folder, text=True)
    assert printed.startswith("optimal") and printed.strip() == module.checked_certificate(entry, folder).line


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("point 1\n0 10", "the checker refuses it"),
        ("point 0", "shows `bounds 0 inf`, but the manifest has optimal"),
    ],
)
def test_verify_refuses_a_false_or_weak_certificate_with_the_right_hash(library, text, cause):
    certify(library)
    (library / "put_P.cert.gz").write_bytes(gzip.compress(f"certificate 1\n{text}\nend\n".encode()))
    write_manifest(
        library, [with_files(e, library, {"certificate": e.certificate}) for e in read_manifest(library)]
    )
    (failure,) = verify(library)
    assert failure.startswith("put_P: ") and cause in failure


def test_a_certificate_must_show_the_manifests_status(library):
    certify(library)
    entry = replace(read_manifest(library)[0], status="infeasible")
    with pytest.raises(module.NotCertified, match="but the manifest has infeasible"):
        module.checked_certificate(entry, library)


def test_verify_never_runs_the_folders_script_and_certify_restores_it(library, tmp_path):
    certify(library)
    (library / "check_certificate.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    (failure,) = verify(library)
    assert "is not this package's" in failure
    certify(library)
    assert verify(library) == [] and not (tmp_path / "ran").exists()


def test_a_folder_of_version_1_is_certified_and_still_verifies(tmp_path):
    folder = shutil.copytree(STORED / "version1/problems", tmp_path / "old")
    assert all("version 1" in result.failure or result.shown for result in certify(folder))
    assert verify(folder) == [] and {entry.format_version for entry in read_manifest(folder)} == {1}


def test_the_output_folder_is_not_listed_for_each_instance(library, tmp_path, monkeypatch):
    """That would make the time grow with the square of their number."""
    listed = []
    monkeypatch.setattr("misocp_bench.support.scratch.clear_abandoned", listed.append)
    assert len(certify(library)) > 1
    assert len(certify_files(library, tmp_path / "settled")) > 1
    assert (listed.count(library), listed.count(tmp_path / "settled")) == (1, 1)
