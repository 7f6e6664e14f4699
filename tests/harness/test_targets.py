import math

import pytest

import misocp_bench
from misocp_bench import InputError
from misocp_bench.harness.selection import Difficulty, Selection
from misocp_bench.harness.targets import TargetPlan
from tests.harness.answers import saying, tiny
from tests.support import SUITE

INF = math.inf
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture
def found(tmp_path, monkeypatch):
    """Writes files, and gives the targets behind some names. `sub/tiny.cbf` is there already."""
    monkeypatch.chdir(tmp_path)
    tiny(tmp_path / "sub" / "tiny.cbf")

    def find(files, *targets, **reach):
        for name, text in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return TargetPlan(targets, Selection(), Difficulty(**reach)).prepare(tmp_path / "out" / "instances")

    return find


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("=opt= tiny 15.5", (15.5, 15.5)),
        ("=opt= tiny.cbf 15.5", (15.5, 15.5)),
        ("=opt= tiny.mps 15.5", (15.5, 15.5)),
        ("=OPT=\tinstances\\tiny.MPS.gz\t15.5\r\n".encode("utf-16"), (15.5, 15.5)),
        ("# values\n=opt= tiny 15.5  # checked", (15.5, 15.5)),
        ("=opt= tiny 15.5\n=opt= tiny 15.4999999", (15.5, 15.5)),
        ("=opt= tiny 15.5\n=opt= tiny 15.512", (15.512, 15.512)),
        ("=best= tiny 15.5\n=bestdual= tiny 15.512", (15.512, 15.512)),
        ("=feas= tiny 15.5", (-INF, 15.5)),
        ("=feas= tiny 17\n=best= tiny 15.5\n=bestdual= tiny 3", (3, 15.5)),
        ("=unbnd= tiny", (-INF, -INF)),
        ("=inf= tiny\n=unkn= tiny", (INF, INF)),
    ],
)
def test_lines_of_a_reference_list(found, text, bounds):
    (target,) = found({"sub/known.solu": text}, "sub")
    assert (target.bounds, target.evidence) == (bounds, "listed")
    assert target.relaxed_bounds == (-INF, bounds[1])


def test_ends_that_cross_by_rounding_stay_as_vague_as_they_were(found):
    (target,) = found({"sub/a.solu": "=best= tiny 15.5\n=bestdual= tiny 15.512"}, "sub")
    assert target.bounds[1] + target.rounding[1] >= 15.55


def test_a_maximum_takes_the_other_ends(found, tmp_path):
    tiny(tmp_path / "sub" / "tiny.cbf", cost=-1)
    (target,) = found({"sub/a.solu": "=feas= tiny -120.0\n=bestdual= tiny -90"}, "sub")
    assert (target.bounds, target.rounding) == ((-120, -90), (0.05, 0.5))


@pytest.mark.parametrize(("tag", "evidence"), [("=feas=", "listed"), ("=unkn=", "")])
def test_a_tag_without_a_value(found, tag, evidence):
    reference = found({"sub/a.solu": f"{tag} tiny"}, "sub")[0].reference(relaxed=False)
    assert reference[:3] == (-INF, INF, evidence) and reference.listed_feasible == bool(evidence)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("=opt= tiny 15.5\n=opt= tiny 15.4", "line 2: this contradicts .*line 1"),
        ("=opt= tiny 15.5\n=opt= tiny 15", "contradicts"),
        ("=inf= tiny\n=feas= tiny", "contradicts"),
        ("=unbd= tiny\n=bestdual= tiny 3", "contradicts"),
        ("=opt= tiny 15.5\n=best= tiny 12", "best value past its bound"),
        ("=opt= tiny 15,5", "line 1: expected a finite number with a decimal point"),
        ("=opt= tiny nan", "expected a finite number"),
        ("=opt= tiny", "expected one of =opt="),
    ],
)
def test_a_faulty_reference_list_is_refused(found, text, cause):
    with pytest.raises(InputError, match=cause):
        found({"sub/known.solu": text}, "sub")


