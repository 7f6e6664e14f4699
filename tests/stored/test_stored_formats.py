"""Files as each format version wrote them. They must open in every release, so they are never made again."""

from pathlib import Path

import pytest

import misocp_bench
from misocp_bench.harness.judge import judged

VERSIONS = sorted(Path(__file__).parent.glob("version*"))


@pytest.mark.parametrize("folder", VERSIONS, ids=lambda folder: folder.name)
def test_every_stored_file_opens(folder, tmp_path):
    (entry,) = misocp_bench.read_manifest(folder / "library")
    assert misocp_bench.verify(folder / "library") == []
    assert misocp_bench.load_suite(folder / "suite.toml").instances[0].fingerprint == entry.fingerprint
    (run,) = misocp_bench.run(folder / "library", tmp_path, solvers=folder / "profile.toml", time_limit=20)
    assert run.verdict == "solved"
    assert [judged(run).verdict for run in misocp_bench.read_results(folder)] == ["error", "solved"]


def test_a_later_version_is_refused_by_name(tmp_path):
    (tmp_path / "results.csv").write_text((VERSIONS[0] / "results.csv").read_text().replace(",1\n", ",2\n"))
    with pytest.raises(misocp_bench.InputError, match="format version 2"):
        misocp_bench.read_results(tmp_path)
