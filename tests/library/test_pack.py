import tarfile

import mosek

from misocp_bench import check, read_results


def test_a_pack_is_reproducible_and_works_unpacked(library, cli, tmp_path):
    for folder in ("a", "b"):
        cli("pack", library, "-o", f"{folder}/puts.tar.gz", "--contributor", "=Team; One")
    assert (tmp_path / "a/puts.tar.gz").read_bytes() == (tmp_path / "b/puts.tar.gz").read_bytes()
    with tarfile.open("a/puts.tar.gz") as archive:
        archive.extractall(filter="data")
    pack = tmp_path / "puts"
    assert {"ref.bib", "puts.solu", "puts.test", "SHA256SUMS", "LICENSE", "README.txt"} < {
        p.name for p in pack.iterdir()
    }
    assert (
        (pack / "ref.csv")
        .read_text()
        .splitlines()[1]
        .startswith('puts;put_DL, put_P;"\'=Team; One";pinar2011;')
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