@pytest.mark.parametrize(
    ("solu", "target", "lines"),
    [
        ("sub/K.SOLU", "sub/tiny.cbf", ""),
        ("top.solu", ".", ""),
        ("lists/set.solu", "lists/set.test", "../sub/tiny.cbf"),
        ("sub/a.solu", "lists/set.test", "sub/tiny.cbf"),
        ("sub/a.solu", "lists/set.test", "# the short set\n\n../sub/tiny.cbf  # small\nDONE"),
        ("sub/a.solu", "lists/set.test", "..\\sub\\tiny.cbf\r\n"),
    ],
)
def test_where_lists_and_their_files_are_sought(found, solu, target, lines):
    (one,) = found({solu: "=opt= tiny 100", "lists/set.test": lines}, target)
    assert one.bounds == (100, 100)


def test_a_list_that_names_a_missing_file_says_where(found):
    with pytest.raises(InputError, match=r"set.test, line 2: no file 'gone.cbf'"):
        found({"set.test": "sub/tiny.cbf\ngone.cbf"}, "set.test")


def test_a_reference_list_that_matches_nothing_gets_a_warning(found):
    with pytest.warns(UserWarning, match=r"sub/b.solu: no line names any"):
        found({"sub/a.solu": "=opt= tiny 100", "sub/b.solu": "=opt= Tiny 100"}, "sub")


def test_a_built_in_instance_that_is_too_large_is_not_even_generated(found, tmp_path):
    names = [target.name for target in found({}, "smoke", max_variables=70)]
    entries = misocp_bench.read_manifest(tmp_path / "out" / "instances")
    assert "put3x3_P" in names and sorted(names) == [entry.name for entry in entries]
    assert max(entry.variables for entry in entries) <= 70 and len(names) < len(
        misocp_bench.load_suite("smoke").instances
    )


def test_size_and_grade_choose_from_every_kind_of_target(found, library):
    suite = {"own.toml": SUITE.replace("105", '104\ngrade = "open"')}
    for targets in (["own.toml"], [library], sorted(library.glob("*.mps"))):
        assert [target.name for target in found(suite, *targets, "sub", max_variables=67)] == [
            "put_DL",
            "tiny",
        ]
    assert len(found({}, "own.toml", "sub", grades=["hard", "unsolved"])) == 2
    with pytest.raises(InputError, match="no instance with at most 2 variables of the grade open"):
        found({}, "own.toml", max_variables=2, grades=["open"])


MPS = """NAME theirs
OBJSENSE MAX
ROWS
 N gain
 L room
COLUMNS
 x1 gain 3 room 1
 x0 gain 1 room 1
RHS
 rhs room 4
ENDATA
"""


@pytest.mark.parametrize("target", ["mps", "mps/theirs.mps", "set.test"])
def test_an_mps_file_is_run_whatever_it_calls_its_variables(found, tmp_path, target):
    found({"mps/theirs.mps": MPS, "mps/a.solu": "=opt= theirs 12", "set.test": "mps/theirs.mps"}, target)
    (run,) = misocp_bench.run(target, tmp_path / "r", solvers=saying(tmp_path, "s", "x0 4\n"), time_limit=60)
    assert (run.verdict, run.objective) == ("solved", 12)
    assert misocp_bench.check("mps/theirs.mps", tmp_path / "r" / run.solution).point.objective == 12


def test_of_twins_in_two_formats_one_is_run(found, tmp_path):
    misocp_bench.convert("sub/tiny.cbf", "sub/tiny.mps")
    for targets in (["sub"], ["sub/tiny.mps", "sub/tiny.cbf"]):
        assert [target.file.name for target in found({}, *targets)] == ["tiny.cbf"]


def test_the_options_reach_the_plan(cli, library, tmp_path):
    words = (
        "run",
        library,
        "-o",
        "r",
        "--solver",
        saying(tmp_path, "s", {"status": "time_limit"}),
        "--time-limit",
        9,
    )
    assert "put_P " not in cli(*words, "--max-variables", 67)
    assert "no instance of the grade easy or open" in cli(*words, "--grade", "easy,open", code=2)
    assert "a grade is one of easy, hard, unsolved" in cli(*words, "--grade", "tough", code=2)
    assert "at least 1, not 0" in cli(*words, "--max-variables", 0, code=2)
