"""What every format offers, and the commands on top."""

import bz2
import gzip
import lzma
import resource
import subprocess
import sys

import pytest

from misocp_bench import InputError
from misocp_bench.formats.registry import file_holds, instance_files, read_instance, write_instance
from misocp_bench.support import files
from misocp_bench.support.files import atomic_writer, write_atomically
from tests.support import proved, put

OWN_NAMES = """\
OBJSENSE MAX
ROWS
 N gain
 L ball
COLUMNS
 x2 gain 4
 x1 gain 3
RHS
 rhs ball 25
BOUNDS
 LI b x1 1
QCMATRIX ball
 x1 x1 1
 x2 x2 1
ENDATA
"""


def test_a_cbf_file_hides_its_mps_twin(tmp_path):
    for name in ("a.cbf.gz", "a.mps", "b.MPS.gz", "b.sol"):
        (tmp_path / name).touch()
    write_atomically(tmp_path / "more" / "a.mps", "")
    assert instance_files(tmp_path) == [tmp_path / name for name in ("a.cbf.gz", "b.MPS.gz", "more/a.mps")]


def test_info_check_and_convert_take_mps(cli, tmp_path):
    write_atomically(tmp_path / "in" / "a.mps", OWN_NAMES)
    write_atomically(tmp_path / "good.sol", "=obj= 25\nx1 3\nx2 4\n")
    write_atomically(tmp_path / "out.sol", "x1 4\nx2 4\n")
    assert "1, the largest of size 3" in cli("info", "in")
    assert "objective 25" in cli("check", "in/a.mps", "good.sol")
    assert "violated by 0.65685" in cli("check", "in/a.mps", "out.sol", code=1)
    cli("convert", "in", "converted")
    assert read_instance("converted/a.cbf").digest() == read_instance("in/a.mps").digest()


def test_a_stated_objective_is_held_to_its_point_on_any_scale(cli, tmp_path):
    write_atomically(
        tmp_path / "a.mps", OWN_NAMES.replace("gain 4", "gain 4e-5").replace("gain 3", "gain 3e-5")
    )
    write_atomically(tmp_path / "a.sol", "=obj= 3e-4\nx1 3\nx2 4\n")
    assert "states the objective 0.0003, but its point gives 0.00025" in cli(
        "check", "a.mps", "a.sol", code=1
    )


@pytest.mark.parametrize("ending", ["cbf", "mps", "nl", "cbf.gz", "mps.gz"])
def test_a_full_disk_is_named_and_leaves_nothing(ending, tmp_path):
    program, limits = proved(put((20, 20))).program, resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (4000, limits[1]))
    try:
        with pytest.raises(InputError, match=rf"a\.{ending}: cannot write it \(File too large\)$"):
            write_instance(program, tmp_path / f"a.{ending}")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert not list(tmp_path.iterdir())


def test_the_next_writer_clears_what_a_killed_one_left(tmp_path):
    code = "import os, pathlib; from misocp_bench.support.files import atomic_writer\n"
    subprocess.run(
        [sys.executable, "-c", code + "with atomic_writer(pathlib.Path('a')): os._exit(1)"], cwd=tmp_path
    )
    assert [path.suffix for path in tmp_path.iterdir()] == [".partial"]
    write_atomically(tmp_path / "a", "whole")
    assert [path.name for path in tmp_path.iterdir()] == ["a"]


def test_two_writers_of_one_file_do_not_mix(tmp_path):
    with atomic_writer(tmp_path / "a") as file:
        file.write(b"first")
        write_atomically(tmp_path / "a", "the second")
        assert (tmp_path / "a").read_text() == "the second"
    assert [path.read_text() for path in tmp_path.iterdir()] == ["first"]


def test_an_mps_file_holds_its_program_until_a_number_changes(tmp_path):
    program, path = proved(put()).program, tmp_path / "a.mps.gz"
    write_instance(program, path)
    packed = path.read_bytes()
    text = gzip.decompress(packed)
    for content, held in (
        (packed, True),
        (gzip.compress(b"* more\n" + text.replace(b" 1.0\n", b" 1e0\n")), True),
        (gzip.compress(text.replace(b" 1.0\n", b" 1.1\n", 1)), False),
        (gzip.compress(text + b"RANGES\n"), False),
        (packed[:-30], False),
        (text, False),
    ):
        path.write_bytes(content)
        assert file_holds(path, program) == held


PACKERS = {"gz": gzip.compress, "bz2": bz2.compress, "XZ": lzma.compress}


@pytest.mark.parametrize("ending", PACKERS)
def test_each_compression_is_read_within_the_limit_on_size(ending, tmp_path, monkeypatch):
    path = tmp_path / f"a.mps.{ending}"
    packed = PACKERS[ending](f"{OWN_NAMES}{' ' * 5000}".encode())
    path.write_bytes(packed)
    assert instance_files(tmp_path) == [path] and read_instance(path).variable_count == 2
    monkeypatch.setattr(files, "_TRUSTED_BYTES", 100)
    monkeypatch.setattr(files, "_CHUNK_BYTES", 64)
    assert read_instance(path).variable_count == 2
    for damaged in (packed[:-9], packed[:20] + bytes(9) + packed[29:]):
        path.write_bytes(damaged)
        with pytest.raises(InputError, match=r"damaged \w+ file"):
            read_instance(path)
    path.write_bytes(packed)
    monkeypatch.setenv("MISOCP_BENCH_MAX_FILE_GB", "1e-6")
    with pytest.raises(InputError, match="more than the limit of 1,073 bytes"):
        read_instance(path)


def test_only_gzip_is_written_and_it_hides_a_twin_in_another_compression(cli, tmp_path):
    write_atomically(tmp_path / "a.mps.gz", OWN_NAMES)
    assert "the name must end in" in cli("convert", "a.mps.gz", "a.cbf.xz", code=2)
    assert "the name must end in" in cli("convert", "a.mps.gz", "a.lp", code=2)
    for name in ("a.cbf.bz2", "a.lp"):
        (tmp_path / name).touch()
    assert instance_files(tmp_path) == [tmp_path / "a.mps.gz"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("b.osil", "we do not read OSiL files"),
        ("b.nl", ".nl files are only written"),
        ("b.GMS.gz", "we do not read GAMS files"),
        ("b.mps.zst", "we do not unpack .zst files"),
    ],
)
def test_a_model_that_we_cannot_read_is_refused_by_its_format(name, words, tmp_path):
    for file in (name, name.replace("b", "a", 1), "a.lp", "notes.zip"):
        (tmp_path / file).write_bytes(b"\x03\xfe raw")
    with pytest.raises(InputError, match=f"{name}: {words}"):
        read_instance(tmp_path / name)
    with pytest.warns(UserWarning, match=f"left out .*{name}: {words}") as caught:
        assert instance_files(tmp_path) == [tmp_path / "a.lp"]
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("sense", "stated", "only_the_sign"), [("MAX", -25, True), ("MIN", -25.0001, True), ("MAX", -24, False)]
)
def test_check_says_when_only_the_sign_of_the_objective_differs(sense, stated, only_the_sign, cli, tmp_path):
    write_atomically(tmp_path / "a.mps", OWN_NAMES.replace("MAX", sense))
    write_atomically(tmp_path / "a.sol", f"=obj= {stated}\nx1 3\nx2 4\n")
    assert ("only the sign differs" in cli("check", "a.mps", "a.sol", code=1)) == only_the_sign
