import signal
import subprocess
import sys
import time

import pytest

from misocp_bench import generate, read_manifest, verify
from misocp_bench.library import manifest
from tests.support import PUT_VALUE, SUITE, near


def stamps(folder):
    return {p.name: p.stat().st_mtime_ns for p in folder.rglob("*") if p.suffix in (".cbf", ".mps", ".zip")}


def test_a_second_call_writes_only_what_is_not_right(tmp_path):
    suite, folder = tmp_path / "s.toml", tmp_path / "out"
    suite.write_text(SUITE)
    assert all(near(entry.lower, PUT_VALUE) for entry in generate(suite, folder))
    before = stamps(folder)
    assert len(list(folder.glob("proofs/*"))) == 1
    generate(suite, folder)
    assert stamps(folder) == before
    (folder / "put_DL.cbf").write_text("damaged")
    generate(suite, folder)
    assert stamps(folder)["put_P.cbf"] == before["put_P.cbf"] and verify(folder) == []
    suite.write_text(SUITE.replace("105", "110"))
    assert generate(suite, folder)[0].lower > PUT_VALUE + 1 and verify(folder) == []


def test_the_manifest_is_not_written_again_for_each_case(tmp_path, monkeypatch):
    (tmp_path / "s.toml").write_text(SUITE.replace('"P", "DL"', '"NALHP"') + "sweep.strike = [101, 102, 103]")
    sizes = []
    write = manifest.write_manifest

    def counted(folder, entries):
        sizes.append(len(entries))
        write(folder, entries)

    monkeypatch.setattr(manifest, "write_manifest", counted)
    generate(tmp_path / "s.toml", tmp_path / "out")
    assert sizes == [0, 3]


def test_flags_choose_the_files(cli, tmp_path):
    cli(
        "generate",
        "smoke",
        "-o",
        "out",
        "--only",
        "put3x3*",
        "--problem",
        "SP,DU",
        "--format",
        "mps",
        "--gzip",
    )
    assert sorted(p.name for p in (tmp_path / "out").glob("*.[cm]*.gz")) == [
        "put3x3_DU.mps.gz",
        "put3x3_SP.mps.gz",
    ]
    cli("verify", "out")
    assert cli("run", "out", "-o", "r", "--solver", "clarabel", "--time-limit", 9).count(" solved ") == 3


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupted_call_leaves_no_half_file(number, tmp_path):
    command = ["generate", "paper", "-o", tmp_path, "--only", "sp500-0[1-6]*", "--jobs", "2"]
    process = subprocess.Popen([sys.executable, "-m", "misocp_bench", *command], stderr=subprocess.PIPE)
    while not list(tmp_path.glob("*.cbf")) and process.poll() is None:
        time.sleep(0.005)
    process.send_signal(number)
    assert b"Traceback" not in process.communicate()[1] and process.returncode != 0
    assert all(path.read_text().endswith("ENDATA\n") for path in tmp_path.glob("*.mps"))
    generate("paper", tmp_path, only="sp500-0[1-6]*")
    assert verify(tmp_path) == [] and not list(tmp_path.rglob("*.partial"))


def test_a_killed_call_loses_no_finished_case(tmp_path):
    (suite := tmp_path / "s.toml").write_text(SUITE + "sweep.sharpe = [1.0, 1.1, 1.2, 1.3]")
    script = f"""
import os, misocp_bench
misocp_bench.generate({str(suite)!r}, {str(tmp_path / "out")!r}, progress=lambda done, *_: done == 6 and os._exit(9))
"""
    assert subprocess.run([sys.executable, "-c", script]).returncode == 9
    with next(tmp_path.glob("out/.manifest*")).open("a") as journal:
        journal.write("put-1.3_P,P,max,6")  # a row cut short
    assert len(read_manifest(tmp_path / "out")) == 6 and verify(tmp_path / "out") == []
    before = stamps(tmp_path / "out")
    assert len(generate(suite, tmp_path / "out")) == 8 and before.items() < stamps(tmp_path / "out").items()
    assert len((tmp_path / "out/manifest.csv").read_text().splitlines()) == 9
    assert not list(tmp_path.glob("out/.manifest*"))
