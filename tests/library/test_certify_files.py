"""`certify` on files from anywhere, and `run` on what it leaves."""

import gzip
import shlex
import subprocess
import sys

import pytest

import misocp_bench
from misocp_bench.harness.solver_checks import market_split
from tests.harness.answers import saying, tiny
from tests.support import cbf

PARITY = cbf("OBJSENSE;MIN", "VAR;1 1;F 1", "INT;1;0", "CON;1 1;L= 1", "ACOORD;1;0 0 2", "BCOORD;1;0 -1")


def test_each_kind_of_answer_and_of_file(cli, tmp_path):
    files = tmp_path / "files"
    kept = tiny(files / "kept.cbf", least=2.5)
    kept.write_text("# my own comment\n" + kept.read_text())
    (files / "parity.cbf.gz").write_bytes(gzip.compress(PARITY.encode()))
    (files / "ray.cbf").write_text(cbf("OBJSENSE;MAX", "VAR;1 1;L+ 1", "INT;1;0", "OBJACOORD;1;0 1"))
    misocp_bench.convert(kept, files / "other.mps")
    (files / "utf16.cbf").write_text(kept.read_text(), encoding="utf-16")
    printed = cli("certify", "files", "-o", "out", "--jobs", 2)
    assert "5 of 5 file(s) are settled" in printed and "utf16.cbf written anew" in printed
    results = misocp_bench.certify_files(files, tmp_path / "out")
    assert [(one.name, one.status, one.upper) for one in results] == [
        ("kept", "optimal", 3),
        ("other", "optimal", 3),
        ("parity", "infeasible", None),
        ("ray", "unbounded", None),
        ("utf16", "optimal", 3),
    ]
    for name in ("kept.cbf", "parity.cbf.gz"):
        assert (tmp_path / "out" / name).read_bytes() == (files / name).read_bytes()
    check = shlex.split(printed.partition("Check one with: python ")[2])
    assert subprocess.check_output([sys.executable, "-I", *check], text=True).startswith("optimal")


def test_it_resumes_and_follows_a_changed_file(tmp_path):
    path, certificate = tiny(tmp_path / "a.cbf"), tmp_path / "out" / "a.cert.gz"
    first = misocp_bench.certify_files(path, tmp_path / "out")
    written = certificate.stat().st_mtime_ns
    assert misocp_bench.certify_files(path, tmp_path / "out") == first
    (tmp_path / "out" / "certified.csv").unlink()
    assert misocp_bench.certify_files(path, tmp_path / "out")[0].upper == 100
    assert certificate.stat().st_mtime_ns == written
    certificate.write_text("damaged")
    assert misocp_bench.certify_files(path, tmp_path / "out")[0].upper == 100
    assert misocp_bench.certify_files(tiny(path, least=7), tmp_path / "out")[0].upper == 7


def test_a_file_that_falls_short_says_why_and_waits_for_a_larger_budget(cli, tmp_path):
    misocp_bench.write_cbf(market_split(), tmp_path / "hard.cbf")
    assert "hard: The budget" in cli("certify", "hard.cbf", "-o", "out", "--budget", 0.3, code=1)
    assert misocp_bench.certify_files("hard.cbf", "out", budget=0.2)[0].budget == 0.3
    assert misocp_bench.certify_files("hard.cbf", "out", budget=0.4)[0].budget == 0.4


def test_no_file_of_the_user_is_overwritten(cli, tmp_path):
    mine = tiny(tmp_path / "out" / "a.cbf", least=1)
    before = mine.read_bytes()
    tiny(tmp_path / "a.cbf")
    assert "would be overwritten" in cli("certify", "a.cbf", "-o", "out", code=2)
    cli("certify", "out", "-o", "out")
    assert mine.read_bytes() == before


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["a.cbf"], "-o OUT"),
        (["absent.cbf", "-o", "out"], "absent.cbf: no such file"),
        (["a.cbf", "more", "-o", "out"], "has the same name"),
        (["a.cbf", "bad.cbf", "-o", "out"], "bad.cbf, line"),
        (["a.cbf", "-o", "out", "--budget", "0"], "positive number"),
    ],
)
def test_bad_input_is_named(words, cause, cli, tmp_path):
    tiny(tmp_path / "a.cbf")
    tiny(tmp_path / "more" / "a.cbf", least=5)
    (tmp_path / "bad.cbf").write_text("VER\n1\nNONSENSE\n")
    assert cause in cli("certify", *words, "--jobs", 1, code=2)


@pytest.mark.parametrize("results", ["results", "./-r"])
def test_run_prints_commands_that_settle_its_answers(results, cli, tmp_path):
    tiny(tmp_path / "my file.cbf", least=2.5)
    saying(tmp_path, "liar", {"status": "optimal", "x": [4]})
    printed = cli(
        "run", "my file.cbf", "-o", results, "--solver", "liar.toml", "clarabel", "--time-limit", 30
    )
    commands = [shlex.split(line) for line in printed.splitlines() if line.startswith("  misocp-bench")]
    for command in commands:
        cli(*command[1:])
    verdicts = {(run.instance, run.solver): run.verdict for run in misocp_bench.read_results(results)}
    assert verdicts["my file", "liar"] == "wrong" and verdicts["my file-relaxed", "clarabel"] == "solved"
