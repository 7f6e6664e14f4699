"""We publish results of open-source solvers only, since the licences of some others forbid it."""

import gzip
import io
import re
import subprocess
import tarfile
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PUBLISHED = ("campaign/", "findings/", "tests/stored/")
PROPRIETARY = re.compile(rb"(?<![a-z])(gurobi|cplex|xpress|copt|mosek|knitro|baron)", re.IGNORECASE)


def unpacked(name, content):
    """Each plain file in this one, with its name. Archives may be nested."""
    if content.startswith(b"\x1f\x8b"):
        yield from unpacked(name, gzip.decompress(content))
    elif content.startswith(b"PK\x03\x04"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            for member in archive.namelist():
                yield from unpacked(f"{name}/{member}", archive.read(member))
    elif content[257:262] == b"ustar":
        with tarfile.open(fileobj=io.BytesIO(content)) as archive:
            for member in filter(tarfile.TarInfo.isfile, archive):
                yield from unpacked(f"{name}/{member.name}", archive.extractfile(member).read())
    else:
        yield name, content


def offenders(name, content):
    return [
        inner for inner, text in unpacked(name, content) if PROPRIETARY.search(inner.encode() + b"\n" + text)
    ]


def test_no_tracked_result_or_finding_names_a_proprietary_solver():
    if not (ROOT / ".git").exists():
        pytest.skip("only a git checkout knows which files are tracked")
    listed = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, text=True, check=True)
    names = [
        name
        for name in listed.stdout.split("\0")
        if name.startswith(PUBLISHED) or name.endswith((".csv", ".csv.gz", ".trc", "finding.json"))
    ]
    assert "campaign/results.csv" in names
    assert [found for name in names for found in offenders(name, (ROOT / name).read_bytes())] == []


def test_a_name_is_found_inside_an_archive():
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as file:
        file.writestr("results.csv.gz", gzip.compress(b"put,Gurobi,0"))
        file.writestr("log.txt", "a nonlinear expression")
    assert offenders("a.zip", archive.getvalue()) == ["a.zip/results.csv.gz"]
