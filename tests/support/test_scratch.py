import os
import subprocess
import sys

import pytest

from misocp_bench import InputError
from misocp_bench.support.scratch import clear_abandoned, scratch_folder


def test_the_folder_of_a_killed_process_is_cleared_and_a_live_one_kept(tmp_path):
    script = f"""
import os, pathlib
from misocp_bench.support.scratch import scratch_folder
with scratch_folder(pathlib.Path({str(tmp_path)!r})) as folder:
    (folder / "left").touch()
    os._exit(9)
"""
    (tmp_path / "misocp-bench-mine").mkdir()
    with scratch_folder(tmp_path) as live:
        subprocess.run([sys.executable, "-c", script])
        assert list(tmp_path.rglob("left"))
        with scratch_folder(tmp_path):
            assert live.is_dir() and not list(tmp_path.rglob("left"))
    assert [path.name for path in tmp_path.iterdir()] == ["misocp-bench-mine"]


def test_a_place_that_takes_no_folder_is_named(tmp_path):
    with (
        pytest.raises(InputError, match="absent: cannot make a temporary folder"),
        scratch_folder(tmp_path / "absent"),
    ):
        pass


def test_what_an_older_release_left_is_cleared_once_it_is_old(tmp_path):
    for name, files in {"old": ["lock"], "new": ["lock"], "notes": ["lock", "notes.txt"]}.items():
        (tmp_path / f"misocp-bench-{name}").mkdir()
        for file in files:
            (tmp_path / f"misocp-bench-{name}" / file).touch()
        if name != "new":
            os.utime(tmp_path / f"misocp-bench-{name}", (0, 0))
    clear_abandoned(tmp_path)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["misocp-bench-new", "misocp-bench-notes"]
