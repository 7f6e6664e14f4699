import os
import shutil

import cbcbox
import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from misocp_bench import generate
from misocp_bench.cli import main
from tests.support import SUITE

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Runs a command in an empty folder, checks its exit code and returns what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("misocp_bench.cli.terminal.QUIET_SECONDS", 1e6)  # a slow machine prints no more

    def run(*words, code=0):
        result = CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
        assert result.exit_code == code, result.output
        return result.output

    return run


@pytest.fixture(params=["the extra's", "the system's"])
def each_cbc(request, monkeypatch):
    """Puts one build of CBC first on the PATH."""
    program = (
        cbcbox.cbc_bin_path() if request.param == "the extra's" else shutil.which("cbc", path="/usr/bin")
    )
    if not program:
        pytest.skip("coinor-cbc is not installed")
    monkeypatch.setenv("PATH", os.path.dirname(program), prepend=os.pathsep)


@pytest.fixture(scope="session")
def put_library(tmp_path_factory):
    folder = tmp_path_factory.mktemp("put")
    (folder / "suite.toml").write_text(SUITE)
    generate(folder / "suite.toml", folder / "library")
    return folder / "library"


@pytest.fixture
def library(put_library, tmp_path):
    """A copy of the 3-3 put's P and DL that a test may damage."""
    return shutil.copytree(put_library, tmp_path / "library")
