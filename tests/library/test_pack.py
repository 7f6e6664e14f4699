import subprocess
import sys

import mosek
import numpy as np
import pytest

from misocp_bench import certify, check, generate, pack, read_cbf, read_manifest, read_results, verify
from misocp_bench.certificates.check_certificate import DUAL
from tests.support import SUITE, near, untar


def test_a_pack_is_reproducible_and_works_unpacked(library, cli, tmp_path):
    for folder in ("a", "b"):
        cli("pack", library, "-o", f"{folder}/puts.tar.gz", "--contributor", "=Team; One")
    assert (tmp_path / "a/puts.tar.gz").read_bytes() == (tmp_path / "b/puts.tar.gz").read_bytes()
    untar("a/puts.tar.gz", ".")
    pack = tmp_path / "puts"
    assert {"ref.bib", "puts.solu", "puts.test", "SHA256SUMS", "LICENSE", "README.txt"} < {
        p.name for p in pack.iterdir()
    }
    assert (
        (pack / "ref.csv")
        .read_text()
        .splitlines()[1]
        .startswith('puts;put_DL, put_P;"\'=Team; One";pinar2011, misocpbench;')
    )
    for name in (pack / "puts.test").read_text().split():
        assert check(pack / name, pack / f"{name}.sol").failures == []
        with mosek.Task() as task:
            task.readdata(str(pack / name))
            assert task.getnumvar() in (23, 68)
    cli("verify", pack)
    cli("run", pack, "-o", "r", "--solver", "scip", "--time-limit", 20)
    assert [run.verdict for run in read_results("r")] == ["solved", "solved"]
    (pack / "puts.solu").write_text("=opt= put_P 1\n")
    assert "puts.solu" in cli("verify", pack, code=1)


def test_a_folder_that_fails_verify_is_refused(library, cli, tmp_path):
    (library / "put_P.cbf").write_text("damaged")
    assert "put_P" in cli("pack", library, "-o", "puts.tar.gz", "--contributor", "Team", code=1)
    assert not (tmp_path / "puts.tar.gz").exists()


def unpacked(folder, tmp_path):
    pack(folder, tmp_path / "puts.tar.gz", contributor="Team")
    untar(tmp_path / "puts.tar.gz", tmp_path)
    return tmp_path / "puts"


def test_the_command_in_a_packs_readme_needs_only_python(library, tmp_path):
    certify(library, only="put_P")
    readme = ((folder := unpacked(library, tmp_path)) / "README.txt").read_text()
    (command,) = (line.split() for line in readme.splitlines() if line.startswith("    python"))
    printed = subprocess.check_output(
        [sys.executable, "-I", "-S", *command[1:]], cwd=folder, env={}, text=True
    )
    assert printed.startswith("optimal 9.1092946")
    assert [line.split("]")[1].strip() for line in readme.splitlines()[-2:]] == ["not certified", "certified"]
    assert verify(folder) == []
    assert [bool(result.shown) for result in certify(folder)] == [True, False] and verify(folder) == []


def violation(cones, values, dual=False):
    worst = 0.0
    for (kind, size), start in zip(cones.pieces, cones.starts, strict=True):
        v = values[start : start + size]
        misses = {
            "F": 0,
            "L+": -v.min(),
            "L-": v.max(),
            "L=": abs(v).max(),
            "Q": np.linalg.norm(v[1:]) - v[0],
        }
        worst = max(worst, misses[DUAL[kind] if dual else kind])
    return worst


@pytest.mark.parametrize("certified", [False, True])
def test_solution_files_meet_the_conditions_of_cblibs_checker(certified, tmp_path):
    (tmp_path / "s.toml").write_text(SUITE + "sweep.sharpe = [0.1, 1.0]")
    generate(tmp_path / "s.toml", tmp_path / "s", problems=["P-relaxed", "DL"], formats=["cbf"])
    if certified:
        certify(tmp_path / "s")
    entries = read_manifest(folder := unpacked(tmp_path / "s", tmp_path))
    assert sorted(entry.status for entry in entries) == ["infeasible", "optimal", "optimal", "unbounded"]
    assert verify(folder) == []
    for entry in entries:
        program, optimal = read_cbf(folder / entry.cbf), entry.status == "optimal"
        blocks = (block.split() for block in (folder / f"{entry.cbf}.sol").read_text().split("\n\n"))
        vectors = {name: np.array(values, float) for name, *values in blocks}  # and no CLAIM
        sign = 1 if program.sense == "min" else -1
        if entry.status != "infeasible":
            x = vectors["PRIMVAR"]
            assert violation(program.variable_cones, x) < 1e-9
            assert violation(program.row_cones, program.matrix @ x + program.offset * optimal) < 1e-9
            assert near(program.value(x), entry.value) if optimal else sign * program.value(x) < -0.5
        if entry.status != "unbounded":
            y = vectors["DUALVAR"]
            reduced, value = program.objective * optimal - program.matrix.T @ y, -program.offset @ y
            assert violation(program.row_cones, sign * y, dual=True) < 1e-9
            assert violation(program.variable_cones, sign * reduced, dual=True) < 1e-9
            assert near(value, entry.value) if optimal else sign * value > 0.5


def test_a_killed_pack_leaves_nothing_once_it_is_run_again(library, tmp_path):
    archive = tmp_path / "out" / "puts.tar.gz"
    script = (
        "import os, sys, tarfile, misocp_bench; tarfile.TarFile.addfile = lambda *_: os._exit(9);"
        "misocp_bench.pack(*sys.argv[1:], contributor='Team')"
    )
    assert subprocess.run([sys.executable, "-c", script, library, archive]).returncode == 9
    assert list(archive.parent.iterdir()) and not archive.exists()
    pack(library, archive, contributor="Team")
    assert list(archive.parent.iterdir()) == [archive]


def test_a_pack_with_no_paper_cites_the_project(tmp_path):
    generate("compact", tmp_path / "s", only="tiny-fixed_PF", formats=["cbf"])
    folder = unpacked(tmp_path / "s", tmp_path)
    assert (folder / "ref.bib").read_text().startswith("@misc{misocpbench,\n  author = {{The")
    assert (folder / "ref.csv").read_text().splitlines()[1].split(";")[3] == "misocpbench"
    assert (folder / "tiny-fixed_PF.cbf.gz.sol").read_text().startswith("CLAIM\nINTEGER_OPTIMALITY\n")
    assert "merely feasible" not in (folder / "README.txt").read_text()


def test_a_pack_says_that_cblib_ignores_the_ray_of_an_integer_instance(tmp_path):
    generate("status", tmp_path / "s", only="below-put-0.5_P", formats=["cbf"])
    assert "merely feasible" in (unpacked(tmp_path / "s", tmp_path) / "README.txt").read_text()
