import tarfile
from importlib.util import find_spec

import pytest

from misocp_bench import generate, load_suite, read_manifest, read_results
from misocp_bench.library.catalogue import read_catalogue
from tests.families.frictions.cases import MIXED_SUITE


@pytest.fixture(scope="module")
def mixed(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    (folder / "s.toml").write_text(MIXED_SUITE + 'sweep.formulation = ["plain", "perspective"]')
    generate(folder / "s.toml", folder / "library")
    return folder / "library"


def test_a_mixed_folder_is_verified_and_its_files_are_read(mixed, cli):
    assert "all checks passed (4 proved)" in cli("verify", mixed)
    assert len({entry.proof for entry in read_manifest(mixed)}) == 3
    for kind in ("cbf", "mps"):
        assert "quadratic cones" in cli("info", mixed / f"impact_PF-perspective.{kind}")
        cli("check", mixed / f"impact_PF-perspective.{kind}", mixed / "impact_PF-perspective.sol")


@pytest.mark.parametrize(
    ("solver", "module"), [("scip", "pyscipopt"), ("gurobi", "gurobipy"), ("copt", "coptpy")]
)
def test_solvers_find_the_proved_value_from_the_files(solver, module, mixed, cli):
    if not find_spec(module):
        pytest.skip(f"{module} is not installed")
    cli("run", mixed, "-o", "results", "--solver", solver, "--only", "impact*", "--time-limit", 600)
    runs, proved = read_results("results"), {entry.name: entry.value for entry in read_manifest(mixed)}
    assert len(runs) == 2 and {run.verdict for run in runs} <= {"solved", "inexact"}
    assert [run.objective for run in runs] == pytest.approx([proved[run.instance] for run in runs], rel=2e-4)


def test_a_pack_credits_the_paper_only_for_its_own_problems(mixed, cli, tmp_path):
    cli("generate", mixed.parent / "s.toml", "-o", "ours", "--problem", "PF", "--jobs", 1)
    for folder, credited in ((mixed, True), ("ours", False)):
        cli("pack", folder, "-o", "p.tar.gz", "--contributor", "Someone")
        with tarfile.open(tmp_path / "p.tar.gz") as pack:
            readme, bibtex = (
                pack.extractfile(f"p/{name}").read().decode() for name in ("README.txt", "ref.bib")
            )
        assert "comes from no paper" in readme and ("Pınar" in readme) == ("2011" in bibtex) == credited


def test_the_suite_spans_sizes_and_has_root_gaps():
    catalogue = read_catalogue()
    rows = [catalogue[instance.fingerprint] for instance in load_suite("frictions").instances]
    assert len(rows) >= 40 and {row.status for row in rows} == {"optimal"}
    assert (min(row.variables for row in rows), max(row.nodes for row in rows)) == (50, 111_111)
    assert sum(row.integrality_gap > 0.01 for row in rows) >= 30
    assert all(row.variables <= 200 for row in rows if row.name.startswith("small"))
