"""Only exact evidence accuses a solver: a point that the checker accepts, or a certificate."""

import csv

import pytest

import misocp_bench
from misocp_bench import InputError
from misocp_bench.support.files import write_atomically
from tests.harness.answers import saying, tiny
from tests.support import cbf

# max x2 with 2 x0 x1 ≥ x2², x1 = 0 and x0 ≤ 10,000. The optimum is 0, but x1 = 1e-9 lets x2 reach 0.004.
APEX = cbf(
    "OBJSENSE;MAX",
    "VAR;3 1;QR 3",
    "CON;2 2;L= 1;L- 1",
    "OBJACOORD;1;2 1",
    "ACOORD;2;0 1 1;1 0 1",
    "BCOORD;1;1 -10000",
)
# max x2 with x0 ≤ 0, x1 ≤ 1,000 x0 and x2 ≤ 1,000 x1. The optimum is 0, but x0 = 1e-9 lets x2 reach 0.001.
CHAIN = cbf(
    "OBJSENSE;MAX",
    "VAR;3 1;F 3",
    "CON;3 1;L- 3",
    "OBJACOORD;1;2 1",
    "ACOORD;5;0 0 1;1 0 -1000;1 1 1;2 1 -1000;2 2 1",
)
OPTIMAL_AT_100 = "certificate 1\npoint 1\n0 100\nbound 1\n0 1\nend\n"  # of `tiny`


def run(path, *solvers):
    return misocp_bench.run(path, path.parent / "results", solvers=solvers, time_limit=60)


@pytest.mark.parametrize(
    ("listed", "verdict"), [("=opt= a 0.000000000", "solved"), ("=unkn= a", "unverified")]
)
@pytest.mark.parametrize(("text", "x"), [(APEX, [1e4, 1e-9, 0.004]), (CHAIN, [1e-9, 1e-6, 1e-3])])
def test_a_point_that_gains_by_its_violation_accuses_nobody(text, x, listed, verdict, tmp_path):
    (tmp_path / "a.cbf").write_text(text)
    (tmp_path / "a.solu").write_text(listed)
    exact = saying(tmp_path, "exact", {"status": "optimal", "bound": 0, "x": [0, 0, 0]})
    sloppy = saying(tmp_path, "sloppy", {"status": "optimal", "x": x})
    right, _ = run(tmp_path / "a.cbf", exact, sloppy)
    assert right.verdict == verdict and "the point of sloppy disagrees" in right.reason


def test_an_ordinary_point_of_scip_refutes_infeasible(library, tmp_path):
    path = (library / "put_P.cbf").rename(tmp_path / "mine.cbf")
    denier, scip = run(path, saying(tmp_path, "denier", {"status": "infeasible"}), "scip")
    assert (denier.fault, denier.witness) == ("false_infeasible", "scip")
    assert scip.exact_objective == pytest.approx(scip.objective, rel=1e-3)


def test_resuming_makes_the_points_of_older_results_exact(tmp_path):
    path = tiny(tmp_path / "tiny.cbf")
    solvers = [saying(tmp_path, "denier", {"status": "infeasible"}), saying(tmp_path, "finder", {"x": [100]})]
    before = run(path, *solvers)
    table = tmp_path / "results" / "results.csv"
    rows = [row | {"exact_objective": ""} for row in csv.DictReader(table.read_text().splitlines())]
    with table.open("w") as file:
        writer = csv.DictWriter(file, list(rows[0]))
        writer.writeheader()
        writer.writerows(rows)
    assert before[0].verdict == "wrong" and run(path, *solvers) == before


@pytest.mark.parametrize("name", ["tiny.cert", "tiny.cert.gz"])
def test_a_certificate_beside_the_file_is_its_reference(name, tmp_path):
    path, liar = tiny(tmp_path / "tiny.cbf"), saying(tmp_path, "liar", {"status": "optimal", "x": [101]})
    assert run(path, liar)[0].verdict == "unverified"
    write_atomically(tmp_path / name, OPTIMAL_AT_100)
    (judged,) = run(path, liar)
    assert (judged.fault, judged.evidence, judged.reference) == ("false_optimal", "proved", 100)


def test_a_certificate_that_fails_is_refused_by_name(tmp_path):
    tiny(tmp_path / "files" / "tiny.cbf", least=101)
    (tmp_path / "files" / "tiny.cert").write_text(OPTIMAL_AT_100)
    with pytest.raises(InputError, match=r"tiny\.cert: no certificate of tiny\.cbf"):
        run(tmp_path / "files", "scip")


def test_a_certificate_wins_over_a_list_unless_the_list_says_more(tmp_path):
    path, solver = tiny(tmp_path / "tiny.cbf"), saying(tmp_path, "s", {"status": "optimal", "x": [100]})
    (tmp_path / "tiny.cert").write_text(OPTIMAL_AT_100)
    (tmp_path / "tiny.solu").write_text("=opt= tiny 90\n")
    with pytest.warns(UserWarning, match="contradicts"):
        assert run(path, solver)[0].verdict == "solved"
    (tmp_path / "tiny.cert").write_text("certificate 1\npoint 1\n0 120\nend\n")
    (tmp_path / "tiny.solu").write_text("=opt= tiny 100.000\n")
    assert [(one.verdict, one.evidence) for one in run(path, solver)] == [("solved", "listed")]


@pytest.mark.parametrize(("cost", "verdict"), [(-1, "unverified"), (1, "wrong")])
def test_unbounded_is_wrong_on_an_infeasible_instance_only_if_it_has_no_ray(cost, verdict, tmp_path):
    rows = ("CON;1 1;L= 1", f"OBJACOORD;1;1 {cost}", "ACOORD;1;0 0 1", "BCOORD;1;0 1")  # x0 = −1
    (tmp_path / "a.cbf").write_text(cbf("OBJSENSE;MIN", "VAR;2 1;L+ 2", *rows))
    (tmp_path / "a.cert").write_text("certificate 1\nempty 1\n0 -1\nend\n")
    assert run(tmp_path / "a.cbf", saying(tmp_path, "s", {"status": "unbounded"}))[0].verdict == verdict
